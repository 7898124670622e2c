"""An invented retail order with its workings. A slip is carried on, as in a spreadsheet."""

from datetime import date
from types import SimpleNamespace

from calc.audit.run import audit
from calc.records.series import IndexValue, Indices
from tests.retail_order import COVER, read, table

MCLR = {date(2024, 3, 15): 8.65, date(2024, 4, 15): 8.65, date(2025, 3, 15): 9.0}
BANK_RATE = {date(2023, 2, 8): 6.75, date(2025, 2, 7): 6.5, date(2025, 4, 9): 6.25}
RATES = [
    *(IndexValue("sbi/mclr/1y", *each) for each in MCLR.items()),
    *(IndexValue("rbi/bank_rate", *each) for each in BANK_RATE.items()),
]
# Each station's share of the energy, its energy rate and its fixed cost.
STATIONS = {
    "Amla TPS": (0.31, 2.83, 412.37),
    "Barwa TPS": (0.27, 3.46, 389.52),
    "Chandil TPS": (0.23, 2.59, 301.18),
    "Dehri TPS": (0.19, 3.12, 247.64),
}
# Each category's load, sales, fixed charge and energy charge.
CATEGORIES = {
    "Domestic": (3184000, 3412.6, 65, 5.15),
    "Commercial": (712000, 1187.3, 140, 7.85),
    "Agriculture": (436000, 964.8, 35, 3.05),
    "HT Industry": (689000, 2271.9, 310, 6.65),
}
CARRIED = {"FY 2022-23": (182, 10.35), "FY 2023-24": (366, 11.05), "FY 2024-25": (365, 11.40)}
_OLD_GAP = 318.46


def worked(**slips):
    """Each figure by name, rounded as it is printed. `slips` replaces some."""
    f = SimpleNamespace()

    def put(name, value):
        setattr(f, name, slips.get(name, round(value, 2)))
        return getattr(f, name)

    sales = put("sales", sum(each[1] for each in CATEGORIES.values()))
    loss = put("loss", 13.25) / 100
    energy = put("energy", sales + put("lost", sales * loss / (1 - loss)))
    for at, (share, rate, fixed) in enumerate(STATIONS.values()):
        units = put(f"units_{at}", energy * share)
        fuel = put(f"fuel_{at}", units * put(f"rate_{at}", rate) / 10)
        put(f"station_{at}", fixed + fuel)
    for name in ("units", "fuel", "station"):
        put(name, sum(getattr(f, f"{name}_{at}") for at in range(len(STATIONS))))
    put("depreciation", 171.29 - put("on_grants", 1046.52 * 0.0472))
    put("loan", 1268.34 * 0.0935)
    put("capital", 428.71 * 0.1215)
    put("equity_return", 652.83 * 0.14)
    for at, (days, rate) in enumerate(CARRIED.values()):
        put(f"carried_{at}", _OLD_GAP * rate / 100 * days / max(days, 365))
    put("carrying", f.carried_0 + f.carried_1 + f.carried_2)
    for at, (load, sold, fixed, rate) in enumerate(CATEGORIES.values()):
        put(f"revenue_{at}", sold * rate / 10 + load * fixed * 12 / 1e7)
    put("revenue", sum(getattr(f, f"revenue_{at}") for at in range(len(CATEGORIES))))
    costs = put("power", f.station) + 598.27 + f.depreciation + put("interest", f.loan) + f.capital
    put("gross", costs + 40.50 + f.equity_return + f.carrying)
    put("gap", put("net", f.gross - 102.76) - f.revenue)
    return f


