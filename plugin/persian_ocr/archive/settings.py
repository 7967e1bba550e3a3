"""What a run is asked to do. Importing this loads nothing heavy."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from persian_ocr.options import Options

EXTENSIONS = {
    "page": ".xml",
    "hocr": ".hocr",
    "txt": ".txt",
    "pdf": ".pdf",
    "alto": ".alto.xml",
    "html": ".html",
    "docx": ".docx",
    "md": ".md",
    "epub": ".epub",
    "json": ".json",
    "xlsx": ".xlsx",
    "tif": ".tif",
}
BY_PAGE = ("page", "alto")  # a file for each page
LINKING = ("page", "hocr", "alto", "json")  # these name the page's image and link its bitmaps
EDITABLE = ("docx", "md", "epub")  # these hold the logical document, with its figures
_PLAIN = ("txt", "pdf", "tif")  # these show no emphasis
DEFAULT_TIMEOUT = 600  # seconds a page


@dataclass(frozen=True, kw_only=True)
class Settings:
    options: Options = field(default_factory=Options)
    formats: tuple[str, ...] = ()
    pages: tuple[range, ...] = ()  # none means all
    password: str | None = field(default=None, repr=False)
    redo: bool = False
    keep_text: bool = False
    deskew: bool = False
    compact: bool = False
    pdfa: bool = False
    drop_blank: bool = False
    layout: Path | None = None
    corrections: Path | None = None
    debug: Path | None = None
    crops: Path | None = None
    crop_lines: bool = False
    title: str | None = None  # of a document, if not its file's name
    # These do not change the result.
    overwrite: bool = field(default=False, repr=False)
    jobs: int = field(default=1, repr=False)
    timeout: float | None = field(default=None, repr=False)
    scheduler: str | None = field(default=None, repr=False)
    report: Path | None = field(default=None, repr=False)

    @property
    def shows_emphasis(self) -> bool:
        """Whether an output may show bold, italics or underlining."""
        return self.options.reflow or not set(self.formats) <= set(_PLAIN)

    def for_any_folder(self) -> "Settings":
        """With absolute paths to all that a worker reads."""
        options = self.options
        if folder := options.folder:
            name = "tessdata_dir" if options.tessdata_dir else "model"
            options = replace(options, **{name: folder.absolute()})  # type: ignore[arg-type]
        options = replace(options, words=options.words and Path(options.words).absolute())
        layout, corrections = (path and path.absolute() for path in (self.layout, self.corrections))
        return replace(self, options=options, layout=layout, corrections=corrections)
