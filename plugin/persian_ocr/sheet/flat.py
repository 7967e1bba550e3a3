"""The entry point of this stage: it turns a picture into its flat pages."""

from dataclasses import dataclass

from persian_ocr.clean.lighting import reduced
from persian_ocr.detect.tracing import sure_of_tilt
from persian_ocr.detect.upright import Detection, detect
from persian_ocr.load.scan import Scan
from persian_ocr.raster.geometry import Points, off_square
from persian_ocr.raster.mesh import Mesh
from persian_ocr.raster.networks import EVEN_ODDS
from persian_ocr.raster.quantiles import quantile
from persian_ocr.sheet import meshes
from persian_ocr.sheet.edges import WORKING_SIDE, find_gutter
from persian_ocr.sheet.network import glance
from persian_ocr.sheet.pages import Legible, find_leaves, given_leaves
from persian_ocr.sheet.pixels import flat_scan, has_glare

_SIDES = (120, 16_000)  # px: a smaller picture is a crop, and a larger one is no photo or open book
_LIKELY = 0.5  # the probability from which a picture is a photo
_CERTAIN = 0.98  # the same, if its lines are as level as a scan's
_POSSIBLE = 0.1  # the same, if some desk is visible
_DESK = 0.08  # the share of the picture that must not be paper, for that
_SQUARE = 0.35  # degrees: if nearly all lines are this level, the camera was not hand-held
_NEARLY_ALL = 0.75  # the share of the lines that must be that level


@dataclass(frozen=True)
class FlatPage:
    scan: Scan
    mesh: Mesh | None = None  # to the picture; None if it is the picture itself
    outline: Points | None = None  # of its paper, in the picture
    photographed: bool = False
    glare: bool = False
    found: Detection | None = None  # what the layout network saw, if it has looked at these pixels


def _is_square(found: Detection) -> bool:
    lines = [path.moved(found.view.to_source) for path in sure_of_tilt(found.paths)]
    tilts = [abs(off_square(line.tilt)) + _SQUARE * (len(line.baseline) > 2) for line in lines]
    return bool(tilts) and quantile(tilts, _NEARLY_ALL) < _SQUARE


def flat_pages(scan: Scan, legible: Legible, clean: bool = False) -> list[FlatPage]:
    """The flat pages in reading order.

    Without `clean`, a flat scan of one page is returned as it is.
    """
    shape = scan.gray.shape
    if scan.born_digital or min(shape) < _SIDES[0] or max(shape) > _SIDES[1]:
        return [FlatPage(scan)]
    seen, scale = glance(scan), WORKING_SIDE / max(shape)
    gutter = find_gutter(seen.gutter, seen.paper, tuple(round(side * scale) for side in shape))
    likely = seen.camera > (_POSSIBLE if (seen.paper < EVEN_ODDS).mean() > _DESK else _LIKELY)
    if not (likely or gutter or clean):
        return [FlatPage(scan)]
    found = detect(scan.gray, scan.chroma)
    square = _is_square(found)
    photo = seen.camera > _CERTAIN if square else likely
    leaves = find_leaves(seen.paper, gutter, reduced(scan.pixels, scale), found, legible, photo)
    photo = photo and (not square or any(leaf.edges for leaf in leaves))
    shaped = [meshes.bent(leaf, scan.gray) for leaf in leaves] if photo else []
    photo = photo and all(meshes.is_borne_out(*pair) for pair in shaped)
    pages = []
    for leaf, mesh in shaped if photo else (meshes.rigid(leaf, shape, clean) for leaf in leaves):
        glare = photo and has_glare(scan.gray, mesh, leaf)
        if not clean and meshes.is_whole_and_flat(leaf, mesh, shape, photo):
            return [FlatPage(scan, photographed=photo, glare=glare, found=found)]
        mesh = meshes.upright(mesh, leaf, found.view.orientation)
        flat = flat_scan(scan, mesh, leaf, found, seen.covered if photo else None, photo or clean)
        pages.append(FlatPage(flat, mesh, leaf.outline, photo, glare))
    return pages


def given_pages(scan: Scan, corners: Points, gutter: Points) -> list[FlatPage]:
    """The flat pages in reading order, from the corners and the gutter that a person marked."""
    found, pages = detect(scan.gray, scan.chroma), []
    seen = glance(scan) if _SIDES[0] <= min(scan.gray.shape) else None
    covered = seen.covered if seen and seen.camera > _LIKELY else None
    for leaf, mesh in (meshes.bent(own, scan.gray) for own in given_leaves(corners, gutter, found)):
        mesh = meshes.upright(mesh, leaf, found.view.orientation)
        flat = flat_scan(scan, mesh, leaf, found, covered, True)
        pages.append(FlatPage(flat, mesh, leaf.outline, covered is not None))
    return pages
