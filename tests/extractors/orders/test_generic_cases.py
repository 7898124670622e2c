"""A case is told by all its headings: technology, variant, state and size."""

import pytest

from extractors.orders.generic.scope import Cases
from extractors.orders.words import load_vocabulary
from tests.small_orders import NORMS, Plant, annexure, audited, read, roots

PLANT = Plant(life=20)
TARIFF = round(PLANT.tariff, 2)
WATER, AIR = "Biomass plant with water cooled condenser", "Biomass plant with air cooled condenser"
SMALL, LARGE = "Small hydro below 5 MW, HP and J&K", "Small hydro 5 MW to 25 MW, Other States"
HUSK = "Biomass (other than rice straw), UP"
CASES = Cases([SMALL, LARGE, HUSK, "Wind"], load_vocabulary())


def summary(*groups):
    rows = [["State", "Levelised tariff (Rs/kWh)"]]
    for title, *tariffs in groups:
        rows += [[title, ""], *zip(("Bihar", "Punjab"), map("{:.2f}".format, tariffs), strict=True)]
    return rows


def summary_cases(reading):
    return {f.case: f.value for f in reading.figures if f.place == "summary"}


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Himachal Pradesh and Uttarakhand | Small hydro", (SMALL,)),
        ("Others | Small hydro", (LARGE,)),
        ("Odisha | Small hydro", ()),
        ("SMALL HYDRO UP TO 5 MW", (SMALL,)),
        ("Uttar Pradesh | Biomass projects [other than rice straw]", (HUSK,)),
        ("Uttar Pradesh | Rice straw projects", ()),
        ("all technologies (except SHP)", (HUSK, "Wind")),
        ("projects other than small hydro and wind shall", (HUSK,)),
    ],
)
def test_the_cases_that_words_name(text, named):
    assert CASES.named(text, CASES.names) == named


def test_a_norm_that_excepts_a_technology_is_not_held_against_it():
    said = f"For all technologies except small hydro the discount rate is {PLANT.discount:.2%}."
    hydro = PLANT.but(loan_rate=0.12)
    result = audited(NORMS, said, *annexure(PLANT), *annexure(hydro, "Small Hydro", 2))
    (check,) = [c for c in result.checks if c.figure.place == "prose" and c.figure.decimals]
    assert (check.figure.case, check.verdict, roots(result)) == ("Wind Power", "agrees", [])


def test_a_technology_s_heading_ends_at_the_next_heading():
    body = ["Capital Cost of Small Hydro", "The capital cost is Rs 640 lakh/MW."]
    body += ["H. Debt-Equity Ratio", "The debt-equity ratio is 70:30."]
    reading = read(NORMS, *body, *annexure(PLANT), *annexure(PLANT, "Small Hydro", 2))
    cases = {f.quantity: f.case for f in reading.figures if f.place == "prose"}
    assert (cases["capital_cost"], cases["debt_share"]) == ("Small Hydro", "")


@pytest.mark.parametrize("slip", [0, 0.27])
def test_title_rows_tell_rows_of_one_label_apart(slip):
    table = summary((AIR, 7.01, TARIFF), (WATER, 6.66, TARIFF + slip))
    result = audited(NORMS, table, *annexure(PLANT, f"{WATER} in Punjab"))
    found = [check.figure.value for check in result.checks if check.is_root]
    assert found == ([pytest.approx(TARIFF + slip)] if slip else [])
    assert {c.figure.case for c in result.checks if c.figure.place == "summary"} == {
        f"{AIR}, Bihar",
        f"{AIR}, Punjab",
        f"{WATER}, Bihar",
        f"{WATER} in Punjab",
    }


def test_a_title_row_holds_on_the_next_page():
    head, *rows = summary((AIR, 7.01, 7.12), (WATER, 6.66, 6.77))
    reading = read(NORMS, [head, *rows[:2]], [head, *rows[2:]], *annexure(PLANT))
    assert summary_cases(reading)[f"{AIR}, Punjab"] == 7.12


def test_rows_of_variants_are_not_held_against_an_annexure_that_names_none():
    table = summary((AIR, 7.01, TARIFF + 0.4), (WATER, 6.66, TARIFF + 0.2))
    assert roots(audited(NORMS, table, *annexure(PLANT, "Biomass plant in Punjab"))) == []


def test_tables_under_headings_that_we_do_not_know_are_not_taken_for_one():
    tables = [
        [["Technology", "Levelised tariff (Rs/kWh)"], ["Biogas", one]] for one in ("7.01", "7.10")
    ]
    reading = read(NORMS, "Xyzzy", tables[0], "Plugh", "is as under:", tables[1], *annexure(PLANT))
    assert sorted(summary_cases(reading).values()) == [7.01, 7.10]


def test_the_list_of_annexures_completes_a_title():
    index = [["Project", "Annexure"], [AIR, ""], ["Punjab", "Annexure 2.1A"], [WATER, ""]]
    index.append(["Punjab", "Annexure 2.2A"])
    annexed = annexure(PLANT, "Biomass plant, Punjab", "2.2 A")
    cases = {figure.case for figure in read(NORMS, index, *annexed).figures if figure.year}
    assert cases == {f"{WATER}, Punjab"}


def test_an_annexure_that_holds_the_body_of_the_order_is_no_case():
    prose = [f"{n}. The Commission has {'duly ' * 40}weighed this." for n in range(1, 13)]
    norms = [["Technology", "Capital cost (Rs lakh/MW)", "Useful life (years)", "CUF (%)"]]
    norms += [["Wind", "640", "20", "28"], ["Small hydro", "890", "40", "45"]]
    loans = [["Debt (%)", "70"], ["Loan tenure (years)", "14"], ["O&M escalation (%)", "3.84"]]
    result = audited("Annexure I", NORMS, *prose, norms, loans, *annexure(PLANT, number="1A"))
    assert [each.case.name for each in result.cases] == ["Wind Power"]
    assert (result.unsolved, roots(result)) == ((), [])
