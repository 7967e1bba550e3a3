"""Which inputs make which outputs."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from persian_ocr.archive.atomic import STDOUT
from persian_ocr.archive.settings import BY_PAGE, EXTENSIONS, Settings
from persian_ocr.errors import InputError, OutputError, UsageError
from persian_ocr.load import is_pdf, open_source, page_count

# A file so named is a scan, and is reported if it cannot be read. Any other must prove it.
_SCANS = {
    ".pdf",
    ".tif",
    ".tiff",
    ".png",
    ".jpg",
    ".jpeg",
    ".jp2",
    ".j2k",
    ".jpx",
    ".webp",
    ".bmp",
    ".gif",
    ".pbm",
    ".pgm",
    ".ppm",
    ".pnm",
    ".avif",
    ".heic",
    ".djvu",
}
_LITTER = {"thumbs.db", "desktop.ini", "__macosx", "@eadir"}


@dataclass(frozen=True)
class Document:
    """Files whose pages go into one output of each format."""

    inputs: tuple[Path, ...]
    stem: Path  # the outputs' name without an extension
    outputs: dict[str, Path]  # by format
    name: Path = Path()  # its own place under the --debug and --crops folders

    @property
    def files(self) -> Path:
        return self.stem.with_name(self.stem.name + ".files")

    def page_file(self, kind: str, number: int) -> Path:
        """Where one page of several goes, in a format that holds one page."""
        path = self.outputs[kind]
        return path.with_name(f"{self.stem.name}-{number:04}{path.name[len(self.stem.name) :]}")


@dataclass(frozen=True)
class Plan:
    settings: Settings  # with the formats settled
    documents: list[Document]
    folder: Path | None  # the output, if that is a tree
    skipped: list[Path]


def natural(path: Path) -> list[list[tuple[str, int]]]:
    """A sorting key that puts 2 before 10, in any script's digits."""
    return [
        [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", part.casefold())]
        for part in (*path.parent.parts, path.stem)
    ]


def _is_scan(path: Path) -> bool:
    if path.suffix.lower() in _SCANS:
        return True
    try:
        return path.is_file() and (is_pdf(path) or open_source(path).count > 0)
    except InputError:
        return not os.access(path, os.R_OK)


def _walk(folder: Path, avoid: set[Path]) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        raise InputError(
            f"{error.filename}: cannot be listed ({error.strerror}). Mend its permissions, or move it away."
        )

    seen = set(avoid)
    for parent, folders, names in os.walk(folder, onerror=unreadable, followlinks=True):
        seen.add(Path(parent).resolve())
        for listed in (folders, names):
            listed[:] = [
                name
                for name in listed
                if not name.startswith(".") and name.casefold() not in _LITTER
            ]
        folders[:] = [
            name
            for name in folders
            if not name.endswith(".files") and Path(parent, name).resolve() not in seen
        ]
        yield from (path for name in names if (path := Path(parent, name)).resolve() not in avoid)


def _pages(path: Path) -> int:
    try:
        return open_source(path).count
    except InputError:
        return 2  # unknown, so it may need page numbers


def _stems(paths: list[Path]) -> list[Path]:
    """A different name for each, on file systems that ignore case too."""

    def key(path: Path) -> str:
        return unicodedata.normalize("NFC", str(path)).casefold().removesuffix(".alto")

    stems = [path.with_suffix("") for path in paths]
    for attempt in range(4):
        keys = [key(stem) for stem in stems]
        counts, owners = Counter(keys), dict(zip(keys, paths, strict=True))
        # Page 1 of book.tif would be book-0001.xml, and so would book-0001.png.
        bases = [re.sub(r"-\d{4,}$", "", k) for k in keys]
        books = {base for base, k in zip(bases, keys, strict=True) if base != k and base in owners}
        books = {base for base in books if _pages(owners[base]) > 1}
        clashing = [
            n for n, k in enumerate(keys) if counts[k] > 1 or (bases[n] != k and bases[n] in books)
        ]
        for rank, n in enumerate(clashing, 1):
            stems[n] = (
                paths[n]
                if attempt == 0 or stems[n] != paths[n]
                else paths[n].with_name(f"{paths[n].name}~{rank}")
            )
    return stems


def _format_of(output: Path) -> str | None:
    name = output.name.lower()
    known = sorted([*EXTENSIONS.items(), ("html", ".htm")], key=lambda pair: -len(pair[1]))
    return next((kind for kind, extension in known if name.endswith(extension)), None)


def _named(stem: Path, formats: tuple[str, ...]) -> dict[str, Path]:
    return {kind: stem.with_name(stem.name + EXTENSIONS[kind]) for kind in formats}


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


def _tree(root: Path, inputs: list[Path], output: Path, settings: Settings) -> Plan:
    formats = settings.formats or ("page",)
    if output.exists() and not output.is_dir():
        raise OutputError(f"{output}: this is a file, and a folder is needed. Choose another name.")
    if "pdf" in formats and root.resolve() == output.resolve():
        raise UsageError(
            f"{output}: PDFs written among the inputs would overwrite them or be taken for them. Choose another folder."
        )
    stems = [stem.relative_to(root) for stem in _stems(inputs)]
    documents = [
        Document((path,), output / stem, _named(output / stem, formats), stem)
        for path, stem in zip(inputs, stems, strict=True)
    ]
    return Plan(replace(settings, formats=formats), documents, output, [])


def _check(plan: Plan, inputs: list[Path]) -> None:
    settings = plan.settings
    for flag in ("redo", "deskew", "compact"):
        if getattr(settings, flag) and "pdf" not in settings.formats:
            raise UsageError(f"--{flag} applies to PDF output only. Write a .pdf, or leave it out.")
    if settings.layout and settings.crops:
        raise UsageError(
            "--crops cuts along our own layout, and cannot be used with --layout. Leave one out."
        )
    precious = {path.resolve() for path in [*inputs, *filter(None, [settings.layout])]}
    for path in [
        *(path for document in plan.documents for path in document.outputs.values()),
        *filter(None, [settings.report]),
    ]:
        if path.resolve() in precious or (
            len(inputs) == 1 and path.exists() and path.samefile(inputs[0])
        ):
            raise UsageError(
                f"{path}: this is an input, and would be overwritten. Choose another name."
            )


def make_plan(source: Path, output: Path | None, settings: Settings) -> Plan:
    """`output` may be None when only crops are wanted."""
    inputs, skipped = [source], list[Path]()
    if source.is_dir():
        ours = [path.resolve() for path in (output, settings.debug, settings.crops) if path]
        listed = sorted(
            _walk(source, set(ours) - {source.resolve()}), key=lambda path: (natural(path), path)
        )
        inputs = list(filter(_is_scan, listed))
        skipped = sorted(set(listed) - set(inputs))
        if not inputs:
            raise InputError(f"{source}: there is no image or PDF in this folder. Check its name.")
    else:
        is_pdf(source)  # says so if it is missing or empty
    if output is None:
        assert settings.crops
        plan = Plan(
            replace(settings, formats=()),
            [Document(tuple(inputs), settings.crops / "crops", {})],
            None,
            [],
        )
    elif output != STDOUT and (output.is_dir() or (not _format_of(output) and source.is_dir())):
        plan = _tree(source if source.is_dir() else source.parent, inputs, output, settings)
    else:
        plan = _single(inputs, output, settings)
    _check(plan, inputs)
    return replace(plan, skipped=skipped)


def pages_of(document: Document, settings: Settings) -> tuple[list[tuple[Path, int, int]], int]:
    """The chosen pages as (file, page in it, page in the output), and how many there are in all."""
    every = [
        (path, n + 1)
        for path in document.inputs
        for n in range(page_count(path, settings.password))
    ]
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
    return chosen, len(every)
