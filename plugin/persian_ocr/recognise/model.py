"""A model folder, as `persian-ocr-learn` writes it: our network, and how it wants its lines.

Format 1: `model.json`, `packed.traineddata`, and `fas` and `ara` data for plain Tesseract.
"""

import json
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path

from persian_ocr.errors import EngineError
from persian_ocr.lines.framing import NASKH, Band
from persian_ocr.recognise import data
from persian_ocr.text.signs import LEADER

FORMAT, ABOUT = 1, "model.json"


@lru_cache(4)
def _knows_leaders(path: Path, changed: int) -> bool:
    return f"\n{LEADER} ".encode() in path.read_bytes()


@dataclass(frozen=True)
class Model:
    folder: Path
    band: Band = NASKH
    letter_model: bool = True  # whether the Persian and Arabic letter model is used in decoding
    # Whether it was taught another language, whose code points must not be changed.
    own_spelling: bool = False
    language: str | None = None  # that language, if the user named it

    @property
    def reads_through(self) -> bool:
        """Whether it can read through leaders, rules and halftones.

        Models from release 0.2 cannot.
        """
        path = self.folder / "packed.traineddata"
        return path.is_file() and _knows_leaders(path, path.stat().st_mtime_ns)

    def about(self) -> bytes:
        fields = {name: value for name, value in asdict(self).items() if name != "folder"}
        return json.dumps({"format": FORMAT} | fields, indent=1).encode() + b"\n"


def is_model(folder: Path) -> bool:
    return (folder / ABOUT).is_file()


def open_model(folder: Path | None) -> Model:
    """Opens a model folder; None gives the shipped model."""
    if folder is None:
        return Model(data.bundled())
    try:
        about = json.loads((folder / ABOUT).read_bytes())
        if about["format"] > FORMAT:
            raise EngineError(f"{folder}: this model is from a later persian-ocr. Upgrade.")
        sides = [float(about["band"][name]) for name in ("above", "below", "stretch")]
        if not all(0.1 < side < 5 for side in sides):
            raise ValueError("its band is out of range")
        band = Band(sides[0], sides[1], sides[2], bool(about["band"]["masked"]))
        language = about["language"] and str(about["language"])
        return Model(
            folder, band, bool(about["letter_model"]), bool(about["own_spelling"]), language
        )
    except (OSError, ValueError, LookupError, TypeError) as error:
        cause = getattr(error, "strerror", None) or f"{type(error).__name__}: {error}"
        raise EngineError(
            f"{folder}: no usable model, as {ABOUT} cannot be read ({cause}). Name a folder "
            "that persian-ocr-learn wrote; other language data goes by --tessdata-dir."
        ) from error
