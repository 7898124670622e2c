import pytest

from extractors.layout.model import Paragraph
from extractors.text.periods import period_of, years_covered
from extractors.text.units import label_unit
from tests.extractors.structure.test_grids import table
from tests.extractors.structure.test_roles import read


@pytest.mark.parametrize(
    ("label", "unit"),
    [
        ("Cost (₹ Lacs)", "Rs lakh"),
        ("Sales (LU)", "lakh kWh"),
        ("Energy charge (P/U)", "paise/kWh"),
        ("Realisation per unit (Rs)", "Rs/kWh"),
        ("Demand charge (Rs./kVA/month)", "Rs/kVA"),
        ("Salary (Rs.)", "Rs"),
        ("Consumers (million)", ""),
        ("Year", ""),
    ],
)
def test_the_unit_of_a_label(label, unit):
    assert label_unit(label) == unit


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("for the 2019-24 tariff period", "FY 2019-20/FY 2023-24"),
        ("from 1 April, 2016 to 31 March, 2017", "FY 2016-17"),
        ("heard on 1.4.2019 and 3.5.2020", ""),
    ],
)
def test_the_years_that_a_text_covers(text, period):
    assert period_of(years_covered(text)) == period


def test_the_captions_unit_is_for_money_and_not_for_rates_or_counts():
    rows = "Rent, rates and taxes | 1.50", "No. of employees | 45", "Rate of interest | 9.50"
    figures = read(Paragraph(1, "Costs (Rs lakh)"), table("Item | As per accounts", *rows)).figures
    assert [figure.unit for figure in figures] == ["Rs lakh", "", ""]


def test_a_table_without_a_year_takes_its_chapters_and_keeps_its_ids():
    def figures(title, head):
        texts = title, "3.1 Staff costs", "3.2 Repairs and spares", "They are as follows:"
        return read(*(Paragraph(1, text) for text in texts), table(head, "Repairs | 1.50")).figures

    [dated] = figures("TRUING UP FOR FY 2021-22", "Item | Claimed")
    [undated] = figures("TRUING UP OF THE ACCOUNTS", "Item | Claimed")
    assert (dated.period, undated.period, dated.id) == ("FY 2021-22", "", undated.id)
    [own] = figures("TRUING UP FOR FY 2021-22", "Item | 2019-20 to 2020-21")
    assert own.period == ""


def test_two_sentences_that_lead_in_do_not_run_together_into_an_assets_name():
    lead_in = Paragraph(1, "It covers the regulatory assets. S is worked out below:")
    [figure] = read(lead_in, table("Item | Claimed", "Surcharge | 1.50")).figures
    assert figure.entity == ""
