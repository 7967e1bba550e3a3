"""The routes. A request names jobs and pages by id and number, and never by path."""

import hashlib
import json
import re
import shutil
import sqlite3
import tempfile
from collections.abc import Awaitable, Callable
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

from lxml import etree
from starlette.applications import Starlette
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Mount, Route

from persian_ocr.app import downloads, proofing
from persian_ocr.app.job import Job, StoreError
from persian_ocr.app.learning import Learning
from persian_ocr.app.originals import originals
from persian_ocr.app.reading import Reading, waiting
from persian_ocr.app.refusal import Refusal
from persian_ocr.app.sheets import Errands
from persian_ocr.app.shelf import SCRATCH, Shelf
from persian_ocr.archive.records import Record
from persian_ocr.errors import OutputError
from persian_ocr.load.corrections import MALFORMED, place_of
from persian_ocr.write.review.page import section_of, shared
from persian_ocr.write.tree import printable

UPLOAD_LIMIT = 2 * 2**30  # bytes a file
_BODY_LIMIT = 2**18  # bytes of any other request
_LONGEST_NAME = 300
_RECENT = 20  # pages, whose pace gives the time left
_SCRIPTS = ("words", "requests", "upload", "shelf", "book", "blocks", "drawing", "main")
_Handler = Callable[..., Any]


def _static(name: str) -> str:
    return files(__package__).joinpath("page", name).read_text("utf-8")


def _fixed(text: str, kind: str) -> Callable[[Request], Response]:
    return lambda _: Response(text, media_type=kind)


def _name(text: object) -> str:
    return printable(str(text))[:_LONGEST_NAME]


def _refused(_: Request, error: Exception) -> Response:
    refusal = error if isinstance(error, Refusal) else Refusal("disk", 507, str(error))
    return JSONResponse(
        {"cause": refusal.cause, "detail": printable(refusal.detail)}, refusal.status
    )


async def _body(request: Request) -> Record:
    data = b""
    async for chunk in request.stream():
        if len(data := data + chunk) > _BODY_LIMIT:
            raise Refusal("large", 413)
    body: Record = json.loads(data or b"{}")
    return body


