"""The `persian-ocr` command. Anything heavy is imported only once there is work to do."""

import os
import re
import sys
from contextlib import ExitStack, closing
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from persian_ocr.archive.runtime import own_the_process, usable_cores
from persian_ocr.archive.settings import DEFAULT_TIMEOUT, EXTENSIONS, Settings
from persian_ocr.commands.console import Meter, reporting_errors, say, standard_input
from persian_ocr.errors import UsageError
from persian_ocr.options import CHOICES, Options
from persian_ocr.version import __version__

_PATH = click.Path(path_type=Path, readable=False)
_EXAMPLES = """\b
Examples:
  persian-ocr scan.tif out.xml            PAGE-XML, with pictures in out.files/
  persian-ocr scan.jpg -                  plain text on standard output
  persian-ocr book.pdf searchable.pdf     the same PDF with invisible text
  persian-ocr book.pdf book.docx          a Word file to edit
  persian-ocr --clean photo.jpg out.pdf   a photo or an open book as flat pages
  persian-ocr scan.tif out.html           scan and text side by side, to check
  persian-ocr pages/ book.pdf             a folder of images as one book
  persian-ocr a.tif b.pdf out/            several inputs into a folder
  persian-ocr archive/ out/ --format pdf --format txt

\b
Exit codes: 0 done, 1 a crash, 2 bad options, 3 bad input, 4 Tesseract or its
data missing, 5 cannot write, 6 some pages failed, 130 interrupted."""


def _page_ranges(
    context: click.Context, parameter: click.Parameter, text: str | None
) -> tuple[range, ...]:
    spans = []
    for part in [] if text is None else text.split(","):
        match = re.fullmatch(r"\s*(\d+)(-(\d*))?\s*", part)
        span = (
            range(int(match[1]), int(match[3] or (sys.maxsize - 1 if match[2] else match[1])) + 1)
            if match
            else range(0)
        )
        if not span or span.start < 1:
            raise click.BadParameter(f"{part!r} is no page or range. Write them like 1-5,9,12-.")
        spans.append(span)
    return tuple(spans)


