"""The manual's commands run, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FIRST = "tariff-audit refresh --offline"


def commands(page):
    blocks = re.findall(r"^ *```console\n(.*?)^ *```", page.read_text(), re.MULTILINE | re.DOTALL)
    joined = (block.replace("\\\n", "") for block in blocks)
    return [line for block in joined for line in re.findall(r"^ *\$ (.+)", block, re.MULTILINE)]


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """Runs a line in a new folder that has the examples and has had one refresh."""
    folder = tmp_path_factory.mktemp("docs")
    shutil.copytree(ROOT / "examples", folder / "examples")
    own = ("PREFECT_", "TARIFF_AUDIT_")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    environment |= {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PREFECT_HOME": str(folder / ".prefect"),
        "TARIFF_AUDIT_OFFLINE": "1",
    }
    said = {}

    def run(line):
        if line not in said:
            result = subprocess.run(
                line, shell=True, cwd=folder, env=environment, capture_output=True, text=True
            )
            assert result.returncode == 0, f"$ {line}\n{result.stdout}{result.stderr}"
            said[line] = result.stdout
        return said[line]

    run(FIRST)
    return run


def test_the_first_run_leads_with_the_depreciation_benefit_of_the_merc_order(shell):
    findings = shell(FIRST).partition("first:\n")[2].splitlines()
    assert "merc_45-2016_draft" in findings[0]
    assert any("Rs 0.49/kWh" in line for line in findings)


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_the_commands_of_a_page_run(shell, page):
    for line in commands(page):
        assert shell(line).strip() or ">" in line, f"$ {line} printed nothing"


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_to_files_and_headings(page):
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
