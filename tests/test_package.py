"""The package works away from the checkout. It borrows this environment's dependencies."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


def run(*command, cwd, **environment):
    result = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def package_files(root):
    found = (path for name in PACKAGES for path in (root / name).rglob("*") if path.is_file())
    return {path.relative_to(root) for path in found if "__pycache__" not in path.parts}


@pytest.fixture
def source(tmp_path):
    source = tmp_path / "source"
    for name in (*package_files(ROOT), "pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, source / name)
    return source


def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    (built,) = (source / "dist").glob("tariff_audit-*.whl")
    return str(built)


def git_url(source):
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.org"
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *arguments, cwd=source)
    return f"tariff-audit @ git+{source.as_uri()}"


@pytest.mark.parametrize("requirement", [wheel, git_url])
def test_an_installed_copy_has_every_file_and_audits(tmp_path, source, requirement):
    site, desk = tmp_path / "site", tmp_path / "desk"
    install = sys.executable, "-m", "uv", "pip", "install", "--python", sys.executable
    alone = "--no-config", "--no-cache", "--no-index", "--no-deps", "--no-build-isolation"
    run(*install, *alone, "--target", site, requirement(source), cwd=tmp_path)
    assert package_files(site) == package_files(source)
    shutil.rmtree(source)

    desk.mkdir()
    there = {"cwd": desk, "PYTHONPATH": str(site), "TARIFF_AUDIT_HOME": str(desk / "data")}
    for name in PACKAGES:
        code = f"import {name}; print({name}.__file__)"
        assert run(sys.executable, "-c", code, **there).startswith(str(site))
    command = site / "bin" / "tariff-audit"
    (entry,) = (site / "extractors" / "reference").rglob("mangdechhu*")
    assert "3.29 Nu/kWh" in run(command, "add", entry, **there)
    run(command, "report", "--out", "report.html", **there)
    assert "3.29 Nu/kWh" in (desk / "report.html").read_text()


def test_every_dependency_is_pinned_within_its_range_and_by_version_alone():
    pins = [Requirement(line) for line in (ROOT / "constraints.txt").read_text().splitlines()]
    assert all(str(pin.specifier).startswith("==") and not pin.url for pin in pins)
    extras = PROJECT["project"]["optional-dependencies"].values()
    groups = PROJECT["build-system"]["requires"], PROJECT["project"]["dependencies"], *extras
    for wanted in (Requirement(line) for group in groups for line in group):
        ours = [pin for pin in pins if pin.name == canonicalize_name(wanted.name)]
        assert ours, f"{wanted.name} is not pinned: run `make lock`"
        assert all(str(pin.specifier).removeprefix("==") in wanted.specifier for pin in ours)
