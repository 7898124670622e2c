"""An invented retail tariff order, as a conversion, and ways to vary its tables."""

from calc.facts.find import facts_of
from extractors.layout.conversion import read_conversion
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary

COVER = """# SON ELECTRICITY REGULATORY COMMISSION

Case No. 41 of 2024

In the matter of: Determination of ARR and retail supply tariff of Son Valley Power Limited for FY 2025-26

Date of order: 28.03.2025

## ORDER

"""  # noqa: E501

SUMMARY = [
    ("Power purchase cost", "4,310.52", "4,187.36"),
    ("Intra-state transmission charges", "402.18", "411.73"),
    ("O&M expenses", "655.41", "598.27"),
    ("Depreciation", "171.92", "148.65"),
    ("Interest on loan", "122.34", "109.81"),
    ("Smart meter rent", "18.27", "16.42"),
    ("Return on equity", "96.53", "91.14"),
    ("Total expenditure", "5,777.17", "5,563.38"),
    ("Less: Non-tariff income", "84.31", "102.76"),
    ("Aggregate revenue requirement", "5,692.86", "5,460.62"),
    ("Add: True-up of FY 2023-24", "412.67", "288.94"),
    ("Aggregate revenue requirement to be recovered", "6,105.53", "5,749.56"),
    ("Revenue at existing tariff", "5,498.22", "5,571.45"),
    ("Revenue surplus/(gap)", "-607.31", "-178.11"),
]


def table(caption, headings, rows):
    lines = [("Particulars", *headings), ["---"] * (1 + len(headings)), *rows]
    return f"{caption}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines) + "\n"


def summary(rows=SUMMARY, headings=("Petition", "Approved"), unit="Rs. crore"):
    return table(f"Table 9: Summary of the ARR for FY 2025-26 ({unit})", headings, rows)


def read(*parts, vocabulary=None):
    layout = read_conversion(COVER + "".join(parts))
    return read_order(layout, vocabulary or load_vocabulary())


def facts(*parts, stage="allowed", vocabulary=None):
    """The values of one stage, by head, or by head and category."""
    return {
        (key.head, key.category) if key.category else key.head: fact.value
        for fact in facts_of(read(*parts, vocabulary=vocabulary))
        if (key := fact.key).stage == stage
    }
