from dataclasses import astuple
from datetime import date

import pytest

from calc.records.figures import Identity
from extractors.layout.model import Layout, Paragraph
from extractors.layout.read import read_layout
from extractors.orders.identity import identify
from extractors.orders.words import load_vocabulary

HEAD = "Bihar Electricity Regulatory Commission"


def of(*lines, running=(), folder=None):
    blocks = tuple(
        Paragraph(*line) if isinstance(line, tuple) else Paragraph(1, line) for line in lines
    )
    return identify(Layout(blocks, 9, running=running), load_vocabulary(folder))


@pytest.mark.parametrize(
    ("head", "name"),
    [
        ("BEFORE THE GUJARAT ELECTRICITY REGULATORY COMMISSION AT GANDHINAGAR", "GERC"),
        ("Andhra Pradesh Electricity Regulatory Commission", "APERC"),
        ("Arunachal Pradesh State Electricity Regulatory Commission", "APSERC"),
        ("TAMILNADU ELECTRICITY REGULATORY COMMISSION", "TNERC"),
        ("Telangana State Electricity Regulatory Commission", "TGERC"),
        ("U.P. Electricity Regulatory Commission, Lucknow", "UPERC"),
        ("Joint Electricity Regulatory Commission (for the State of Goa and UTs)", "JERC"),
        ("JOINT ELECTRICITY REGULATORY COMMISSION FOR MANIPUR & MIZORAM", "JERC-MM"),
        ("Atlantis Electricity Regulatory Commission", ""),
    ],
)
def test_the_letterhead_names_the_regulator(head, name):
    cited = "Under the Central Electricity Regulatory Commission (Terms of Tariff) Regulations"
    assert of(head, "Case No. 5 of 2024", cited).regulator == name


def test_a_letterhead_on_two_lines_or_only_in_the_footer():
    assert of("PUNJAB STATE", "ELECTRICITY REGULATORY COMMISSION").regulator == "PSERC"
    assert of("Case No. 5 of 2024", running=(f"{HEAD} Page 2",)).regulator == "BERC"


def test_a_paper_that_cites_a_commission_has_no_identity():
    text = "Tariffs follow the norms which the Central Electricity Regulatory Commission has set. "
    assert of("The cost of solar power", text * 5) == Identity()


def test_a_user_can_add_a_regulator(tmp_path):
    (tmp_path / "mine.toml").write_text('[regulator]\nATERC = ["Atlantis"]\n')
    assert of("Atlantis Electricity Regulatory Commission", folder=tmp_path).regulator == "ATERC"


@pytest.mark.parametrize(
    ("line", "number"),
    [
        ("Petition No. 212/GT/2024", "212/GT/2024"),
        ("CASE NO. 17 OF 2023", "17 OF 2023"),
        ("Website: example.gov.in Case No. 4 of 2016", "4 of 2016"),
        ("O.P. No. 31 of 2022", "OP 31 of 2022"),
        ("Petition No. RERC/2011/2022", "RERC/2011/2022"),
        ("Case No.: TP-102/22-23", "TP-102/22-23"),
        ("Petition No. 14 and 15 of 2022", "14 and 15 of 2022"),
        ("Review of the order in Petition No. 9/TT/2020", ""),
    ],
)
def test_case_numbers(line, number):
    assert of(HEAD, line).case_number == number


@pytest.mark.parametrize(
    "line",
    [
        "Date of Order: 9.5.2024",
        "Date of Order : 9th of May, 2024",
        "Dated this the 9th day of May 2024",
        "ORDER DATED 09.05.2024",
        "Dated: May 9, 2024",
        "Order No. 7 of 2024 in T.P. No. 1 of 2024 dated 09-05-2024",
        "ORDER (Passed on 9th May, 2024)",
    ],
)
def test_the_orders_own_date(line):
    found = of(HEAD, "Date of Hearing: 2.2.2024", line)
    assert (found.date, found.stage) == (date(2024, 5, 9), "final")


