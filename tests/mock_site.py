"""A web site on loopback, for tests that fetch."""

import hashlib
import socket
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Request:
    path: str
    headers: dict
    at: float
    body: bytes = b""
    status: int = 0


def answer(status=200, body=b"", **headers):
    def respond(handler):
        handler.request_seen.status = status
        handler.send_response(status)
        for name, value in {"Content_Length": len(body), **headers}.items():
            if value is not None:
                handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return respond


def closed_port():
    """A bound socket that does not listen: connections to it are refused."""
    held = socket.socket()
    held.bind(("127.0.0.1", 0))
    return held


class Site:
    """`pages` maps a path to text, bytes, a function of the handler, or a list served in turn."""

    def __init__(self, tls=None):
        self.pages, self.requests, self.closing = {}, [], threading.Event()
        self._server = _Server(("127.0.0.1", 0), _Handler)
        self._server.site = self
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.host = f"127.0.0.1:{self._server.server_port}"
        self.url = f"{'https' if tls else 'http'}://{self.host}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()

    def asked(self, path):
        return [request for request in self.requests if request.path == path]


class _Server(ThreadingHTTPServer):
    def handle_error(self, request, client_address):
        """Clients hang up on purpose here."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site = self.server.site
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.request_seen = Request(self.path, dict(self.headers), time.monotonic(), body)
        site.requests.append(self.request_seen)
        page = site.pages.get(self.path, answer(404))
        if isinstance(page, list):
            page = page.pop(0) if len(page) > 1 else page[0]
        if not callable(page):
            data = page.encode() if isinstance(page, str) else page
            tag = f'"{hashlib.sha256(data).hexdigest()[:16]}"'
            unchanged = self.headers.get("If-None-Match") == tag
            page = answer(304) if unchanged else answer(200, data, ETag=tag)
        with suppress(OSError):
            page(self)

    do_POST = do_GET

    def log_message(self, *arguments):
        pass