def parts(**slips):
    f = worked(**slips)

    def rows(caption, headings, *lines):
        shown = [[f"{c:.2f}" if isinstance(c, float) else str(c) for c in line] for line in lines]
        return table(caption, headings, shown)

    def working(number, name, *lines):
        return rows(
            f"Table {number}: {name} approved for FY 2025-26 (Rs. crore)", ["Approved"], *lines
        )

    def each(prefix, items):
        return [
            (name, given, getattr(f, f"{prefix}_{at}"))
            for at, (name, given) in enumerate(items.items())
        ]

    units = [getattr(f, f"units_{at}") for at in range(len(STATIONS))]
    rates = [getattr(f, f"rate_{at}") for at in range(len(STATIONS))]
    return [
        "## Analysis of the Commission\n\n",
        "1. The Commission approves a distribution loss of 13.25% for FY 2025-26.\n\n",
        rows(
            "Table 1: Energy balance for FY 2025-26",
            ["Approved"],
            ("Energy sales (MU)", f.sales),
            ("Distribution loss (%)", f.loss),
            ("Distribution loss (MU)", f.lost),
            ("Energy to be purchased (MU)", f.energy),
        ),
        rows(
            "Table 2: Charges approved for FY 2025-26",
            ["Fixed cost (Rs. crore)", "Energy rate (Rs./kWh)"],
            *((name, fixed, rate) for name, (_, rate, fixed) in STATIONS.items()),
        ),
        rows(
            "Table 3: Fuel cost approved for FY 2025-26",
            ["Energy (MU)", "Energy rate (Rs./kWh)", "Fuel cost (Rs. crore)"],
            *(
                (n, u, r, c)
                for (n, _, c), u, r in zip(each("fuel", STATIONS), units, rates, strict=True)
            ),
            ("Total", f.units, "", f.fuel),
        ),
        rows(
            "Table 4: Power purchase cost approved for FY 2025-26",
            ["Total cost (Rs. crore)"],
            *((name, cost) for name, _, cost in each("station", STATIONS)),
            ("Total", f.station),
        ),
        working(
            5,
            "Depreciation",
            ("90% of average GFA", 3629.03),
            ("Rate of depreciation", "4.72%"),
            ("Gross depreciation", 171.29),
            ("Average grants", 1162.80),
            ("90% of average grants", 1046.52),
            ("Less: Depreciation on grants", f.on_grants),
            ("Net depreciation", f.depreciation),
        ),
        working(
            6,
            "Interest on loan",
            ("Average loan", 1268.34),
            ("Rate of interest", "9.35%"),
            ("Interest on loan", f.loan),
        ),
        "2. The SBI one-year MCLR as on 1 April 2024 was 8.65%. With a spread of 350 basis points,"
        " the rate of interest on working capital is 12.15%.\n\n",
        working(
            7,
            "Interest on working capital",
            ("Total working capital", 428.71),
            ("Rate of interest", "12.15%"),
            ("Interest on working capital", f.capital),
        ),
        "3. The Commission has computed interest on consumer security deposit at the RBI Bank Rate"
        " of 6.75%.\n\n",
        working(
            8,
            "Return on equity",
            ("Average equity", 652.83),
            ("Return on equity @ 14%", f.equity_return),
        ),
        rows(
            "Table 9: Carrying cost",
            ["Amount (Rs. crore)", "No. of days", "Rate of interest", "Carrying cost (Rs. crore)"],
            *(
                (n, _OLD_GAP, days, f"{rate:.2f}%", c)
                for n, (days, rate), c in each("carried", CARRIED)
            ),
            ("Total", "", "", "", f.carrying),
        ),
        rows(
            "Table 10: Existing tariff",
            ["Fixed charge (Rs./kVA/month)", "Energy charge (Rs./kWh)"],
            *((name, *given[2:]) for name, given in CATEGORIES.items()),
        ),
        rows(
            "Table 11: Approved revenue at existing tariff for FY 2025-26",
            ["Connected load (kVA)", "Sales (MU)", "Revenue (Rs. crore)"],
            *((name, *given[:2], earned) for name, given, earned in each("revenue", CATEGORIES)),
            ("Total", "", f.sales, f.revenue),
        ),
        working(
            12,
            "ARR and revenue gap",
            ("Power purchase cost", f.power),
            ("O&M expenses", 598.27),
            ("Depreciation", f.depreciation),
            ("Interest on loan", f.interest),
            ("Interest on working capital", f.capital),
            ("Interest on consumer security deposit", 40.50),
            ("Return on equity", f.equity_return),
            ("Carrying cost", f.carrying),
            ("Total expenditure", f.gross),
            ("Less: Non-tariff income", 102.76),
            ("Net ARR", f.net),
            ("Revenue at existing tariff", f.revenue),
            ("Revenue gap", f.gap),
        ),
    ]


def text(**slips):
    return COVER + "".join(parts(**slips))


def reading_of(*more, retyped=(), **slips):
    """`retyped` has pairs of old and new text, which nothing else follows."""
    whole = "".join([*parts(**slips), *more])
    for old, new in retyped:
        assert old in whole
        whole = whole.replace(old, new)
    return read(whole)


def audited(*more, **changes):
    return audit(reading_of(*more, **changes), Indices.of(RATES))


def roots(result):
    return [check for check in result.checks if check.is_root]
