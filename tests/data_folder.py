"""A data folder driven through the command line, and small invented files to put in it."""

import json
from pathlib import Path

from click.testing import CliRunner

from tariffaudit.cli import main
from warehouse.read import open_warehouse

MCLR = "sbi/mclr/1y"
# Invented values, reviewed on the 15th of each month.
RATES = {"2024-02-15": 8.6, "2024-03-15": 8.65, "2024-04-15": 8.7, "2024-05-15": 8.75}


def index_file(values=RATES, series=MCLR):
    return "series,date,value\n" + "".join(f"{series},{d},{v}\n" for d, v in values.items())


def quoting(rate="8.65", day="2024-04-01", number="12 of 2024", stage="final", label=""):
    """A figures file that quotes the MCLR of one day, and adds a spread to it."""
    return (
        f"regulator,XERC\ncase number,{number}\ndate,2024-06-01\nstage,{stage}\n"
        "quantity,value,unit,period,page,group,terms,label\n"
        f"quoted_rate,{rate},%,{day},3,a,benchmark={MCLR},{label}\n"
    )


class DataFolder:
    def __init__(self, root: Path):
        self.root, self.home = root, root / "data"
        self.warehouse = self.home / "warehouse.duckdb"

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def run(self, *arguments, code=0):
        result = CliRunner().invoke(main, ["--home", str(self.home), *map(str, arguments)])
        assert result.exit_code == code, result.output
        return result

    def add(self, name, content, *options, code=0):
        return self.run("add", self.write(name, content), *options, code=code)

    def rows(self, sql, *parameters):
        with open_warehouse(self.home) as warehouse:
            return warehouse.execute(sql, *parameters).fetchall()

    def column(self, sql, *parameters):
        return [row[0] for row in self.rows(sql, *parameters)]

    def one(self, sql, *parameters):
        (value,) = self.column(sql, *parameters)
        return value

    def status(self):
        return json.loads(self.run("status", "--format", "json").stdout)

    def files(self):
        return {path: path.read_bytes() for path in self.home.rglob("*") if path.is_file()}


def with_finding(root):
    """Holds the rates, one document that quotes them rightly and one that does not."""
    folder = DataFolder(root)
    folder.run(
        "add",
        folder.write("mclr.csv", index_file()),
        folder.write("right.csv", quoting("8.70", "2024-05-01", "11 of 2024")),
        folder.write("wrong.csv", quoting("8.95")),
    )
    return folder
