"""Walks through the runs of text on a PDF page, and can switch each to another font.

A copy of a font with another ToUnicode map draws the same, but extracts as other text. So text can
be made unsearchable, repaired or traced with no visible change, even where it clips a picture or
moves the next run. Whatever is changed is copied first, since other pages may share it.
"""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, replace
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name, Object, Operator, Pdf

SHOWING = ("Tj", "TJ", "'", '"')
_INVISIBLE, _CLIPPING = 3, 7  # the rendering modes that paint nothing
_Step: Any = pikepdf.ContentStreamInstruction
_DEEPEST = 12  # forms within forms; a damaged file may make a loop of them


@dataclass(frozen=True)
class Run:
    """What one operator shows, or a part of that."""

    number: int  # of its font, in the order of first use on the page
    font: Object
    painted: bool
    codes: tuple[int, ...]
    first: int  # the number of its first glyph, among all that the page shows


@dataclass(frozen=True)
class Change:
    font: Object  # to show the run in
    # What becomes of a marked span's ActualText, which overrides the font. None deletes it.
    respell: Callable[[str], str] | None = None
    unwanted: bool = False  # it is deleted, where that can change nothing else


@dataclass(frozen=True)
class _TextState:
    font: Object | None = None
    size: Any = 0
    mode: int = 0
    showing: Object | None = None  # the font that the new content has selected


def is_wide(font: Object) -> bool:
    """Whether its codes have two bytes."""
    return bool(font.get("/Subtype") == Name.Type0)


def own_resources(holder: Object, kind: str) -> Object:
    """Its named resources of that kind, no longer shared with other pages."""
    holder.Resources = Dictionary(dict(holder.get("/Resources", Dictionary()).items()))
    holder.Resources[kind] = Dictionary(dict(holder.Resources.get(kind, Dictionary()).items()))
    return holder.Resources[kind]


def _resource(holder: Object, kind: str, name: Any) -> Any:
    return holder.get("/Resources", Dictionary()).get(kind, Dictionary()).get(name)


def codes_of(font: Object, operands: Any) -> tuple[int, ...]:
    parts = operands[-1] if isinstance(operands[-1], pikepdf.Array) else operands[-1:]
    data, size = (
        b"".join(bytes(s) for s in parts if isinstance(s, pikepdf.String)),
        1 + is_wide(font),
    )
    return tuple(int.from_bytes(data[n : n + size]) for n in range(0, len(data), size))


def _cut(step: Any, font: Object, first: int, cuts: Container[int]) -> Iterator[Any]:
    """Splits a text operator at each glyph whose number is in `cuts`. The result draws the same."""
    name, operands, size = str(step.operator), list(step.operands), 1 + is_wide(font)
    if not any(first + n in cuts for n in range(1, len(codes_of(font, operands)))):
        yield step
        return
    if name == '"':
        yield from (_Step([n], Operator(op)) for n, op in zip(operands, ("Tw", "Tc"), strict=False))
    if name in ("'", '"'):
        yield _Step([], Operator("T*"))
    pieces, number = [list[Any]()], first
    for part in operands[-1] if isinstance(operands[-1], pikepdf.Array) else operands[-1:]:
        if not isinstance(part, pikepdf.String):  # a shift along the line
            pieces[-1].append(part)
            continue
        for at in range(0, len(data := bytes(part)), size):
            if number in cuts and number > first:
                pieces.append([])
            piece, number = pieces[-1], number + 1
            started = piece.pop() if piece and isinstance(piece[-1], bytes) else b""
            piece.append(started + data[at : at + size])
    yield from (_Step([pikepdf.Array(piece)], Operator("TJ")) for piece in pieces)


class _Content:
    """The new content of one page or form."""

    def __init__(self, holder: Object) -> None:
        self.holder, self.changed = holder, False
        self.steps: list[Any] = []
        self.spans: list[int | None] = []  # the open marked spans, by step, until they are respelt
        self.deletable: list[int] = []  # unwanted runs that no kept one follows as yet
        self._names: dict[tuple[int, int], Name] = {}

    def select(self, font: Object, size: Any) -> None:
        if font.objgen not in self._names:
            fonts, name = own_resources(self.holder, "/Font"), f"/Was{len(self._names)}"
            while name in fonts:
                name += "_"
            fonts[name], self._names[font.objgen] = font, Name(name)
        self.steps.append(([self._names[font.objgen], size], Operator("Tf")))
        self.changed = True

    def respell(self, how: Callable[[str], str] | None) -> None:
        for at in (span for span in self.spans if span is not None):
            tag, given = self.steps[at].operands
            given = (
                _resource(self.holder, "/Properties", given) if isinstance(given, Name) else given
            )
            if isinstance(given, Dictionary) and "/ActualText" in given:
                kept = {key: value for key, value in given.items() if key != "/ActualText"}
                text = {"/ActualText": how(str(given.ActualText))} if how else {}
                self.steps[at] = ([tag, Dictionary(kept | text)], Operator("BDC"))
        self.spans = [None] * len(self.spans)

    def end_text(self) -> None:
        for at in self.deletable:
            self.steps[at] = None
        self.deletable = []

    def data(self) -> bytes | None:
        steps = [step for step in self.steps if step is not None]
        return pikepdf.unparse_content_stream(steps) if self.changed else None