def test_the_date_of_a_hearing_or_of_a_cited_order_is_not_taken():
    cited = "In the matter of review of the order dated 3.3.2023 on wheeling charges for the year"
    found = of(HEAD, "Date of Hearing: 2.2.2024", cited)
    assert (found.date, found.stage) == (None, "")


def test_the_date_beside_the_signatures():
    found = of(HEAD, (8, "Sd/- Member"), (8, "Date: 29th March, 2025"))
    assert found.date == date(2025, 3, 29)


def test_a_date_alone_on_the_title_page():
    assert of(HEAD, "Tariff Order", "1st June, 2024").date == date(2024, 6, 1)
    assert of(HEAD, "Effective from", "1st June, 2024").date is None


def test_a_draft_and_a_final_order_that_mentions_its_draft():
    assert of(HEAD, "DRAFT ORDER", "Dated: 1.2.2024").stage == "draft"
    assert of(HEAD, "Dated: 1.4.2024", "Comments on the draft order").stage == "final"


@pytest.mark.parametrize(
    ("subject", "kind"),
    [
        ("truing up of accounts for FY 2022-23", "true-up"),
        ("True-up for FY 2022-23 and retail supply tariff for FY 2024-25", "retail"),
        ("truing up of the transmission tariff", "transmission"),
        ("adoption of tariff found by bidding", "adoption"),
        ("generic levelised tariff for wind power", "generic"),
        ("a dispute over a bank guarantee", "other"),
    ],
)
def test_kinds(subject, kind):
    assert of(HEAD, f"In the matter of: {subject}").kind == kind


def test_a_licensees_filing_is_no_order():
    found = of(f"Before the Hon’ble {HEAD}", "Truing up for FY 2022-23", "Dated: 30.11.2023")
    assert (found.regulator, found.kind, found.date) == ("BERC", "petition", None)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cerc_310-AT-2025", ("CERC", "310/AT/2025", date(2026, 1, 14), "final", "adoption")),
        ("cerc_358-TT-2025", ("CERC", "358/TT/2025", date(2026, 2, 10), "final", "transmission")),
        (
            "kserc_kseb_trueup_2023-24",
            ("KSERC", "OP 49/2024", date(2025, 6, 30), "final", "true-up"),
        ),
        ("mperc_retail_2025-26", ("MPERC", "72/2024", date(2025, 3, 29), "final", "retail")),
        ("oerc_retail_2025-26", ("OERC", "84 of 2024", date(2025, 3, 24), "final", "retail")),
    ],
)
def test_published_orders(corpus, name, expected):
    data = (corpus / "orders" / "published" / f"{name}.pdf").read_bytes()
    layout = read_layout(data, name, pages=range(1, 41), workers=1)
    assert astuple(identify(layout, load_vocabulary()))[:5] == expected


KRUTI_DEV = "dsUnzh; fo|qr fofu;ked vk;ksx ubZ fnYyh ;kfpdk la[;k 12 ds ekeys esa vkns'k " * 30
COVER = HEAD, "Case No. 5 of 2024", "In the matter of: truing up", "Date of Order: 1 March 2025"


@pytest.mark.parametrize(
    "before",
    [
        KRUTI_DEV,
        "केन्द्रीय विद्युत विनियामक आयोग नई दिल्ली " * 30,
        "A copy is sent to you herewith. " * 40,
    ],
    ids=["legacy font", "unicode", "covering letter"],
)
def test_a_cover_is_found_behind_pages_that_say_nothing_of_it(before):
    front = [(page, before) for page in range(1, 5)]
    assert of(*front, *((5, line) for line in COVER)) == of(*COVER) != Identity()


def test_with_no_cover_in_english_the_footer_gives_the_case_number():
    body = 2, "The Central Electricity Regulatory Commission has heard Petition No. 7/MP/2020."
    found = of(KRUTI_DEV, body, running=("Order in Petition No. 12/TT/2025 Page 2 of 9",))
    assert (found.regulator, found.case_number) == ("CERC", "12/TT/2025")
