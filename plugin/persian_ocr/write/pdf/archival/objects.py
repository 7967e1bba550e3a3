"""A walk through a PDF's objects, which mends or refuses what PDF/A forbids."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Pdf, Stream

from persian_ocr.write.pdf.archival import Obstacle, colour
from persian_ocr.write.pdf.archival.content import CMYK, INTENTS, Contents, check_limits
from persian_ocr.write.pdf.archival.fonts import check_font


def _names(words: str) -> set[str]:
    return {f"/{word}" for word in words.split()}


# Entries that are forbidden, and that hold nothing of what is shown.
_DROPPED = _names("Alternates OPI HTP PresSteps AlternatePresentations Requirements NeedsRendering")
_FORBIDDEN = {
    "/JavaScript": "scripts",
    "/JS": "scripts",
    "/AA": "actions that run by themselves",
    "/XFA": "an XFA form",
    "/EF": "attachments",
    "/FFilter": "a stream that is kept in another file",
    "/Subtype2": "PostScript",
}
_ACTIONS = _names("Launch Sound Movie ResetForm ImportData Hide SetOCGState Rendition Trans")
_ACTIONS |= _names("GoTo3DView JavaScript SetState NOP NoOp RichMediaExecute")
_PAGE_TURNS = _names("NextPage PrevPage FirstPage LastPage")
_ANNOTATIONS = _names("Text Link FreeText Line Square Circle Polygon PolyLine Highlight Underline")
_ANNOTATIONS |= _names("Squiggly StrikeOut Stamp Caret Ink Popup Widget PrinterMark TrapNet")
_ANNOTATIONS |= _names("Watermark Redact")
_PRINTS, _UNSEEN = 4, 1 | 2 | 32 | 256  # an annotation's flags
_FILTERS = _names("ASCIIHexDecode ASCII85Decode FlateDecode RunLengthDecode CCITTFaxDecode")
_FILTERS |= _names("JBIG2Decode DCTDecode JPXDecode")
_BLENDS = _names("Normal Compatible Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn")
_BLENDS |= _names("HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity")
_BOXES, _SIDES = ("/MediaBox", "/CropBox", "/BleedBox", "/TrimBox", "/ArtBox"), (3, 14_400)


def _listed(value: Any) -> list[Any]:
    return [] if value is None else list(value) if isinstance(value, Array) else [value]


def _sides(box: Any) -> tuple[float, float]:
    left, bottom, right, top = map(float, box)
    return abs(right - left), abs(top - bottom)


def _field_type(field: Any) -> Any:
    parent = field.get("/Parent", Dictionary())
    return field.get("/FT", parent.get("/FT", parent.get("/Parent", Dictionary()).get("/FT")))


def _mend_annotation(note: Any) -> None:
    kind, looks = str(note.get("/Subtype")), note.get("/AP")
    if kind not in _ANNOTATIONS or (kind == "/Widget" and "/A" in note):
        raise Obstacle(f"an annotation of the kind {kind[1:]}")
    if (flags := int(note.get("/F", 0))) & _UNSEEN:
        raise Obstacle("a hidden annotation")
    note.F = flags | _PRINTS
    if looks is None:
        if kind not in ("/Link", "/Popup") and any(_sides(note.Rect)):
            raise Obstacle("an annotation or a form field with no stored appearance")
        return
    for other in set(looks.keys()) - {"/N"}:  # its looks under the mouse
        del looks[other]
    button = kind == "/Widget" and _field_type(note) == Name.Btn
    if not isinstance(looks.get("/N"), Dictionary if button else Stream) or (
        button and not len(looks.N)
    ):
        raise Obstacle("an annotation or a form field with no stored appearance")
    for look in dict(looks.N.items()).values() if button else [looks.N]:
        look.Subtype = Name.Form


def _mend_stream(stream: Any) -> None:
    if Name.LZWDecode in _listed(stream.get("/Filter")):
        stream.write(stream.read_bytes())
    filters = set(map(str, _listed(stream.get("/Filter"))))
    if (
        filters - _FILTERS
        or {"/F", "/Ref", "/PS"} & set(stream.keys())
        or stream.get("/Subtype") == Name.PS
    ):
        raise Obstacle("a stream that is encrypted, in PostScript or kept in another file")
    if stream.get("/Subtype") != Name.Image:
        return
    if "/Interpolate" in stream:
        del stream.Interpolate
    depths = (1,) if stream.get("/ImageMask") else (1, 2, 4, 8, 16)
    if (
        stream.get("/BitsPerComponent", 1) not in depths
        or str(stream.get("/Intent", INTENTS[0])) not in INTENTS
    ):
        raise Obstacle("an image of an odd depth or rendering intent")
    if "/JPXDecode" in filters and not colour.is_allowed_jpeg2000(stream.read_raw_bytes()):
        raise Obstacle("a JPEG 2000 image of a kind that is not allowed")


def _mend_layers(layers: Any) -> None:
    def flat(items: Any) -> Iterator[Any]:
        for item in items:
            yield from flat(item) if isinstance(item, Array) else [getattr(item, "objgen", None)]

    for n, setting in enumerate([layers.D, *layers.get("/Configs", ())], 1):
        setting.Name = setting.get("/Name") if n == 1 and "/Name" in setting else f"Layers {n}"
        if "/AS" in setting:
            raise Obstacle("layers that switch by themselves")
        if "/Order" in setting:
            ordered = set(flat(setting.Order))
            setting.Order.extend([group for group in layers.OCGs if group.objgen not in ordered])
    if not all("/Name" in group for group in layers.OCGs):
        raise Obstacle("a layer with no name")


class Walk:
    """Checks and repairs objects. `cmyk` means that the output intent is CMYK.

    With `trusted`, everything that we did not add came from PDF/A files.
    """

    def __init__(self, pdf: Pdf, cmyk: bool, trusted: bool) -> None:
        self._pdf, self._cmyk, self._trusted = pdf, cmyk, trusted
        self._seen = {page.obj.objgen for page in pdf.pages}
        self.dropped_metadata = False

    @cached_property
    def _srgb(self) -> Array:
        return Array([Name.ICCBased, colour.srgb(self._pdf)])

    def _check_state(self, state: Any) -> None:
        for key in ("/TR", "/TR2"):
            if state.get(key) in (Name.Identity, Name.Default):
                del state[key]
        if {"/TR", "/TR2", "/Font"} & set(state.keys()) or ("/HT" in state and not self._trusted):
            raise Obstacle("a transfer function, a halftone screen or a font in its graphics state")
        blends = set(map(str, _listed(state.get("/BM"))))
        if blends - _BLENDS or str(state.get("/RI", INTENTS[0])) not in INTENTS:
            raise Obstacle("an unknown blend mode or rendering intent")
        if state.get("/OPM") and (state.get("/OP") or state.get("/op")) and not self._trusted:
            raise Obstacle("overprinting")

    def _check_colour_space(self, space: Any) -> None:
        if space[0] == Name.ICCBased:
            profile = space[1].read_bytes()
            if (
                not colour.is_allowed_profile(profile)
                or colour.CHANNELS[profile[16:20]] != space[1].N
            ):
                raise Obstacle("a colour profile that is damaged or not allowed")
        elif space[0] in (Name.Separation, Name.DeviceN) and not self._trusted:
            raise Obstacle("spot colours, which cannot be checked")

    def _mend(self, item: Any) -> None:
        """Repairs one dictionary or stream."""
        keys = set(item.keys())
        for key in keys & _DROPPED:
            del item[key]
        if forbidden := keys & _FORBIDDEN.keys():
            raise Obstacle(_FORBIDDEN[min(forbidden)])
        if "/Metadata" in keys and not self._trusted:  # its schemas would have to be checked
            del item.Metadata
            self.dropped_metadata = True
        action = (
            str(item.get("/S")) if isinstance(item.get("/S"), Name) and "/P" not in keys else ""
        )
        if action in _ACTIONS or (action == "/Named" and str(item.get("/N")) not in _PAGE_TURNS):
            raise Obstacle(f"an action of the kind {action[1:]}")
        if isinstance(states := item.get("/ExtGState"), Dictionary):
            for _, state in states.items():
                self._check_state(state)
        if isinstance(item, Stream):
            _mend_stream(item)

    def _draws(self, holder: Any, page: Any, contents: Contents) -> None:
        if "/Resources" not in holder:
            holder.Resources = page.get("/Resources", Dictionary())
        if self._cmyk:
            spaces = holder.Resources.ColorSpace = holder.Resources.get("/ColorSpace", Dictionary())
            spaces.DefaultRGB = spaces.get("/DefaultRGB", self._srgb)
        contents.check(holder)

    def _from(self, start: Any, page: Any, contents: Contents) -> None:
        """Walks all objects that `start` refers to, except other pages."""
        waiting = [start]
        while waiting:
            item = waiting.pop()
            if not isinstance(item, Dictionary | Stream | Array):
                check_limits(item)
                if isinstance(item, Name) and item == Name.DeviceCMYK and not self._cmyk:
                    raise Obstacle(CMYK)
                continue
            if item.is_indirect and item is not start and item.objgen in self._seen:
                continue
            self._seen.add(item.objgen)
            if isinstance(item, Array):
                if len(item) > 1 and isinstance(item[0], Name):
                    self._check_colour_space(item)
                waiting += list(item)
                continue
            self._mend(item)
            if isinstance(item, Stream) and (
                item.get("/Subtype") == Name.Form or "/PaintType" in item
            ):
                self._draws(item, page, contents)
            waiting += [part for key, value in item.items() for part in (_name(key), value)]

    def page(self, page: Any) -> None:
        for sides in (_sides(page[box]) for box in _BOXES if box in page):
            if min(sides) < _SIDES[0] or max(sides) > _SIDES[1]:
                raise Obstacle("a page under 3 or over 14,400 points on a side")
        contents = Contents(self._cmyk)
        try:
            self._draws(page, page, contents)
            self._from(page.Resources, page, contents)
            self._check_fonts(contents)
        except Obstacle as obstacle:
            obstacle.drawn = True
            raise
        for note in page.get("/Annots", ()):
            if note is not None:
                _mend_annotation(note)
        self._from(page, page, contents := Contents(self._cmyk))
        self._check_fonts(contents)

    def _check_fonts(self, contents: Contents) -> None:
        for font, hidden, painted in contents.fonts:
            check_font(font, hidden, painted, self._trusted)

    def catalogue(self) -> None:
        root: Any = self._pdf.Root
        if root.get("/AcroForm", Dictionary()).get("/NeedAppearances"):
            raise Obstacle("an annotation or a form field with no stored appearance")
        if "/OCProperties" in root:
            _mend_layers(root.OCProperties)
        for start in (root, self._pdf.docinfo):
            self._from(start, Dictionary(), Contents(self._cmyk))


def _name(key: str) -> Any:
    """pikepdf gives a key that is not UTF-8 with its odd bytes escaped."""
    escaped = "".join(f"#{byte:02x}" for byte in key[1:].encode(errors="surrogateescape"))
    return pikepdf.Object.parse(f"/{escaped}".encode())
