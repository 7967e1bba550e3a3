"""What a page, a form or a pattern draws, held to PDF/A."""

from collections import defaultdict
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

from persian_ocr.load.pdf_runs import SHOWING, codes_of
from persian_ocr.write.pdf.archival import Obstacle

_DEFINED = (
    "b B b* B* BDC BMC BT BX c cm CS cs d d0 d1 Do DP EMC ET EX f F f* G g gs h i j J K k l m M MP n "
    "q Q re RG rg ri s S SC sc SCN scn sh T* Tc Td TD Tf TL Tm Tr Ts Tw Tz v w W W* y"
)
_OPERATORS = {*_DEFINED.split(), *SHOWING}
INTENTS = ("/RelativeColorimetric", "/AbsoluteColorimetric", "/Perceptual", "/Saturation")
CMYK = "CMYK colours with no colour profile"
_NAMING = {"Tf": "/Font", "Do": "/XObject", "gs": "/ExtGState", "sh": "/Shading"}
_DEEPEST = 20  # saved states within one another: 28 are allowed, and forms add theirs
_INVISIBLE = 3  # a rendering mode
_LARGEST_INTEGER, _LONGEST_STRING, _LONGEST_NAME = 2**31 - 1, 32_767, 127


def check_limits(value: Any) -> None:
    """Raises an Obstacle if a number, a string or a name is beyond PDF/A's limits."""
    if isinstance(value, int) and abs(value) > _LARGEST_INTEGER:
        raise Obstacle("a number that is too large")
    if isinstance(value, pikepdf.String) and len(bytes(value)) > _LONGEST_STRING:
        raise Obstacle("a string that is too long")
    if isinstance(value, Name):
        try:
            if len(bytes(value).decode().encode()) > _LONGEST_NAME:
                raise Obstacle("a name that is too long")
        except UnicodeDecodeError:
            raise Obstacle("a name that is not in UTF-8") from None


def _check_inline_image(image: Any, cmyk: bool) -> None:
    stated = image.obj.unparse()
    if b"/LZW" in stated or image.obj.get("/Interpolate") or "/Intent" in image.obj:
        raise Obstacle("an inline image that is smoothed or packed by LZW")
    if b"CMYK" in stated and not cmyk:
        raise Obstacle(CMYK)


class Contents:
    """Gathers the codes that are shown in each font: those that are hidden, and those that paint."""

    def __init__(self, cmyk: bool) -> None:
        self._cmyk, self._fonts = cmyk, dict[object, Any]()
        self._codes = defaultdict[object, tuple[set[int], set[int]]](lambda: (set(), set()))

    @property
    def fonts(self) -> list[tuple[Any, set[int], set[int]]]:
        return [(self._fonts[key], *codes) for key, codes in self._codes.items()]

    def _check_step(self, name: str, operands: Any, resources: Any) -> None:
        if name not in _OPERATORS:
            raise Obstacle("a drawing operator that PDF does not define")
        if name in _NAMING and operands[0] not in resources.get(_NAMING[name], Dictionary()):
            raise Obstacle("a drawing that names a resource which it lacks")
        if not self._cmyk and (name in ("k", "K") or Name.DeviceCMYK in list(operands)):
            raise Obstacle(CMYK)
        if name == "ri" and str(operands[0]) not in INTENTS:
            raise Obstacle("an unknown rendering intent")
        for operand in operands:
            inner = dict(operand.items()).values() if isinstance(operand, Dictionary) else operand
            for value in inner if isinstance(operand, Dictionary | pikepdf.Array) else [operand]:
                check_limits(value)

    def check(self, holder: Any) -> None:
        """A form is taken to paint its text unless it says otherwise."""
        resources, font, mode = holder.get("/Resources", Dictionary()), None, 0
        saved: list[tuple[Any, int]] = []
        for step in pikepdf.parse_content_stream(holder):
            if isinstance(step, pikepdf.ContentStreamInlineImage):
                _check_inline_image(step.iimage, self._cmyk)
                continue
            name, operands = str(step.operator), list[Any](step.operands)
            self._check_step(name, operands, resources)
            if name == "q":
                saved.append((font, mode))
                if len(saved) > _DEEPEST:
                    raise Obstacle("drawing that is nested too deeply")
            elif name == "Q" and saved:
                font, mode = saved.pop()
            elif name == "Tr":
                mode = int(operands[0])
            elif name == "Tf":
                font = resources.Font[operands[0]]
            elif name in SHOWING:
                if font is None:
                    raise Obstacle("text that names no font")
                self._fonts[key := font.objgen if font.is_indirect else font.unparse()] = font
                self._codes[key][mode != _INVISIBLE].update(codes_of(font, operands))