@click.command(
    "persian-ocr",
    epilog=_EXAMPLES,
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
)
@click.argument("names", metavar="INPUT... OUTPUT", nargs=-1, required=True)
@click.option(
    "-l",
    "--language",
    metavar="LANG",
    help="fas, ara, fas+eng and so on.  [default: detected for each page]",
)
@click.option(
    "--format",
    "formats",
    type=click.Choice(list(EXTENSIONS)),
    multiple=True,
    help="Overrides the extension; may be repeated.",
)
@click.option("--pages", callback=_page_ranges, metavar="1-5,9", help="Read only these pages.")
@click.option(
    "--overwrite", is_flag=True, help="Replace files that are not our own output, and keep no .bak."
)
@click.option("--password", help="Of a locked PDF.")
@click.option("--redo", is_flag=True, help="Read a PDF anew, even where its own text is sound.")
@click.option(
    "--keep-text", is_flag=True, help="PDF: never touch its text; only add what it lacks."
)
@click.option(
    "--clean", is_flag=True, help="Write the flat pages: cropped, split, upright and evenly lit."
)
@click.option(
    "--drop-blank", is_flag=True, help="Leave out pages that hold only specks or show-through."
)
@click.option("--deskew", is_flag=True, help="PDF: write the pages upright and straight.")
@click.option(
    "--compact", is_flag=True, help="PDF: sharp text over a coarse background, for a small file."
)
@click.option("--pdfa", is_flag=True, help="PDF: write PDF/A-2b, for an archive.")
@click.option(
    "--word-layout",
    type=click.Choice(CHOICES["word_layout"]),
    default="flow",
    help="Word: text that flows, or each block in its place on its page.",
)
@click.option(
    "--reflow", is_flag=True, help="Text: a paragraph on each line, with no running heads."
)
@click.option(
    "--digits", type=click.Choice(CHOICES["digits"]), help="Write all digits in this form."
)
@click.option("--no-vowels", is_flag=True, help="Leave out vowel marks.")
@click.option("--characters", metavar="SET", help="Recognise only these, such as 0123456789.")
@click.option(
    "--words", type=_PATH, metavar="FILE", help="Add these names and terms to the word list."
)
@click.option(
    "--no-word-list", is_flag=True, help="Read by the print alone, with no help from the language."
)
@click.option("--layout-only", is_flag=True, help="Find regions and lines, and read nothing.")
@click.option(
    "--layout",
    type=_PATH,
    metavar="FILE",
    help="Read the regions, lines and order of this PAGE or ALTO file.",
)
@click.option(
    "--corrections", type=_PATH, metavar="FILE", help="Put in the lines that the review page saved."
)
@click.option(
    "--method",
    type=click.Choice(CHOICES["method"]),
    default="auto",
    help="How the page is segmented.",
)
@click.option(
    "--binarize",
    type=click.Choice(CHOICES["binarize"]),
    default="auto",
    help="How ink is told from paper.",
)
@click.option(
    "--model",
    metavar="bundled|stock|DIR",
    default="bundled",
    help="Our language data, the system Tesseract's, or what persian-ocr-learn wrote.",
)
@click.option(
    "--tessdata-dir", type=_PATH, metavar="DIR", help="Use the language data in this folder."
)
@click.option(
    "--engine",
    type=click.Choice(CHOICES["engine"]),
    default="auto",
    help="Tesseract in this process or as a program; or onnx, which is faster.",
)
@click.option(
    "--crops",
    type=_PATH,
    metavar="DIR",
    help="Write clean, straight text blocks for another engine.",
)
@click.option("--crop-lines", is_flag=True, help="With --crops: a picture for each line.")
@click.option("--debug", type=_PATH, metavar="DIR", help="Write a picture of each stage.")
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="Pages read at once.  [default: all usable cores]",
)
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1_000_000, min_open=True),
    metavar="SECONDS",
    help=f"For each page.  [default: {DEFAULT_TIMEOUT}]",
)
@click.option("--scheduler", metavar="tcp://HOST:PORT", help="Read the pages on this Dask cluster.")
@click.option(
    "--report", type=_PATH, metavar="FILE", help="Where the JSON report of the pages goes."
)
@click.option("-q", "--quiet", is_flag=True, help="Say nothing but errors.")
@click.version_option(__version__, message="%(prog)s %(version)s", prog_name="persian-ocr")
def main(names: tuple[str, ...], quiet: bool, jobs: int | None, **given: Any) -> None:
    """Turn scanned Persian and Arabic print into text.

    An INPUT is an image, a PDF, a DjVu or ZIP file, a folder, or - for standard input. OUTPUT is a
    folder, - for standard output, or a file whose extension picks the format:
    .xml (PAGE), .hocr, .txt, .pdf, .docx, .md, .epub, .xlsx, .json, .alto.xml or .html;
    or .tif, for the cleaned pages alone.
    """
    with reporting_errors("persian-ocr"), ExitStack() as cleanup:
        inputs, output = (names[:-1], names[-1]) if len(names) > 1 else (names, None)
        if output is None and (not given["crops"] or given["formats"]):
            raise UsageError(
                "OUTPUT is missing. Name a file such as out.xml, or - for standard output."
            )
        if given["crop_lines"] and not given["crops"]:
            raise UsageError("--crop-lines needs --crops DIR. Add that, or leave it out.")
        given["formats"] = tuple(dict.fromkeys(given["formats"]))
        options = Options(**{field.name: given.pop(field.name) for field in fields(Options)})
        own_the_process()
        from persian_ocr.archive.atomic import make_folder
        from persian_ocr.archive.run import run

        piped = cleanup.enter_context(standard_input()) if "-" in inputs else None
        sources = [piped if piped and name == "-" else Path(name) for name in inputs]
        jobs = jobs or usable_cores()
        if output and output.endswith(("/", os.sep)) and all(map(os.path.exists, sources)):
            make_folder(Path(output))
        with closing(Meter(quiet, jobs)) as meter:
            summary = run(
                sources,
                Path(output) if output else None,
                Settings(options=options, jobs=jobs, **given),
                meter,
                piped,
            )
        if (summary.report or summary.replaced) and not quiet:
            counts = ", ".join(
                f"{count} {status}" for status, count in sorted(summary.counts.items())
            )
            replaced = f" Old text was replaced on {summary.replaced}." * bool(summary.replaced)
            report = f" Report: {summary.report}" * bool(summary.report)
            say(f"Pages: {counts or 'none'}.{replaced}{report}")
        if summary.failure:
            raise summary.failure
