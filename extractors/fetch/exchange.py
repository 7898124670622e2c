"""One request and its whole answer, within a deadline and a size cap."""

import threading
import time
import zlib
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress

import requests
import urllib3

from extractors.fetch.failures import CUT_SHORT, in_plain_words, refusal
from extractors.fetch.model import FetchFailed, Policy, Temporary

Answer = tuple[requests.Response, bytes]  # the response is closed
CODINGS = "gzip, deflate"
_GZIP = b"\x1f\x8b"


def exchange(
    url: str,
    send: Callable[[], requests.Response],
    policy: Policy,
    deadline: float,
    stopped: Callable[[], bool] = lambda: False,
) -> Answer:
    """Gives a success, a redirect or "not modified". Only a success has its body read."""
    outcome: Future[Answer] = Future()

    def work() -> None:
        try:
            with send() as response:
                data = _body(url, response, policy, deadline)
            outcome.set_result((response, data))
        except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
            outcome.set_exception(in_plain_words(url, error))
        except Exception as error:
            outcome.set_exception(error)

    # Socket time-outs bound neither a name look-up nor headers that arrive a byte at a time.
    threading.Thread(target=work, daemon=True).start()
    while time.monotonic() < deadline and not stopped():
        with suppress(TimeoutError):
            return outcome.result(0.1)
    raise _too_slow(url, policy)


def _body(url: str, response: requests.Response, policy: Policy, deadline: float) -> bytes:
    if response.status_code == 304 or response.is_redirect:
        return b""
    if not 200 <= response.status_code < 300 or response.status_code == 206:
        raise refusal(url, response)
    _hold_to_cap(url, response.raw.length_remaining or 0, policy)
    received = bytearray()
    while chunk := response.raw.read1(1 << 16, decode_content=False):
        received += chunk
        _hold_to_cap(url, len(received), policy)
        if time.monotonic() > deadline:
            raise _too_slow(url, policy)
    data = bytes(received)
    for coding in reversed(response.headers.get("Content-Encoding", "").lower().split(",")):
        if data and coding.strip() in ("gzip", "x-gzip", "deflate"):
            data = _unpacked(url, data, policy)
    return data


def _unpacked(url: str, packed: bytes, policy: Policy) -> bytes:
    """Not left to urllib3, which takes a stream that lacks its end for a whole one."""
    data = bytearray()
    has_header = packed.startswith(_GZIP) or (packed[0] & 15 == 8)
    while True:
        stream = zlib.decompressobj(32 + zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
        try:
            data += stream.decompress(packed, policy.max_bytes + 1 - len(data))
        except zlib.error:
            raise Temporary(url, "the compressed answer is damaged") from None
        _hold_to_cap(url, len(data), policy)
        if not stream.eof:
            raise Temporary(url, CUT_SHORT)
        packed = stream.unused_data
        if not packed or not _GZIP.startswith(packed[:2]):  # no further member follows
            return bytes(data)


def _hold_to_cap(url: str, size: int, policy: Policy) -> None:
    if size > policy.max_bytes:
        raise FetchFailed(url, f"is larger than the limit of {policy.max_bytes / 1e6:g} MB")


def _too_slow(url: str, policy: Policy) -> FetchFailed:
    return FetchFailed(url, f"timed out: no whole answer within {policy.timeout:g} s")
