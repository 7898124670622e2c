"""A user's own modules that have the names of our packages."""

import subprocess
import sys
from pathlib import Path

import pytest

API = [sys.executable, "-c", "from tariffaudit import load_case"]


def run_beside(folder, file, command):
    (folder / file).parent.mkdir(exist_ok=True)
    (folder / file).write_text("raise SystemExit('the user\\'s code was run')")
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("file", ["calc.py", "flows/__init__.py", "warehouse.py"])
def test_the_error_names_the_clash(tmp_path, file):
    error = run_beside(tmp_path, file, API).stderr.splitlines()[-1]
    own = tmp_path / Path(file).parts[0]
    assert error.startswith(f"ImportError: {own} hides tariff-audit's own package '{own.stem}'")


def test_a_plain_folder_is_named_too_or_does_no_harm(tmp_path):
    """Which of the two depends on how tariff-audit was installed."""
    done = run_beside(tmp_path, "flows/mine.py", [*API[:2], "from tariffaudit import remove"])
    assert done.returncode == 0 or f"{tmp_path / 'flows'} hides" in done.stderr


def test_the_command_line_is_not_affected(tmp_path):
    command = [Path(sys.executable).parent / "tariff-audit", "status"]
    assert "no warehouse" in run_beside(tmp_path, "calc.py", command).stdout
