import json
import re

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


def test_each_document_s_worst_comes_before_any_second_and_orders_before_papers(tmp_path):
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
        paper["document"],
        "large.csv",
        paper["document"],
    ]
    assert said.index("9.25%") < said.index("9.15%")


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
