"""The routes. A request names jobs and pages by id and number, and never by path."""

import hashlib
import json
import re
import shutil
import sqlite3
import tempfile
from collections.abc import Awaitable, Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from lxml import etree
from starlette.applications import Starlette
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Mount, Route

from persian_ocr.app import downloads, proofing, replacing
from persian_ocr.app.document_view import document_view
from persian_ocr.app.guard import Access
from persian_ocr.app.history import Replacement, Sender, Way
from persian_ocr.app.interactive import InteractiveWorker
from persian_ocr.app.job import Job
from persian_ocr.app.learning import Learning
from persian_ocr.app.originals import originals
from persian_ocr.app.page_view import page_view
from persian_ocr.app.proofing import Proofing
from persian_ocr.app.reading import MOST_NAMED, Reading
from persian_ocr.app.records import Found, JobList, JobStatus, Preview, Saved
from persian_ocr.app.refusal import Reason, Refusal
from persian_ocr.app.shelf import SCRATCH, Shelf
from persian_ocr.app.status import status_of
from persian_ocr.archive.records import Record
from persian_ocr.errors import Cause, PersianOcrError
from persian_ocr.learn import USUAL_STEPS
from persian_ocr.load.corrections import MALFORMED, place_of
from persian_ocr.write.review.page import section_of
from persian_ocr.write.tree import printable

UPLOAD_LIMIT = 2 * 2**30  # bytes a file
_BODY_LIMIT = 2**18  # bytes of any other request
_LONGEST_NAME = 300
_STEPS_A_MINUTE, _STEPS = USUAL_STEPS / 3, (20, 200_000)  # for a request that gives minutes
_MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".png": "image/png"}
_Handler = Callable[..., Any]


def _static_routes() -> Iterator[Route]:
    """A route for each of the browser's static files."""

    def route(path: str, file: Path) -> Route:
        return Route(path, lambda _: Response(file.read_bytes(), media_type=_MEDIA[file.suffix]))

    folder = Path(__file__).with_name("page")
    yield route("/", folder / "index.html")
    for file in (file for file in folder.rglob("*") if file.suffix in _MEDIA):
        yield route(f"/{file.relative_to(folder).as_posix()}", file)


def _part(job: Job, number: int, name: str) -> Response:
    if not (data := job.parts(number, name).get(name)):
        raise Refusal(Reason.GONE, 404)
    return Response(data, media_type=_MEDIA.get(Path(name).suffix, "image/jpeg"))


def _replacement(body: Record) -> Replacement:
    return Replacement(str(body["old"]), str(body["new"]), bool(body["whole"]))


def _name(text: object) -> str:
    return printable(str(text))[:_LONGEST_NAME]


def _refused(_: Request, error: Exception) -> Response:
    cause = error.cause if isinstance(error, PersianOcrError) else Cause.DISK
    status = 507 if cause is Cause.DISK else 409
    refusal = error if isinstance(error, Refusal) else Refusal(cause, status, str(error))
    return JSONResponse(
        {"cause": refusal.cause, "detail": printable(refusal.detail)}, refusal.status
    )


async def _body(request: Request) -> Record:
    data = b""
    async for chunk in request.stream():
        if len(data := data + chunk) > _BODY_LIMIT:
            raise Refusal(Reason.LARGE, 413)
    body: Record = json.loads(data or b"{}")
    return body


