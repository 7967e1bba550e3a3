"""Tesseract's command line, and whether all of it is something that we can honour."""

from dataclasses import dataclass, field
from pathlib import Path

from persian_ocr.errors import UsageError
from persian_ocr.options import is_ours

# Each output's config name, its variable's name after tessedit_create_, and its extension.
OUTPUTS = {
    "txt": ("txt", ".txt"),
    "hocr": ("hocr", ".hocr"),
    "tsv": ("tsv", ".tsv"),
    "pdf": ("pdf", ".pdf"),
    "alto": ("alto", ".xml"),
    "page": ("page_xml", ".page.xml"),
}
_MODES = (
    "osd_only",
    "auto_osd",
    "auto_only",
    "auto",
    "single_column",
    "single_block_vert_text",
    "single_block",
    "single_line",
    "single_word",
    "circle_word",
    "single_char",
    "sparse_text",
    "sparse_text_osd",
    "raw_line",
)
_OUR_MODES = (0, 1, 3, 4, 6, 7, 8, 10, 13)
_AS_VARIABLES = {
    "--psm": "tessedit_pageseg_mode",
    "--dpi": "user_defined_dpi",
    "--oem": "tessedit_ocr_engine_mode",
    "--user-words": "user_words_file",
    "--user-patterns": "user_patterns_file",
}
_HONOURED = {
    "tessedit_pageseg_mode",
    "user_defined_dpi",
    "tessedit_page_number",
    "page_separator",
    "textonly_pdf",
    "tessedit_char_whitelist",
    "persian_ocr_engine",
    "user_words_file",
    "load_system_dawg",
    "load_freq_dawg",  # it has no effect on Tesseract's own networks either
    "preserve_interword_spaces",
}
_HONOURED |= {f"tessedit_create_{variable}" for variable, _ in OUTPUTS.values()}
# Values that ask for what we do anyway.
_AS_IT_IS = {
    "tessedit_ocr_engine_mode": ("1", "3", "lstm_only", "default"),
    "hocr_font_info": ("0",),
    "debug_file": ("/dev/null", "NUL"),
}


@dataclass
class Request:
    positional: list[str] = field(default_factory=list)  # image, then output base
    language: str = "eng"
    tessdata_dir: Path | None = None
    variables: dict[str, str] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)

    def flag(self, name: str, default: str = "0") -> bool:
        return self.variables.get(name, default)[:1] in ("1", "T", "t", "Y", "y")

    def number(self, name: str, default: int) -> int:
        value = self.variables.get(name, str(default))
        try:
            return _MODES.index(value) if value in _MODES else int(value)
        except ValueError:
            raise UsageError(f"{name} is {value!r}. Give a whole number.") from None

    @property
    def mode(self) -> int:
        return self.number("tessedit_pageseg_mode", 3)

    @property
    def outputs(self) -> list[str]:
        return [
            name
            for name, (variable, _) in OUTPUTS.items()
            if self.flag(f"tessedit_create_{variable}")
        ] or ["txt"]

    @property
    def beyond_us(self) -> str | None:
        """The first thing asked for that only the real Tesseract can do."""
        foreign = [
            f"{name}={value}"
            for name, value in self.variables.items()
            if name not in _HONOURED and value not in _AS_IT_IS.get(name, ())
        ]
        if self.mode not in _OUR_MODES:
            foreign.append(f"--psm {self.mode}")
        learned = self.tessdata_dir and (self.tessdata_dir / "model.json").is_file()
        if self.mode != 0 and not is_ours(self.language) and not learned:
            foreign.append(f"-l {self.language}")
        return next(iter(self.unknown + foreign), None)


def _configure(request: Request, name: str) -> None:
    if name in OUTPUTS:
        request.variables[f"tessedit_create_{OUTPUTS[name][0]}"] = "1"
    elif Path(name).is_file():
        for line in Path(name).read_text(encoding="utf-8", errors="replace").splitlines():
            if (words := line.split(None, 1)) and not words[0].startswith("#"):
                request.variables[words[0]] = words[1].strip() if words[1:] else ""
    elif name != "quiet":
        request.unknown.append(name)


def parse(arguments: list[str]) -> Request:
    request, rest = Request(), iter(arguments)
    for argument in rest:
        if argument in ("-l", "-c", "--tessdata-dir", *_AS_VARIABLES):
            if (value := next(rest, None)) is None or (argument == "-c" and "=" not in value):
                raise UsageError(f"{argument} needs a value. See --help.")
            if argument == "-l":
                request.language = value
            elif argument == "--tessdata-dir":
                request.tessdata_dir = Path(value)
            else:
                name, _, value = (
                    value.partition("=")
                    if argument == "-c"
                    else (_AS_VARIABLES[argument], "", value)
                )
                request.variables[name] = value
        elif argument.startswith("-") and argument != "-":
            request.unknown.append(argument)
        elif len(request.positional) < 2:
            request.positional.append(argument)
        else:
            _configure(request, argument)
    return request
