"""Maps regions between a picture's coordinates and those of its flat pages."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from persian_ocr.page import Cell, Line, Page, Region, Sheet
from persian_ocr.raster.geometry import Box, Points, Polygon, angle, fill, to_polygon
from persian_ocr.raster.mesh import Mesh

# Outlines are cut into pieces of a page's side over this, so that they follow the bend.
_PIECES = 14
_BORDER_SIDE = 1000  # px: the longer side of the mask in which the paper's border is drawn
_GUTTER = (31, 31)  # px of that mask: the gap between two facing pages that is closed
_BORDER_ERROR = 1.5  # px of that mask by which the simplified border may be off


def _parts(region: Region) -> Iterator[Polygon]:
    yield region.outline
    yield from (cell.outline for cell in region.cells)
    for line in region.all_lines:
        yield from (line.outline, line.baseline, *line.blanks)
        yield from (word.outline for word in line.words)


def _cut(polygon: Polygon, step: float, closed: bool) -> list[tuple[float, float]]:
    points: list[tuple[float, float]] = []
    for (x, y), (x2, y2) in zip(polygon, polygon[1:] + polygon[:closed], strict=False):
        count = max(math.ceil(math.hypot(x2 - x, y2 - y) / step), 1)
        points += [(x + (x2 - x) * n / count, y + (y2 - y) * n / count) for n in range(count)]
    return points if closed else [*points, *polygon[-1:]]


def _moved(
    regions: Sequence[Region], mesh: Mesh, shape: tuple[int, int], onto_picture: bool
) -> Iterator[Region]:
    """Maps regions onto the picture or onto the flat page. `shape` is that of the target."""
    bent = onto_picture and len(mesh.nodes) > 2
    step, sign = (
        max(mesh.width, mesh.height) / _PIECES if bent else math.inf,
        1 if onto_picture else -1,
    )
    move: Callable[[Points], Points] = mesh if onto_picture else mesh.inverse
    baselines = {line.baseline for line in Page(width=0, height=0, regions=tuple(regions)).lines}
    cut = {p: _cut(p, step, p not in baselines) for region in regions for p in _parts(region)}
    # All at once, as a call for each word would take longer than reading it did.
    before = np.array([point for points in cut.values() for point in points]).reshape(-1, 2)
    after, ends = move(before), np.cumsum([len(points) for points in cut.values()])[:-1]
    placed = dict(
        zip(cut, (to_polygon(points, shape) for points in np.split(after, ends)), strict=False)
    )

    def near(outline: Polygon) -> tuple[float, float]:
        tilts, scales = mesh.near(Box.around(outline if onto_picture else placed[outline]).centre)
        return sign * float(tilts[0]), float(scales[0]) ** sign

    def line(old: Line) -> Line:
        return replace(
            old,
            outline=placed[old.outline],
            baseline=placed[old.baseline],
            words=tuple(replace(word, outline=placed[word.outline]) for word in old.words),
            blanks=tuple(placed[blank] for blank in old.blanks),
            type_size=round(old.type_size * near(old.outline)[1], 1),
        )

    def cell(old: Cell) -> Cell:
        return replace(old, outline=placed[old.outline], lines=tuple(map(line, old.lines)))

    for region in regions:
        yield replace(
            region,
            outline=placed[region.outline],
            orientation=angle(region.orientation + near(region.outline)[0]),
            lines=tuple(map(line, region.lines)),
            cells=tuple(map(cell, region.cells)),
        )


def _border(outlines: Sequence[Points], shape: tuple[int, int]) -> Polygon:
    """One outline round the paper of one page, or of two and their gutter."""
    scale = min(_BORDER_SIDE / max(shape), 1)
    paper = np.zeros([math.ceil(side * scale) + 1 for side in shape], np.uint8)
    for outline in outlines:
        fill(paper, outline * scale)
    paper = cv2.morphologyEx(paper, cv2.MORPH_CLOSE, np.ones(_GUTTER, np.uint8))
    contours = cv2.findContours(paper, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if len(contours) != 1:
        contours = [cv2.convexHull((np.vstack(outlines) * scale).astype(np.int32))]
    return to_polygon(cv2.approxPolyDP(contours[0], _BORDER_ERROR, True)[::-1, 0] / scale, shape)


def in_picture(picture: Page, flat: Sequence[tuple[Page, Mesh, Points]]) -> Page:
    """Combines flat pages into one Page in the picture's coordinates.

    `picture` is an empty Page of that size. Each flat page comes with its mesh and its paper's
    outline.
    """
    shape, languages = (picture.height, picture.width), Counter[str | None]()
    for page, _, _ in flat:
        languages[page.language] += len(page.text) + bool(page.language)
    first, mesh, _ = max(flat, key=lambda one: len(one[0].text))
    return replace(
        picture,
        regions=tuple(r for page, mesh, _ in flat for r in _moved(page.regions, mesh, shape, True)),
        orientation=angle(first.orientation + mesh.tilt),
        language=languages.most_common(1)[0][0],
        border=_border([outline for _, _, outline in flat], shape),
        sheets=tuple(Sheet(mesh=m, orientation=p.orientation, label=p.label) for p, m, _ in flat),
    )


def home_of(outline: Polygon, meshes: Sequence[Mesh]) -> int:
    """The index of the flat page that the outline lies on, or nearest to."""
    if len(meshes) == 1:
        return 0
    middle = Box.around(outline).centre
    return int(
        np.argmin([np.abs(m.inverse(middle) / (m.width, m.height) - 0.5).max() for m in meshes])
    )


def homes_of(page: Page) -> list[int]:
    """For each region, the flat page that it is on."""
    meshes = [sheet.mesh for sheet in page.sheets]
    return [home_of(region.outline, meshes) if meshes else 0 for region in page.regions]


def flattened(page: Page) -> list[Page]:
    """The page's flat pages, including any corrections made since it was read."""
    homes = homes_of(page)
    pages = []
    for n, sheet in enumerate(page.sheets):
        mesh, own = (
            sheet.mesh,
            [r for r, home in zip(page.regions, homes, strict=True) if home == n],
        )
        pages.append(
            Page(
                width=mesh.width,
                height=mesh.height,
                regions=tuple(_moved(own, mesh, (mesh.height, mesh.width), False)),
                orientation=sheet.orientation,
                language=page.language,
                number=page.number,
                label=sheet.label,
                dpi=page.dpi and page.dpi / mesh.scale,
            )
        )
    return pages or [page]
