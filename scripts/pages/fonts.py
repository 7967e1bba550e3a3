"""The typefaces that training draws with, and how often."""

import re
import sys
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path

from fontTools.ttLib import TTFont
from PIL import ImageFont

SYSTEM = Path("/usr/share/fonts")
_SCREEN = Path(sys.prefix, "fonts")  # where `scripts/setup.sh train` puts the web's common faces
# Whole families, never trained on: checkpoints are chosen on them.
HELD_OUT = re.compile("IRNazli|nazli|Parastoo|Samim|KacstOffice|IRKhorasan")
# By file name; the first match counts. Book faces outweigh display faces as they do in print.
_WEIGHTS = (
    (
        "Nastaliq|nastaleeq|Gulzar|Colored|-VF|Shado|Ajrak|Sindhi|Urdu|Alkalami|TitleL|Basic SA"
        "|Electron|Tehreer|Maryam",
        0,
    ),
    (
        "Haramain|ae_Graph|FreeFarsi-Italic|Cortoba|AlManzomah|-latin-",
        0,
    ),  # ornaments, or faulty glyphs
    ("Amiri-Regular", 20),
    ("Amiri-Bold\\.|noto-naskh-arabic", 8),
    ("IR(Lotus|Nazanin|Zar|Mitra|Badr|Yakout|Compset)\\.|XB (Zar|Niloofar)\\.", 8),
    ("(NotoNaskhArabic|Scheherazade|Lateef)-Regular", 6),
    ("IR(Lotus|Nazanin|Zar|Mitra|Badr|Yakout|Compset)-Bold|IRRoya\\.|NiloofarBd\\.|Khoramshahr", 3),
    ("(NotoNaskhArabic|Scheherazade)-Bold|Kacst(Book|Naskh|Qurn|One)\\.|FreeSerif|IRNaskh", 3),
    ("IRTitr|IRYekan|IRTerafik|IRKoodak|Vazirmatn|NotoSansArabic|DejaVuSans(-Bold)?\\.", 2),
    ("Mirza|Katibeh|markazi|scheherazade-new|AmiriTypewriter-R", 2),
    ("\\.woff", 0.7),
    ("^ae_|Mono|Thabit|Lemonada|PakType|IRDastNevis", 0.25),
    ("^(IR|XB|Amiri|Sahel|Shabnam|Samim|Parastoo)", 1),
    ("^(Kacst|mry_|Lateef|Harmattan|FreeFarsi|NotoKufi|DejaVuSans|homa|nazli|titr)", 0.5),
)
NASTALIQ_SCALE = 1.28  # Nastaliq letters are this many times taller than their nominal type size
# The last faces only resemble Nastaliq. They keep the network from overfitting the few real ones.
_NASTALIQ_WEIGHTS = (
    ("IranNastaliq", 42),
    ("Gulzar", 12),
    ("Beaconhouse", 10),
    ("hussaini|Mehr", 14),
    ("NotoNastaliqUrdu-Regular", 9),
    ("NotoNastaliqUrdu-Bold", 5),
    ("Mirza", 5),
    ("Katibeh|Tehreer|IRDastNevis", 1),
)
_QURANIC_WEIGHTS = (
    ("DigitalKhatt", 10),
    ("AmiriQuran\\.|Amiri-Regular", 3),
    ("(Scheherazade|NotoNaskhArabic)-Regular|scheherazade-new", 1),
)
_LATIN = (
    "LiberationSerif-*",
    "LiberationSans-*",
    "FreeSerif*",
    "DejaVuSerif.*",
    "NotoSerif-Regular.*",
    "NotoSans-Regular.*",
    "DejaVuSans.*",
    "Carlito-Regular.*",
    "Caladea-Regular.*",
    "LiberationMono-Regular.*",
    "DejaVuSansMono.*",
    "DejaVuSans-Bold.*",
    "Carlito-Bold.*",
    "Nimbus*-Regular.otf",
    "P052-[RI]*.otf",
    "C059-Roman.otf",
    "MathJax_Main-Regular.otf",
    "MathJax_Typewriter-Regular.otf",
    "NotoSans-Bold.*",
)


@dataclass(frozen=True)
class Face:
    path: Path
    signs: frozenset[str]
    weight: float = 1

    @cached_property
    def persian(self) -> bool:
        # These families map Persian's letters but draw them in Arabic or Urdu shapes.
        return self.signs >= set("پچژگکی۴") and not self.path.name.startswith(
            ("ae_", "Kacst", "mry_")
        )

    def at(self, size: int) -> ImageFont.FreeTypeFont:
        return _open(self.path, size)

    def draws(self, text: str) -> bool:
        return self.signs >= set(text) - set(" \u200c\u061c")


@lru_cache(1500)
def _open(path: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.RAQM)


@cache
def load_face(path: Path, weight: float = 1) -> Face:
    with TTFont(path, lazy=True) as font:
        return Face(path, frozenset(map(chr, font.getBestCmap() or ())), weight)


def _weighted(folder: Path, weights: tuple[tuple[str, float], ...]) -> list[Face]:
    paths = [*folder.rglob("*.ttf"), *SYSTEM.rglob("*.[ot]tf"), *_SCREEN.glob("*.woff")]
    faces = [
        load_face(path, weight)
        for path in sorted(paths, key=lambda p: p.name)
        if (weight := next((w for pattern, w in weights if re.search(pattern, path.name)), 0))
    ]
    return [face for face in faces if face.draws("ابجدهوز")]


@cache
def arabic_faces(folder: Path, held_out: bool = False) -> list[Face]:
    """The Arabic-script faces in `folder` and on the system."""
    faces = _weighted(folder, _WEIGHTS)
    return [face for face in faces if bool(HELD_OUT.search(face.path.name)) == held_out]


@cache
def nastaliq_faces(folder: Path) -> list[Face]:
    return _weighted(folder, _NASTALIQ_WEIGHTS)


@cache
def quranic_faces(folder: Path) -> list[Face]:
    return _weighted(folder, _QURANIC_WEIGHTS)


def is_nastaliq(face: Face) -> bool:
    return bool(re.search("Nastaliq|nastaleeq|Gulzar", face.path.name))


@cache
def latin_faces() -> list[Face]:
    paths = sorted({path for pattern in _LATIN for path in SYSTEM.rglob(pattern)})
    usual = ("LiberationSerif-Regular.ttf", "LiberationSans-Regular.ttf")
    paths += sorted(_SCREEN.glob("*-latin-*.woff"))
    often = re.compile("Liberation(Serif|Sans)-|Carlito-R|(Noto|DejaVu)Sans(-Regular)?\\.")
    weights = (14 if p.name in usual else 3 if often.match(p.name) else 1 for p in paths)
    return list(map(load_face, paths, weights))


@cache
def letter_height(face: Face) -> float:
    """From the top of alef to the foot of the descenders, as a share of the nominal size.

    Faces of one nominal size differ twofold in this, so sizes are stated in it.
    """
    sample = "الكرن جعل" if face.draws("الكرن جعل") else "Hlpdgy"
    _, top, _, bottom = face.at(100).getbbox(sample)
    return (bottom - top) / 100


@cache
def system_face(name: str) -> Face:
    path = next(SYSTEM.rglob(f"{name}.ttf"), None)
    if path is None:
        raise SystemExit(
            f"The font {name} is missing. Install fonts-noto-core, fonts-hosny-amiri and fonts-liberation."
        )
    return load_face(path)
