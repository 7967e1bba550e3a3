"""Generated pages as files, beside their truth."""

from pathlib import Path
from random import Random

from PIL import Image

from persian_ocr import to_page_xml
from scripts.pages.compose import compose
from scripts.pages.layouts import LAYOUTS
from scripts.pages.sheet import Sheet
from scripts.training.wear import page as wear


def save(sheet: Sheet, path: Path, language: str = "fas") -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(sheet.gray).save(path, dpi=(300, 300))
    path.with_suffix(".xml").write_text(
        to_page_xml(sheet.truth(language), path.name), encoding="utf-8"
    )
    return path


def write_set(folder: Path, count: int, seed: int) -> None:
    for n in range(seed, seed + count):
        rng, layout, language = (
            Random(n),
            list(LAYOUTS)[n % len(LAYOUTS)],
            "ara" if n % 4 == 3 else "fas",
        )
        sheet, kind = compose(layout, n, language, size=42), ("clean", "bitonal", "shaded")[n % 3]
        if kind != "clean":
            sheet = sheet.tilted(rng.uniform(-3, 3))
            sheet.gray = (wear.bitonal if kind == "bitonal" else wear.shaded)(rng, sheet.gray)
        save(sheet, folder / f"{language}-{layout}-{kind}-{n}.png", language)
