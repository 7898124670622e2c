"""The desk as a process of its own, on a free port of loopback."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlencode


class Desk:
    def __init__(self, process, port):
        self.process, self.port, self.origin = process, port, f"http://127.0.0.1:{port}"

    def order(self, document, at=""):
        return f"{self.origin}/order?{urlencode({'document': document})}{at}"

    def ask(self, path, body=None, headers=None, **query):
        """A request as the desk's own page would make it; one with a body is a POST."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        headers = {"Origin": self.origin} | (headers or {})
        sent = {name: value for name, value in headers.items() if value is not None}
        connection.request(
            "GET" if body is None else "POST", f"{path}?{urlencode(query)}", body, sent
        )
        response = connection.getresponse()
        response.data = response.read()
        connection.close()
        return response

    def job(self, response, until=lambda job: job["state"] != "working"):
        assert response.status == 202, response.data
        wanted, deadline = json.loads(response.data)["id"], time.monotonic() + 300
        while time.monotonic() < deadline:
            (job,) = [j for j in json.loads(self.ask("/jobs").data)["jobs"] if j["id"] == wanted]
            if until(job):
                return job
            time.sleep(0.05)
        raise AssertionError(job)

    def upload(self, name, data):
        return self.job(self.ask("/uploads", data, name=name))

    def review(self, check_id, decision, **fields):
        entry = {"id": check_id, "decision": decision, "reviewer": "Desk 2"} | fields
        return self.ask("/reviews", json.dumps(entry))


@contextmanager
def running_desk(home, **environment):
    command = [sys.executable, "-m", "tariffaudit", "desk", "--home", home, "--port", "0"]
    environment = os.environ | {"TARIFF_AUDIT_REVIEWER": "Desk 2"} | environment
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, env=environment
    ) as process:
        try:
            yield Desk(
                process, int(re.search(r"127\.0\.0\.1:(\d+)/", process.stdout.readline())[1])
            )
        finally:
            process.terminate()
