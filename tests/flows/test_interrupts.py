"""A Ctrl-C that lands while DuckDB is at work ends the run, and is no fault of the document."""

import os
import subprocess
import sys

import pytest

from tests.data_folder import quoting, with_finding

# Makes the statement named slow, and presses Ctrl-C once it runs.
INTERRUPTED = """
import os, signal, sys, threading
from tariffaudit.cli import main
from warehouse.draft import Draft

signal.signal(signal.SIGINT, signal.default_int_handler)
execute, named = Draft.execute, sys.argv.pop(1)

def slow(draft, sql, *parameters):
    if named in sql:
        timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
        timer.start()
        execute(draft, "SELECT sum(hash(range)) FROM range(100_000_000)")
        timer.join()
    return execute(draft, sql, *parameters)

Draft.execute = slow
main()
"""


@pytest.mark.parametrize("statement", ["FROM index_vintages", "FROM coverage"])
def test_nothing_is_published(statement, tmp_path):
    folder = with_finding(tmp_path)
    before, new = (
        folder.warehouse.read_bytes(),
        folder.write("new.csv", quoting(number="13 of 2024")),
    )
    command = [sys.executable, "-c", INTERRUPTED, statement, "--home", folder.home, "add", new]
    environment = os.environ | {"TARIFF_AUDIT_DEBUG": ""}
    ended = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=60)
    assert (ended.returncode, "interrupted. What was" in ended.stderr) == (130, True)
    assert folder.warehouse.read_bytes() == before
