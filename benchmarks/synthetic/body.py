"""The order proper: title, norms in prose, the benchmark rate, the summary, and distractions."""

from datetime import timedelta

from benchmarks.synthetic import norms as fixed
from benchmarks.synthetic.draft import Draft, Grid, Text, financial_year, per_cent
from benchmarks.synthetic.style import PER_CENT
from benchmarks.synthetic.workbook import Sheet


def write_body(draft: Draft) -> None:
    for part in (_title, _background, _interest, _equity, _other_norms, _levelising, _summary):
        part(draft)


def case_name(draft: Draft, sheet: Sheet) -> str:
    return draft.words(f"technology.{sheet.plant.technology}")


def _title(draft: Draft) -> None:
    norms, number = draft.book.norms, draft.rng("case number").randint(2, 180)
    lines = [
        "An invented order, made to test software. There is no such commission.",
        draft.say("case_number", number=number, year=norms.year),
        draft.say("matter"),
        draft.say("date", date=draft.day(norms.date)),
    ]
    draft.blocks += [Text(draft.say("commission"), "title"), *(Text(x, "centred") for x in lines)]
    draft.blocks.append(Text("ORDER", "title"))


def _background(draft: Draft) -> None:
    """Numbers that look like norms and are none."""
    rng, norms = draft.rng("background"), draft.book.norms
    heard = draft.day(norms.date - timedelta(days=rng.randint(20, 50)))
    draft.paragraph(draft.say("powers"), draft.say("hearing", date=heard, count=rng.randint(4, 30)))
    if rng.random() < 0.6:
        asked = {
            "rate": per_cent(rng.randint(50, 56) / 400),
            "roe": per_cent(rng.randint(17, 20) / 100),
        }
        draft.paragraph(draft.say("objection", **asked))
    if rng.random() < 0.4:
        sheet = draft.book.sheets[0]
        old = draft.price(sheet.cells["approved"] // 1 + rng.uniform(1.05, 1.4), stated=True)
        draft.paragraph(draft.say("last_year", name=case_name(draft, sheet), tariff=old))
    if rng.random() < 0.5:
        draft.paragraph(draft.say("obligation"))
        rows = [draft.words("column.obligation").split("|")]
        for step in range(4):
            solar, other = 4 + 1.25 * step, 8.5 + 0.5 * step
            shares = (f"{share:.2f}" for share in (solar, other, solar + other))
            rows.append([financial_year(norms.year + step), *shares])
        draft.blocks.append(Grid(rows))
    if rng.random() < 0.4:
        draft.paragraph(draft.say("installed"))
        sizes = [
            (case_name(draft, s), rng.randint(3, 60), rng.randint(40, 900))
            for s in draft.book.sheets
        ]
        rows = [[name, str(count), f"{size:.1f}"] for name, count, size in sizes]
        draft.blocks.append(Grid([draft.words("column.installed").split("|"), *rows]))


def _interest(draft: Draft) -> None:
    norms, quoted = draft.book.norms, draft.book.quoted
    name = draft.words("benchmark." + norms.series.split("/")[1])
    window = {"name": name, "start": draft.day(quoted[0].start), "end": draft.day(quoted[-1].end)}

    def spread(value: float) -> str:
        if draft.style.spreads_in_points:
            return draft.say("points", number=round(value * 1e4))
        return PER_CENT.text(value) + "%"

    draft.heading("interest")
    if len(quoted) > 1 and draft.style.benchmark_table:
        draft.paragraph(draft.say(f"{norms.averaging}_table", **window))
        _benchmark_table(draft, name)
    else:
        draft.paragraph(draft.say(norms.averaging, rate=draft.rate("benchmark"), **window))
    draft.paragraph(
        draft.say(
            "loan_rate", name=name, spread=spread(norms.loan_spread), rate=draft.rate("loan_rate")
        ),
        draft.say("loan", years=norms.loan_years)
        if norms.repayment == "equal"
        else draft.say("repaid_by_depreciation"),
        draft.say(f"interest_on_{norms.interest_on}"),
    )
    margin = spread(norms.working_capital_spread)
    draft.paragraph(draft.say("wc_rate", name=name, spread=margin, rate=draft.rate("wc_rate")))


def _benchmark_table(draft: Draft, name: str) -> None:
    weighted, joined = draft.book.norms.averaging == "weighted", draft.rng("period").random() < 0.3
    dates = draft.words("column.period" if joined else "column.from_to").split("|")
    rows = [[*dates, *[draft.words("column.days")] * weighted, f"{name} (%)"]]
    for period in draft.book.quoted:
        ends = [draft.day(period.start), draft.day(period.end)]
        days = [str(period.days)] * weighted
        rows.append(
            [*([" to ".join(ends)] if joined else ends), *days, draft.figure(period.rate, PER_CENT)]
        )
    label = draft.words("column.weighted_mean" if weighted else "column.mean")
    blanks = [""] * (len(rows[0]) - 2)
    rows.append([label, *blanks, draft.figure(draft.book.rates["benchmark"], PER_CENT)])
    last = len(rows) - 1
    draft.blocks.append(
        Grid(rows, 1, len(dates), ((0, last, len(blanks), last),) if blanks else ())
    )


def _equity(draft: Draft) -> None:
    norms = draft.book.norms

    def tax(name: str, parts: fixed.Tax) -> str:
        if not draft.style.tax_worked:
            return draft.stated(draft.book.rates[name], PER_CENT) + "%"
        shares = {part: per_cent(share) for part, share in parts._asdict().items()}
        return draft.say("tax_worked", rate=draft.rate(name), **shares)

    taxes = {"mat": tax("mat", norms.mat), "tax": tax("corporate_tax", norms.corporate_tax)}
    debt = round(norms.debt_share * 100)
    draft.heading("equity")
    sentences = [
        draft.say("debt_equity", debt=debt, equity=100 - debt),
        draft.say("roe", roe=per_cent(norms.roe)),
        draft.say("gross_up" if norms.grossed_up else "tax_added", years=norms.mat_years, **taxes),
    ]
    if norms.grossed_up and draft.rng("pre-tax return").random() < 0.6:
        returns = {"early": draft.rate("early_roe"), "later": draft.rate("later_roe")}
        sentences.append(draft.say("pre_tax_roe", years=norms.mat_years, **returns))
    draft.paragraph(*sentences)


def _other_norms(draft: Draft) -> None:
    norms = draft.book.norms
    number, unit, _ = fixed.RECEIVABLES[norms.receivables]
    fuel = next((plant.fuel for plant in norms.plants if plant.fuel), None)
    draft.heading("norms")
    draft.paragraph(
        draft.say("depreciation", rate=per_cent(norms.depreciation_rate), years=norms.loan_years),
        draft.say("grant") if any(plant.grant for plant in norms.plants) else "",
    )
    draft.paragraph(
        draft.say(f"om_{norms.om_basis}"),
        draft.say("om_escalation", rate=per_cent(norms.om_escalation)),
    )
    basis = draft.say(f"receivables_on_{norms.receivables_on}")
    draft.paragraph(
        draft.say("working_capital", period=f"{number} {unit}", basis=basis),
        draft.say("days_as_months") if norms.receivables == "45_days_as_months" else "",
        draft.say("fuel", months=fuel.stock_months) if fuel else "",
    )


def _levelising(draft: Draft) -> None:
    norms = draft.book.norms
    draft.heading("levelising")
    draft.paragraph(
        draft.say("discount_rate", rate=draft.rate("discount_rate")),
        draft.say("by_energy" if norms.by_energy else "levelising"),
        draft.say("levy", levy=draft.price(norms.levy, stated=True)) if norms.levy else "",
    )
    if norms.tax_depreciation:
        draft.paragraph(
            draft.say("benefit", rate=per_cent(norms.tax_depreciation)),
            draft.say("half_year" if norms.half_first_year else "full_year"),
        )


def results(draft: Draft, fuel: bool) -> list[str]:
    """The results that an order prints for a case."""
    norms = draft.book.norms
    return [
        *["fixed_charge", "variable_charge"] * fuel,
        "tariff",
        *["approved"] * bool(norms.levy),
        *["benefit", "net_tariff"] * bool(norms.tax_depreciation),
    ]


def _summary(draft: Draft) -> None:
    sheets, price = draft.book.sheets, draft.style.price
    names = results(draft, any(sheet.plant.fuel for sheet in sheets))
    left = [draft.words("column.technology"), draft.words("column.tariff_period")]
    labels = [draft.words(f"result.{name}") for name in names]
    rows = []
    for sheet in sheets:
        values = {name: sheet.cells[name] for name in results(draft, bool(sheet.plant.fuel))}
        values["tariff"] = sheet.slips.summary or values["tariff"]
        cells = [draft.figure(values[name], price) if name in values else "-" for name in names]
        rows.append([case_name(draft, sheet), str(sheet.plant.life), *cells])

    draft.heading("summary")
    draft.paragraph(draft.say("summary"))
    if draft.style.merged_headers:
        header = [[*left, *labels], ["", "", *[f"({draft.unit(price)})"] * len(labels)]]
        draft.blocks.append(Grid(header + rows, 2, 1, ((0, 0, 0, 1), (1, 0, 1, 1))))
    else:
        draft.blocks.append(Grid([[*left, *(f"{x} ({draft.unit(price)})" for x in labels)], *rows]))
    draft.paragraph(draft.say("closing"))
