"""What the tests of the nightly run share."""

import io
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from datetime import date
from functools import cache
from pathlib import Path

import duckdb
import requests
import xlsxwriter
from click.testing import CliRunner
from requests.adapters import HTTPAdapter, Retry

from benchmarks.synthetic import generate, index_csv, index_values
from tariffaudit.cli import main

BIN = Path(sys.executable).parent
ROOT = Path(__file__).resolve().parents[3]
PATIENCE = 400  # seconds; only a failing test waits this long


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.3)
    return found


@contextmanager
def stopping(command, log, **options):
    """A process that is ended with its children when the block is left."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, start_new_session=True, **options
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def api(path, body=None, url=None):
    with requests.Session() as session:
        # Prefect answers 503 while its SQLite file is locked, and its own client then tries again.
        again = Retry(
            connect=0, status=5, status_forcelist=[503], allowed_methods=None, backoff_factor=0.5
        )
        session.mount("http://", HTTPAdapter(max_retries=again))
        reply = session.post(f"{url or os.environ['PREFECT_API_URL']}/{path}", json=body or {})
    reply.raise_for_status()
    return reply.json()


def rates(*values):
    """A plain index file of the MCLR, a value a month from January 2024."""
    rows = (f"sbi/mclr/1y,{date(2024, month, 15)},{v}\n" for month, v in enumerate(values, 1))
    return "series,date,value\n" + "".join(rows)


def rates_with_a_new_month():
    last = max((v for v in index_values() if v.series == "sbi/mclr/1y"), key=lambda v: v.date)
    day = date(last.date.year + last.date.month // 12, last.date.month % 12 + 1, last.date.day)
    return index_csv() + f"{last.series},{day},{last.value + 0.75:.2f}\n"


def conversion(words):
    return f"CENTRAL ELECTRICITY REGULATORY COMMISSION\n\nORDER\n\n{words}\n" + "So ordered. " * 50


def mclr_page(token, *values):
    rows = "".join(
        f"<tr><td>15.{month:02}.2024</td><td>8.0</td><td>8.1</td><td>8.2</td><td>8.3</td>"
        f"<td>{value}</td><td>9.0</td><td>9.1</td></tr>"
        for month, value in enumerate(values, 1)
    )
    columns = ("Effective Date", "ON", "1M", "3M", "6M", "1Y", "2Y", "3Y")
    head = "".join(f"<td>{column}</td>" for column in columns)
    return f"<html><p data-token={token}>MCLR</p><table><tr>{head}</tr>{rows}</table></html>"


def workbook(months):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        heads = [f"{month}-25" for month in ("Apr", "May", "Jun", "Jul")[:months]]
        sheet.write_row(0, 0, ["Level", "Commodity Name", "Commodity Code", "Commodity Weight"])
        sheet.write_row(0, 4, heads)
        sheet.write_row(1, 0, ["", "All Commodities", 1000000000, 100, *range(101, 101 + months)])
    return data.getvalue()


@cache
def order(fault=None):
    """An invented order whose interest rate follows the MCLR."""
    return generate(4, fault=fault).pdf


class Desk:
    def __init__(self, folder, site):
        self.folder, self.site = folder, site
        self.home, self.sources = folder / "home", folder / "sources.toml"

    def source(self, name, kind="file", at=None, **keys):
        url = self.site.url + (at or f"/{name}.csv")
        return {"name": name, "kind": kind, "url": url, "delay": 0, "retries": 0} | keys

    def list_sources(self, *sources, **top):
        def lines(table):
            return "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())

        self.sources.write_text(lines(top) + "".join(f"[[source]]\n{lines(s)}" for s in sources))

    def refresh(self, *options, expect=0):
        result = CliRunner().invoke(main, ["refresh", *options])
        assert result.exit_code == expect, result.output
        return result

    def rows(self, sql):
        with duckdb.connect(self.home / "warehouse.duckdb", read_only=True) as connection:
            return connection.execute(sql).fetchall()

    def values(self, series="sbi/mclr/1y"):
        found = self.rows(f"SELECT value FROM index_values WHERE series = '{series}' ORDER BY date")
        return [value for (value,) in found]

    def documents(self):
        return [name for (name,) in self.rows("SELECT document FROM documents ORDER BY 1")]

    def last_work(self):
        work = "files_extracted, documents_audited, tariffs_recomputed"
        return self.rows(f"SELECT {work} FROM runs ORDER BY run_id DESC LIMIT 1")[0]
