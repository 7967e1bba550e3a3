"""A job's status, as it is sent to the browser."""

from contextlib import suppress

from persian_ocr.app.history import History, Way
from persian_ocr.app.job import Job
from persian_ocr.app.learning import Learning
from persian_ocr.app.reading import MOST_NAMED, Reading, waiting
from persian_ocr.app.records import Failure, JobStatus, PageSummary
from persian_ocr.app.refusal import Reason, Refusal
from persian_ocr.errors import Cause
from persian_ocr.write.tree import printable

_RECENT = 20  # pages, whose pace gives the time left


def _failures(pages: list[PageSummary]) -> list[Failure]:
    firsts = {(p["file"], p["cause"]): p["detail"] for p in pages if p["status"] == "failed"}
    return [
        {"file": file, "cause": cause, "detail": detail} for (file, cause), detail in firsts.items()
    ]


def status_of(job: Job, reading: Reading, learning: Learning, in_full: bool) -> JobStatus:
    """The job's status; its pages and history only with `in_full`.

    If the store has failed, the last known facts are used.
    """
    facts, pages, arrived, can = job.last_facts, list[PageSummary](), 0, dict.fromkeys(Way, False)
    with job.lock:
        with suppress(Refusal):
            facts, pages = job.facts, job.summaries()
            arrived = (
                len(job.uploads()) if facts["state"] == "uploading" else facts.get("expected", 0)
            )
            can = {way: in_full and History(job).can(way) for way in Way}
        trouble = job.trouble
    state, failure = facts.get("state", ""), facts.get("failure")
    if trouble:
        state = "damaged" if trouble.cause is Reason.STORE else "waiting"
        failure = {"cause": trouble.cause, "detail": printable(trouble.detail)}
        reading.wake()
    left, failures = len(waiting(pages, facts["model"])), _failures(pages)
    pace = [page["seconds"] for page in pages if "seconds" in page][-_RECENT:]
    done, seconds = learning.progress(job)
    refused = job.password is None and any(own["cause"] == Cause.LOCKED for own in failures)
    return {
        "id": job.id,
        "title": facts["title"],
        "language": facts["language"],
        "created": facts["created"],
        "model": facts["model"],
        "state": state,
        "resumes": bool(trouble) and facts.get("state") == "reading",
        "failure": failure,
        "locked": job.lacks_password or refused,
        "expected": facts.get("expected", 0),
        "arrived": arrived,
        "skipped": facts.get("skipped", []),
        "skipped_count": facts.get("skipped_count", 0),
        "total": len(pages),
        "left": left,
        "failed": sum(page["status"] == "failed" for page in pages),
        "failures": failures[:MOST_NAMED],
        "seconds": left * sum(pace) / len(pace) / reading.workers if pace else None,
        "learning": done,
        "learning_seconds": seconds,
        "learned": facts.get("learned"),
        "pages": pages if in_full else None,
        "undo": can[Way.UNDO],
        "redo": can[Way.REDO],
    }
