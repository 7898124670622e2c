"""A Prefect server on loopback, as a child process: `python -m ... PORT temporary|lasting`.

It prints its port, and ends when its standard input closes. So it never outlives its parent,
even one that is killed.
"""

import asyncio
import gc
import os
import shutil
import socket
import sys
import threading
import time
from pathlib import Path
from typing import Any

_GRACE_SECONDS = 10


def main(port: int, temporary: bool) -> None:
    listener = socket.socket()
    if os.name == "posix":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind(("127.0.0.1", port))
    except OSError as error:
        sys.exit(f"port {port} cannot be used ({error.strerror}); choose another with --port")
    port = listener.getsockname()[1]
    os.environ["PREFECT_API_URL"] = f"http://127.0.0.1:{port}/api"
    os.environ["PREFECT_SERVER_UI_API_URL"] = "/api"
    print(port, flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    home, running = Path(os.environ["PREFECT_HOME"]), list[Any]()
    threading.Thread(target=_follow_parent, args=(home, temporary, running), daemon=True).start()
    gc.disable()  # start-up makes many objects and frees few
    import uvicorn
    from prefect.server.api.server import create_app

    asyncio.run(_create_tables(home) if temporary else _migrate(home))
    app = create_app(ephemeral=temporary)
    gc.freeze()
    gc.enable()
    running.append(uvicorn.Server(uvicorn.Config(app, log_level="error")))
    running[0].run([listener])


def _follow_parent(home: Path, temporary: bool, running: list[Any]) -> None:
    os.read(sys.stdin.fileno(), 1)
    if temporary:
        shutil.rmtree(home, ignore_errors=True)
    elif running:
        running[0].should_exit = True
        time.sleep(_GRACE_SECONDS)
    os._exit(0)


async def _create_tables(home: Path) -> None:
    """A database that lasts one run needs none of the migrations, which take seconds."""
    from prefect.server.database import provide_database_interface
    from sqlalchemy.schema import CreateIndex, CreateTable

    database = provide_database_interface()
    engine = await database.engine()
    try:
        async with engine.begin() as connection:
            for table in database.Base.metadata.tables.values():
                await connection.execute(CreateTable(table))
                for index in table.indexes:
                    if index.unique:  # the others are for speed, and some share a name
                        await connection.execute(CreateIndex(index))
    except Exception:  # a Prefect whose models don't allow the short cut
        await engine.dispose()
        (home / "creating").touch()
        await _migrate(home)
    await engine.dispose()


async def _migrate(home: Path) -> None:
    from prefect.server.database import provide_database_interface

    unfinished = home / "creating"
    if unfinished.exists():  # a first migration that was cut off can't be resumed
        for file in home.glob("prefect.db*"):
            file.unlink()
    if not (home / "prefect.db").exists():
        unfinished.touch()
    await provide_database_interface().create_db()
    unfinished.unlink(missing_ok=True)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "temporary")
