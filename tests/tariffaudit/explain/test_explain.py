import json
import os
import re
import subprocess
import sys

import pytest

from tariffaudit.explain import words
from tariffaudit.explain.evidence import Evidence
from tariffaudit.explain.explanation import explain
from tariffaudit.explain.text import as_text
from tests.data_folder import MCLR, RATES, DataFolder, index_file, quoting, with_finding
from tests.tariffaudit.orders import ENERGY, HOSTILE_NAME, SCRIPT, benefit, hydro_order
from warehouse.read import open_warehouse


def check_of(folder, document, quantity, rest=""):
    sql = f"SELECT check_id FROM checks WHERE document = ? AND quantity = ? {rest}"
    return folder.column(f"{sql} ORDER BY is_root DESC, check_id", document, quantity)[0]


def text_of(folder, *arguments):
    return folder.run("explain", *arguments).stdout


def json_of(folder, *arguments):
    return json.loads(text_of(folder, *arguments, "--format", "json"))


@pytest.fixture
def finding(audited):
    return check_of(audited, "hydro.csv", "depreciation_benefit")


def test_a_finding_has_its_words_page_working_slip_and_effect(audited, finding):
    text = text_of(audited, finding)
    printed = round(benefit(20), 3)
    assert text.startswith("On page 6, the accelerated depreciation benefit for Small hydro is")
    assert f"{printed:.3f} Rs/kWh on page 6" in text
    assert f"How {benefit():.3f} Rs/kWh is reached" in text
    assert "so rounding does not explain it" in text
    assert re.search(rf"over 20 of the 35 years: [\d.]+ / [\d.]+ = {benefit(20):.6g} Rs/kWh", text)
    assert re.search(rf"= [\d.]+ / [\d.]+ = {benefit():.6g} Rs/kWh", text)
    yearly = words.rupees((printed - benefit()) * ENERGY * 1e6)
    assert f"{printed - benefit():.4f} Rs/kWh too low, or {yearly} a year for each MW" in text
    assert re.search(r"capital cost +800 Rs lakh/MW +page 4", text)


def test_a_root_and_its_consequence_name_each_other(audited, finding):
    net = check_of(audited, "hydro.csv", "net_tariff")
    assert [each["check_ids"] for each in json_of(audited, finding)["consequences"]] == [[net]]
    assert json_of(audited, net)["root"]["check_ids"] == [finding]
    text = text_of(audited, net)
    assert "Discrepancy, inherited" in text
    assert f"It follows from this finding\n  {finding}" in text


def test_rows_of_years_are_summarised_unless_all_is_asked_for(audited):
    tariff = check_of(audited, "hydro.csv", "levelised_tariff")
    usual, full = text_of(audited, tariff), text_of(audited, tariff, "--full")
    assert len(usual.splitlines()) < 100
    assert "fixed cost per kWh, years 1-35" in usual
    assert "--depth 4 shows more" in usual
    assert "O&M in year 23:" in full
    assert "O&M in year 23:" not in usual
    assert "shows more" not in full
    assert "Effect" not in usual


def test_depth_cuts_the_working_but_never_the_sources(audited, finding):
    shallow, deep = (json_of(audited, finding, "--depth", depth) for depth in (0, 5))
    assert [line["depth"] for line in shallow["derivation"]] == [0]
    assert max(line["depth"] for line in deep["derivation"]) == 5
    assert shallow["sources"] == deep["sources"] != []
    assert len(deep["derivation"][1]["years"]) == 35


def test_the_full_working_leaves_no_input_untraced(audited):
    full = json_of(audited, check_of(audited, "invented.pdf", "levelised_tariff"), "--full")
    keys = [line["key"] for line in full["derivation"]]
    assert len(keys) == len(set(keys)) > 100
    untraced = {key for line in full["derivation"] for key in line["inputs"]} - set(keys)
    untraced -= {source["key"] for source in full["sources"]}
    # What remains holds by definition: a first year's factor is 1, and a moratorium repays nothing.
    assert {key.split("|")[-2] for key in untraced} <= {"discount_factor", "repayment"}
    official = [source for source in full["sources"] if source["origin"] == "official"]
    assert official
    assert all(source["vintage"] == 1 and source["sha256"] for source in official)
    assert all(source["page"] for source in full["sources"] if source["origin"] == "stated")


def test_an_index_value_is_traced_to_its_vintage_and_file(tmp_path):
    folder = with_finding(tmp_path)
    check = folder.one("SELECT check_id FROM discrepancies")
    pattern = rf"{MCLR} of 2024-03-15 +8.65% +official, vintage 1, seen on [\d-]+ in mclr.csv"
    assert re.search(pattern, text_of(folder, check))
    assert "has not been worked out" in text_of(folder, check)
    folder.add("revised.csv", index_file(RATES | {"2024-03-15": 8.68}))
    assert re.search(r"8.68% +official, vintage 2, .* in revised.csv", text_of(folder, check))


def test_many_values_of_a_series_are_one_line_unless_all_is_asked_for(tmp_path):
    folder = DataFolder(tmp_path)
    days = [f"{year}-{month:02}-15" for year in (2022, 2023) for month in range(1, 13)]
    folder.add("rates.csv", index_file({day: 8 + n / 100 for n, day in enumerate(days)}))
    order = quoting("8.50", "2022-02-15/2023-08-14").replace(MCLR, f"{MCLR}; window=day_weighted")
    folder.add("order.csv", order)
    check = folder.one("SELECT check_id FROM checks")
    line = rf"{MCLR}, 18 values of 2022-02-15 to 2023-07-15 +8.01 to 8.18% +official, vintage 1"
    assert re.search(line, text_of(folder, check))
    assert text_of(folder, check, "--full").count("official, vintage 1") == 18


