import errno
from pathlib import Path

import pytest


def test_a_report_replaces_an_older_one_and_makes_its_folder(audited, tmp_path):
    out = tmp_path / "new folder" / "Report.HTML"
    assert f"on hydro.csv to {out}" in audited.run("report", "HYD", "--out", out).stdout
    audited.run("report", "notice", "--out", out)
    assert "notice.txt" in out.read_text(encoding="utf-8")
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.parametrize(
    ("document", "out", "message"),
    [
        ("hidro.csv", "a.html", "there is no document 'hidro.csv'. Did you mean: hydro.csv"),
        (".csv", "a.xlsx", "fits several documents"),
        ("hydro", "a.doc", "a.doc: a report's name must end in .docx, .pdf, .html or .xlsx"),
        ("hydro", "a.pdf", "hydro.csv: it is not held as a PDF, so it has no page to mark"),
        ("hydro", "a", "must end in .docx"),
        ("hydro", "file/a.html", "a.html: it could not be written (a part of its path is a file"),
        ("hydro", "folder.xlsx", "folder.xlsx: it is not a regular file"),
    ],
)
def test_a_wrong_call_is_refused_and_writes_nothing(audited, tmp_path, document, out, message):
    (tmp_path / "file").touch()
    (tmp_path / "folder.xlsx").mkdir()
    assert message in audited.run("report", document, "--out", tmp_path / out, code=2).stderr
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["file", "folder.xlsx"]


@pytest.mark.parametrize(("cause", "code"), [(errno.EACCES, 2), (errno.ENOSPC, 4)])
def test_a_failed_write_keeps_the_older_report(audited, tmp_path, monkeypatch, cause, code):
    def fail(*_):
        raise OSError(cause, "the cause")

    out = tmp_path / "a.html"
    out.write_text("older")
    monkeypatch.setattr(Path, "write_bytes", fail)
    result = audited.run("report", "notice", "--out", out, code=code)
    assert f"{out}: it could not be written (the cause)" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["older"]
