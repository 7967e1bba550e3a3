"""The `persian-ocr-learn` command."""

import math
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import click

from persian_ocr.commands.console import INTERRUPTED, reporting_errors, say
from persian_ocr.errors import EngineError
from persian_ocr.installed import command_to_add
from persian_ocr.learn import USUAL_STEPS
from persian_ocr.version import __version__

_PATH = click.Path(path_type=Path, readable=False)


@click.command(
    "persian-ocr-learn",
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
)
@click.argument("source", type=_PATH)
@click.argument("target", metavar="MODEL_DIR", type=_PATH)
@click.option(
    "--steps",
    type=click.IntRange(1),
    metavar="N",
    help=f"How long it learns. Ctrl-C keeps the best so far.  [default: {USUAL_STEPS}]",
)
@click.option(
    "--minutes",
    type=click.FloatRange(0.1, 10_000),
    metavar="N",
    help="End by this time, however few steps a busy machine has made by then.",
)
@click.option(
    "--model", type=_PATH, metavar="DIR", help="Start from this model, and not the shipped one."
)
@click.option(
    "-l",
    "--language",
    metavar="LANG",
    help="fas or ara; any other, such as pus, keeps the text's own spelling.  [default: detected]",
)
@click.option(
    "--unlabelled", is_flag=True, help="SOURCE is scans: learn from our own surest readings."
)
@click.option("-q", "--quiet", is_flag=True, help="Say nothing but warnings and errors.")
@click.version_option(__version__, message="%(prog)s %(version)s", prog_name="persian-ocr-learn")
def main(
    source: Path,
    target: Path,
    steps: int | None,
    minutes: float | None,
    model: Path | None,
    language: str | None,
    unlabelled: bool,
    quiet: bool,
) -> None:
    """Learn a book's type, for `persian-ocr --model MODEL_DIR`.

    SOURCE is a corrections file from the review page; or a folder of pages with PAGE or ALTO text,
    or of line pictures with NAME.gt.txt.
    """
    until = time.monotonic() + 60 * (minutes or math.inf)
    with reporting_errors("persian-ocr-learn"):
        if not find_spec("torch"):
            raise EngineError(f"learning needs PyTorch. Install it with: {command_to_add('torch')}")
        from persian_ocr.learn.fit import Budget
        from persian_ocr.learn.teach import teach, use_the_cores

        use_the_cores()
        tell = (lambda _: None) if quiet else say
        budget = Budget(steps or (math.inf if minutes else USUAL_STEPS), until)
        if teach(source, target, model, language, unlabelled, budget, tell).stopped:
            sys.exit(INTERRUPTED)