def test_an_unchecked_figure_says_what_is_lacking_and_accuses_nobody(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("order.csv", quoting("8.95"))
    text = text_of(folder, folder.one("SELECT check_id FROM checks"))
    assert re.search(r"Why +We lack .*MCLR", text)
    assert not re.search("Finding|Effect|Rounding", text)


def test_a_printed_figure_that_stands_in_is_not_passed_off_as_its_formulas_result(audited):
    with open_warehouse(audited.home) as warehouse:
        evidence = Evidence(warehouse, "hydro.csv")
        (check,) = evidence.checks("quantity", "levelised_tariff")
        assert "taken as printed" not in explain(evidence, check).derivation[0].printed
        evidence.verdicts[check["step"]][0].update(verdict="unchecked", recomputed=9.5)
        line = explain(evidence, check).derivation[0]
    assert line.printed.endswith("taken as printed, though this formula gives 9.5 Rs/kWh")


def test_reviews_and_corrections_are_shown_with_the_original_reading(tmp_path):
    folder = DataFolder(tmp_path)
    folder.add("hydro.csv", hydro_order().replace("800.00", "300.00"))
    cost = folder.one("SELECT check_id FROM figures WHERE quantity = 'capital_cost'")
    assert "has no check" in folder.run("explain", cost, code=2).stderr
    folder.run("review", cost, "--correct", "800.00", "--by", "first")
    finding = folder.one("SELECT check_id FROM discrepancies")
    folder.run("review", finding, "--confirm", "--note", "Raised\x1b[2J", "--by", "second")
    text = text_of(folder, finding)
    assert re.search(r"800 Rs lakh/MW +page 4; read as “300(\.00)?”, corrected by first", text)
    assert re.search(r"Review +Confirmed by second on [\d-]+: “Raised\\x1b\[2J”", text)
    assert "Finding, confirmed" in text


def test_the_start_of_an_id_will_do_and_others_are_refused(audited, finding):
    assert text_of(audited, finding[:7].upper()) == text_of(audited, finding)
    assert "several checks" in audited.run("explain", finding[0], code=2).stderr
    assert "no check 'nothing'" in audited.run("explain", "nothing", code=2).stderr
    assert "--depth" in audited.run("explain", finding, "--depth", "-1", code=2).stderr


def test_a_missing_warehouse_is_named(tmp_path):
    assert "no warehouse" in DataFolder(tmp_path).run("explain", "b", code=2).stderr


def test_document_text_cannot_steer_the_terminal(audited):
    check = check_of(audited, HOSTILE_NAME, "depreciation_benefit")
    text = text_of(audited, check, "--full")
    assert f"=1+1 {SCRIPT}" in text
    assert "\\x1b[2J\\u202eflipped" in text
    for shown in (text, text_of(audited, check, "--format", "json")):
        assert not re.search("[\x00-\x09\x0b-\x1f\u202e]", shown)


def test_every_kind_of_check_is_explained_within_a_terminal_width(audited):
    with open_warehouse(audited.home) as warehouse:
        evidence = Evidence(warehouse, "invented.pdf")
        checks = evidence.select("DISTINCT ON (quantity, verdict, is_root) *", "checks")
        assert len(checks) > 20
        for check in checks:
            text = as_text(explain(evidence, check), 80)
            assert max(map(len, text.splitlines())) <= 80
            assert not re.search(r"\bNone\b(?!:)|\bnan\b|\?", text)


def test_nothing_heavy_is_imported(audited, finding):
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "tariffaudit", "explain", finding],
        env=os.environ | {"TARIFF_AUDIT_HOME": str(audited.home)},
        capture_output=True,
        text=True,
        check=True,
    )
    imported = set(re.findall(r"\| +(\w+)", result.stderr))
    assert "duckdb" in imported
    assert not imported & {"pandas", "numpy", "prefect", "pdfplumber", "jinja2", "scipy"}


@pytest.mark.parametrize(
    ("value", "text"),
    [(999, "Rs 999"), (-1000, "Rs 1,000"), (132659.4, "Rs 1,32,659"), (1e7, "Rs 1,00,00,000")],
)
def test_rupees_are_grouped_in_lakhs(value, text):
    assert words.rupees(value) == text


def test_an_exact_value_is_not_rounded_to_the_printed_decimals():
    assert words.right({"recomputed": 8.65, "decimals": 1, "unit": "%"}) == "8.65%"
    assert words.right({"recomputed": 0.43901, "decimals": 2, "unit": ""}) == "0.44"


def test_the_merc_depreciation_benefit(generic_orders):
    check = generic_orders.one(
        "SELECT check_id FROM discrepancies"
        " WHERE document LIKE 'merc%' AND quantity = 'depreciation_benefit' AND published = 0.49"
    )
    text = text_of(generic_orders, check)
    assert "How 0.44 Rs/kWh is reached" in text
    assert re.search(r"0.49 Rs/kWh would follow from levelising over 20 of the 35 .* = 0.492", text)
    inherited = json_of(generic_orders, check)["consequences"]
    net = {each["published"] for each in inherited if each["name"].startswith("tariff net")}
    assert net == {4.24, 4.74, 5.24}
