"""One request and its answer, within a deadline and a size cap, with failures in plain words."""

import socket
import ssl
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http.client import responses
from importlib.metadata import PackageNotFoundError, version

import requests
import urllib3

from extractors.fetch.model import FetchFailed, Missing, Policy, Temporary, Unreachable
from extractors.fetch.tls import ContextAdapter

ROBOT = "tariff-audit"
REDIRECTS = frozenset({301, 302, 303, 307, 308})
_WORTH_A_RETRY = frozenset({408, 425, 429, 500, 502, 503, 504})
_CONNECT_SECONDS = 8.0
_NO_ISSUER = frozenset({2, 20, 21})  # OpenSSL's codes for a chain with a link missing
_NAME_A_CA = "if you trust its authority, name that certificate as the source's ca_file"


class IncompleteChain(FetchFailed):
    """The certificate's issuer is unknown, perhaps only because the server leaves it out."""


@dataclass(frozen=True, slots=True)
class Answer:
    status: int
    headers: Mapping[str, str]
    data: bytes


def user_agent() -> str:
    try:
        release = version(ROBOT)
    except PackageNotFoundError:
        release = "0"
    return f"{ROBOT}/{release} (automated; reads tariff orders and price indices)"


def open_session(context: ssl.SSLContext) -> requests.Session:
    session = _Session()
    session.headers["User-Agent"] = user_agent()
    session.mount("https://", ContextAdapter(context))
    return session


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """We follow redirects ourselves; requests would read their bodies without a cap."""


def exchange(
    session: requests.Session,
    url: str,
    headers: Mapping[str, str],
    policy: Policy,
    deadline: float,
    body: bytes | None = None,
    stopped: Callable[[], bool] = lambda: False,
) -> Answer:
    """A GET, or a POST of `body`. Gives a success, a redirect or "not modified"."""
    outcome: Future[Answer] = Future()

    def work() -> None:
        try:
            outcome.set_result(_exchange(session, url, headers, policy, deadline, body))
        except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
            outcome.set_exception(_in_plain_words(url, error))
        except Exception as error:
            outcome.set_exception(error)

    # Socket time-outs bound neither a name look-up nor headers that arrive a byte at a time.
    threading.Thread(target=work, daemon=True).start()
    while time.monotonic() < deadline and not stopped():
        with suppress(TimeoutError):
            return outcome.result(0.1)
    raise _too_slow(url, policy)


def _exchange(
    session: requests.Session,
    url: str,
    headers: Mapping[str, str],
    policy: Policy,
    deadline: float,
    body: bytes | None,
) -> Answer:
    with session.request(
        "GET" if body is None else "POST",
        url,
        headers=dict(headers),
        data=body,
        stream=True,
        allow_redirects=False,
        timeout=(min(_CONNECT_SECONDS, policy.silence), policy.silence),
    ) as response:
        status = response.status_code
        if status == 304 or status in REDIRECTS:
            return Answer(status, response.headers, b"")
        if not 200 <= status < 300 or status == 206:
            raise _refusal(url, status, response.headers)
        length = response.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > policy.max_bytes:
            raise _too_large(url, policy)
        data = bytearray()
        while chunk := response.raw.read1(1 << 16, decode_content=True):
            data += chunk  # counted after unpacking
            if len(data) > policy.max_bytes:
                raise _too_large(url, policy)
            if time.monotonic() > deadline:
                raise _too_slow(url, policy)
        return Answer(status, response.headers, bytes(data))


def _too_large(url: str, policy: Policy) -> FetchFailed:
    return FetchFailed(url, f"is larger than the limit of {policy.max_bytes / 1e6:g} MB")


def _too_slow(url: str, policy: Policy) -> FetchFailed:
    return FetchFailed(url, f"timed out: no whole answer within {policy.timeout:g} s")


def _refusal(url: str, status: int, headers: Mapping[str, str]) -> FetchFailed:
    cause = f"the server answered {status} {responses.get(status, '')}".rstrip()
    if status not in _WORTH_A_RETRY:
        return Missing(url, cause) if 400 <= status < 500 else FetchFailed(url, cause)
    failure = Temporary(url, cause)
    failure.retry_after = retry_after(headers.get("Retry-After", ""))
    return failure


def retry_after(header: str) -> float | None:
    """Seconds to wait, from a count of seconds or a date."""
    if header.strip().isdecimal():
        return float(header)
    try:
        when = parsedate_to_datetime(header)
    except (ValueError, OverflowError):
        return None
    return max((when.replace(tzinfo=when.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)


def _in_plain_words(url: str, error: BaseException) -> FetchFailed:
    causes = list(_causes(error))

    def caused_by(*kinds: type[BaseException]) -> bool:
        return any(isinstance(cause, kinds) for cause in causes)

    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            words = f"its certificate cannot be verified ({cause.verify_message})"
            if cause.verify_code in _NO_ISSUER:
                return IncompleteChain(url, f"{words}; {_NAME_A_CA}")
            return FetchFailed(url, f"{words}; {_NAME_A_CA}" if "self" in words else words)
    if "UNSAFE_LEGACY_RENEGOTIATION" in str(error):
        return FetchFailed(url, "the server needs legacy TLS renegotiation; set legacy_tls = true")
    if caused_by(requests.exceptions.ProxyError):
        return Unreachable(url, "the proxy did not connect us to the host")
    if caused_by(socket.gaierror):
        return Unreachable(url, "the host's name was not found; is the network up?")
    if caused_by(ConnectionRefusedError):
        return Unreachable(url, "the connection was refused")
    if caused_by(urllib3.exceptions.NewConnectionError):
        return Unreachable(url, "the host cannot be reached; is the network up?")
    if caused_by(requests.ConnectTimeout):
        return Unreachable(url, "the connection timed out")
    if caused_by(TimeoutError, requests.Timeout):
        return Temporary(url, "timed out: the server fell silent")
    if caused_by(ssl.SSLError):
        return Temporary(url, f"the TLS connection failed ({causes[-1]})")
    if caused_by(urllib3.exceptions.ProtocolError, ConnectionError):
        return Temporary(url, "the connection broke before the answer was whole")
    return FetchFailed(url, f"could not be fetched ({causes[-1]})")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """requests and urllib3 wrap the real error in several layers, not always by chaining."""
    for _ in range(10):
        if error is None:
            return
        yield error
        inner = (getattr(error, "reason", None), *error.args, error.__cause__, error.__context__)
        error = next((found for found in inner if isinstance(found, BaseException)), None)
