import os
import subprocess

import pytest
import requests

from tests.flows.nightly.support import BIN, Desk, eventually, stopping
from tests.mock_site import Site, closed_port


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    """A real server, as a user starts it. Gives the environment that points at it."""
    folder = tmp_path_factory.mktemp("prefect")
    with closed_port() as free:
        port = free.getsockname()[1]
    settings = {
        "PREFECT_HOME": str(folder),
        "PREFECT_API_URL": f"http://127.0.0.1:{port}/api",
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "PREFECT_SERVER_UI_ENABLED": "false",
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "DO_NOT_TRACK": "1",
        "no_proxy": "127.0.0.1,localhost",
    }
    command = [BIN / "prefect", "server", "start", "--host", "127.0.0.1", "--port", str(port)]
    ours = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    with stopping(command, folder / "server.log", env=ours | settings, cwd=folder) as server:

        def healthy():
            if server.poll() is not None:
                raise subprocess.SubprocessError((folder / "server.log").read_text())
            try:
                return requests.get(f"{settings['PREFECT_API_URL']}/health", timeout=5).ok
            except OSError:
                return False

        eventually(healthy)
        yield settings


@pytest.fixture
def site():
    with Site() as site:
        yield site


@pytest.fixture
def desk(tmp_path, site, monkeypatch):
    """A data folder and a mock site, with none of the user's Prefect settings."""
    for name in list(os.environ):
        if name.startswith(("PREFECT_", "TARIFF_AUDIT_")):
            monkeypatch.delenv(name)
    desk = Desk(tmp_path, site)
    desk.list_sources(desk.source("mclr"))  # so that no test can reach the built-in sources
    monkeypatch.setenv("TARIFF_AUDIT_HOME", str(desk.home))
    monkeypatch.setenv("TARIFF_AUDIT_SOURCES", str(desk.sources))
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path / "prefect"))
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
    return desk


@pytest.fixture
def served(desk, prefect_server, monkeypatch):
    """The same, reporting to the shared server."""
    for name, value in prefect_server.items():
        monkeypatch.setenv(name, value)
    return desk
