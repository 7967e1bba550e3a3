"""Changes to one page of a PDF that keep its links and bookmarks."""

from pathlib import Path

import numpy as np
import pikepdf
from pikepdf import Array, Object, Pdf

from persian_ocr.load.pdf_runs import own_resources
from persian_ocr.page import Kind, Line, Page
from persian_ocr.raster.geometry import Box, Polygon, Transform, bounds, rectangle
from persian_ocr.sheet.coordinates import home_of
from persian_ocr.write.pdf.catalogues import Volume, page_labels
from persian_ocr.write.pdf.layer import Layers, operands
from persian_ocr.write.pdf.volumes import explicit_destination

Note = tuple[Object, Polygon]  # an annotation, and where it lies on the page's picture


def _corners(box: Object) -> list[float]:
    x0, y0, x1, y1 = (float(n) for n in box.as_list())
    return [min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)]


def to_user_space(sheet: pikepdf.Page, width: float, height: float) -> Transform:
    """The transform from an image of the page as shown to PDF user space, with its crop box and
    /Rotate.
    """
    media, crop = _corners(sheet.mediabox), _corners(sheet.cropbox)
    left, bottom, right, top = (*map(max, media[:2], crop[:2]), *map(min, media[2:], crop[2:]))
    if right <= left or top <= bottom:
        left, bottom, right, top = media
    unturn, _ = Transform.turn(-90 * round(int(sheet.obj.get("/Rotate", 0)) / 90)).fitted(
        bounds((1, 1))
    )
    return (
        Transform.scale(1 / width, 1 / height)
        .then(unturn)
        .then(Transform(a=right - left, c=left, e=bottom - top, f=top))
    )


def add_text(
    pdf: Pdf, sheet: pikepdf.Page, page: Page, lines: list[Line], layers: Layers, level: float = 0
) -> None:
    """Adds the text layer before the page's content, where no leftover graphics state can move it."""
    named, name = own_resources(sheet.obj, "/XObject"), "/PersianOcr"
    while name in named:
        name += "_"
    named[name] = layers.form(page, lines, to_user_space(sheet, page.width, page.height), level)
    sheet.contents_add(pdf.make_stream(f"q {name} Do Q\n".encode()), prepend=True)


def replace_look(pdf: Pdf, sheet: pikepdf.Page, picture: pikepdf.Page) -> None:
    """Show another page in this one's place, keeping its size, links and bookmarks."""
    width, height = _corners(picture.mediabox)[2:]
    place = Transform(e=-1, f=height).then(to_user_space(sheet, width, height))
    sheet.obj.Resources = pdf.copy_foreign(picture.obj.Resources)
    sheet.obj.Contents = pdf.make_stream(
        f"q {operands(place)} cm\n".encode() + picture.obj.Contents.read_bytes() + b"\nQ"
    )


def taken_notes(sheet: pikepdf.Page, page: Page) -> list[Note]:
    """Its annotations, but for a stamp that holds the scan itself."""
    onto, notes = to_user_space(sheet, page.width, page.height).inverse, list[Note]()
    for note in sheet.obj.get("/Annots", ()):
        if isinstance(note, pikepdf.Dictionary) and "/Rect" in note:
            box = Box.around(onto(rectangle(*_corners(note.Rect))))
            if note.get("/Subtype") != "/Stamp" or box.area < page.width * page.height / 2:
                notes.append((note, tuple(map(tuple, box.corners.astype(int).tolist()))))
    return notes


def page_after(pdf: Pdf, sheet: pikepdf.Page) -> pikepdf.Page:
    """Inserts an empty page after that one."""
    empty, place = (
        pikepdf.Dictionary(Type=pikepdf.Name.Page, MediaBox=sheet.mediabox),
        sheet.index + 1,
    )
    pdf.pages.insert(place, pikepdf.Page(empty))
    return pdf.pages[place]


