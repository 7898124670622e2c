import pytest

from extractors.layout.read import read_layout
from extractors.orders.identity import identify
from extractors.orders.licensees.labels import Licensees
from extractors.orders.words import load_vocabulary
from tests.extractors.orders.test_identity import HEAD, of

SUBJECT = "In the matter of: Truing up of accounts for the financial year 2022-23."
BOTH = "North Son Limited; South Son Limited"


@pytest.mark.parametrize(
    ("lines", "licensee"),
    [
        ([SUBJECT, "Petitioner : M/s Son Valley Park", "Respondent : Grid Ltd"], "Son Valley Park"),
        ([SUBJECT, "Applicant : M/s. Son Port Authority (SPA), Patna"], "Son Port Authority"),
        (
            [
                SUBJECT,
                "And in the matter of:",
                "Grid Corporation of Son Limited, Patna …Petitioner",
            ],
            "Grid Corporation of Son Limited",
        ),
        (["In the matter of: Truing Up of Accounts of Son Power Ltd for FY23"], "Son Power Ltd"),
        (["In the matter of: Petition of M/s Son Power Limited for its ARR"], "Son Power Limited"),
        (["In the matter of: ARR of North Son Limited and of South Son Limited"], BOTH),
        ([SUBJECT, "For the Petitioner: Shri A. Advocate, SPL"], ""),
        ([SUBJECT, "Applicant: M/s. ELECTRONICS TECHNOLOGY PARKS – Kerala"], "Technopark"),
        ([SUBJECT, "Petitioner: Kanan Devan Hil Plantation Ltd (KDHPCL)"], "KDHP"),
        ([SUBJECT, "Petitioner: NTPC Son Energy Limited, Patna"], "NTPC Son Energy Limited"),
        (
            [SUBJECT, "Petitioner: Electricity Department, Govt. of Goa"],
            "Goa Electricity Department",
        ),
        ([SUBJECT, "Petitioners: 1. UHBVNL, Panchkula 2. DHBVNL, Hisar"], "UHBVN; DHBVN"),
        (["Tariff Order for FY 2024-25", "North Bihar Power Distribution Co. Ltd."], "NBPDCL"),
        (["Tariff Order for FY 2024-25", "for", "Son Bijli Limited (SBL)"], "Son Bijli Limited"),
        (["In the matter of: a consumer's complaint against BESCOM"], ""),
        (["In the matter of: directions to Transmission Utility of Son Limited"], ""),
    ],
)
def test_the_licensee(lines, licensee):
    assert of(HEAD, *lines).licensee == licensee


def test_the_year_is_that_of_the_subject():
    found = of(HEAD, SUBJECT, "Petitioner : Son Power Limited", "1. It was last heard in 2019-20.")
    assert found.period == "FY 2022-23"


def test_an_order_for_several_years():
    found = of(HEAD, "IN THE MATTER OF", "True-up for FY 2022-23", "and ARR for FY 2024-25")
    assert found.period == "FY 2022-23/FY 2024-25"


def test_a_user_can_add_a_licensee_and_an_alias(tmp_path):
    listed = '[distribution_licensee]\nSVPL = ["Son Valley Power"]\nKSEB = ["Vydyuthi Board"]\n'
    (tmp_path / "mine.toml").write_text(listed)
    for printed, name in (("Son Valley Power Co. Ltd", "SVPL"), ("Vydyuthi Board", "KSEB")):
        assert of(HEAD, SUBJECT, f"Petitioner: {printed}", folder=tmp_path).licensee == name


@pytest.mark.parametrize(
    ("subject", "kind"),
    [
        ("ARR of PSPCL for the control period FY 2023-24 to FY 2025-26", "multi-year"),
        ("ARR of PSPCL for FY 2024-25 of the third control period", "retail"),
        ("Truing up of ARR of PSPCL for the control period 2020-23", "true-up"),
        ("True-up for FY 2022-23, and ARR and tariff for FY 2024-25 of GETCO", "transmission"),
        ("True-up for FY 2022-23, and ARR and tariff for FY 2024-25 of GSECL", "generation"),
        ("approval of tariff of Son Thermal Power Station for 2019-24", "generation"),
        ("True-up of BRPL for FY 2019-20 and ARR for FY 2021-22", "retail"),
        ("a dispute over coal for Son Thermal Power Station", "other"),
    ],
)
def test_the_years_and_the_business_tell_the_kind(subject, kind):
    assert of(HEAD, f"In the matter of: {subject}").kind == kind


MP = ["MP East DISCOM", "MP West DISCOM", "MP Central DISCOM"]


@pytest.mark.parametrize(
    ("names", "text", "named", "rest"),
    [
        (MP, "East", "MP East DISCOM", ""),
        (MP, "Sales of Central DISCOM (MU)", "MP Central DISCOM", "Sales of (MU)"),
        (MP, "Central generating stations", "", "Central generating stations"),
        (MP, "State (Admitted)", "all", ""),
        (MP, "Total expenses", "", "Total expenses"),
        (MP, "East DISCOM and West DISCOM", "", "and"),
        (["TPCODL", "TPWODL"], "ODISHA", "all", ""),
        (["TPCODL", "TPWODL"], "Purchase from NTPC", "", "Purchase from NTPC"),
        (["KSEB"], "Total", "", "Total"),
        (BOTH.split("; "), "NSL", "North Son Limited", ""),
        (BOTH.split("; "), "South", "South Son Limited", ""),
    ],
)
def test_the_licensee_that_a_label_names(names, text, named, rest):
    licensees = Licensees(names, "Filed by North Son Limited (NSL).", load_vocabulary())
    assert (licensees.named(text), licensees.without(text)) == (named, rest)


