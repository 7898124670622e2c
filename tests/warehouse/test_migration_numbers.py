from pathlib import Path

import warehouse


def test_migrations_are_numbered_from_one_with_no_gap_or_twin():
    """A warehouse's format is a count of them, so a twin would make it skip one or repeat one."""
    files = sorted((Path(warehouse.__file__).parent / "sql/migrations").glob("*.sql"))
    assert [int(file.name[:3]) for file in files] == list(range(1, len(files) + 1))
