"""Two PAGE files, or two folders of them, page by page."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from persian_ocr.archive import atomic
from persian_ocr.errors import InputError, UsageError
from persian_ocr.evaluate.matching import match
from persian_ocr.evaluate.measures import Counts, Figures, count, figures
from persian_ocr.evaluate.picture import errors_picture
from persian_ocr.load import open_source
from persian_ocr.load.layout import read_layout
from persian_ocr.load.scan import check_size
from persian_ocr.raster.geometry import Pixels
from persian_ocr.write.bitmaps import encoded


def _pairs(truth: Path, output: Path) -> dict[str, tuple[Path, Path]]:
    for path in (truth, output):
        if not path.exists():
            raise InputError(f"{path}: no such file or folder. Check the name.")
    if truth.is_dir() != output.is_dir():
        raise UsageError(
            f"{truth} and {output}: one is a folder and one is not. Give two files or two folders."
        )
    if not truth.is_dir():
        return {truth.stem: (truth, output)}
    paths = [
        p
        for p in sorted(truth.rglob("*.xml"))
        if not p.name.startswith(".") and p.name != "mets.xml" and not p.name.endswith(".alto.xml")
    ]
    if not paths:
        raise InputError(f"{truth}: there is no .xml file in this folder. Check its name.")
    return {
        path.relative_to(truth).with_suffix("").as_posix(): (path, output / path.relative_to(truth))
        for path in paths
    }


def _image(path: Path) -> Pixels | None:
    try:
        return open_source(path).scan(1).gray
    except InputError:
        return None


def compare(
    truth: Path, output: Path, pictures: Path | None = None
) -> tuple[Figures, dict[str, Figures], list[str]]:
    """The pooled figures, each page's, and what was wrong with the files.

    In a folder, an output that is missing or unreadable counts as an empty page.
    """
    total: Counts = defaultdict(float)
    pages, problems = {}, []
    for name, (true_path, found_path) in _pairs(truth, output).items():
        true = None
        try:
            true, image = read_layout(true_path)
            found = read_layout(found_path)[0]
        except InputError as error:
            if not truth.is_dir():
                raise
            problems.append(str(error))
            if true is None:
                continue
            found = replace(true, regions=())
        matching = match(*([line.outline for line in page.lines] for page in (true, found)))
        counts = count(true, found, matching)
        pages[name] = figures(counts)
        for key, value in counts.items():
            total[key] += value
        if pictures:
            check_size(true.width, true.height, str(true_path))
            picture = errors_picture(_image(true_path.parent / image), true, found, matching)
            atomic.write(pictures / f"{name}.errors.png", [encoded(picture)])
    return figures(total), pages, problems
