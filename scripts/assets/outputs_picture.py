"""The README's first picture: each sample page beside its Word file and its searchable PDF."""

import subprocess
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image, ImageDraw, ImageOps

from persian_ocr import Options, convert
from scripts.pages.fonts import system_face

_TILE = 440, 580  # px
_GAP = 14  # px between tiles
_HEAD = 44  # px above the tiles, for the columns' titles
_SCALE = 2  # px a point, when a PDF is rendered
_SOUGHT = "کتابخانه"  # both sample pages have this word


def _rendered(pdf: Path, sought: str = "") -> Image.Image:
    """Renders the first page, and highlights each place where a PDF reader finds `sought`."""
    page = pypdfium2.PdfDocument(pdf)[0]
    image: Image.Image = page.render(_SCALE).to_pil().convert("RGB")
    if sought:
        text, height, draw = page.get_textpage(), page.get_height(), ImageDraw.Draw(image, "RGBA")
        search = text.search(sought)
        while hit := search.get_next():
            for n in range(text.count_rects(*hit)):
                left, bottom, right, top = text.get_rect(n)
                box = left, height - top, right, height - bottom
                draw.rectangle([_SCALE * edge for edge in box], (255, 200, 0, 110))
    return image


def _row(source: Path) -> list[Image.Image]:
    """Returns the input, its Word file as LibreOffice shows it, and its PDF."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        convert(source, scratch / "word.docx")
        convert(source, scratch / "searchable.pdf", Options(clean=True))
        office = ["soffice", f"-env:UserInstallation={scratch.as_uri()}/profile", "--headless"]
        office += ["--convert-to", "pdf", "word.docx"]
        subprocess.run(office, cwd=scratch, check=True, capture_output=True)
        return [
            Image.open(source).convert("RGB"),
            _rendered(scratch / "word.pdf"),
            _rendered(scratch / "searchable.pdf", _SOUGHT),
        ]


def outputs_picture(sources: list[Path]) -> Image.Image:
    """Returns a row of three tiles for each source."""
    across, down = (side + _GAP for side in _TILE)
    picture = Image.new("RGB", (_GAP + 3 * across, _HEAD + len(sources) * down), "gainsboro")
    font = system_face("LiberationSans-Regular").at(22)
    for column, title in enumerate(("Photo or scan", "Word file", "PDF, with a search")):
        middle = _GAP + column * across + _TILE[0] / 2, _HEAD / 2
        ImageDraw.Draw(picture).text(middle, title, "black", font, "mm")
    for row, source in enumerate(sources):
        for column, image in enumerate(_row(source)):
            tile = ImageOps.pad(image, _TILE, Image.Resampling.LANCZOS, "gainsboro")
            picture.paste(tile, (_GAP + column * across, _HEAD + row * down))
    return picture
