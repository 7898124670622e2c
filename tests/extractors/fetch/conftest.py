import pytest

from tests.mock_site import Site


@pytest.fixture(autouse=True)
def online(monkeypatch):
    monkeypatch.delenv("TARIFF_AUDIT_OFFLINE")
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")


@pytest.fixture
def site():
    with Site() as site:
        yield site
