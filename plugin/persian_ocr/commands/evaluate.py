"""The `persian-ocr-eval` command."""

import json
from pathlib import Path

import click

from persian_ocr.commands.console import reporting_errors, say
from persian_ocr.errors import PagesFailedError
from persian_ocr.version import __version__

_PATH = click.Path(path_type=Path)
_BRIEF = {
    "lines": "lines",
    "correct_percent": "correct",
    "false_alarms": "false",
    "order": "order",
    "character_error": "char err",
    "word_error": "word err",
}


def _cell(value: float | None) -> str:
    return f"{'-' if value is None else value if isinstance(value, int) else f'{value:.2f}':>10}"


@click.command(
    "persian-ocr-eval",
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
)
@click.argument("truth", type=_PATH)
@click.argument("output", type=_PATH)
@click.option(
    "--json", "as_json", is_flag=True, help="Print every figure, pooled and for each page, as JSON."
)
@click.option("--pictures", type=_PATH, metavar="DIR", help="Draw each page's errors.")
@click.version_option(__version__, message="%(prog)s %(version)s", prog_name="persian-ocr-eval")
def main(truth: Path, output: Path, as_json: bool, pictures: Path | None) -> None:
    """Measure OUTPUT against TRUTH: two PAGE files, or two folders whose files share their names."""
    from persian_ocr.evaluate.compare import compare

    with reporting_errors("persian-ocr-eval"):
        total, pages, problems = compare(truth, output, pictures)
        if as_json:
            click.echo(json.dumps({"total": total, "pages": pages}, indent=1))
        else:
            if len(pages) > 1:
                click.echo("".join(f"{title:>10}" for title in _BRIEF.values()) + "  page")
                for name, measures in pages.items():
                    click.echo(
                        "".join(_cell(measures[key]) for key in _BRIEF)
                        + f"  {click.format_filename(name)}"
                    )
                click.echo()
            for name, value in total.items():
                click.echo(f"{name.replace('_percent', ' %').replace('_', ' '):20}{_cell(value)}")
        for problem in problems:
            say(problem)
        if problems:
            raise PagesFailedError(
                f"{len(problems)} files could not be read. Outputs among them count as empty pages."
            )
