"""Which inputs make which outputs."""

import logging
import os
from dataclasses import dataclass, replace
from pathlib import Path

from persian_ocr.archive.atomic import STDOUT
from persian_ocr.archive.inputs import Input, list_inputs, stems_for
from persian_ocr.archive.outputs import is_precious
from persian_ocr.archive.paths import beside
from persian_ocr.archive.settings import BY_PAGE, EDITABLE, EXTENSIONS, Settings
from persian_ocr.errors import OutputError, UsageError
from persian_ocr.load import contents
from persian_ocr.load.names import SCAN_EXTENSIONS

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Document:
    """Files whose pages go into one output of each format."""

    inputs: tuple[Path, ...]
    stem: Path  # the outputs' name without an extension
    outputs: dict[str, Path]  # by format
    name: Path = Path()  # its own place under the --debug and --crops folders

    @property
    def files(self) -> Path:
        return beside(self.stem, ".files")

    def page_file(self, kind: str, page: str) -> Path:
        """Where one page of several goes, in a format that holds one page."""
        name = self.outputs[kind].name
        uncut = name.startswith(self.stem.name)  # else it was cut to fit
        return beside(
            self.stem, f"-{page}{name[len(self.stem.name) :] if uncut else EXTENSIONS[kind]}"
        )


@dataclass(frozen=True)
class Book:
    """A document, with the pages of it that this run reads."""

    document: Document
    pages: list[tuple[Path, int, int]]  # file, page in it, page in the output
    total: int  # the pages in its files, whether or not they were chosen
    skipped: list[Path]  # files in its archives that are no pages


@dataclass(frozen=True)
class Plan:
    settings: Settings  # with the formats settled
    documents: list[Document]
    folder: Path | None  # the output, if that is a tree
    skipped: list[Path]
    from_several: bool = False  # one book from several names, as a wildcard gives them


def _format_of(output: Path) -> str | None:
    name = output.name.lower()
    known = sorted(
        [*EXTENSIONS.items(), ("html", ".htm"), ("tif", ".tiff")], key=lambda pair: -len(pair[1])
    )
    return next((kind for kind, extension in known if name.endswith(extension)), None)


def _named(stem: Path, formats: tuple[str, ...]) -> dict[str, Path]:
    return {kind: beside(stem, EXTENSIONS[kind]) for kind in formats}


def _single(inputs: list[Path], output: Path, settings: Settings) -> Plan:
    implied = "txt" if output == STDOUT else _format_of(output)
    formats = settings.formats or ((implied,) if implied else ())
    if not formats:
        raise UsageError(
            f"{output}: the extension names no format. Use one of {', '.join(EXTENSIONS.values())}, or add --format."
        )
    if output == STDOUT and len(formats) > 1:
        raise UsageError("standard output takes one format. Name a file or a folder.")
    stem = (
        output.with_name(output.name[: -len(".alto.xml")])
        if implied == "alto"
        else output.with_suffix("")
    )
    outputs = {formats[0]: output} if len(formats) == 1 else _named(stem, formats)
    return Plan(
        replace(settings, formats=formats), [Document(tuple(inputs), stem, outputs)], None, []
    )


def _tree(sources: list[Path], inputs: list[Input], output: Path, settings: Settings) -> Plan:
    formats = settings.formats or ("page",)
    if os.path.exists(output) and not os.path.isdir(output):
        raise OutputError(f"{output}: this is a file, and a folder is needed. Choose another name.")
    readable = [name for kind, name in (("pdf", "PDFs"), ("tif", "TIFFs")) if kind in formats]
    if readable and any(
        (s if s.is_dir() else s.parent).resolve() == output.resolve() for s in sources
    ):
        raise UsageError(
            f"{output}: {readable[0]} written among the inputs would overwrite them "
            "or be taken for them. Choose another folder."
        )
    inputs = list(dict.fromkeys(inputs))
    documents = [
        Document((source.path,), output / stem, _named(output / stem, formats), stem)
        for source, stem in zip(inputs, stems_for(inputs), strict=True)
    ]
    return Plan(replace(settings, formats=formats), documents, output, [])


