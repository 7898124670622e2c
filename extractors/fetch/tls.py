"""TLS for badly configured servers, with verification always on.

A server that sends only its own certificate names its issuer's address in it. We fetch the
missing issuers, as browsers do, and keep them only if their signatures lead to a trusted root.
"""

import ipaddress
import os
import socket
import ssl
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7
from requests.adapters import HTTPAdapter
from requests.utils import DEFAULT_CA_BUNDLE_PATH

from extractors.fetch.addresses import parse_address
from extractors.fetch.model import FetchFailed, Policy

_LEGACY_SERVER_CONNECT = 0x4  # ssl.OP_LEGACY_SERVER_CONNECT, which has a name from Python 3.12
_LONGEST_CHAIN = 4


class ContextAdapter(HTTPAdapter):
    """Makes requests use our context, directly and through a proxy."""

    def __init__(self, context: ssl.SSLContext) -> None:
        super().__init__()
        self._context = context

    def build_connection_pool_key_attributes(
        self, request: Any, verify: Any, cert: Any = None
    ) -> Any:
        host, pool = super().build_connection_pool_key_attributes(request, True, cert)
        return host, {**pool, "ssl_context": self._context}

    def cert_verify(self, conn: Any, url: Any, verify: Any, cert: Any) -> None:
        conn.cert_reqs = "CERT_REQUIRED"  # the roots are in the context already


def verifying_context(policy: Policy) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    # A fetched issuer must never end a chain; only a root may.
    context.verify_flags &= ~ssl.VERIFY_X509_PARTIAL_CHAIN
    bundle = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE")
    if not bundle:
        context.load_default_certs()
    _trust(context, Path(bundle or DEFAULT_CA_BUNDLE_PATH))
    if policy.ca_file:
        _trust(context, policy.ca_file)
    if policy.legacy_tls:
        context.options |= _LEGACY_SERVER_CONNECT
    return context


def _trust(context: ssl.SSLContext, path: Path) -> None:
    try:
        if path.is_dir():
            context.load_verify_locations(capath=path)
        elif (data := path.read_bytes()).startswith(b"\x30\x82"):  # DER, as Windows exports it
            context.load_verify_locations(cadata=data)
        else:
            context.load_verify_locations(cafile=path)
    except ssl.SSLError:
        raise FetchFailed(str(path), "holds no certificate in PEM or DER form") from None
    except OSError as error:
        raise FetchFailed(str(path), f"the CA file cannot be read: {error.strerror}") from None


def complete_chain(
    context: ssl.SSLContext, url: str, policy: Policy, download: Callable[[str], bytes]
) -> bool:
    """Adds the issuers that the server leaves out. False where they lead to no trusted root."""
    parts = parse_address(url)
    host = str(parts.host).strip("[]")
    roots = _roots(context)
    with suppress(OSError, ValueError, FetchFailed):
        last, issuers = _presented(host, parts.port or 443, policy), list[x509.Certificate]()
        while len(issuers) < _LONGEST_CHAIN and (issuer := _issuer(last, host, download)):
            issuers.append(issuer)
            if any(_signed_by(issuer, root) for root in roots):
                context.load_verify_locations(
                    cadata=b"".join(found.public_bytes(Encoding.DER) for found in issuers)
                )
                return True
            last = issuer
    return False


def _presented(host: str, port: int, policy: Policy) -> x509.Certificate:
    """Reads the server's certificate. No request is sent on this connection."""
    reader = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    reader.check_hostname = False
    reader.verify_mode = ssl.CERT_NONE
    if policy.legacy_tls:
        reader.options |= _LEGACY_SERVER_CONNECT
    with (
        socket.create_connection((host, port), min(policy.silence, policy.timeout)) as plain,
        reader.wrap_socket(plain, server_hostname=host) as secured,
    ):
        return x509.load_der_x509_certificate(secured.getpeercert(binary_form=True) or b"")


def _issuer(
    certificate: x509.Certificate, host: str, download: Callable[[str], bytes]
) -> x509.Certificate | None:
    try:
        access = certificate.extensions.get_extension_for_class(x509.AuthorityInformationAccess)
    except x509.ExtensionNotFound:
        return None
    addresses = [
        str(entry.access_location.value)
        for entry in access.value
        if entry.access_method == x509.AuthorityInformationAccessOID.CA_ISSUERS
    ]
    for address in addresses[:3]:
        with suppress(FetchFailed, OSError):
            # The certificate is not yet verified, so it may not send us into the local network.
            target = str(parse_address(address).host).strip("[]")
            if target == host or _is_public(target):
                for candidate in _certificates(download(address)):
                    if _signed_by(certificate, candidate):
                        return candidate
    return None


def _is_public(host: str) -> bool:
    found = socket.getaddrinfo(host, None)
    return all(ipaddress.ip_address(entry[4][0]).is_global for entry in found)


def _certificates(data: bytes) -> list[x509.Certificate]:
    with suppress(ValueError):
        return [x509.load_der_x509_certificate(data)]
    with suppress(ValueError):
        return x509.load_pem_x509_certificates(data)
    with suppress(ValueError, UnsupportedAlgorithm):
        return pkcs7.load_der_pkcs7_certificates(data)
    return []


def _roots(context: ssl.SSLContext) -> list[x509.Certificate]:
    with warnings.catch_warnings(action="ignore"):  # some old roots have negative serial numbers
        return [root for der in context.get_ca_certs(True) for root in _certificates(der)]


def _signed_by(certificate: x509.Certificate, issuer: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (ValueError, TypeError, InvalidSignature, UnsupportedAlgorithm):
        return False
    return True
