"""The desk as a process of its own, on a free port of loopback."""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from email.message import Message
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

_PATIENCE = 600  # seconds


class Answer(NamedTuple):
    status: int
    headers: Message
    data: bytes


class Desk:
    def __init__(self, process: subprocess.Popen[str], port: int) -> None:
        self.process, self.port, self.origin = process, port, f"http://127.0.0.1:{port}"

    def order(self, document: str, at: str = "") -> str:
        return f"{self.origin}/order?{urlencode({'document': document})}{at}"

    def ask(
        self,
        path: str,
        body: Any = None,
        headers: Mapping[str, str | None] | None = None,
        **query: object,
    ) -> Answer:
        """As the desk's own page would ask; with a body, it is a POST."""
        given = {"Origin": self.origin, **(headers or {})}
        sent = {name: value for name, value in given.items() if value is not None}
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=_PATIENCE)) as connection:
            connection.request(
                "GET" if body is None else "POST", f"{path}?{urlencode(query)}", body, sent
            )
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())

    def job(self, accepted: Answer, until: Callable[[Any], bool] | None = None) -> Any:
        """Waits for its end, or for `until`."""
        assert accepted.status == 202, accepted.data
        wanted, deadline = json.loads(accepted.data)["id"], time.monotonic() + _PATIENCE
        while time.monotonic() < deadline:
            (job,) = [j for j in json.loads(self.ask("/jobs").data)["jobs"] if j["id"] == wanted]
            if job["state"] != "working" or (until and until(job)):
                return job
            time.sleep(0.05)
        raise TimeoutError(job)

    def upload(self, name: str, data: bytes) -> Any:
        return self.job(self.ask("/uploads", data, name=name))

    def review(self, check_id: str, decision: str, **fields: str) -> Answer:
        entry = {"id": check_id, "decision": decision, "reviewer": "Desk 2"} | fields
        return self.ask("/reviews", json.dumps(entry))


@contextmanager
def running_desk(home: Path, **environment: str) -> Iterator[Desk]:
    command = [sys.executable, "-m", "tariffaudit", "desk", "--home", str(home), "--port", "0"]
    environment = os.environ | {"TARIFF_AUDIT_REVIEWER": "Desk 2"} | environment
    pipes: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, env=environment, **pipes) as process:
        try:
            assert process.stdout
            address = re.search(r"127\.0\.0\.1:(\d+)/", process.stdout.readline())
            assert address, "the desk did not start"
            yield Desk(process, int(address[1]))
        finally:
            process.terminate()
