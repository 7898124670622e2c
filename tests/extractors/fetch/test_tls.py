"""Real handshakes on loopback, with authorities made for the test."""

import ipaddress
import ssl
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from extractors.fetch.client import fetch
from extractors.fetch.model import FetchFailed, Policy
from tests.extractors.fetch.legacy_server import legacy_server
from tests.mock_site import Site, answer


@dataclass
class Holder:
    certificate: x509.Certificate
    key: ec.EllipticCurvePrivateKey

    @property
    def der(self):
        return self.certificate.public_bytes(Encoding.DER)

    @property
    def pem(self):
        return self.certificate.public_bytes(Encoding.PEM)


def issue(name, by=None, *, issuer_at=None, address=None, days=30):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    builder = x509.CertificateBuilder(
        by.certificate.subject if by else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        now - timedelta(days=9),
        now + timedelta(days=days),
    ).add_extension(x509.BasicConstraints(address is None, None), True)
    if address:
        names = [x509.IPAddress(ipaddress.ip_address(address))]
        builder = builder.add_extension(x509.SubjectAlternativeName(names), False)
    if issuer_at:
        where = x509.AccessDescription(
            x509.AuthorityInformationAccessOID.CA_ISSUERS, x509.UniformResourceIdentifier(issuer_at)
        )
        builder = builder.add_extension(x509.AuthorityInformationAccess([where]), False)
    return Holder(builder.sign(by.key if by else key, hashes.SHA256()), key)


@pytest.fixture
def root():
    return issue("Root")


@pytest.fixture
def trusting(root, tmp_path):
    (tmp_path / "root.pem").write_bytes(root.pem)
    return Policy(delay=0, retries=0, ca_file=tmp_path / "root.pem")


@pytest.fixture
def server_context(tmp_path):
    def make(leaf):
        key = leaf.key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
        (tmp_path / "leaf.pem").write_bytes(leaf.pem + key)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(tmp_path / "leaf.pem")
        return context

    return make


@pytest.fixture
def secure(server_context):
    @contextmanager
    def serve(leaf):
        with Site(server_context(leaf)) as site:
            site.pages["/a"] = "ok"
            yield site

    return serve


def test_a_private_root_needs_the_sources_ca_file(secure, root, trusting):
    with secure(issue("leaf", root, address="127.0.0.1")) as site:
        assert fetch(site.url + "/a", policy=trusting).data == b"ok"
        trusting.ca_file.write_bytes(root.der)
        assert fetch(site.url + "/a", policy=trusting).data == b"ok"
        with pytest.raises(FetchFailed, match=r"cannot be verified.*ca_file"):
            fetch(site.url + "/a", policy=replace(trusting, ca_file=None))


def test_a_ca_file_without_a_certificate_is_named(site, trusting):
    trusting.ca_file.write_text("not a certificate")
    with pytest.raises(FetchFailed, match=r"root\.pem: holds no certificate"):
        fetch(site.url + "/a", policy=trusting)


def test_missing_issuers_are_fetched(secure, site, root, trusting):
    upper = issue("Upper", root)
    lower = issue("Lower", upper, issuer_at=site.url + "/upper.pem")
    site.pages |= {"/upper.pem": upper.pem, "/lower.cer": lower.der}
    leaf = issue("leaf", lower, address="127.0.0.1", issuer_at=site.url + "/lower.cer")
    with secure(leaf) as server:
        assert fetch(server.url + "/a", policy=trusting).data == b"ok"
    assert [request.path for request in site.requests] == ["/lower.cer", "/upper.pem"]


def test_a_fetched_root_is_never_trusted(secure, site, trusting):
    stranger = issue("Root")  # the trusted root's name, with another key
    middle = issue("Middle", stranger, issuer_at=site.url + "/root.cer")
    site.pages |= {"/root.cer": stranger.der, "/middle.cer": middle.der}
    leaf = issue("leaf", middle, address="127.0.0.1", issuer_at=site.url + "/middle.cer")
    with secure(leaf) as server, pytest.raises(FetchFailed, match="cannot be verified"):
        fetch(server.url + "/a", policy=trusting)
    assert site.asked("/root.cer") and server.requests == []


def test_a_certificate_does_not_lead_us_to_another_local_name(secure, site, root, trusting):
    middle = issue("Middle", root)
    site.pages["/middle.cer"] = middle.der
    elsewhere = site.url.replace("127.0.0.1", "localhost") + "/middle.cer"
    with (
        secure(issue("leaf", middle, address="127.0.0.1", issuer_at=elsewhere)) as server,
        pytest.raises(FetchFailed, match="cannot be verified"),
    ):
        fetch(server.url + "/a", policy=trusting)
    assert site.requests == []


@pytest.mark.parametrize(
    ("address", "days", "cause"), [("127.0.0.9", 30, "mismatch"), ("127.0.0.1", -1, "expired")]
)
def test_a_completed_chain_is_still_verified(secure, site, root, trusting, address, days, cause):
    middle = issue("Middle", root)
    site.pages["/middle.cer"] = middle.der
    leaf = issue("leaf", middle, address=address, days=days, issuer_at=site.url + "/middle.cer")
    with secure(leaf) as server, pytest.raises(FetchFailed, match=cause):
        fetch(server.url + "/a", policy=trusting)
    assert server.requests == []


def test_a_redirect_does_not_drop_to_plain_http(secure, site, root, trusting):
    with secure(issue("leaf", root, address="127.0.0.1")) as server:
        server.pages["/a"] = answer(302, Location=site.url)
        with pytest.raises(FetchFailed, match="plain http"):
            fetch(server.url + "/a", policy=replace(trusting, hosts=(site.host,)))


def test_legacy_renegotiation_is_opt_in_and_still_verified(root, trusting):
    leaf, legacy = issue("leaf", root, address="127.0.0.1"), replace(trusting, legacy_tls=True)
    with legacy_server(leaf.der, leaf.key) as url:
        with pytest.raises(FetchFailed, match="set legacy_tls = true"):
            fetch(url + "/a", policy=trusting)
        assert fetch(url + "/a", policy=legacy).data == b"ok"
        with pytest.raises(FetchFailed, match="cannot be verified"):
            fetch(url + "/a", policy=replace(legacy, ca_file=None))
