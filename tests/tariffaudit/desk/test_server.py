"""The desk over HTTP: whom it answers, what it takes, and how it shares the data folder."""

import io
import os
import pty
import socket
import subprocess
import sys
import time

import docx
import openpyxl
import psutil
import pytest
from bs4 import BeautifulSoup

from benchmarks.desk.order import true_up
from benchmarks.desk.process import Desk, running_desk
from flows.add import add
from flows.run import open_run
from tariffaudit import stored_case
from tests import distribution_order
from tests.data_folder import DataFolder, index_file, quoting
from tests.tariffaudit.orders import hydro_order

ROWS = [
    ["Particulars", "Claimed (Rs lakh)", "Approved (Rs lakh)"],
    ["Employee cost (A)", "812.46", "774.19"],
    ["Repairs (B)", "236.71", "219.84"],
    ["Other expenses (C)", "148.09", "131.57"],
    ["Total (A+B+C)", "1197.26", "1152.60"],
]
SENTENCE = "The Commission approves a tariff with O&M expenses of Rs 1125.60 lakh."


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return DataFolder(tmp_path_factory.mktemp("desk"))


@pytest.fixture(scope="module")
def desk(folder):
    with running_desk(folder.home, TARIFF_AUDIT_MAX_MEGABYTES="0.1") as running:
        assert b"Drop in an order" in running.ask("/").data  # with no data folder yet
        assert (
            running.upload("hydro.csv", hydro_order().encode())["message"] == "Audited: 1 finding"
        )
        yield running


def finding_of(folder, document="hydro.csv"):
    return folder.one("SELECT check_id FROM findings WHERE document = ? LIMIT 1", document)


def test_it_listens_on_loopback_alone(desk, folder):
    sockets = psutil.Process(desk.process.pid).net_connections()
    assert [tuple(s.laddr) for s in sockets if s.status == "LISTEN"] == [("127.0.0.1", desk.port)]
    assert "it is in use" in folder.run("desk", "--port", desk.port, code=2).stderr