def test_a_total_is_of_all_licensees_only_beside_them():
    licensees = Licensees(MP, "", load_vocabulary())
    assert licensees.along([["East"], ["West"], ["Total"]]) == [*MP[:2], "all"]
    assert licensees.along([["LT"], ["HT"], ["Total"]]) == ["", "", ""]


def years(first, last=0):
    return "/".join(f"FY {year}-{(year + 1) % 100:02}" for year in (first, last) if year)


PUBLISHED = {
    "cerc_1-SM-2026": ("", "", "other"),
    "cerc_211-TT-2024": ("Power Grid", years(2022, 2023), "transmission"),
    "cerc_310-AT-2025": ("NHPC", "", "adoption"),
    **{
        f"cerc_{number}-TT-2025": ("Power Grid", years(2019, 2028), "transmission")
        for number in (358, 407, 439, 477, 498, 930)
    },
    "cerc_424-MP-2025": ("NTPC", years(2014, 2018), "generation"),
    "cerc_74-AT-2025": ("TP Paradeep Transmission Limited", "", "adoption"),
    "cerc_89-MP-2026": (
        "ACME Solar Holdings Limited; ACME Surya Power Private Limited",
        "",
        "other",
    ),
    "jkpdd_transmission_notice_2014": ("JKPDD", years(2013, 2015), "petition"),
    "kerc_tariff-schedule_2024": (
        "BESCOM; MESCOM; CESC Mysuru; HESCOM; GESCOM",
        years(2024),
        "retail",
    ),
    "kserc_cochin-port_trueup_2023-24": ("Cochin Port", years(2023), "true-up"),
    "jkserc_retail_2013-14": ("JKPDD", years(2013, 2015), "multi-year"),
    "kserc_cseza_trueup_2018-19": ("CSEZA", years(2018), "true-up"),
    "kserc_infopark_trueup_2022-23": ("Infopark", years(2022), "true-up"),
    "kserc_infopark_trueup_2023-24": ("Infopark", years(2023), "true-up"),
    "kserc_kdhp_trueup_2021-22": ("KDHP", years(2021), "true-up"),
    "kserc_kdhp_trueup_2022-23": ("KDHP", years(2022), "true-up"),
    "kserc_kdhp_trueup_2023-24": ("KDHP", years(2023), "true-up"),
    "kserc_kinesco_trueup_2023-24": ("KINESCO", years(2023), "true-up"),
    "kserc_kseb_retail_2024": ("KSEB", years(2024, 2026), "retail"),
    "kserc_kseb_trueup_2023-24": ("KSEB", years(2023), "true-up"),
    "kserc_technopark_myt_2022-27": ("Technopark", years(2022, 2026), "multi-year"),
    "kserc_technopark_trueup_2022-23": ("Technopark", years(2022), "true-up"),
    "kserc_technopark_trueup_2023-24": ("Technopark", years(2023), "true-up"),
    "merc_msedcl_2010-11": ("MSEDCL", years(2008, 2010), "retail"),
    "merc_msedcl_2012-13": ("MSEDCL", years(2010, 2012), "retail"),
    "mperc_retail_2025-26": ("; ".join(MP), years(2025), "retail"),
    "oerc_retail_2025-26": ("TPWODL; TPSODL; TPNODL; TPCODL", years(2025), "retail"),
}
# The covers of these give no years.
PAGES = {"cerc_211-TT-2024": 8, "cerc_424-MP-2025": 8}


@pytest.mark.parametrize("name", PUBLISHED)
def test_every_published_order(corpus, name):
    data = (corpus / "orders" / "published" / f"{name}.pdf").read_bytes()
    layout = read_layout(data, name, pages=range(1, PAGES.get(name, 3) + 1), workers=1)
    found = identify(layout, load_vocabulary())
    assert (found.licensee, found.period, found.kind) == PUBLISHED[name]


def test_petitioners_that_are_not_numbered_are_those_of_the_subject():
    found = of(
        HEAD,
        "In the matter of: ARR and tariff for FY 2025-26 of JVVNL and AVVNL",
        "Petitioners: Jaipur Vidyut Vitran Nigam Ltd., Jaipur",
        "Ajmer Vidyut Vitran Nigam Ltd., Ajmer",
    )
    assert found.licensees == ["JVVNL", "AVVNL"]


def test_a_retail_order_on_all_the_companies_of_a_state_is_for_the_distributor():
    found = of(
        HEAD,
        "In the matter of",
        "1. Petition of CSPGCL for the true-up of FY 2022-23;",
        "2. Petition of CSPDCL for the ARR and retail tariff for FY 2024-25.",
    )
    assert (found.licensee, found.period) == ("CSPDCL", "FY 2024-25")


def test_a_heading_goes_on_past_a_line_that_only_says_and():
    heading = "TRUING UP OF TARIFF FOR FY 2022-23", "AND", "ARR AND TARIFF FOR FY 2024-25"
    assert of(HEAD, "Petition No. 4 of 2024", *heading).period == "FY 2022-23/FY 2024-25"
