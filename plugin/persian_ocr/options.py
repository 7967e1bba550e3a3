"""What a user can choose about reading a page. Importing this loads nothing heavy."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from persian_ocr.errors import UsageError

_MODELS = ("bundled", "stock")
CHOICES = {
    "engine": ("auto", "tesserocr", "pytesseract", "onnx"),
    "method": ("auto", "pyramid", "inkspread", "rlsa-svm"),
    "binarize": ("auto", "otsu", "sauvola", "niblack"),
    "digits": ("ascii", "persian", "arabic"),
    "word_layout": ("flow", "page"),
}


def is_ours(language: str) -> bool:
    """Whether a host's job, in Tesseract's language codes, is one for us."""
    names = set(language.split("+"))
    return names <= {"fas", "ara", "eng"} and names != {"eng"}


@dataclass(frozen=True, kw_only=True)
class Options:
    language: str | None = None  # "fas", "ara", "fas+eng" and so on; None detects it for each page
    layout_only: bool = False
    model: Path | str = "bundled"  # or "stock", or a folder that persian-ocr-learn wrote
    tessdata_dir: Path | str | None = None  # other language data; it overrides `model`
    engine: str = "auto"
    method: str = "auto"
    binarize: str = "auto"
    reflow: bool = False  # plain text has a paragraph on each line
    digits: str | None = None  # all are written in this form
    no_vowels: bool = False
    characters: str | None = None  # only these are recognised
    words: Path | str | None = None  # a text file of names and terms, to add to the word list
    # Turns off the shipped word list and letter model; `words` still count.
    no_word_list: bool = False
    word_layout: str = "flow"  # or "page", where each block stays in its place
    clean: bool = False  # pages are the flat, evenly lit ones, and not the pictures as given

    @property
    def folder(self) -> Path | None:
        """The language data or the model that the user names."""
        named = self.tessdata_dir or (None if self.model in _MODELS else self.model)
        return Path(named) if named else None

    def __post_init__(self) -> None:
        if self.model not in _MODELS and not os.path.isdir(self.model):
            raise UsageError(
                f"{str(self.model)!r} is no model. Choose from {', '.join(_MODELS)}, or name a folder."
            )
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (*choices, getattr(Options, name)):
                raise UsageError(
                    f"{getattr(self, name)!r} is no {name.replace('_', ' ')}. Choose from {', '.join(choices)}."
                )
        if self.words is not None and not os.path.isfile(self.words):
            raise UsageError(
                f"{self.words}: no such file. Name a text file with a word on each line."
            )
        if self.characters is not None and not self.characters.strip():
            raise UsageError("the set of characters is empty. List them, as in 0123456789.")
        if self.language is not None:
            ours = self.model == "bundled" and self.tessdata_dir is None
            name = "(fas|ara|eng)" if ours else r"[\w/-]+"
            if not re.fullmatch(rf"{name}(\+{name})*", self.language):
                raise UsageError(
                    f"{self.language!r} is no language that we have. Use fas, "
                    "ara or eng, joined by +; other data needs --tessdata-dir."
                )