@pytest.mark.parametrize(
    ("headers", "read", "write"),
    [
        ({"Host": "other.invalid", "Origin": "http://other.invalid"}, 403, 403),
        ({"Host": "localhost.other.invalid", "Origin": None}, 403, 403),
        ({"Origin": "http://other.invalid"}, 403, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403, 403),
        ({"Origin": "null"}, 403, 403),
        ({"Origin": None}, 200, 403),
        ({"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "image"}, 403, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200, 403),
    ],
)
def test_it_refuses_other_hosts_and_other_sites(desk, headers, read, write):
    before = desk.ask("/jobs").data
    assert desk.ask("/order", headers=headers, document="hydro.csv").status == read
    for path in ("/uploads", "/reviews", "/removals", "/refreshes", "/jobs/cancel"):
        assert desk.ask(path, b"", headers, document="hydro.csv", name="a.csv").status == write
    assert desk.ask("/jobs").data == before


def test_an_upload_is_limited_whether_or_not_it_gives_its_size(desk):
    said = desk.ask("/uploads", b"", {"Content-Length": "100001"}, name="big.pdf")
    chunked = desk.ask("/uploads", iter([b"x" * 50_000, b"x" * 50_001]), name="big.pdf")
    for answer in (said, chunked):
        assert answer.status == 413
        assert b"the limit is 0.1 (TARIFF_AUDIT_MAX_MEGABYTES" in answer.data


def test_a_bad_file_is_named_and_a_second_of_one_name_replaces_nothing(desk, folder):
    job = desk.upload("cut.pdf", b"%PDF-1.7 and no more")
    assert (job["name"], job["state"]) == ("cut.pdf", "failed")
    assert "truncated" in job["message"]
    first, second = (quoting(number=f"{n} of 2024").encode() for n in (1, 2))
    jobs = [desk.upload("../../order.csv", data) for data in (first, second, first)]
    assert [job["document"] for job in jobs] == ["order.csv", "order~2.csv", "order.csv"]
    assert jobs[2]["message"].startswith("Held already")

    assert b"Goes: 1 version" in desk.ask("/order/removal", document="order~2.csv").data
    assert desk.job(desk.ask("/removals", b"", document="order~2.csv"))["state"] == "done"
    assert desk.ask("/order", document="order~2.csv").status == 404


def test_wrong_requests_get_a_cause_and_record_nothing(desk, folder):
    finding = finding_of(folder)
    for path, query in [
        ("/order/page", {"page": "99"}),
        ("/order/page", {"page": "x"}),
        ("/order/panel", {"figure": "' OR true --"}),
        ("/order/panel", {"finding": "none"}),
        ("/report", {"kind": ".exe"}),
    ]:
        assert desk.ask(path, document="hydro.csv", **query).status == 404
    assert b"not held as a PDF" in desk.ask("/report", document="hydro.csv", kind=".pdf").data
    for body in (b"{", b"[]", b'{"id": 1, "decision": "confirmed", "reviewer": "a"}'):
        assert desk.ask("/reviews", body).status == 400
    assert desk.review(finding, "confirmed", reviewer=" ").status == 400
    assert desk.review(finding, "confirmed", note="x" * 20_000).status == 413
    assert (
        "as the page prints it"
        in desk.job(desk.review(finding, "corrected", printed="a"))["message"]
    )
    assert "has changed since" in desk.job(desk.review(finding, "confirmed", seen="old"))["message"]
    assert not folder.rows("FROM reviews WHERE state = 'applies' AND decision <> 'withdrawn'")


def test_a_review_waits_for_another_run_and_both_are_kept(desk, folder):
    with open_run(folder.home, "refresh") as run:
        accepted = desk.review(finding_of(folder), "confirmed")
        job = desk.job(accepted, until=lambda job: "another run" in job["message"])
        assert job["state"] == "working"
        assert desk.ask("/order/page", document="hydro.csv", page=1).status == 200
        add(run, [str(folder.write("mclr.csv", index_file()))])
    assert desk.job(accepted)["message"] == "Confirmed"
    assert folder.one("SELECT count(*) FROM index_values") == 4
    assert b"1 of 1 reviewed" in desk.ask("/order/outline", document="hydro.csv").data
    desk.job(desk.review(finding_of(folder), "withdrawn"))


def read(desk, view, document, **query):
    answer = desk.ask(f"/order/{view}", document=document, **query)
    assert answer.status == 200
    return BeautifulSoup(answer.data, "lxml")


def test_each_number_in_a_view_of_an_order_leads_to_its_figure(desk, folder):
    def led_to(link):
        sql = "SELECT document, abs(value) FROM figures WHERE check_id = ?"
        return folder.rows(sql, link["href"].partition("#figure=")[2])[0]

    desk.upload("this.pdf", true_up())
    desk.upload("last.pdf", true_up(pages=5))
    for view in ("brief", "years"):
        links = read(desk, view, "this.pdf").select("td a[href*=figure]")
        assert "11,785.53" in [link.text for link in links]
        assert all(led_to(link)[1] == abs(float(link.text.replace(",", ""))) for link in links)
    assert len(read(desk, "years", "this.pdf").select(".chart a circle")) == 2
    added = read(desk, "compare", "this.pdf", other="last.pdf").select("td a")
    assert {led_to(link)[0] for link in added} == {"last.pdf"}

    first = read(desk, "search", "last.pdf", text="tied")
    rest = read(desk, "search", "last.pdf", text="tied", start=200)
    assert "start=100" in first.select_one(".more")["data-more"] and not rest.select(".more")
    assert first.select_one(".count").text == f"{200 + len(rest.select('a'))} figures"


def test_what_if_gives_what_the_command_gives_and_names_a_bad_input(desk, folder):
    case = stored_case("hydro.csv", home=folder.home).set(loan_rate="9%")
    page = read(desk, "whatif", "hydro.csv", loan_rate="9")
    tariff = float(page.select_one(".results b").text)
    assert tariff == pytest.approx(case.value("levelised_tariff"), abs=1e-4)
    assert page.select(".inputs a[href^='#figure=']")
    page = read(desk, "whatif", "hydro.csv", loan_rate="much")
    assert "much" in page.select_one(".notice").text and not page.select(".results b")


def test_what_if_on_a_requirement_takes_a_step_and_names_what_it_assumes(desk):
    desk.upload("requirement.md", distribution_order.text().replace("41 of", "47 of").encode())
    page = read(desk, "whatif", "requirement.md", return_rate="15", distribution_loss="-1")
    rows = {row.th.text.partition(" Rs")[0]: row for row in page.select(".results tr") if row.td}
    assert rows["Return on equity"].select("td")[-1].text == "+6.53"
    assert "Assumed: energy is bought" in page.text and page.select(".inputs a[href^='#figure=']")


def as_workbook():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "O&M"
    for row in [[SENTENCE], [], ROWS[0], *([r[0], *map(float, r[1:])] for r in ROWS[1:])]:
        book.active.append(row)
    book.active["C7"].number_format = "0.00"
    book.save(out)
    return out.getvalue()


def as_word():
    file, out = docx.Document(), io.BytesIO()
    table = file.add_table(0, 3)
    for row in ROWS:
        for cell, text in zip(table.add_row().cells, row, strict=True):
            cell.text = text
    file.add_paragraph(SENTENCE)
    file.save(out)
    return out.getvalue()


def as_text():
    return ("".join(f"| {' | '.join(row)} |\n" for row in ROWS) + f"\n{SENTENCE}\n").encode()


@pytest.mark.parametrize(
    ("name", "make", "place"),
    [("a.xlsx", as_workbook, "O&M!C7"), ("a.docx", as_word, "row 5"), ("a.md", as_text, "line 5")],
)
def test_a_document_with_no_pages_is_set_out_with_every_amount(desk, folder, name, make, place):
    assert desk.upload(name, make())["state"] == "done"
    page = BeautifulSoup(desk.ask("/order/page", document=name, page=1).data, "lxml")
    held = folder.column("SELECT check_id FROM amounts WHERE document = ?", name)
    assert sorted(amount["data-id"] for amount in page.select(".amount")) == sorted(held)
    assert all(read(desk, view, name).select(".view") for view in ("compare", "years", "whatif"))
    assert page.select_one("td .state-wrong").text.startswith("1152.60")
    assert "1125.60" in page.select_one("p .amount").text
    assert place in desk.ask(
        "/order/panel", document=name, finding=finding_of(folder, name)
    ).data.decode().replace("&amp;", "&")

    letter = docx.Document(io.BytesIO(desk.ask("/report", document=name, kind=".docx").data))
    cells = [cell.text for table in letter.tables for row in table.rows for cell in row.cells]
    assert {"Approved (Rs lakh)", "Total (A+B+C)", "1152.60"} <= set(cells)


@pytest.mark.parametrize("terminal", [True, False])
def test_a_browser_is_opened_only_from_a_terminal(tmp_path, terminal):
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > "{opened}"\n')
    browser.chmod(0o755)
    ours, theirs = pty.openpty() if terminal else (end.detach() for end in socket.socketpair())
    command = [sys.executable, "-m", "tariffaudit", "desk", "--port", "0", "--home", tmp_path]
    environment = os.environ | {"BROWSER": str(browser)}
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, env=environment) as process:
        try:
            os.close(theirs)
            with open(ours, closefd=False) as said:
                url = said.readline().split()[4]
            Desk(process, int(url.split(":")[2].strip("/"))).ask("/")
            deadline = time.monotonic() + (60 if terminal else 0.3)
            while time.monotonic() < deadline and not (opened.exists() and opened.read_text()):
                time.sleep(0.05)
        finally:
            process.terminate()
    os.close(ours)
    assert process.returncode == 0
    assert (opened.read_text().strip() if opened.exists() else None) == (url if terminal else None)
