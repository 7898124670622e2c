import json
import re

import duckdb

from flows.run import open_run
from tests.data_folder import DataFolder, index_file, quoting, with_finding
from tests.mock_site import Site, answer


def misquoting(*rates):
    rows = (
        f"quoted_rate,{rate},%,2024-04-01,{page},{page},benchmark=sbi/mclr/1y\n"
        for page, rate in enumerate(rates, 1)
    )
    return "date,2024-06-01\nquantity,value,unit,period,page,group,terms\n" + "".join(rows)


def with_paper(root):
    """Holds the reference entry of a lecture, which has findings."""
    folder = DataFolder(root)
    with open_run(folder.home, "refresh") as run:
        run.take(next(item for item in run.reference_items() if "tutorial" in item.name))
        (coverage,) = run.finish().coverage
    return folder, coverage


def test_findings_of_no_known_worth_take_turns_and_orders_come_before_papers(tmp_path):
    folder, paper = with_paper(tmp_path)
    folder.write("in/mclr.csv", index_file())
    folder.write("in/large.csv", misquoting("9.15", "9.25"))
    folder.write("in/small.csv", misquoting("8.95"))
    folder.run("add", tmp_path / "in")
    said = folder.run("recalc", "--with-reference").stdout
    documents = re.findall(r"^  \w{11}  ([^,]+)", said, re.MULTILINE)
    assert documents == [
        "large.csv",
        "small.csv",
        "large.csv",
        paper["document"],
        paper["document"],
    ]
    assert said.index("9.25%") < said.index("9.15%")


def test_the_reference_set_gives_way_while_the_user_has_a_document(tmp_path):
    folder, paper = with_paper(tmp_path)
    entry = paper["document"]
    folder.add("mclr.csv", index_file())
    assert entry in folder.run("recalc", "--fail-on-discrepancy", code=1).stdout

    folder.add("mine.csv", quoting())
    said = folder.run("recalc", "--fail-on-discrepancy").stdout
    assert entry not in said and "Not shown: 1 reference entry (--with-reference)" in said
    assert [row["documents"] for row in folder.status()["documents"]] == [1]
    assert entry in folder.run("recalc", "--with-reference").stdout
    assert entry in folder.column("SELECT document FROM discrepancies")

    folder.run("remove", "mine.csv", "--yes")
    assert entry in folder.run("recalc").stdout


def test_the_summary_leads_with_worth_blame_and_the_share_tied(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("mclr.csv", index_file())
    folder.add("order.csv", misquoting("9.15", "9.25", "9.35"))
    with duckdb.connect(folder.warehouse) as stored:
        stored.execute("UPDATE audits SET amounts = 1000, amounts_tied = 999")
        parts = [["statement", "It is 1.5."], ["worth", "Much."], *[["witness", "Why so."]] * 50]
        stored.execute("UPDATE verdicts SET parts = ?", [json.dumps(parts)])
        stored.executemany(
            "UPDATE verdicts SET effect_rupees = ?, difference_rupees = ?, pinned = ?,"
            " tariff_impact = NULL WHERE page = ?",
            [(0, 9e9, True, 1), (-2.5e7, -2.5e7, True, 2), (4e5, 4e5, False, 3)],
        )
    lines = folder.run("recalc").stdout.splitlines()
    assert lines[0] == "3 findings, 2 pinned, largest first:"
    assert [line.partition("order.csv, ")[2] for line in lines[1:7:2]] == [
        "page 2: worth Rs 2.50 crore, pinned",
        "page 3: worth Rs 4.00 lakh, not pinned",
        "page 1: off by Rs 900.00 crore, no effect, pinned",
    ]
    assert lines[2].strip() == "It is 1.5." + " Why so." * 36
    assert lines[8].startswith("order.csv: 99% of 1,000 amounts tied, 3 figures checked")
    assert lines[lines.index("Next:") + 1].startswith("  tariff-audit desk --home ")


def test_a_moved_blame_shows_the_figure_that_is_blamed(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("mclr.csv", index_file())
    folder.add("order.csv", misquoting("9.15", "8.65"))
    finding, other = folder.column("SELECT check_id FROM checks ORDER BY page")
    folder.run("review", finding, "--blame", other)
    said = folder.run("recalc").stdout
    assert f"{finding}  order.csv, page 2: " in said and "An auditor blames this figure" in said


def test_the_summary_says_what_a_superseded_reference_entry_had(tmp_path):
    folder, had = with_paper(tmp_path)
    said = folder.add(f"{had['document']}.csv", quoting()).stdout
    checked, findings = had["figures_checked"], had["root_discrepancies"]
    assert f"had {checked} figures checked and {findings} findings" in said


def test_add_tells_the_webhook_of_a_new_finding_once(tmp_path, monkeypatch):
    folder = with_finding(tmp_path)
    with Site() as site:
        site.pages["/hook"] = "ok"
        monkeypatch.setenv("TARIFF_AUDIT_WEBHOOK", site.url + "/hook")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        folder.add("offline.csv", misquoting("9.05"))
        monkeypatch.delenv("TARIFF_AUDIT_OFFLINE")
        for _ in range(2):
            folder.add("new.csv", misquoting("9.15"))
        (call,) = site.asked("/hook")
        assert [each["document"] for each in json.loads(call.body)["new_findings"]] == ["new.csv"]

        site.pages["/hook"] = answer(403)
        assert "webhook was not told" in folder.add("later.csv", misquoting("9.25")).stderr


def test_the_next_step_can_be_typed_where_the_command_is_not_on_the_path(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("sys.argv", [".venv/bin/tariff-audit"])
    assert "  .venv/bin/tariff-audit explain " in with_finding(tmp_path).run("recalc").stdout
