"""Finds or starts the Prefect server of a command, and points the environment at it."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import requests
from filelock import FileLock, Timeout

from extractors.errors import Refused
from flows.nightly import NO_TELEMETRY
from warehouse.errors import StorageError

Wait = Callable[[], None]
_START_SECONDS = 300
_USUAL_PORT = 4200
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def configured_url() -> str | None:
    """The server named by PREFECT_API_URL, or by the user's active Prefect profile."""
    return (_user_settings().get("PREFECT_API_URL") or "").rstrip("/") or None


def _user_settings() -> dict[str, str]:
    home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser()
    profile = {}
    with suppress(OSError, ValueError, KeyError, TypeError):
        file = Path(os.environ.get("PREFECT_PROFILES_PATH") or home / "profiles.toml")
        profiles = tomllib.loads(file.read_text("utf-8"))
        profile = dict(
            profiles["profiles"][os.environ.get("PREFECT_PROFILE") or profiles["active"]]
        )
    return {key: str(value) for key, value in profile.items()} | dict(os.environ)


def is_local(url: str) -> bool:
    with suppress(ValueError):
        return urlsplit(url).hostname in _LOOPBACK
    return False


def answers(url: str, settings: Mapping[str, str] | None = None) -> bool:
    """Whether a Prefect server is there, and lets us in."""
    settings = _user_settings() if settings is None else settings
    with requests.Session() as session, suppress(OSError, ValueError):
        session.trust_env = not is_local(url)
        if key := settings.get("PREFECT_API_KEY"):
            session.headers["Authorization"] = f"Bearer {key}"
        elif login := settings.get("PREFECT_API_AUTH_STRING"):
            user, _, password = login.partition(":")
            session.auth = (user, password)
        reply = session.post(
            f"{url}/flows/count",
            json={},
            timeout=(3, 15),
            verify=settings.get("PREFECT_API_SSL_CERT_FILE") or True,
        )
        return reply.ok and isinstance(reply.json(), int)
    return False


@contextmanager
def server_for_one_run(home: Path, offline: bool, warn: Callable[[str], None]) -> Iterator[Wait]:
    """The configured server, or that of `serve`, or else a temporary one.

    Gives a function that waits until the server is up, so that Prefect can be imported meanwhile.
    """
    url = configured_url()
    if url and (is_local(url) or not offline):
        if answers(url):
            with reporting_to(url):
                yield lambda: None
            return
        warn(f"the Prefect server at {url} does not answer; this run will not appear there")
    with tempfile.TemporaryDirectory(prefix="tariff-audit-", ignore_cleanup_errors=True) as folder:
        if served := _served_url(home):
            with reporting_to(served, Path(folder)):
                yield lambda: None
        else:
            with _child_server(Path(folder), 0, temporary=True) as (_, wait):
                yield wait


@contextmanager
def lasting_server(home: Path, port: int | None) -> Iterator[tuple[str, Wait]]:
    """A server with a scheduler and a dashboard, whose database stays in the data folder."""
    folder = home / "prefect"
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / "serve.lock")
    try:
        lock.acquire(timeout=1)
    except Timeout:
        raise Refused(str(home), "another tariff-audit serve is running on it") from None
    try:
        with _child_server(folder, _free_port() if port is None else port, temporary=False) as (
            url,
            wait,
        ):
            (folder / "url").write_text(url)
            yield url, wait
    finally:
        (folder / "url").unlink(missing_ok=True)
        lock.release()


def _free_port() -> int:
    """Prefect's usual port, or 0, which lets the system choose."""
    with suppress(OSError), socket.create_server(("127.0.0.1", _USUAL_PORT)):
        return _USUAL_PORT
    return 0


def _served_url(home: Path) -> str | None:
    with suppress(OSError, ValueError):
        url = (home / "prefect" / "url").read_text()
        try:
            with FileLock(home / "prefect" / "serve.lock", timeout=0):
                return None  # left by a server that was killed
        except Timeout:
            return url if is_local(url) and answers(url, {}) else None
    return None


@contextmanager
def reporting_to(url: str, own_home: Path | None = None) -> Iterator[None]:
    """With `own_home`, none of the user's Prefect settings apply: the server is ours."""
    before = dict(os.environ)
    if own_home:
        for name in before:
            if name.startswith("PREFECT_"):
                del os.environ[name]
        os.environ["PREFECT_HOME"] = str(own_home)
        os.environ["PREFECT_PROFILES_PATH"] = str(own_home / "profiles.toml")
    os.environ.update(NO_TELEMETRY, PREFECT_API_URL=url)
    if is_local(url):
        direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
        os.environ["no_proxy"] = ",".join(filter(None, (direct, "127.0.0.1", "localhost")))
    if not os.environ.get("TARIFF_AUDIT_DEBUG"):
        # The commands say what happened; Prefect's own log goes to its server only.
        os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


@contextmanager
def _child_server(folder: Path, port: int, *, temporary: bool) -> Iterator[tuple[str, Wait]]:
    log = folder / "server.log"
    with reporting_to("", folder), log.open("wb") as errors:
        child = subprocess.Popen(
            [
                *(sys.executable, "-m", "flows.nightly.server_process", str(port)),
                "temporary" if temporary else "lasting",
            ],
            cwd=folder,  # Prefect would read a .env or prefect.toml in the user's folder
            env=_server_environment(temporary),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            start_new_session=True,  # Ctrl-C is for us: runs must report before the server stops
        )
    assert child.stdin and child.stdout
    try:
        bound = child.stdout.readline().strip().decode()
        if not bound:
            child.wait()
            raise Refused("the Prefect server", _last_words(log))
        url = f"http://127.0.0.1:{bound}/api"
        with reporting_to(url, folder):
            if temporary:
                os.environ["PREFECT_LOGGING_TO_API_ENABLED"] = "false"
            yield url, lambda: _wait_until_up(child, url, log)
    finally:
        child.stdout.close()
        with suppress(OSError):
            os.write(child.stdin.fileno(), b"\n")
        child.stdin.close()
        try:
            child.wait(20)
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()


def _server_environment(temporary: bool) -> dict[str, str]:
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_LOGGING")}
    return inherited | {
        "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
        "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_UI_ENABLED": str(not temporary),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(Path(os.environ["PREFECT_HOME"], "ui")),
    }


def _wait_until_up(child: subprocess.Popen[bytes], url: str, log: Path) -> None:
    deadline = time.monotonic() + _START_SECONDS
    while not answers(url, {}):
        if child.poll() is not None or time.monotonic() > deadline:
            raise StorageError(f"the Prefect server did not start: {_last_words(log)}")
        time.sleep(0.1)


def _last_words(log: Path) -> str:
    lines = log.read_text(errors="replace").strip().splitlines()
    errors = [line for line in lines if "Error" in line] or lines
    return errors[-1] if errors else f"it gave no reason; is the disk of {log.parent} full?"
