"""A polite client: robots.txt, a pace for each host, bounded retries, conditional requests."""

import json
import ssl
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

from protego import Protego

from extractors.fetch.addresses import file_name, origin, parse_address, site
from extractors.fetch.model import (
    Download,
    FetchFailed,
    Forbidden,
    Missing,
    Policy,
    Validators,
    offline_by_environment,
)
from extractors.fetch.session import LONGEST_WAIT, ROBOT, SMALL_FILE, Host, LeadsAway, Visit
from extractors.fetch.tls import verifying_context

_DEFAULT = Policy()
_Trust = tuple[Path | None, bool]


def fetch(url: str, *, offline: bool = False, policy: Policy = _DEFAULT) -> Download:
    """One address, fetched whole. Raises `FetchFailed`, which is a `Refused`."""
    return Fetcher(offline=offline).get(url, policy)


class Fetcher:
    """Serves one run. Threads may share it; different hosts are fetched side by side."""

    def __init__(self, *, offline: bool = False) -> None:
        self.offline = offline or offline_by_environment()
        self._hosts: dict[str, Host] = {}
        self._robots: dict[tuple[str, _Trust], Protego | FetchFailed] = {}
        self._contexts: dict[_Trust, ssl.SSLContext] = {}
        self._lock = threading.Lock()
        self._closed = threading.Event()

    def close(self) -> None:
        """Ends every thread's waiting, so that an interrupted run need not sit out its sources."""
        self._closed.set()

    def get(self, url: str, policy: Policy = _DEFAULT) -> Download:
        download = self.get_if_changed(url, policy, Validators())
        assert download
        return download

    def get_if_changed(self, url: str, policy: Policy, held: Validators) -> Download | None:
        """None where the server says that what we hold is current."""
        conditions = {"If-None-Match": held.etag, "If-Modified-Since": held.last_modified}
        visit = self._visit(
            url, policy, permit=lambda each: self._obey_robots(each, policy), needs_body=True
        )
        response, data = visit.request("GET", headers=conditions)
        if response.status_code == 304 and any(conditions.values()):
            return None
        if not data:
            raise FetchFailed(url, f"the server answered {response.status_code} to a plain request")
        final, headers = response.url if response.history else url, response.headers
        name = file_name(final, headers.get("Content-Disposition", ""))
        return Download(
            final, name, data, Validators(headers.get("ETag"), headers.get("Last-Modified"))
        )

    def post_json(self, url: str, payload: object, policy: Policy = _DEFAULT) -> None:
        body, headers = json.dumps(payload), {"Content-Type": "application/json"}
        visit = self._visit(url, policy)
        response, _ = visit.request("POST", data=body, headers=headers, allow_redirects=False)
        if response.status_code >= 300:
            raise FetchFailed(url, "redirects elsewhere; give the final address")

    def _visit(self, url: str, policy: Policy, **how: Any) -> Visit:
        parse_address(url)
        if self.offline:
            raise FetchFailed(url, "not fetched: --offline or TARIFF_AUDIT_OFFLINE forbids it")
        trust = policy.ca_file, policy.legacy_tls
        with self._lock:
            if trust not in self._contexts:
                self._contexts[trust] = verifying_context(policy)
        return Visit(url, policy, self._contexts[trust], self._host, self._closed, **how)

    def _host(self, url: str) -> Host:
        with self._lock:
            return self._hosts.setdefault(site(url), Host())

    def _obey_robots(self, url: str, policy: Policy) -> None:
        key = origin(url), (policy.ca_file, policy.legacy_tls)
        if key not in self._robots:
            self._robots[key] = self._read_robots(f"{origin(url)}/robots.txt", policy)
        rules = self._robots[key]
        if isinstance(rules, FetchFailed):
            raise type(rules)(url, rules.cause)
        if not rules.can_fetch(url, ROBOT):
            raise Forbidden(url, "the site's robots.txt forbids it; save the file by hand")
        self._host(url).crawl_delay = min(rules.crawl_delay(ROBOT) or 0, LONGEST_WAIT)

    def _read_robots(self, url: str, policy: Policy) -> Protego | FetchFailed:
        """As RFC 9309 has it: no file allows everything, and a failing server allows nothing."""
        try:
            _, data = self._visit(url, replace(policy, max_bytes=SMALL_FILE)).request("GET")
        except (Missing, LeadsAway):
            return Protego.parse("")
        except FetchFailed as failure:
            if failure.cause.startswith("the server answered"):
                return FetchFailed(url, f"for robots.txt {failure.cause}")
            return failure
        return Protego.parse(data.decode("utf-8-sig", "replace"))
