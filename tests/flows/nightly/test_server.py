import os
import socket
import sys
from pathlib import Path

import pytest

from extractors.errors import Refused
from flows.nightly import server
from tests.flows.nightly.support import eventually, stopping

HOLD = """
import os, time
from pathlib import Path
from flows.nightly.server import server_for_one_run
with server_for_one_run(Path(os.environ["TARIFF_AUDIT_HOME"]), True, print) as wait:
    wait()
    print(os.environ["PREFECT_API_URL"], os.environ["PREFECT_HOME"], "up", flush=True)
    time.sleep(900)
"""


def test_a_killed_command_leaves_no_server_behind(desk):
    log = desk.folder / "log"
    with stopping([sys.executable, "-c", HOLD], log) as process:
        eventually(lambda: "up\n" in log.read_text() or process.poll() is not None)
        url, folder, _ = log.read_text().split()
        assert server.answers(url)
        process.kill()
        eventually(lambda: not server.answers(url) and not Path(folder).exists())


def test_the_environment_names_a_server_before_the_profile_does(desk, monkeypatch):
    assert server.configured_url() is None
    (home := desk.folder / "prefect").mkdir()
    (home / "profiles.toml").write_text("active = [")
    assert server.configured_url() is None
    (home / "profiles.toml").write_text('active = "a"\n[profiles.a]\nPREFECT_API_URL = "one/"')
    assert server.configured_url() == "one"
    monkeypatch.setenv("PREFECT_API_URL", "two")
    assert server.configured_url() == "two"


def test_our_own_server_gets_no_setting_of_the_users_and_no_telemetry(desk, monkeypatch):
    monkeypatch.setenv("PREFECT_LOGGING_LEVEL", "DEBUG")
    with server.reporting_to("", desk.folder):
        assert "PREFECT_LOGGING_LEVEL" not in os.environ
        assert os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] == "false"
        assert os.environ["DO_NOT_TRACK"] == "1"
    assert os.environ["PREFECT_LOGGING_LEVEL"] == "DEBUG"


def test_a_port_in_use_is_named(desk):
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        pytest.raises(Refused, match="choose another with --port"),
        server.lasting_server(desk.home, taken.getsockname()[1]),
    ):
        pass
