from click.testing import CliRunner

from benchmarks.speed import main, measure
from tests.extractors.layout.pdfs import flowed, grid


def test_a_childs_memory_is_counted():
    child = "import time; held = b'x' * 80_000_000; time.sleep(1)"
    parent = "import subprocess, sys; subprocess.run([sys.executable, '-c', sys.argv[1]])"
    assert measure(parent, child).megabytes > 80


def test_every_measurement_is_made(tmp_path):
    (tmp_path / "order.pdf").write_bytes(flowed(grid()))
    result = CliRunner().invoke(main, [str(tmp_path), "--repeats", "1", "--times", "2"])
    assert result.exit_code == 0, result.output
    for line in ("pdfplumber extract_tables()", "add again, unchanged", "add, 2 pages"):
        assert line in result.stdout
