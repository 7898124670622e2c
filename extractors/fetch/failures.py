"""Says in plain words why a request failed, as a type that tells whether to try again."""

import socket
import ssl
from collections.abc import Iterator
from http.client import responses

import requests
import urllib3

from extractors.fetch.model import FetchFailed, Missing, Temporary, Unreachable

_WORTH_A_RETRY = frozenset({408, 425, 429, 500, 502, 503, 504})
_NO_ISSUER = frozenset({2, 20, 21})  # OpenSSL's codes for a chain with a link missing
_NAME_A_CA = "if you trust its authority, name that certificate as the source's ca_file"
CUT_SHORT = "the connection broke before the answer was whole"


class IncompleteChain(FetchFailed):
    """The certificate's issuer is unknown, perhaps only because the server leaves it out."""


def refusal(url: str, response: requests.Response) -> FetchFailed:
    status = response.status_code
    cause = f"the server answered {status} {responses.get(status, '')}".rstrip()
    if status not in _WORTH_A_RETRY:
        return Missing(url, cause) if 400 <= status < 500 else FetchFailed(url, cause)
    failure = Temporary(url, cause)
    failure.retry_after = retry_after(response.headers.get("Retry-After", ""))
    return failure


def retry_after(header: str) -> float | None:
    """Seconds to wait, from a count of seconds or a date."""
    try:
        return urllib3.Retry(retry_after_max=10**9).parse_retry_after(header)
    except (urllib3.exceptions.InvalidHeader, ValueError):
        return None


def in_plain_words(url: str, error: BaseException) -> FetchFailed:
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
        return Temporary(url, CUT_SHORT)
    return FetchFailed(url, f"could not be fetched ({causes[-1]})")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """requests and urllib3 wrap the real error in several layers, not always by chaining."""
    for _ in range(10):
        if error is None:
            return
        yield error
        inner = (getattr(error, "reason", None), *error.args, error.__cause__, error.__context__)
        error = next((found for found in inner if isinstance(found, BaseException)), None)
