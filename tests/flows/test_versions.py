"""Whatever could change a reading has the document read again."""

from pathlib import Path

import pytest

import extractors
from flows import versions
from flows.versions import READERS, code_version, files_behind
from tests.data_folder import DataFolder, quoting

FILES = {
    "a.py": "from calc import (\n    b,\n)\n",
    "b.py": "import calc.d\n\ndef f():\n    from calc.c import x\n",
    "c.py": "x = 1\n",
    "d.py": "",
    "weights.json": "{}",
    "words/a.toml": "",
    "unused.py": "",
    "other/__init__.py": "",
    "other/a.toml": "",
}


@pytest.mark.parametrize("changed", FILES)
def test_a_code_version_follows_imports_and_data_files_and_nothing_else(tmp_path, changed):
    def version(name, files):
        for file, text in files.items():
            DataFolder(tmp_path).write(f"{name}/calc/{file}", text)
        return code_version("calc.a", root=tmp_path / name)

    differs = version("old", FILES) != version("new", FILES | {changed: FILES[changed] + "# x"})
    assert differs != changed.startswith(("unused", "other"))


def test_the_readers_version_covers_what_the_worker_loads():
    package = Path(extractors.__file__).resolve().parent
    modules = {path for part in ("layout", "orders") for path in (package / part).rglob("*.py")}
    left_out = {path.name for path in modules - set(files_behind(READERS))}
    assert left_out <= {"__init__.py", "crop.py"}  # which only asks for pictures


def test_a_new_pdf_library_has_only_pdfs_read_again(tmp_path, monkeypatch):
    folder = DataFolder(tmp_path)
    folder.run("add", Path(__file__).parents[2] / "examples/true_up.pdf")
    folder.add("figures.csv", quoting())
    held = versions.library_versions
    monkeypatch.setattr(
        versions, "library_versions", lambda *names: held(*names) + ".1" * ("pypdfium2" in names)
    )
    folder.run("recalc")
    assert folder.column("SELECT files_extracted FROM runs WHERE command = 'recalc'") == [1]