def _check(plan: Plan, inputs: list[Path]) -> None:
    settings = plan.settings
    if settings.redo and settings.keep_text:
        raise UsageError("--redo replaces old text, and --keep-text keeps it. Leave one out.")
    for flag in ("keep-text", "deskew", "compact", "pdfa"):
        if getattr(settings, flag.replace("-", "_")) and "pdf" not in settings.formats:
            raise UsageError(f"--{flag} applies to PDF output only. Write a .pdf, or leave it out.")
    if settings.options.reflow and not {"txt", *EDITABLE} & set(settings.formats):
        raise UsageError("--reflow applies to plain text only. Write a .txt, or leave it out.")
    if settings.options.word_layout != "flow" and "docx" not in settings.formats:
        raise UsageError("--word-layout applies to Word only. Write a .docx, or leave it out.")
    folder = settings.options.folder
    foreign = not (folder / "model.json").is_file() if folder else settings.options.model == "stock"
    if settings.options.no_word_list and foreign:
        raise UsageError(
            "Tesseract always uses the word list of its own data. Leave out --no-word-list, or read with ours."
        )
    if settings.corrections and settings.options.layout_only:
        raise UsageError("--corrections is for text, and --layout-only reads none. Leave one out.")
    if settings.layout and (settings.options.clean or "tif" in settings.formats):
        raise UsageError(
            "--layout describes the page as it is, and cleaning would move it. "
            "Clean it first, and lay out the result."
        )
    if settings.corrections and settings.formats == ("tif",):
        raise UsageError(
            "--corrections is for text, and a TIFF holds none. Add another format, or leave it out."
        )
    if settings.layout and settings.crops:
        raise UsageError(
            "--crops cuts along our own layout, and cannot be used with --layout. Leave one out."
        )
    given = filter(None, [settings.layout, settings.corrections, settings.options.words])
    precious = {Path(path).resolve() for path in [*inputs, *given]}
    for path in [
        *(path for document in plan.documents for path in document.outputs.values()),
        *filter(None, [settings.report]),
    ]:
        if path.resolve() in precious or (
            len(inputs) == 1 and os.path.exists(path) and path.samefile(inputs[0])
        ):
            raise UsageError(
                f"{path}: this is an input, and would be overwritten. Choose another name."
            )


def _check_book(plan: Plan, output: Path) -> None:
    """Refuses to overwrite the last of several arguments, which a wildcard may have made an input."""
    books = [path for path in (output, *plan.documents[0].outputs.values()) if path != STDOUT]
    if not plan.settings.overwrite and (taken := next(filter(is_precious, books), None)):
        raise UsageError(
            f"{taken}: it exists, and is not our own output. The last name is the output: add "
            "a new one or a folder after the inputs, or use --overwrite."
        )


def make_plan(sources: list[Path], output: Path | None, settings: Settings) -> Plan:
    """`output` may be None when only crops are wanted."""
    ours = {path.resolve() for path in (output, settings.debug, settings.crops) if path}
    found, skipped = list_inputs(sources, ours)
    inputs, many = [source.path for source in found], len(sources) > 1 or sources[0].is_dir()
    if output is None:
        assert settings.crops
        document = Document(tuple(inputs), settings.crops / "crops", {})
        plan = Plan(replace(settings, formats=()), [document], None, [])
    elif output != STDOUT and os.path.isdir(output):
        plan = _tree(sources, found, output, settings)
    elif output != STDOUT and many and not _format_of(output):
        if len(sources) > 1 and output.suffix.lower() in SCAN_EXTENSIONS:
            raise UsageError(
                f"{output}: the last name is the output, and this is an image's. Add a folder after the inputs."
            )
        plan = _tree(sources, found, output, settings)
        if output.suffix:
            log.warning(
                "%s: the extension names no format, so this is made a folder. For one book use one of %s.",
                *(output, ", ".join(EXTENSIONS.values())),
            )
    else:
        plan = _single(inputs, output, settings)
    _check(plan, inputs)
    several = len(sources) > 1 and not plan.folder
    if output and (several or ("tif" in plan.settings.formats and not plan.folder)):
        _check_book(plan, output)
    return replace(plan, skipped=skipped, from_several=several)


def book_of(document: Document, settings: Settings) -> Book:
    held = [(path, *contents(path, settings.password)) for path in document.inputs]
    every = [(path, n + 1) for path, count, _ in held for n in range(count)]
    chosen = [
        (*page, n)
        for n, page in enumerate(every, 1)
        if not settings.pages or any(n in span for span in settings.pages)
    ]
    if (
        STDOUT in document.outputs.values()
        and len(chosen) > 1
        and settings.formats[0] == BY_PAGE[0]
    ):
        raise UsageError(
            f"{document.inputs[0]}: PAGE holds one page, and this has "
            f"{len(chosen)}. Name an output file, or choose one with --pages."
        )
    if settings.layout and len(chosen) > 1:
        raise UsageError(
            f"{document.inputs[0]}: --layout describes one page, and this has {len(chosen)}. Choose one with --pages."
        )
    return Book(document, chosen, len(every), [entry for *_, skipped in held for entry in skipped])