class Server:
    def __init__(self, shelf: Shelf) -> None:
        self._shelf, self._reading, self._errands = shelf, Reading(shelf), Errands()
        self._learning = Learning(self._reading)

    def close(self) -> None:
        self._reading.close()
        for job in self._shelf.jobs:
            self._learning.stop(job)

    def _about(self, job: Job) -> Record:
        facts, pages = job.last_facts, list[Record]()
        with job.lock, suppress(Refusal):
            facts, pages = job.facts, job.summaries()
        if trouble := job.trouble:
            facts |= {
                "state": "damaged" if trouble.cause == "store" else "waiting",
                "failure": {"cause": trouble.cause, "detail": printable(trouble.detail)},
                "resumes": facts.get("state") == "reading",
            }
            self._reading.wake()
        left = len(waiting(pages, facts["model"]))
        pace = [page["seconds"] for page in pages if "seconds" in page][-_RECENT:]
        return facts | {
            "id": job.id,
            "total": len(pages),
            "left": left,
            "failed": sum(page["status"] == "failed" for page in pages),
            "seconds": left * sum(pace) / len(pace) / self._reading.workers if pace else None,
            "learning": self._learning.progress(job),
            "pages": pages,
        }

    def jobs(self, body: Record) -> Record:
        found = [self._about(job) | {"pages": None} for job in self._shelf.jobs]
        return {
            "jobs": sorted(found, key=lambda summary: -summary["created"]),
            "limit": UPLOAD_LIMIT,
        }

    def add(self, body: Record) -> Record:
        if (language := body.get("language") or None) not in (None, "fas", "ara"):
            raise ValueError("no such language")
        return {"id": self._shelf.add(_name(body["title"]), language).id}

    def about(self, body: Record, job: Job) -> Record:
        undo = False
        with suppress(StoreError):
            undo = bool(job.before_last_step())
        return self._about(job) | {"undo": undo}

    async def upload(self, request: Request) -> Response:
        job, size = self._shelf.job(request.path_params["job"]), 0
        if int(request.headers.get("content-length", 0)) > UPLOAD_LIMIT:
            raise Refusal("large", 413)
        if job.facts["state"] != "uploading":
            raise Refusal("request", 400)
        with tempfile.TemporaryDirectory(prefix=SCRATCH, dir=job.folder) as scratch:
            digest = hashlib.sha256()
            with (path := Path(scratch, "upload")).open("wb") as file:
                async for chunk in request.stream():
                    if (size := size + len(chunk)) > UPLOAD_LIMIT:
                        raise Refusal("large", 413)
                    digest.update(chunk)
                    file.write(chunk)
            job.add_file(path, _name(request.query_params.get("name", "")), digest.hexdigest())
        return JSONResponse({})

    def start(self, body: Record, job: Job) -> None:
        self._reading.start(job)

    def stop(self, body: Record, job: Job) -> None:
        self._learning.stop(job)
        self._reading.stop(job)

    def delete(self, body: Record, job: Job) -> None:
        self.stop(body, job)
        self._errands.rest()
        self._shelf.delete(job)

    def page(self, body: Record, job: Job, number: int) -> Record:
        version, sheet = job.version(number), self._errands.with_figures(job, number)
        parts = job.parts(number, "html/%")

        def address(name: str) -> str | None:
            there = f"html/{name}" in parts
            return f"jobs/{job.id}/pages/{number}/pictures/{name}?{version}" if there else None

        section = section_of(sheet.page, "", sheet.marks, address)
        return {"version": version, "html": etree.tostring(section, encoding=str, method="html")}

    def picture(self, body: Record, job: Job, number: int, name: str) -> Response:
        if not (data := job.parts(number, f"html/{name}").get(f"html/{name}")):
            raise Refusal("gone", 404)
        return Response(data, media_type="image/jpeg")

    def line(self, body: Record, job: Job, number: int) -> Record:
        with job.lock:
            before = job.version(number)
            proofing.set_line(job, number, place_of(body), body["text"], bool(body.get("checked")))
            return {"before": before, "version": job.version(number)}

    def edit(self, body: Record, job: Job, number: int) -> None:
        proofing.add_edit(job, number, body, self._errands)

    def replace(self, body: Record, job: Job) -> Record:
        return {"count": proofing.replace_all(job, body["old"], body["new"], bool(body["whole"]))}

    def undo(self, body: Record, job: Job) -> Record:
        return {"pages": proofing.undo(job)}

    def learn(self, body: Record, job: Job) -> None:
        self._learning.start(job, min(max(0.1, float(body.get("minutes", 3))), 600))

    def download(self, body: Record, job: Job, kind: str) -> Response:
        if kind == "files":
            named = {"Content-Disposition": f'attachment; filename="{job.id}.zip"'}
            return StreamingResponse(originals(job), headers=named, media_type="application/zip")
        if kind not in downloads.KINDS:
            raise Refusal("gone", 404)
        scratch = Path(tempfile.mkdtemp(prefix=SCRATCH, dir=job.folder))
        try:
            path = downloads.build(job, kind, scratch, self._errands)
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
                raise Refusal("request", 400, f"{type(error).__name__}: {error}") from error
            return answer if isinstance(answer, Response) else JSONResponse(answer or {})

        return endpoint

    def application(self, token: str) -> Starlette:
        job, page = "/jobs/{job}", "/jobs/{job}/pages/{number:int}"
        handlers: list[tuple[str, str, _Handler]] = [
            ("GET", "/jobs", self.jobs),
            ("POST", "/jobs", self.add),
            ("GET", job, self.about),
            ("DELETE", job, self.delete),
            ("POST", f"{job}/start", self.start),
            ("POST", f"{job}/stop", self.stop),
            ("POST", f"{job}/replace", self.replace),
            ("POST", f"{job}/undo", self.undo),
            ("POST", f"{job}/learn", self.learn),
            ("GET", f"{job}/download/{{kind}}", self.download),
            ("GET", page, self.page),
            ("GET", f"{page}/pictures/{{name}}", self.picture),
            ("POST", f"{page}/line", self.line),
            ("POST", f"{page}/edit", self.edit),
        ]
        borrowed = (shared(f"{name}.js") for name in ("viewer", "cutting", "editor"))
        script = "\n".join(['"use strict";', *borrowed, *(_static(f"{n}.js") for n in _SCRIPTS)])
        routes = [
            Route("/", _fixed(_static("index.html"), "text/html")),
            Route("/app.js", _fixed(script, "text/javascript")),
            Route("/app.css", _fixed(shared("sheet.css") + _static("app.css"), "text/css")),
            Route(f"{job}/files", self.upload, methods=["PUT"]),
            *(
                Route(path, self._endpoint(handler), methods=[way])
                for way, path, handler in handlers
            ),
        ]
        refusals = (Refusal, OSError, sqlite3.Error, OutputError, ClientDisconnect)
        return Starlette(
            routes=[Mount(f"/{token}", routes=routes)],
            exception_handlers=dict.fromkeys(refusals, _refused),
        )
