"""`persian-tesseract`: Tesseract's command line, with our results for Persian and Arabic."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from persian_ocr.archive.runtime import own_the_process
from persian_ocr.commands.console import reporting_errors, say
from persian_ocr.errors import EngineError, UsageError
from persian_ocr.hosts.tesseract_arguments import parse
from persian_ocr.version import __version__

_USAGE = """Usage: persian-tesseract IMAGE|LIST|stdin OUTBASE|stdout [OPTIONS] [CONFIG...]
       persian-tesseract --version | --list-langs

  -l LANG             fas, ara, fas+eng and so on
  --psm N             1 or 3: a page; 4 or 6: one block; 7, 8, 10 or 13: one line; 0: orientation
  --oem N             1 or 3
  --dpi N             the resolution, for the size of a PDF's pages
  --tessdata-dir DIR  other language data
  --user-words FILE   names and terms to add to the word list
  -c VAR=VALUE        tessedit_create_*, page_separator, textonly_pdf, tessedit_page_number,
                      tessedit_char_whitelist, load_system_dawg, load_freq_dawg,
                      preserve_interword_spaces
  CONFIG              txt, hocr, tsv, pdf, alto, page, or a file of variables

Anything else is passed, with the whole job, to the real tesseract."""
_MARK = "PERSIAN_TESSERACT_PASSED"  # set for the real one, in case it is a wrapper round us
_INTERFACE = "5.5.0"  # the Tesseract whose command line this follows; callers compare against it


def _real() -> str | None:
    """The next `tesseract` on the PATH, since this command may be installed under that name."""
    found = (shutil.which("tesseract", path=folder) for folder in os.get_exec_path())
    ours = Path(sys.argv[0]).resolve()
    return (
        None
        if os.environ.get(_MARK)
        else next((path for path in found if path and Path(path).resolve() != ours), None)
    )


def _pass_on(arguments: list[str], reason: str, image: bytes | None = None) -> int:
    if not (real := _real()):
        raise EngineError(
            f"{reason} needs the real tesseract, which is not on the PATH. Install it, or leave that out; see --help."
        )
    if not reason.startswith("-l "):
        say(f"persian-tesseract: {reason} needs the real tesseract, which does this job.")
    return subprocess.run(
        [real, *arguments], input=image, env=os.environ | {_MARK: "1"}, check=False
    ).returncode


def _languages(arguments: list[str]) -> list[str]:
    names = {"ara", "fas", "osd"}
    if real := _real():
        listing = subprocess.run(
            [real, *arguments],
            capture_output=True,
            text=True,
            env=os.environ | {_MARK: "1"},
            check=False,
        )
        names.update(listing.stdout.splitlines()[1:])
    return sorted(names)


def _run(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help", "--help-extra"):
        print(_USAGE)
        return 0
    if arguments[0] in ("-v", "--version"):
        print(f"tesseract {_INTERFACE}\n persian-ocr {__version__}")
        return 0
    if "--list-langs" in arguments:
        names = _languages(arguments)
        print(f"List of available languages ({len(names)}):", *names, sep="\n")
        return 0
    request = parse(arguments)
    if len(request.positional) < 2 and not request.unknown:
        raise UsageError("an image and an output base are needed. See --help.")
    if reason := request.beyond_us:
        return _pass_on(arguments, reason)
    own_the_process()
    from persian_ocr.hosts.tesseract_job import Job

    with tempfile.TemporaryDirectory() as scratch:
        image, piped = Path(request.positional[0]), None
        if request.positional[0] in ("-", "stdin"):
            image, piped = Path(scratch, "stdin"), sys.stdin.buffer.read()
            image.write_bytes(piped)
        job = Job(request, image)
        job.recognise()
        if job.unsure and _real():
            return _pass_on(arguments, "the orientation of this page", piped)
        job.write()
    return 1 if job.failures else 0


def main() -> None:
    with reporting_errors("persian-tesseract", exit_code=1):
        sys.exit(_run(sys.argv[1:]))
