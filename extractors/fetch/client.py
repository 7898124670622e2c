"""A polite client: robots.txt, a pace for each host, bounded retries, conditional requests."""

import json
import random
import ssl
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import urljoin

from protego import Protego

from extractors.fetch.addresses import file_name, origin, parse_address, site, stays_on
from extractors.fetch.exchange import (
    REDIRECTS,
    ROBOT,
    Answer,
    IncompleteChain,
    exchange,
    open_session,
)
from extractors.fetch.model import (
    Download,
    FetchFailed,
    Forbidden,
    Missing,
    Policy,
    Temporary,
    Unreachable,
    Validators,
    offline_by_environment,
)
from extractors.fetch.tls import complete_chain, verifying_context

_MOST_REDIRECTS = 8
_LONGEST_WAIT = 60.0  # seconds; a server that asks for more is left until the next run
_SMALL_FILE = 2_000_000  # the cap for robots.txt and certificates
_DEFAULT = Policy()

_Trust = tuple[Path | None, bool]


def fetch(url: str, *, offline: bool = False, policy: Policy = _DEFAULT) -> Download:
    """One address, fetched whole. Raises `FetchFailed`, which is a `Refused`."""
    return Fetcher(offline=offline).get(url, policy)


@dataclass
class _Host:
    """What we have learnt of a host in this run. One request is under way at a time."""

    lock: threading.RLock = field(default_factory=threading.RLock)
    last_request: float = float("-inf")
    crawl_delay: float = 0.0
    given_up: str = ""  # why no more requests go to it
    robots: dict[tuple[str, _Trust], Protego | FetchFailed] = field(default_factory=dict)


