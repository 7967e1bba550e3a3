"""Search and replace across a job.

Pages that are not yet read get the replacement when they are.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from persian_ocr.app import work as works
from persian_ocr.app.digests import digests
from persian_ocr.app.history import History, Replacement, Sender
from persian_ocr.app.job import Job
from persian_ocr.app.records import Found, Hit, Preview, Sample
from persian_ocr.app.sheets import Sheet, as_read
from persian_ocr.archive.records import Record
from persian_ocr.load.corrections import Place

_IN_WORD = "[\\w\u200c\u064b-\u065f\u0670]"
_MOST_HITS, _MOST_SAMPLES = 5000, 200
_ALIKE = {"ي": "ی", "ى": "ی", "ك": "ک", "\u200c": "", "ـ": ""}


@lru_cache(2**12)
def _folded_sign(sign: str) -> str:
    parts = unicodedata.normalize("NFKD", sign).lower()
    kept = (s for s in parts if not (s.isspace() or unicodedata.category(s).startswith("M")))
    return "".join(str(int(s)) if s.isdecimal() else _ALIKE.get(s, s) for s in kept)


def _folded(text: str) -> str:
    """Without what typists vary: vowel marks, spaces, and the forms of letters and digits."""
    return "".join(map(_folded_sign, text))


def _hits(job: Job, wanted: str) -> Iterator[Hit]:
    """The matches on all pages. A phrase may run over a line's end."""
    for number, digest in digests(job):
        texts = list(map(_folded, digest.lines)) if digest else []
        starts = [match.start() for match in re.finditer(re.escape(wanted), "".join(texts))]
        owners = [n for n, text in enumerate(texts) for _ in text] if starts else []
        for at in starts:
            yield {"page": number, "lines": sorted(set(owners[at : at + len(wanted)]))}


def search(job: Job, text: str) -> Found:
    hits = list(_hits(job, wanted)) if (wanted := _folded(text)) else []
    return {"count": len(hits), "hits": hits[:_MOST_HITS]}


@lru_cache(8)
def _pattern(rule: Replacement) -> re.Pattern[str]:
    """The rule as a pattern that matches both forms of yeh and kaf, since keyboards differ."""
    forms = {sign: f"[{pair}]" for pair in ("یي", "کك") for sign in pair}
    body = "".join(forms.get(sign) or re.escape(sign) for sign in rule.old) or "(?!)"
    return re.compile(f"(?<!{_IN_WORD}){body}(?!{_IN_WORD})" if rule.whole_words else body)


def _replaced(text: str, rule: Replacement) -> tuple[str, int]:
    new, count = _pattern(rule).subn(lambda _: rule.new, text)
    return new, count * (new != text)


def _samples(job: Job, rule: Replacement) -> Iterator[tuple[Sample, int]]:
    for number, digest in digests(job):
        for line in digest.lines if digest else ():
            after, count = _replaced(line, rule)
            if count:
                yield {"page": number, "before": line, "after": after}, count


def _unread(job: Job) -> list[int]:
    return [page["number"] for page in job.summaries() if page["status"] != "read"]


def preview(job: Job, rule: Replacement) -> Preview:
    found = list(_samples(job, rule))
    return {
        "count": sum(count for _, count in found),
        "unread": sum(page["status"] == "waiting" for page in job.summaries()),
        "samples": [sample for sample, _ in islice(found, _MOST_SAMPLES)],
    }


def _on_page(job: Job, number: int, rule: Replacement) -> tuple[Record, int]:
    """The page's new work, and how many were replaced. A line that was checked stays so."""
    sheet = Sheet.of(as_read(job, number), work := job.work(number))
    lines, total = list(sheet.page.lines), 0
    cells = {id(line): c for r in sheet.page.regions for c in r.cells for line in c.lines}
    for n, line in enumerate(lines):
        text, count = _replaced(line.text, rule)
        if count and line.typed:
            typed = " ".join(own.text for own in cells[id(line)].lines if own.typed)
            work = works.with_cell(work, cells[id(line)], _replaced(typed, rule)[0])
        elif count:
            place = Place(line.outline, line.baseline)
            work = works.with_line(work, lines, place, text, sheet.marks.get(n, False))
        total += count
    return work, total


def catch_up(job: Job) -> None:
    """Applies the pending replacements to the pages that have been read since."""
    history = History(job)
    with job.transaction():
        for step, rule, numbers in history.standing():
            unread = set(_unread(job))
            for number in (n for n in numbers if n not in unread):
                work, count = _on_page(job, number, rule)
                if count:
                    history.add_to_step(step, number)
                    job.put_work(number, work, Sheet.of(as_read(job, number), work).summary)
            history.stand(step, rule, [n for n in numbers if n in unread])


def replace_all(job: Job, rule: Replacement, sender: Sender) -> int:
    """Replaces on all pages as one undo step, and returns the count for those read so far."""
    history = History(job)
    with job.editing:
        if history.has_received(sender) or not rule.old:
            return 0
        unread = _unread(job)
        numbers = sorted({sample["page"] for sample, _ in _samples(job, rule)} - set(unread))
        done = {number: _on_page(job, number, rule) for number in numbers}
        new = {number: work for number, (work, _) in done.items()}
        summaries = works.summaries(job, new, {})
        with job.transaction():
            history.acknowledge(sender)
            if new or unread:
                history.stand(history.begin_step(new), rule, unread)
            for number, work in new.items():
                works.put(job, number, work, summaries[number], sender)
            catch_up(job)
    return sum(count for _, count in done.values())