class _Walk:
    def __init__(
        self, pdf: Pdf, choose: Callable[[Run], Change | None], cuts: Container[int]
    ) -> None:
        self._pdf, self._choose, self._numbers = pdf, choose, dict[object, int]()
        self._cuts, self._glyphs = cuts, 0

    def _font(self, holder: Object, name: Any) -> tuple[Object | None, int]:
        font = _resource(holder, "/Font", name)
        if not isinstance(font, Dictionary):
            return None, -1
        key = font.objgen if font.is_indirect else font.unparse()
        return font, self._numbers.setdefault(key, len(self._numbers))

    def _show(self, new: _Content, step: Any, state: _TextState, number: int) -> _TextState:
        font, painted = state.font, state.mode not in (_INVISIBLE, _CLIPPING)
        assert font is not None
        codes = codes_of(font, step.operands)
        change = self._choose(Run(number, font, painted, codes, self._glyphs))
        self._glyphs += len(codes)
        wanted = change.font if change else None
        if wanted is not state.showing:
            original = (
                font
                if font.is_indirect
                else self._pdf.make_indirect(Dictionary(dict(font.items())))
            )
            new.select(original if wanted is None else wanted, state.size)
        if change:
            new.respell(change.respell)
        # The operator " also sets the spacing of what follows.
        if change and change.unwanted and state.mode == _INVISIBLE and str(step.operator) != '"':
            new.deletable.append(len(new.steps))
        else:
            new.deletable = []
        return replace(state, showing=wanted)

    def _form(self, new: _Content, name: Any, state: _TextState, number: int, depth: int) -> None:
        form = _resource(new.holder, "/XObject", name)
        if form is None or form.get("/Subtype") != Name.Form or depth >= _DEEPEST:
            return
        entries = {k: v for k, v in form.items() if k not in ("/Filter", "/DecodeParms", "/Length")}
        entries.setdefault("/Resources", new.holder.get("/Resources", Dictionary()))
        copy = self._pdf.make_stream(form.read_bytes(), entries)
        if (data := self.content(copy, state, number, depth + 1)) is not None:
            copy.write(data)
            own_resources(new.holder, "/XObject")[name], new.changed = copy, True

    def content(self, holder: Object, state: _TextState, number: int, depth: int) -> bytes | None:
        """The rewritten content stream; None if nothing in it changes."""
        new, saved = _Content(holder), list[tuple[_TextState, int]]()
        for step in pikepdf.parse_content_stream(holder):
            name = str(step.operator)
            operands: Any = step.operands
            if name == "q":
                saved.append((state, number))
            elif name == "Q" and saved:
                state, number = saved.pop()
            elif name == "Tr" and operands:
                state = replace(state, mode=int(operands[0]))
            elif name == "Tf" and len(operands) == 2:
                font, number = self._font(holder, operands[0])
                state = replace(state, font=font, size=operands[1], showing=None)
            elif name in SHOWING and operands and state.font is not None:
                for part in _cut(step, state.font, self._glyphs, self._cuts):
                    if str(part.operator) in SHOWING:
                        state = self._show(new, part, state, number)
                    new.steps.append(part)
                    new.changed |= part is not step
                continue
            elif name == "ET":
                new.end_text()
            elif name in ("BDC", "BMC"):
                new.spans.append(len(new.steps) if len(operands) == 2 else None)
            elif name == "EMC" and new.spans:
                new.spans.pop()
            elif name == "Do" and operands:
                self._form(new, operands[0], state, number, depth)
            new.steps.append(step)
        return new.data()


def rewrite_runs(
    pdf: Pdf, sheet: pikepdf.Page, choose: Callable[[Run], Change | None], cuts: Container[int] = ()
) -> None:
    """`choose` says what becomes of each run; None leaves it. It must give one object for one font.

    A run also starts at each glyph whose number is in `cuts`.
    """
    if (data := _Walk(pdf, choose, cuts).content(sheet.obj, _TextState(), -1, 0)) is not None:
        sheet.obj.Contents = pdf.make_stream(data)
