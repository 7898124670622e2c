import io
import json

import docx
import pytest

import tariffaudit
from tests.data_folder import DataFolder
from tests.retail_order import COVER, SUMMARY, summary, table

_NEW_TARIFF = ("Revenue at approved tariff", "6,105.53", "5,749.56")
_RATES = [("LT-1 Domestic <5 kW", "5.10"), ("HT-1 Industry", "8.02")]
_ORDER = (
    COVER
    + summary([*SUMMARY, _NEW_TARIFF])
    + table("Table 10: FY 2025-26", ["Approved"], [("Average cost of supply (Rs/kWh)", "7.14")])
    + table("Table 11: Approved tariff", ["Average billing rate (Rs/kWh)"], _RATES)
)


def _last_year():
    rows = [(label, claimed, claimed) for label, claimed, _ in SUMMARY]
    return (COVER + summary(rows)).replace("2025-26", "2024-25").replace("41 of", "7 of")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("brief"))
    draft = _ORDER.replace("148.65", "184.65").replace("8.02", "8.20")
    folder.run("add", folder.write("order.md", draft), folder.write("before.md", _last_year()))
    folder.add("order.md", _ORDER)
    return folder


def test_a_brief_does_not_explain_a_gap_by_the_revenue_if_a_subsidy_comes_between(tmp_path):
    rows = [*SUMMARY[:-1], ("Subsidy", "300.00", "300.00"), ("Revenue gap", "307.31", "-121.89")]
    folder = DataFolder(tmp_path)
    folder.add("order.md", COVER + summary(rows))
    text = " ".join(folder.run("brief", "order").output.split())
    assert "The year ends with a surplus of Rs 121.89 crore." in text
    assert "by itself" not in text


def test_a_brief_says_what_was_decided(folder):
    text = " ".join(folder.run("brief", "order").output.split())
    assert "Rs 6,105.53 crore was claimed and Rs 5,749.56 crore allowed" in text
    assert "1 head was allowed above the claim: Transmission charges, by Rs 9.55 crore" in text
    assert "by itself has a surplus of Rs 110.83 crore" in text
    assert "a rise of 3.20%, all of which comes from past gaps" in text
    assert "Power purchase 4,310.52 4,187.36 -123.16" in text
    assert "LT-1 Domestic <5 kW 5.10 -28.6%" in text
    assert "HT-1 Industry" not in text


def test_a_brief_as_a_page_and_in_word(folder):
    page, word = folder.root / "brief.html", folder.root / "brief.docx"
    for out in (page, word):
        folder.run("brief", "order", "--out", out)
    assert "Domestic &lt;5 kW" in page.read_text()
    paper = docx.Document(io.BytesIO(word.read_bytes()))
    bridge = [[cell.text for cell in row.cells[:2]] for row in paper.tables[1].rows[1:]]
    first, *steps, last = (float(amount.replace(",", "")) for _, amount in bridge)
    assert first + sum(steps) == pytest.approx(last) == 5749.56
    assert page.read_text().count("<rect") == len(paper.inline_shapes) == len(bridge)


def test_interest_that_is_listed_beside_the_finance_charges_keeps_its_line(tmp_path):
    order = summary().replace("Interest on loan", "Interest and finance charges")
    folder = DataFolder(tmp_path)
    folder.add("order.md", COVER + order.replace("Smart meter rent", "Interest on working capital"))
    text = " ".join(folder.run("brief", "order").output.split())
    assert "Interest and finance charges 122.34 109.81" in text
    assert "Working capital interest 18.27 16.42" in text


def test_an_order_that_only_sets_a_tariff_still_has_its_cross_subsidy(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("order.md", _ORDER.replace(summary([*SUMMARY, _NEW_TARIFF]), ""))
    text = " ".join(folder.run("brief", "order").output.split())
    assert "We found no summary" in text
    assert "LT-1 Domestic <5 kW 5.10 -28.6%" in text


def test_a_brief_refuses_what_it_can_not_give(folder):
    assert "FY 2025-26" in folder.run("brief", "order", "--period", "2019", code=2).output
    assert ".html or .docx" in folder.run("brief", "order", "--out", "a.pdf", code=2).output


def test_last_year_against_this_year_with_the_largest_difference_first(folder):
    frame = tariffaudit.compare("before", "order", home=folder.home)
    assert set(frame.period) == {"FY 2024-25 > FY 2025-26"}
    assert frame.iloc[0][["head", "first", "second"]].tolist() == ["gap", 607.31, 178.11]
    assert frame.difference.abs().is_monotonic_decreasing


def test_om_is_compared_as_a_whole_where_one_document_prints_only_its_parts(tmp_path):
    parts = [("Employee cost", "1", "400.00"), ("R&M", "1", "150.00"), ("A&G", "1", "48.27")]
    folder, rows = DataFolder(tmp_path), [*SUMMARY[:2], *parts, *SUMMARY[3:]]
    files = {"a.md": _last_year(), "b.md": COVER + summary(rows)}
    folder.run("add", *(folder.write(name, text) for name, text in files.items()))
    frame = tariffaudit.compare("a.md", "b.md", home=folder.home).set_index("head")
    assert frame.loc["om", ["first", "second"]].tolist() == [655.41, 598.27]


def test_two_versions_give_every_changed_number_once(folder):
    rows = json.loads(folder.run("compare", "order.md@1", "order.md", "--format", "json").output)
    assert [(row["first"], row["second"]) for row in rows] == [(184.65, 148.65), (8.2, 8.02)]
    assert "versions 1 to 2" in folder.run("compare", "order@3", "order", code=2).output
