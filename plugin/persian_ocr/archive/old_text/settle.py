"""What is done to one PDF page's old text, such that the page keeps its look."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import pikepdf

from persian_ocr.archive.old_text.corrected import glyphs_on
from persian_ocr.archive.old_text.verdict import Policy, Verdict, judge
from persian_ocr.load.corrections import Place
from persian_ocr.load.pdf import PdfFile, look_alike
from persian_ocr.load.pdf_layer import Layer, glyph_places
from persian_ocr.load.scan import Scan
from persian_ocr.page import Page
from persian_ocr.write.pdf.old_text import TextEdit, before_and_after

_BESIDE = (
    "the old text of its corrected lines cannot be taken out, so the corrections stand beside it. "
    "--redo replaces it all."
)


@dataclass(frozen=True)
class Settled:
    verdict: Verdict
    redrawn: bool = False  # the old text can go only if the page becomes a picture
    warnings: tuple[str, ...] = ()


def _keeps_the_look(file: PdfFile, scan: Scan, edit: TextEdit) -> bool:
    """Whether the page looks the same after the edit.

    A font that is not embedded may be drawn from its codes' meanings, which an edit changes.
    """
    return not edit.changes_old_text or look_alike(
        *before_and_after(file.objects(), scan.number, edit)
    )


def settle(
    file: PdfFile, scan: Scan, layer: Layer, page: Page, policy: Policy, corrected: Sequence[Place]
) -> Settled:
    corrected = corrected if policy == "judge" else ()
    verdict = judge(layer, page, policy, corrected)
    if not _keeps_the_look(file, scan, verdict.edit):
        if policy == "redo":
            return Settled(verdict, redrawn=True)
        verdict = judge(layer, page, "keep", corrected)
    if not corrected or not verdict.survives:
        return Settled(verdict)
    verdict = replace(verdict, layer="corrected") if verdict.layer == "kept" else verdict
    with suppress(pikepdf.PdfError, pikepdf.PasswordError, IndexError, TypeError, ValueError):
        edit = replace(verdict.edit, glyphs=glyphs_on(glyph_places(file, scan), corrected))
        if verdict.in_place and _keeps_the_look(file, scan, edit):
            return Settled(replace(verdict, edit=edit))
    return Settled(verdict, warnings=(_BESIDE,))
