import os
import subprocess
import sys

import click
import pytest
from click.testing import CliRunner

from tariffaudit.cli import main
from tests.data_folder import DataFolder, index_file, with_finding


@pytest.mark.parametrize("name", main.list_commands(click.Context(main)))
def test_every_command_s_help_has_an_example_and_the_shared_options(name):
    text = CliRunner().invoke(main, [name, "--help"]).stdout
    assert f"tariff-audit {name}" in text.partition("Example")[2]
    assert "--home" in text and "--offline" in text


def test_version_and_unknown_command():
    assert CliRunner().invoke(main, ["--version"]).stdout.startswith("tariff-audit, version ")
    assert CliRunner().invoke(main, ["audit"]).exit_code == 2


@pytest.mark.parametrize("call", [[], *([n] for n in main.list_commands(click.Context(main)))])
def test_help_fits_a_terminal_of_80_columns(call):
    text = CliRunner().invoke(main, [*call, "--help"], terminal_width=80).stdout
    assert "Example" in text
    assert [line for line in text.splitlines() if len(line) > 80] == []


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("refrsh", "Did you mean 'refresh'?"),
        ("STATUS", "Did you mean 'status'?"),
        ("exp", "Did you mean 'explain' or 'export'?"),
        ("delete", "Did you mean 'remove'?"),
        ("my order.pdf", "tariff-audit add 'my order.pdf'"),
        ("zzz", "No such command 'zzz'.\n"),
    ],
)
def test_a_mistyped_command_gets_a_suggestion(typed, advice):
    result = CliRunner().invoke(main, [typed])
    assert result.exit_code == 2 and advice in result.stderr


def test_home_comes_from_the_option_then_the_environment_then_the_default(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TARIFF_AUDIT_HOME", raising=False)

    def home(*call, **environment):
        said = CliRunner().invoke(main, call, env=environment).stdout
        return said.partition(f"{tmp_path}{os.sep}")[2].split()[0]

    assert home("--home", "before", "status", TARIFF_AUDIT_HOME="set") == "before"
    assert home("status", "--home", "after", TARIFF_AUDIT_HOME="set") == "after"
    assert home("status", TARIFF_AUDIT_HOME="set") == "set"
    assert home("status") == "data"
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "call", [["query", "FROM checks"], ["review", "x", "--confirm"], ["export"]]
)
def test_without_a_warehouse_a_command_says_what_to_run(tmp_path, call):
    folder = DataFolder(tmp_path)
    assert "tariff-audit refresh" in folder.run(*call, code=2).stderr
    assert not folder.home.exists()


def test_a_fault_of_ours_is_one_line_and_not_the_code_for_findings(tmp_path, monkeypatch):
    monkeypatch.delenv("TARIFF_AUDIT_DEBUG", raising=False)
    monkeypatch.setattr("flows.add.add", lambda *given, **options: 1 / 0)
    (line,) = DataFolder(tmp_path).add("a.csv", index_file(), code=4).stderr.splitlines()
    assert "ZeroDivisionError" in line


@pytest.mark.parametrize("call", [["query", "FROM checks"], ["add", "wrong.csv"], ["--help"]])
def test_quick_commands_import_nothing_heavy(tmp_path, call):
    with_finding(tmp_path)
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "tariffaudit", "--home", "data", *call],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"prefect", "pandas", "scipy", "pdfplumber", "requests"}
