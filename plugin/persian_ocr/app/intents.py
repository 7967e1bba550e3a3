"""Turns the Join, Earlier and Later buttons into edits of the corrections file.

They act on each block's role in the document, since that is what the person sees.
"""

from persian_ocr.app.excerpt import CODE, ENTRY, SMALL_PRINT, Excerpt, Piece
from persian_ocr.app.job import Job
from persian_ocr.app.page_view import place_of_block
from persian_ocr.app.refusal import Reason, Refusal
from persian_ocr.archive.records import Record
from persian_ocr.document.measure import level_box, type_size
from persian_ocr.load.corrections import Action, Place
from persian_ocr.page import Kind, Region, Role
from persian_ocr.proof.places import lines_on, region_at

_FLOWING = {Role.PARAGRAPH, Role.LIST_ITEM}  # these roles can continue past a figure or a note
_TEXT = {*_FLOWING, Role.HEADING, Role.VERSE, ENTRY, CODE}
_NOTES = {Role.FOOTNOTE, SMALL_PRINT}
_BODY = {*_TEXT, *set(Kind) - {Kind.TEXT}, Role.CAPTION, Role.MARGINAL_NOTE}
_NEXT_LINE = 2  # type sizes of white, within which a block stands directly under another


def _kin(role: str, *families: set[str]) -> set[str]:
    return next((family for family in families if role in family), {role})


def piece_at(excerpt: Excerpt, place: Place) -> tuple[int, Piece]:
    """The region at that place, and the piece of it that holds that line."""
    if (at := region_at(excerpt.page, place)) is None or at not in excerpt.pieces:
        raise Refusal(Reason.MOVED)
    pieces, lines = excerpt.pieces[at], excerpt.page.regions[at].lines
    line = min(lines_on(lines, place), default=0) if place.baseline else 0
    return at, next((piece for piece in reversed(pieces) if piece.line <= line), pieces[0])


def _neighbour(excerpt: Excerpt, at: int, way: int, roles: set[str]) -> int | None:
    """The nearest region that way, on the same flat page, that has one of those roles."""
    further = (n for n in list(excerpt.pieces)[::way] if (n - at) * way > 0)
    on_page = (n for n in further if excerpt.homes[n] == excerpt.homes[at])
    return next((n for n in on_page if excerpt.pieces[n][0].role in roles), None)


def move(excerpt: Excerpt, place: Place, way: int) -> Record:
    at, piece = piece_at(excerpt, place)
    if (other := _neighbour(excerpt, at, way, _kin(piece.role, _BODY, _NOTES))) is None:
        raise Refusal(Reason.EDGE)
    regions, action = excerpt.page.regions, Action.AFTER if way > 0 else Action.BEFORE
    return {"do": action, **place_of_block(regions[at]), "to": place_of_block(regions[other])}


def _is_under(region: Region, other: Region) -> bool:
    box, above = (level_box(own.outline, region.orientation) for own in (region, other))
    white = box.top - above.bottom
    return box.x_overlap(above) > 0 and abs(white) < _NEXT_LINE * type_size(region.lines)


def join(excerpt: Excerpt, place: Place) -> Record:
    """The edit for Join. Blocks that touch are merged; a distant one is marked as a continuation."""
    at, piece = piece_at(excerpt, place)
    regions = excerpt.page.regions
    if piece is not excerpt.pieces[at][0]:  # an item or a note within its block
        line = regions[at].lines[piece.line]
        own = {"outline": line.outline, "baseline": line.baseline}
        return {"do": Action.JOIN, **own, "to": place_of_block(regions[at])}
    if piece.continues:
        raise Refusal(Reason.JOINED)
    edit: Record = {"do": Action.JOIN, **place_of_block(regions[at])}
    other = _neighbour(excerpt, at, -1, _kin(piece.role, _TEXT, _NOTES))
    if other is None:
        return edit
    if not (regions[at].lines and regions[other].lines):
        raise Refusal(Reason.UNJOINABLE)
    flows = {piece.role, excerpt.pieces[other][-1].role} <= _FLOWING
    if flows and not _is_under(regions[at], regions[other]):
        return edit
    return edit | {"to": place_of_block(regions[other])}


def check_join(job: Job, before: Excerpt, after: Excerpt, place: Place, to: Place | None) -> None:
    """Refuses a join that would have no effect on the document, or would put a note into the text."""
    at, piece = piece_at(before, place)
    if to:
        if (piece.role in _NOTES) != (piece_at(before, to)[1].role in _NOTES):
            raise Refusal(Reason.UNJOINABLE)
    elif not after.pieces[at][0].continues:
        number = before.page.number
        if before.homes[at] or _neighbour(before, at, -1, _TEXT) is not None:
            raise Refusal(Reason.UNJOINABLE)
        if number == 1:
            raise Refusal(Reason.FIRST)
        is_read = job.summaries()[number - 2]["status"] == "read"
        raise Refusal(Reason.UNJOINABLE if is_read else Reason.UNREAD_BEFORE)
