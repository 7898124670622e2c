"""A session for one address.

requests follows the redirects, with their cookies, logins and proxies. Each request that it makes
passes through `_Guard`, which holds it to the source's hosts, the host's pace and the limits.
"""

import random
import ssl
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from string import punctuation
from typing import Any
from urllib.parse import quote

import requests

from extractors.fetch.addresses import parse_address, site, stays_on
from extractors.fetch.exchange import CODINGS, Answer, exchange
from extractors.fetch.failures import IncompleteChain
from extractors.fetch.model import FetchFailed, Policy, Temporary, Unreachable
from extractors.fetch.tls import ContextAdapter, complete_chain

ROBOT = "tariff-audit"
LONGEST_WAIT = 60.0  # seconds; a server that asks for more is left until the next run
SMALL_FILE = 2_000_000  # the cap for robots.txt and certificates
_MOST_REDIRECTS = 8
_CONNECT_SECONDS = 8.0
_NOT_HTTP = "redirects to something that is not an http(s) address"


class LeadsAway(FetchFailed):
    """A redirect that we do not follow."""


@dataclass
class Host:
    """What we have learnt of a host in this run. One request is under way at a time."""

    lock: threading.RLock = field(default_factory=threading.RLock)
    last_request: float = float("-inf")
    crawl_delay: float = 0.0
    given_up: str = ""  # why no more requests go to it

    def pause(self, policy: Policy) -> float:
        return max(self.last_request + max(policy.delay, self.crawl_delay) - time.monotonic(), 0)


@dataclass
class Visit:
    start: str
    policy: Policy
    context: ssl.SSLContext
    host_of: Callable[[str], Host]
    stopped: threading.Event
    permit: Callable[[str], None] | None = None  # raises for an address that we may not ask for
    needs_body: bool = False

    def request(self, method: str, **options: Any) -> Answer:
        guard = _Guard(self)
        with _Session() as session:
            for prefix in ("https://", "http://", ""):
                session.mount(prefix, guard)
            try:
                response = session.request(method, self.start, stream=True, **options)
            except requests.TooManyRedirects:
                cause = f"redirects more than {_MOST_REDIRECTS} times"
                raise FetchFailed(self.start, cause) from None
            except ValueError:
                if not guard.last_url:
                    raise FetchFailed(self.start, "is not a valid address") from None
                raise LeadsAway(self.start, _NOT_HTTP) from None
        return response, guard.data


class _Session(requests.Session):
    def __init__(self) -> None:
        super().__init__()
        self.max_redirects = _MOST_REDIRECTS
        self.headers.update({"User-Agent": user_agent(), "Accept-Encoding": CODINGS})

    def get_redirect_target(self, resp: requests.Response) -> str | None:
        try:
            return super().get_redirect_target(resp)
        except UnicodeDecodeError:  # no UTF-8: send the same bytes back, as browsers do
            return quote(resp.headers["Location"], punctuation, "latin-1")


class _Guard(ContextAdapter):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit.context)
        self._visit = visit
        self._seconds_left = visit.policy.timeout
        self.last_url = ""
        self.data = b""

    def send(self, request: Any, *_: Any, **options: Any) -> requests.Response:  # type: ignore[override]
        visit, policy = self._visit, self._visit.policy
        url = self._redirect(request.url) if self.last_url else visit.start
        self.last_url, host = url, visit.host_of(url)
        options["timeout"] = min(_CONNECT_SECONDS, policy.silence), policy.silence
        with host.lock:  # waiting for our turn does not count against the time-out
            if visit.permit:
                visit.permit(url)
            deadline = time.monotonic() + self._seconds_left + host.pause(policy)
            send = partial(super().send, request, **options)
            response, self.data = self._persist(url, host, send, deadline)
            self._seconds_left = deadline - time.monotonic()
        return response

    def _redirect(self, target: str) -> str:
        start = self._visit.start
        try:
            scheme = parse_address(target).scheme
        except FetchFailed:
            raise LeadsAway(start, _NOT_HTTP) from None
        if not stays_on(target, start, self._visit.policy.hosts):
            raise LeadsAway(
                start,
                f"redirects to another host, {target}; give that address, "
                f"or list {site(target)} in the source's hosts",
            )
        if scheme == "http" and parse_address(self.last_url).scheme == "https":
            raise LeadsAway(start, f"redirects from https to plain http, {target}")
        return target

    def _persist(
        self, url: str, host: Host, send: Callable[[], requests.Response], deadline: float
    ) -> Answer:
        """Not urllib3's Retry, which is done before a body turns out empty or cut short."""
        policy, attempt = self._visit.policy, 0
        if host.given_up:
            raise Unreachable(url, host.given_up)
        while True:
            try:
                return self._attempt(url, host, send, deadline)
            except Temporary as failure:
                backoff = policy.backoff * 2**attempt * random.uniform(1, 1.25)
                wait = max(failure.retry_after or 0, min(backoff, LONGEST_WAIT))
                attempt += 1
                no_time = wait > min(LONGEST_WAIT, deadline - time.monotonic())
                if attempt <= policy.retries and not no_time:
                    self._visit.stopped.wait(wait)
                    continue
                cause = failure.cause + (f" ({attempt} attempts)" if attempt > 1 else "")
                if failure.retry_after and no_time:
                    cause += f" and asks us to wait {failure.retry_after:.0f} s"
                if isinstance(failure, Unreachable):
                    host.given_up = cause
                last = type(failure)(url, cause)
                last.retry_after = failure.retry_after
                raise last from None

    def _attempt(
        self, url: str, host: Host, send: Callable[[], requests.Response], deadline: float
    ) -> Answer:
        visit = self._visit
        if visit.stopped.wait(host.pause(visit.policy)):
            raise FetchFailed(url, "not fetched: the run was stopped")
        ask = partial(exchange, url, send, visit.policy, deadline, visit.stopped.is_set)
        try:
            response, data = ask()
        except IncompleteChain:
            if not complete_chain(visit.context, url, visit.policy, self._issuer):
                raise
            response, data = ask()
        finally:
            host.last_request = time.monotonic()
        if visit.needs_body and response.status_code < 300 and (not data or data.isspace()):
            raise Temporary(url, "the server sent an empty answer")  # as MoSPI throttles
        return response, data

    def _issuer(self, url: str) -> bytes:
        policy = Policy(timeout=15, retries=0, max_bytes=SMALL_FILE)
        with _Session() as session:
            session.mount("https://", ContextAdapter(self._visit.context))
            # Closed at once, or requests would read a redirect's body without a cap.
            session.hooks["response"] = [lambda r, **_: r.close() if r.is_redirect else None]
            send = partial(session.get, url, stream=True, allow_redirects=False, timeout=15)
            return exchange(url, send, policy, time.monotonic() + policy.timeout)[1]


def user_agent() -> str:
    try:
        release = version(ROBOT)
    except PackageNotFoundError:
        release = "0"
    return f"{ROBOT}/{release} (automated; reads tariff orders and price indices)"
