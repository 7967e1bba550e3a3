"""The sources in the DATA folder, each with its origin and its licence."""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class Source:
    origin: str
    licence: str = "none stated"


_OWN = "each document's own"
SOURCES = {
    "fonts": Source(
        "IRFonts (farsi-fonts); Vazirmatn, Samim, Sahel, Shabnam and Parastoo (rastikerdar); XB Niloofar, Zar and "
        "Khoramshahr; Gulzar, Mirza, Katibeh, Beaconhouse, Hussaini and Mehr; Amiri Typewriter; DigitalKhatt",
        "SIL OFL 1.1; Hussaini has CRULP's licence, and Mehr CC BY 4.0",
    ),
    "text/fas-prose.txt": Source("UD Persian PerDT, training part", "CC BY-SA 4.0"),
    "text/fas-verse.txt": Source("Ganjoor; classical verse"),
    "text/fas-news.txt": Source(
        "Uppsala Persian treebank, by Mojgan Seraji, through google/language-resources; we restore its half-spaces",
        "CC BY 3.0",
    ),
    "text/fas-sentences.txt": Source("Common Voice", "CC0"),
    "text/fas-essays.txt": Source("jadijadi/linuxandlife and bikezenbook", "CC0"),
    "text/ara-books.txt": Source("OpenITI/RAW_Hindawi, authors who died by 1958"),
    "text/ara-vowelled.txt": Source("Tashkeela, as cleaned by AliOsm", "MIT"),
    "text/ara-quran-uthmani.txt": Source("DigitalKhatt/digitalkhatt-js", "MIT"),
    "text/eng-web.txt": Source("UD English EWT", "CC BY-SA 4.0"),
    "text/eng-references.txt": Source("inukshuk/anystyle", "BSD-style"),
    "ara-real-lines.zip": Source(
        "8,030 journal lines, transcribed by OpenITI's JSTOR pilot (OpenITI/TrainingData)"
    ),
    "ara-more-real-lines.zip": Source(
        "711 lines of al-Ustadh, aligned with the edition by OpenArabicPE"
    ),
    "fas-real-lines.zip": Source("226 lines from mrychlik/worldly-ocr, model-labelled"),
    "fas-shahnama-lines.zip": Source(
        "1,978 lines from theodore-s-beers/shahnama-transcription, where our reading agreed with Ganjoor's text"
    ),
    "manuscript-lines.zip": Source(
        "661 handwritten lines, transcribed by OpenITI (OpenITI/aocp_ms_eval)"
    ),
    "urd-lithograph-lines.zip": Source(
        "139 lines of Urdu Nastaliq from arushahmd/urdu-ocr-media-utils"
    ),
    "pdf": Source("601 pages of 119 public born-digital documents, listed in its SOURCE.tsv", _OWN),
    "tagged": Source(
        "public documents whose PDF tags give their structure, listed in its SOURCE.tsv", _OWN
    ),
    "word": Source("204 public Word files, listed in its SOURCE.tsv", _OWN),
}
PROSE = tuple(
    name for name in SOURCES if name.startswith(("text/fas", "text/ara")) and "quran" not in name
)
TEXTS = tuple(name for name in SOURCES if name.startswith("text/"))
LINES = tuple(name for name in SOURCES if name.endswith(".zip"))


def files_of(path: Path) -> list[Path]:
    return (
        sorted(inner for inner in path.rglob("*") if inner.is_file()) if path.is_dir() else [path]
    )


@cache
def digest(data: Path, name: str) -> str:
    """Returns a hash of the names and contents of a source's files."""
    if not (data / name).exists():
        raise SystemExit(
            f"{data}: it lacks {name}. scripts/training/data/sources.py says what that is."
        )
    whole = hashlib.sha256()
    for path in files_of(data / name):
        whole.update(
            path.relative_to(data).as_posix().encode() + hashlib.sha256(path.read_bytes()).digest()
        )
    return whole.hexdigest()[:16]