def replace_page(
    pdf: Pdf, sheet: pikepdf.Page, picture: pikepdf.Page, notes: list[Note], page: Page, side: int
) -> None:
    """Show one flat side of `page` in its place, at that side's own size and with the notes that lie on it."""
    meshes = [one.mesh for one in page.sheets]
    for name in ("/BleedBox", "/TrimBox", "/ArtBox", "/UserUnit", "/Thumb", "/Annots"):
        if name in sheet.obj:
            del sheet.obj[name]
    sheet.obj.MediaBox = sheet.obj.CropBox = Array(_corners(picture.mediabox))
    sheet.obj.Rotate = 0
    replace_look(pdf, sheet, picture)
    after = to_user_space(sheet, meshes[side].width, meshes[side].height)
    own = [(note, outline) for note, outline in notes if home_of(outline, meshes) == side]
    for note, outline in own:
        moved = after(meshes[side].inverse(outline))
        note.Rect, note.P = Array([*moved.min(0).tolist(), *moved.max(0).tolist()]), sheet.obj
        if "/QuadPoints" in note:  # viewers then go by the rectangle
            del note["/QuadPoints"]
    if own:
        sheet.obj.Annots = Array([note for note, _ in own])


def _redirect(
    items: list[pikepdf.OutlineItem], pdf: Pdf, heirs: dict[tuple[int, int], Object]
) -> None:
    for item in items:
        place = None if item.obj is None else explicit_destination(pdf, item.obj)
        if place is not None and place[0].objgen in heirs:
            item.destination, item.action = Array([heirs[place[0].objgen], pikepdf.Name.Fit]), None
        _redirect(item.children, pdf, heirs)


def repaginate(pdf: Pdf, before: list[pikepdf.Page], dropped: list[pikepdf.Page]) -> None:
    """Removes the `dropped` pages. `before` are the pages as they were before any was split.

    Each page keeps its label, and a bookmark on a removed page moves to the next that stays.
    """
    gone = {sheet.obj.objgen for sheet in dropped}
    heirs = dict[tuple[int, int], Object]()
    heir = next(page.obj for page in reversed(before) if page.obj.objgen not in gone)
    for page in reversed(before):
        if page.obj.objgen in gone:
            heirs[page.obj.objgen] = heir
        else:
            heir = page.obj
    if heirs and "/Outlines" in pdf.Root:
        with pdf.open_outline() as outline:
            _redirect(outline.root, pdf, heirs)
    for sheet in dropped:
        del pdf.pages[sheet.index]
    places = {index: page.index for index, page in enumerate(before) if page.obj.objgen not in gone}
    page_labels(pdf, [Volume(Path(), pdf, places)])


def straighten(pdf: Pdf, sheet: pikepdf.Page, page: Page) -> None:
    """Levels the page with a matrix, so that no pixel is resampled.

    It grows if content would leave it.
    """
    quarter = 90 * round(page.orientation / 90)
    to_pdf = to_user_space(sheet, page.width, page.height)
    if skew := page.orientation - quarter:
        centre = Transform.shift(-page.width / 2, -page.height / 2)
        level = centre.then(Transform.turn(skew)).then(centre.inverse)
        content = [
            Box.around(level(r.outline)).grown(page.width / 100)
            for r in page.regions
            if r.kind is not Kind.NOISE
        ]
        corners = to_pdf(Box.union([Box(0, 0, page.width, page.height), *content]).corners)
        turn = to_pdf.inverse.then(level).then(to_pdf)
        (left, bottom), (right, top) = (
            f(to_pdf(bounds((page.height, page.width))), 0) for f in (np.min, np.max)
        )
        clip = f"{left:.3f} {bottom:.3f} {right - left:.3f} {top - bottom:.3f} re W n"
        sheet.contents_add(
            pdf.make_stream(f"q {operands(turn)} cm {clip}\n".encode()), prepend=True
        )
        sheet.contents_add(pdf.make_stream(b"\nQ"))
        sheet.obj.MediaBox = sheet.obj.CropBox = Array(
            [*corners.min(0).tolist(), *corners.max(0).tolist()]
        )
        for note in sheet.obj.get("/Annots", ()):
            if "/Rect" in note:
                moved = turn(rectangle(*_corners(note.Rect)))
                note.Rect = Array([*moved.min(0).tolist(), *moved.max(0).tolist()])
    if quarter:
        sheet.rotate(quarter, relative=True)