class Fetcher:
    """Serves one run. Threads may share it; different hosts are fetched side by side."""

    def __init__(self, *, offline: bool = False) -> None:
        self.offline = offline or offline_by_environment()
        self._hosts: dict[str, _Host] = {}
        self._contexts: dict[_Trust, ssl.SSLContext] = {}
        self._lock = threading.Lock()
        self._closed = threading.Event()

    def close(self) -> None:
        """Ends every thread's waiting, so that an interrupted run need not sit out its sources."""
        self._closed.set()

    def get(self, url: str, policy: Policy = _DEFAULT) -> Download:
        download = self.get_if_changed(url, policy, Validators())
        if download is None:
            raise FetchFailed(url, 'the server answered "not modified" to a plain request')
        return download

    def get_if_changed(self, url: str, policy: Policy, held: Validators) -> Download | None:
        """None where the server says that what we hold is current."""
        conditions = {"If-None-Match": held.etag, "If-Modified-Since": held.last_modified}
        headers = {name: value for name, value in conditions.items() if value}
        final, answer = self._follow(url, policy, headers, ask_robots=True)
        if answer.status == 304 and headers:
            return None
        if not answer.data:
            raise FetchFailed(url, "the server sent an empty answer")
        return Download(
            final,
            file_name(final, answer.headers.get("Content-Disposition", "")),
            answer.data,
            Validators(answer.headers.get("ETag"), answer.headers.get("Last-Modified")),
        )

    def post_json(self, url: str, payload: object, policy: Policy = _DEFAULT) -> None:
        headers, body = {"Content-Type": "application/json"}, json.dumps(payload).encode()
        answer = self._persist(url, policy, headers, time.monotonic() + policy.timeout, body)
        if answer.status >= 300:
            raise FetchFailed(url, "redirects elsewhere; give the final address")

    def _follow(
        self, start: str, policy: Policy, headers: Mapping[str, str], *, ask_robots: bool
    ) -> tuple[str, Answer]:
        url, left = start, policy.timeout
        for _ in range(_MOST_REDIRECTS + 1):
            with self._host(url).lock:  # waiting for our turn does not count against the time-out
                if ask_robots:
                    self._obey_robots(url, policy)
                deadline = time.monotonic() + left + self._pause(url, policy)
                answer = self._persist(url, policy, headers, deadline)
                left = deadline - time.monotonic()
            if answer.status not in REDIRECTS:
                return url, answer
            url = _redirect(start, url, answer.headers.get("Location", ""), policy)
        raise FetchFailed(start, f"redirects more than {_MOST_REDIRECTS} times")

    def _persist(
        self,
        url: str,
        policy: Policy,
        headers: Mapping[str, str],
        deadline: float,
        body: bytes | None = None,
    ) -> Answer:
        """One request, repeated while the failure is temporary and time is left."""
        host, attempt = self._host(url), 0
        if self.offline:
            raise FetchFailed(url, "not fetched: --offline or TARIFF_AUDIT_OFFLINE forbids it")
        if host.given_up:
            raise Unreachable(url, host.given_up)
        while True:
            try:
                return self._send(url, policy, headers, deadline, body)
            except Temporary as failure:
                backoff = policy.backoff * 2**attempt * random.uniform(1, 1.25)
                wait = max(failure.retry_after or 0, min(backoff, _LONGEST_WAIT))
                attempt += 1
                no_time = wait > min(_LONGEST_WAIT, deadline - time.monotonic())
                if attempt <= policy.retries and not no_time:
                    self._closed.wait(wait)
                    continue
                cause = failure.cause + (f" ({attempt} attempts)" if attempt > 1 else "")
                if failure.retry_after and no_time:
                    cause += f" and asks us to wait {failure.retry_after:.0f} s"
                if isinstance(failure, Unreachable):
                    host.given_up = cause
                last = type(failure)(url, cause)
                last.retry_after = failure.retry_after
                raise last from None

    def _send(
        self,
        url: str,
        policy: Policy,
        headers: Mapping[str, str],
        deadline: float,
        body: bytes | None,
    ) -> Answer:
        context = self._context(policy)
        if self._closed.wait(self._pause(url, policy)):
            raise FetchFailed(url, "not fetched: the run was stopped")
        try:
            with open_session(context) as session:
                request = session, url, headers, policy, deadline, body, self._closed.is_set
                try:
                    return exchange(*request)
                except IncompleteChain:
                    if not complete_chain(context, url, policy, lambda at: _issuer(at, context)):
                        raise
                    return exchange(*request)
        finally:
            self._host(url).last_request = time.monotonic()

    def _pause(self, url: str, policy: Policy) -> float:
        host = self._host(url)
        return max(host.last_request + max(policy.delay, host.crawl_delay) - time.monotonic(), 0)

    def _obey_robots(self, url: str, policy: Policy) -> None:
        host, key = self._host(url), (origin(url), (policy.ca_file, policy.legacy_tls))
        if key not in host.robots:
            host.robots[key] = self._read_robots(f"{origin(url)}/robots.txt", policy)
        rules = host.robots[key]
        if isinstance(rules, FetchFailed):
            raise type(rules)(url, rules.cause)
        if not rules.can_fetch(url, ROBOT):
            raise Forbidden(url, "the site's robots.txt forbids it; save the file by hand")
        host.crawl_delay = min(rules.crawl_delay(ROBOT) or 0, _LONGEST_WAIT)

    def _read_robots(self, url: str, policy: Policy) -> Protego | FetchFailed:
        """As RFC 9309 has it: no file allows everything, and a failing server allows nothing."""
        try:
            _, answer = self._follow(
                url, replace(policy, max_bytes=_SMALL_FILE), {}, ask_robots=False
            )
        except (Missing, _LeadsAway):
            return Protego.parse("")
        except FetchFailed as failure:
            if failure.cause.startswith("the server answered"):
                return FetchFailed(url, f"for robots.txt {failure.cause}")
            if failure.name == str(policy.ca_file):
                return FetchFailed(url, str(failure))
            return failure
        return Protego.parse(answer.data.decode("utf-8-sig", "replace"))

    def _host(self, url: str) -> _Host:
        with self._lock:
            return self._hosts.setdefault(site(url), _Host())

    def _context(self, policy: Policy) -> ssl.SSLContext:
        key = (policy.ca_file, policy.legacy_tls)
        with self._lock:
            if key not in self._contexts:
                self._contexts[key] = verifying_context(policy)
            return self._contexts[key]


class _LeadsAway(FetchFailed):
    """A redirect that we do not follow."""


def _redirect(start: str, url: str, location: str, policy: Policy) -> str:
    try:
        target = urljoin(url, location.strip())
        scheme = parse_address(target).scheme
    except (ValueError, FetchFailed):
        raise _LeadsAway(start, "redirects to something that is not an http(s) address") from None
    if not stays_on(target, start, policy.hosts):
        raise _LeadsAway(
            start,
            f"redirects to another host, {target}; give that address, "
            f"or list {site(target)} in the source's hosts",
        )
    if scheme == "http" and parse_address(url).scheme == "https":
        raise _LeadsAway(start, f"redirects from https to plain http, {target}")
    return target


def _issuer(url: str, context: ssl.SSLContext) -> bytes:
    policy = Policy(timeout=15, max_bytes=_SMALL_FILE)
    with open_session(context) as session:
        return exchange(session, url, {}, policy, time.monotonic() + policy.timeout).data
