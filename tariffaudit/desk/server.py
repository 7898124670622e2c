"""Runs the desk on loopback."""

import errno
import mimetypes
import socket
from contextlib import closing, suppress
from pathlib import Path

import uvicorn

from extractors.errors import Refused
from extractors.layout.workers import warm_up
from tariffaudit.desk.app import make_app
from tariffaudit.desk.jobs import Job, Jobs
from tariffaudit.desk.shelf import Shelf

HOST, USUAL_PORT = "127.0.0.1", 8750


def listen(port: int | None) -> socket.socket:
    """With no `port`: the usual one, or else any that is free."""
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((HOST, 0))
        cause = "it is in use" if error.errno == errno.EADDRINUSE else "it can't be opened"
        raise Refused(f"port {port}", f"{cause}; give another, or none") from None


def serve(
    listening: socket.socket,
    home: Path,
    reviewer: str,
    with_reference: bool,
    sources: Path | None = None,
) -> list[Job]:
    """Until it is interrupted. Gives the jobs that were not done."""
    mimetypes.add_type("text/javascript", ".js")  # Windows may have it as plain text
    warm_up(2)
    jobs = Jobs(home)
    with closing(Shelf(home)) as shelf, suppress(KeyboardInterrupt):
        config = uvicorn.Config(
            make_app(shelf, jobs, reviewer, with_reference, sources),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        uvicorn.Server(config).run([listening])
    return [job for job in jobs.all() if job.state == "working"]
