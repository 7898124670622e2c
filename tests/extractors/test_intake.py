"""Files from outside are parsed in a worker, within the limits."""

import subprocess
import sys

import pytest

from tests.data_folder import DataFolder, index_file, quoting

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits memory")
PARSERS = {"python_calamine", "xlrd", "docx", "pdfplumber"}
ADD = f"""
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (3_500_000_000,) * 2)
from tariffaudit.cli import main
try:
    main(sys.argv[1:])
finally:
    print("Parsers:", sorted({PARSERS} & sys.modules.keys()))
"""


@linux_only
def test_a_file_that_needs_too_much_memory_is_refused_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("TARIFF_AUDIT_MAX_MEMORY_MEGABYTES", "150")
    folder = DataFolder(tmp_path)
    wide = folder.write("wide.csv", ("ab," * 1000 + "\n") * 6000)
    said = folder.run("add", wide, folder.write("mclr.csv", index_file()), code=2).stderr
    assert "wide.csv: reading it crashed the reader" in said and "MAX_MEMORY_MEGABYTES" in said
    assert folder.one("SELECT count(*) FROM index_values") == 4


@linux_only
def test_far_cells_stop_no_add_under_a_cap_on_memory(corpus, tmp_path):
    folder = DataFolder(tmp_path)
    files = corpus / "cases/files/far_cells_on_eight_sheets.xls", folder.write("a.csv", quoting())
    command = [sys.executable, "-c", ADD, "--home", folder.home, "add", *files]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "Parsers: []" in done.stdout
    assert folder.column("SELECT document FROM documents") == ["a.csv", files[0].name]