class Server:
    def __init__(self, shelf: Shelf) -> None:
        self._shelf, self._reading, self._worker = shelf, Reading(shelf), InteractiveWorker()
        self._learning = Learning(self._reading)

    def close(self) -> None:
        self._reading.close()
        for job in self._shelf.jobs:
            self._learning.stop(job)

    def jobs(self, body: Record) -> JobList:
        found = [status_of(job, self._reading, self._learning, False) for job in self._shelf.jobs]
        return {"jobs": sorted(found, key=lambda job: -job["created"]), "limit": UPLOAD_LIMIT}

    def add(self, body: Record) -> Record:
        if (language := body.get("language") or None) not in (None, "fas", "ara"):
            raise ValueError("no such language")
        skipped = list(map(_name, body.get("skipped", ())))
        job = self._shelf.add(
            title=_name(body["title"]),
            language=language,
            expected=int(body.get("expected", 0)),
            skipped=skipped[:MOST_NAMED],
            skipped_count=int(body.get("skipped_count", len(skipped))),
        )
        return {"id": job.id}

    def about(self, body: Record, job: Job) -> JobStatus:
        if not job.folder.is_dir():
            raise Refusal(Reason.GONE, 404)
        return status_of(job, self._reading, self._learning, True)

    async def upload(self, request: Request) -> Response:
        job, size = self._shelf.job(request.path_params["job"]), 0
        if int(request.headers.get("content-length", 0)) > UPLOAD_LIMIT:
            raise Refusal(Reason.LARGE, 413)
        if job.facts["state"] != "uploading":
            raise Refusal(Reason.REQUEST, 400)
        with tempfile.TemporaryDirectory(prefix=SCRATCH, dir=job.folder) as scratch:
            digest = hashlib.sha256()
            with (path := Path(scratch, "upload")).open("wb") as file:
                async for chunk in request.stream():
                    if (size := size + len(chunk)) > UPLOAD_LIMIT:
                        raise Refusal(Reason.LARGE, 413)
                    digest.update(chunk)
                    file.write(chunk)
            job.add_file(path, _name(request.query_params.get("name", "")), digest.hexdigest())
        return JSONResponse({})

    def start(self, body: Record, job: Job) -> None:
        self._reading.start(job)

    def unlock(self, body: Record, job: Job) -> None:
        self._reading.unlock(job, str(body["password"]))

    def stop(self, body: Record, job: Job) -> None:
        self._learning.stop(job)
        self._reading.stop(job)

    def delete(self, body: Record, job: Job) -> None:
        self.stop(body, job)
        self._worker.close()
        self._shelf.delete(job)

    def page(self, body: Record, job: Job, number: int) -> Record:
        version, sheet = job.version(number), self._worker.with_figures(job, number)
        parts = job.parts(number, "html/%")

        def address(name: str) -> str | None:
            there = f"html/{name}" in parts
            return f"jobs/{job.id}/pages/{number}/pictures/{name}?{version}" if there else None

        section = section_of(sheet.page, "", sheet.marks, address)
        return {"version": version, "html": etree.tostring(section, encoding=str, method="html")}

    def picture(self, body: Record, job: Job, number: int, name: str) -> Response:
        return _part(job, number, f"html/{name}")

    def flat(self, body: Record, job: Job, number: int, name: str) -> Response:
        return _part(job, number, f"flat/{name}")

    def figure(self, body: Record, job: Job, number: int, name: str) -> Response:
        self._worker.with_figures(job, number)
        return _part(job, number, f"figures/{name}")

    def line(self, body: Record, job: Job, number: int) -> Saved:
        change = Proofing(job, number, Sender.of(body), self._worker)
        return change.set_line(place_of(body), body["text"], bool(body.get("checked")))

    def edit(self, body: Record, job: Job, number: int) -> Saved:
        return Proofing(job, number, Sender.of(body), self._worker).edit(body)

    def search(self, body: Record, job: Job) -> Found:
        return replacing.search(job, str(body["text"]))

    def preview(self, body: Record, job: Job) -> Preview:
        return replacing.preview(job, _replacement(body))

    def replace(self, body: Record, job: Job) -> Record:
        return {"count": replacing.replace_all(job, _replacement(body), Sender.of(body))}

    def step(self, way: Way, body: Record, job: Job) -> Record:
        return {"pages": proofing.step(job, way, Sender.of(body), self._worker)}

    def learn(self, body: Record, job: Job) -> None:
        steps = body.get("steps") or _STEPS_A_MINUTE * float(body.get("minutes", 3))
        self._learning.start(job, min(max(round(steps), _STEPS[0]), _STEPS[1]))

    def download(self, body: Record, job: Job, kind: str) -> Response:
        if kind == "files":
            named = {"Content-Disposition": f'attachment; filename="{job.id}.zip"'}
            return StreamingResponse(originals(job), headers=named, media_type="application/zip")
        if kind not in downloads.KINDS:
            raise Refusal(Reason.GONE, 404)
        scratch = Path(tempfile.mkdtemp(prefix=SCRATCH, dir=job.folder))
        try:
            path = downloads.build(job, kind, scratch, self._worker)
        except BaseException:
            shutil.rmtree(scratch, ignore_errors=True)
            raise
        title = re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", job.facts["title"])[:100].strip(". ")
        return FileResponse(
            path,
            filename=(title or "book") + path.name.removeprefix("book"),
            background=BackgroundTask(shutil.rmtree, scratch, ignore_errors=True),
        )

    def _endpoint(self, handler: _Handler) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            named = dict(request.path_params)
            if "job" in named:
                named["job"] = self._shelf.job(named["job"])
            try:
                answer = await run_in_threadpool(handler, await _body(request), **named)
            except MALFORMED as error:
                raise Refusal(Reason.REQUEST, 400, f"{type(error).__name__}: {error}") from error
            return answer if isinstance(answer, Response) else JSONResponse(answer or {})

        return endpoint

    def application(self, access: Access) -> Starlette:
        job, page = "/jobs/{job}", "/jobs/{job}/pages/{number:int}"
        handlers: list[tuple[str, str, _Handler]] = [
            ("GET", "/key", lambda _: {"key": access.key}),
            ("GET", "/jobs", self.jobs),
            ("POST", "/jobs", self.add),
            ("GET", job, self.about),
            ("DELETE", job, self.delete),
            ("POST", f"{job}/start", self.start),
            ("POST", f"{job}/stop", self.stop),
            ("POST", f"{job}/password", self.unlock),
            ("POST", f"{job}/search", self.search),
            ("POST", f"{job}/preview", self.preview),
            ("POST", f"{job}/replace", self.replace),
            *(("POST", f"{job}/{way}", partial(self.step, way)) for way in Way),
            ("POST", f"{job}/learn", self.learn),
            ("GET", f"{job}/download/{{kind}}", self.download),
            ("GET", page, self.page),
            ("GET", f"{page}/pictures/{{name}}", self.picture),
            ("GET", f"{page}/view", lambda _, job, number: page_view(job, number)),
            ("GET", f"{page}/document", lambda _, job, number: document_view(job, number)),
            ("GET", f"{page}/flat/{{name}}", self.flat),
            ("GET", f"{page}/figures/{{name}}", self.figure),
            ("POST", f"{page}/line", self.line),
            ("POST", f"{page}/edit", self.edit),
        ]
        routes = [
            *_static_routes(),
            Route(f"{job}/files", self.upload, methods=["PUT"]),
            *(
                Route(path, self._endpoint(handler), methods=[way])
                for way, path, handler in handlers
            ),
        ]
        refusals = (Refusal, OSError, sqlite3.Error, PersianOcrError, ClientDisconnect)
        return Starlette(
            routes=[Mount(f"/{access.token}", routes=routes)],
            exception_handlers=dict.fromkeys(refusals, _refused),
        )
