"""The desk's addresses, and how a request to change something becomes a job."""

import json
import tempfile
from collections.abc import AsyncIterator
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from extractors.errors import Refused
from extractors.limits import current_limits
from tariffaudit.desk.files import add_upload, file_name, remove_file
from tariffaudit.desk.guards import OwnPagesOnly
from tariffaudit.desk.jobs import Job, Jobs
from tariffaudit.desk.order import NotFound
from tariffaudit.desk.refresh import refresh
from tariffaudit.desk.shelf import Shelf
from tariffaudit.desk.views import Views
from tariffaudit.desk.writes import Entry
from tariffaudit.explain.words import capital
from tariffaudit.terminal.text import plain
from warehouse.errors import WarehouseError

_LONGEST_REVIEW = 20_000  # bytes
_MOST_WAITING = 100  # uploads, each of which is a temporary file until its turn
_FAILURES = {NotFound: 404, Refused: 400, ClientDisconnect: 400, WarehouseError: 409, OSError: 500}


def make_app(
    shelf: Shelf,
    jobs: Jobs,
    reviewer: str,
    with_reference: bool = False,
    sources: Path | None = None,
) -> Starlette:
    views = Views(shelf, reviewer, with_reference)

    async def upload(request: Request) -> Response:
        name, limits = file_name(request.query_params.get("name", "")), current_limits()
        if sum(job.state == "working" for job in jobs.all()) >= _MOST_WAITING:
            raise HTTPException(429, f"{_MOST_WAITING} files are waiting; add this one later.")
        too_large = capital(limits.passed("megabytes", "it has too many MB"))
        with ExitStack() as unless_queued:
            file = unless_queued.enter_context(tempfile.TemporaryFile())
            async for chunk in _body(request, limits.megabytes * 1e6, too_large):
                file.write(chunk)
            unless_queued.pop_all()
        return _accepted(jobs.start("add", name, lambda run: add_upload(run, name, file)))

    async def review(request: Request) -> Response:
        chunks = [chunk async for chunk in _body(request, _LONGEST_REVIEW, "The note is too long.")]
        try:
            entry = Entry.of(json.loads(b"".join(chunks)))
        except (ValueError, RecursionError):
            raise Refused("the review", "it is not JSON") from None
        return _accepted(jobs.start("review", entry.id, entry.record))

    async def remove(request: Request) -> Response:
        name = request.query_params.get("document", "")
        shown = request.query_params.get("name", name)  # An index file goes by its origin.
        return _accepted(jobs.start("remove", shown, lambda run: remove_file(run, name)))

    async def start_refresh(request: Request) -> Response:
        if any((job.command, job.state) == ("refresh", "working") for job in jobs.all()):
            raise HTTPException(409, "A refresh is under way.")
        task = partial(refresh, shelf=shelf, sources=sources)
        return _accepted(jobs.start_task("refresh", "Refresh", task))

    async def cancel(request: Request) -> Response:
        job = _job(jobs, request)
        job.cancel()
        return _accepted(job)

    async def dismiss(request: Request) -> Response:
        job = _job(jobs, request)
        job.is_notice = False
        return _accepted(job)

    async def news(request: Request) -> Response:
        return JSONResponse({"jobs": list(map(asdict, jobs.all())), "version": shelf.version()})

    def failed(request: Request, error: Exception) -> Response:
        status = next(code for kind, code in _FAILURES.items() if isinstance(error, kind))
        message = plain(capital(error.cause if isinstance(error, Refused) else str(error)))
        if request.headers.get("sec-fetch-dest") == "document":
            return views.render("failure.html", status, message=message)
        return PlainTextResponse(message, status)

    reading = ("outline", "page", "picture", "crop", "panel", "search", "removal")
    whole_order = ("brief", "years", "compare", "whatif")
    routes = [
        Route("/", views.library),
        Route("/order", views.order),
        *(Route(f"/order/{name}", getattr(views, name)) for name in (*reading, *whole_order)),
        Route("/brief.css", views.brief_style),
        Route("/report", views.report),
        Route("/jobs", news),
        Route("/jobs/cancel", cancel, methods=["POST"]),
        Route("/jobs/dismiss", dismiss, methods=["POST"]),
        Route("/refreshes", start_refresh, methods=["POST"]),
        Route("/uploads", upload, methods=["POST"]),
        Route("/reviews", review, methods=["POST"]),
        Route("/removals", remove, methods=["POST"]),
        Mount("/static", StaticFiles(packages=[("tariffaudit.desk", "static")])),
    ]
    return Starlette(
        routes=routes,
        middleware=[Middleware(OwnPagesOnly)],
        exception_handlers=dict.fromkeys(_FAILURES, failed),
    )


async def _body(request: Request, most: float, too_large: str) -> AsyncIterator[bytes]:
    """Refused before it is read if it says that it is too large, and else as soon as it is."""
    size = 0
    if int(request.headers.get("content-length", 0)) > most:
        raise HTTPException(413, too_large)
    async for chunk in request.stream():
        size += len(chunk)
        if size > most:
            raise HTTPException(413, too_large)
        yield chunk


def _job(jobs: Jobs, request: Request) -> Job:
    for job in jobs.all():
        if str(job.id) == request.query_params.get("id"):
            return job
    raise NotFound("There is no such job.")


def _accepted(job: Job) -> Response:
    return JSONResponse(asdict(job), 202)
