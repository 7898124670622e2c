import pytest

from calc.audit.run import audit
from calc.records.earlier_orders import Earlier, earlier_orders
from calc.records.series import Indices
from tests.data_folder import DataFolder
from tests.true_up import findings, read, true_up, worked

OLD = true_up(2021, opening_loan=747.16, brought=1056.52)
CLOSED = worked(opening_loan=747.16, brought=1056.52)
NEW = true_up(opening_loan=CLOSED.closing_loan, brought=CLOSED.cumulative)
STALE = true_up(opening_loan=747.16, brought=CLOSED.cumulative)
FOUND = "SELECT published, round(recomputed, 2) FROM discrepancies WHERE document = 'new.md'"
AUDITED = "SELECT documents_audited FROM runs ORDER BY run_id DESC LIMIT 1"


def test_balances_that_are_handed_on_give_no_finding():
    assert findings(NEW, OLD) == []


def test_a_stale_opening_loan_is_priced_by_its_interest():
    assert findings(STALE) == []
    (finding,) = findings(STALE, OLD)
    assert (finding.figure.value, finding.pinned) == (747.16, True)
    assert finding.effect_rupees == pytest.approx((CLOSED.closing_loan - 747.16) * 9150, abs=2000)
    assert "the order for FY 2021-22" in finding.explanation


def test_a_cumulative_surplus_that_starts_from_the_year_before():
    text = true_up(opening_loan=CLOSED.closing_loan, start=1056.52)
    unsaid = "\n".join(line for line in text.splitlines() if not line.startswith("5. "))
    (finding,) = findings(unsaid, OLD)
    assert finding.figure.paragraph == "para 7"
    assert finding.effect_rupees == pytest.approx(-CLOSED.surplus * 1e5)


def test_a_column_that_is_copied_from_last_years_order():
    rows = [("Depreciation", 58.37), ("Employee cost", 222.47), ("R&M expenses", 91.42)]
    rows += [("A&G expenses", 43.74), ("Power purchase cost", 3903.89)]
    table = "\n\nTable 9: The year before (Rs. lakh)\n\n| Head | 2021-22 Trued up |\n|---|---|\n"
    table += "".join(f"| {head} | {value} |\n" for head, value in rows)
    new = true_up(opening_loan=CLOSED.closing_loan, brought=CLOSED.cumulative, depreciation=60.11)
    assert findings(new + table, OLD) == []
    (finding,) = findings(new + table.replace("58.37", "53.87"), OLD)
    assert (finding.figure.value, finding.recomputed) == (53.87, pytest.approx(58.37))


@pytest.mark.parametrize("names", [("old.md", "new.md"), ("new.md", "old.md")])
def test_either_may_come_first_and_only_the_tied_order_is_audited_again(tmp_path, names):
    folder, texts = DataFolder(tmp_path), {"old.md": OLD, "new.md": STALE}
    folder.add("other.md", STALE.replace("Son Valley", "Kosi Estate").replace("7/", "9/"))
    for name in names:
        folder.add(name, texts[name])
    assert folder.one(AUDITED) == (2 if names[1] == "old.md" else 1)
    assert folder.rows("FROM earlier_orders") == [("new.md", "old.md")]
    assert folder.rows(FOUND) == [(747.16, CLOSED.closing_loan)]
    folder.run("remove", "old.md", "--yes")
    assert (folder.one(AUDITED), folder.rows(FOUND)) == (1, [])
    assert folder.rows("FROM earlier_orders") == []


def arr(cover, heading, names, amounts):
    rows = zip([*names, "Total expenditure"], [*amounts, sum(amounts)], strict=True)
    table = f"Table 1: Summary (Rs. lakh)\n\n| Particulars | {heading} |\n|---|---|\n"
    table += "".join(f"| {name} | {amount:.2f} |\n" for name, amount in rows)
    return f"{cover}\n\nPetitioner: Son Valley Power Limited\n\n{table}"


COMMISSION = "Kerala State Electricity Regulatory Commission"
THEIRS = ["Purchase of power", "Employee cost", "R&M expenses", "Depreciation", "Return on equity"]
OURS = [
    "Power purchase cost",
    "Employee expenses",
    "Repair and maintenance",
    "Depreciation",
    "Return on equity",
]
APPROVED = [3903.89, 222.47, 91.42, 58.37, 43.74]
ORDER = f"{COMMISSION}\n\nOP No. 1/2023\n\nIn the matter of: ARR for FY 2023-24"
PETITION = f"Before the Hon'ble {COMMISSION}\n\nIn the matter of: Truing up for FY 2023-24"


def audited_petition(text, order):
    petition, before = read(text), read(order)
    ties = earlier_orders({"new": petition.identity, "old": before.identity})
    assert (petition.identity.kind, ties) == ("petition", {"new": ["old"]})
    return audit(petition, Indices.of([]), (), [Earlier("old", before.identity, before.figures)])


def test_a_petition_is_held_against_the_order_for_its_year():
    claims = arr(PETITION, "2023-24 Claimed", OURS, [4803.11, 301.26, 93.15, 51.08, 43.74])
    quoted = arr("", "2023-24 Approved", OURS, APPROVED).replace("222.47", "227.42")
    text = claims + quoted.partition("Limited")[2].replace("Table 1", "Table 2")
    result = audited_petition(text, arr(ORDER, "2023-24 Approved", THEIRS, APPROVED))
    [asked] = [each for each in result.questions if each.kind == "outlier"]
    assert (asked.figure.value, asked.expected, round(asked.worth)) == (301.26, 222.47, 7_879_000)
    misquoted = [(c.figure.value, c.recomputed) for c in result.checks if c.is_root and c.pinned]
    assert misquoted == [(227.42, pytest.approx(222.47))]


def test_a_petitions_own_opening_balance_is_only_a_question():
    opening = round(CLOSED.closing_loan + 31.3, 2)
    own = true_up(opening_loan=opening, brought=CLOSED.cumulative).replace("## ORDER", "")
    result = audited_petition(own.replace("# SON", "Before the Hon'ble SON"), OLD)
    assert not any(check.is_root for check in result.checks)
    asked = [(each.figure.value, round(each.expected, 2)) for each in result.questions]
    assert asked == [(opening, CLOSED.closing_loan)]
