"""Settles a case's inputs and conventions, once, by what fits its whole schedule.

What the order states clearly is never a choice. The arithmetic only picks among doubtful
readings, the usual norms where the order is silent, and the short list of conventions.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, product
from typing import Any, NamedTuple

from calc import units
from calc.audit.generic import trial
from calc.audit.generic.evidence import Evidence
from calc.audit.generic.usual import QUANTITY_UNITS, UNLABELLED, fits, usual_unit
from calc.cost_plus.case import Conventions
from calc.cost_plus.formulas import OPTIONAL
from calc.engine.expr import Ref
from calc.figures import Figure
from calc.rulebook import Norm


class Source(NamedTuple):
    value: float
    figure: Figure | None = None
    clause: str = ""  # of a rulebook, or what a usual value rests on
    doubtful: bool = False  # to be confirmed by the schedule


class Stage(NamedTuple):
    inputs: tuple[str, ...]
    conventions: Mapping[str, tuple[Any, ...]]
    witnesses: tuple[str, ...]


def _stage(inputs: str, witnesses: str, **conventions: tuple[Any, ...]) -> Stage:
    return Stage(tuple(inputs.split()), conventions, tuple(witnesses.split()))


_WEIGHTINGS = ("by_factor", "by_energy")
STAGES = (
    _stage(
        "capacity hours capacity_factor auxiliary_share degradation first_year_capacity_factor "
        "stabilising_capacity_factor stabilised_capacity_factor",
        "gross_generation auxiliary_consumption net_generation",
    ),
    _stage(
        "capital_cost grant debt_share loan_years moratorium_years loan_rate",
        "net_capital_cost debt equity opening_loan repayment closing_loan loan_interest",
        interest_on=("mean_balance", "opening_balance"),
    ),
    _stage(
        "depreciation_rate depreciation_years depreciation_limit",
        "depreciation later_depreciation_rate",
        depreciation=("stated_rate", "debt_over_tenure"),
    ),
    _stage(
        "loan_years",
        "opening_loan repayment closing_loan loan_interest",
        repayment=("equal", "depreciation"),
        interest_on=("mean_balance", "opening_balance"),
    ),
    _stage(
        "post_tax_roe mat_rate corporate_tax_rate mat_years early_roe later_roe",
        "early_roe later_roe return_on_equity income_tax discount_rate",
    ),
    _stage("first_year_om om_escalation", "om"),
    _stage(
        "heat_rate calorific_value fuel_price variable_charge fuel_escalation",
        "variable_charge fuel_cost unit_fuel_cost",
    ),
    _stage("discount_rate", "discount_factor"),
    _stage(
        "working_capital_rate om_months spares_share receivable_months receivable_days "
        "fuel_stock_months",
        "om_working_capital spares fuel_stock receivables working_capital working_capital_interest",
        receivables_on=("yearly_cost", "levelised_tariff"),
        days_a_year=(365, 360),
    ),
    # Energy is often printed too coarsely to tell 8760 hours from 8766.
    _stage("hours", "gross_generation net_generation fuel_cost unit_fixed_cost unit_cost"),
    _stage(
        "",
        "fixed_charge levelised_variable_charge levelised_tariff levelised_om",
        levelising=_WEIGHTINGS,
    ),
    _stage(
        "book_depreciation_rate tax_depreciation_rate additional_depreciation",
        "book_depreciation tax_depreciation tax_benefit unit_tax_benefit depreciation_benefit",
        benefit_first_year=("full", "half"),
        benefit_levelising=_WEIGHTINGS,
    ),
)
_TOTALS = ("fixed_cost", "total_cost", "unit_fixed_cost", "unit_cost", "levelised_tariff")
# The model derives these; a number stands in only where it cannot.
_DERIVED = ("early_roe", "later_roe", "discount_rate", "variable_charge")
_USUAL = {
    "capacity": (1.0,),
    "hours": (8760.0, 8766.0),
    "debt_share": (0.7,),
    "depreciation_limit": (0.9,),
    "om_months": (1.0,),
    "spares_share": (0.15,),
    "receivable_months": (2.0, 1.5),
    "mat_years": (20.0, 10.0),
    "book_depreciation_rate": (0.0528,),
}
_MOST_TRIALS = 64  # of one stage at once; with more, its choices are made one by one


@dataclass(slots=True)
class Setup:
    sources: dict[str, Source] = field(default_factory=dict)
    conventions: Conventions = field(default_factory=Conventions)

    @property
    def inputs(self) -> dict[str, float]:
        values = {name: float(source.value) for name, source in self.sources.items()}
        if self.conventions.depreciation == "debt_over_tenure":
            values.pop("depreciation_rate", None)
        return values

    def choosing(self, choices: Mapping[str, Any]) -> "Setup":
        sources = {**self.sources, **{n: c for n, c in choices.items() if n in QUANTITY_UNITS}}
        conventions = {n[1:]: c for n, c in choices.items() if n.startswith("~")}
        kept = {name: source for name, source in sources.items() if source}
        return Setup(kept, replace(self.conventions, **conventions))


def fit(evidence: Evidence, order_wide: Mapping[str, float], norms: Mapping[str, Norm]) -> Setup:
    """`order_wide` has the rates that the body of the order works out for all its cases."""
    offers = _Offers(evidence, order_wide, norms)
    printed = trial.printed_values(evidence)
    names = [name for stage in STAGES for name in stage.inputs]
    setup = Setup().choosing(
        {name: offers.of(name, Setup())[0] for name in (*names, "useful_life")}
    )
    if "useful_life" not in setup.sources:
        return setup
    if evidence.has_row("income_tax"):
        setup = setup.choosing({"~equity_tax": "added"})
    if any(figure.terms.get("basis") == "pre-tax" for figure in evidence.printed("discount_rate")):
        setup = setup.choosing({"~cost_of_debt": "before_tax"})

    seen = {key.quantity for key in printed}
    rows = {key.quantity for key in printed if key.year}
    # Parts of the model that the schedule does not show are settled last, by its totals.
    for stage in sorted(STAGES, key=lambda stage: seen.isdisjoint(stage.witnesses)):
        witnesses = [name for name in stage.witnesses if name in seen]
        if rows.isdisjoint(witnesses) and not {"levelising", "benefit_levelising"} & {
            *stage.conventions
        }:
            witnesses += [name for name in _TOTALS if name in seen]
        options: dict[str, list[Any]] = {name: offers.of(name, setup) for name in stage.inputs}
        options |= {f"~{name}": list(values) for name, values in stage.conventions.items()}
        setup = _best(setup, options, printed, witnesses)
    return setup


def _best(
    setup: Setup, options: dict[str, list[Any]], printed: Mapping[Ref, Any], witnesses: list[str]
) -> Setup:
    setup = setup.choosing({name: some[0] for name, some in options.items() if name[0] != "~"})
    open_to_doubt = [name for name in options if (s := setup.sources.get(name)) and s.doubtful]
    options = {name: some for name, some in options.items() if len(some) > 1}
    if not witnesses or not (options or open_to_doubt):
        return setup

    def score(candidate: Setup) -> trial.Trial:
        return trial.run(candidate.inputs, candidate.conventions, printed, witnesses)

    best = score(setup)
    every = list(islice(product(*options.values()), _MOST_TRIALS + 1))
    together = [dict(zip(options, chosen, strict=True)) for chosen in every]
    in_turn = [{name: one} for name, some in options.items() for one in some]
    start = setup
    for choices in together if len(every) <= _MOST_TRIALS else in_turn * 2:
        if not best.misfit:
            break
        candidate = (start if len(choices) == len(options) else setup).choosing(choices)
        if candidate != setup and is_coherent(candidate):
            result = score(candidate)
            if result.misfit < best.misfit - max(0.3, 0.005 * best.misfit):
                setup, best = candidate, result
    if best.wrong <= best.cells // 10:
        confirmed = {
            name: source._replace(doubtful=False)
            for name in (*options, *open_to_doubt)
            if (source := setup.sources.get(name))
        }
        return setup.choosing(confirmed)
    # A row without a label is taken only where the schedule bears it out.
    guessed = [
        name for name in options if (s := setup.sources.get(name)) and s.clause == UNLABELLED
    ]
    return setup.choosing({name: options[name][0] for name in guessed})


def is_coherent(setup: Setup) -> bool:
    figures = [source.figure for source in setup.sources.values() if source.figure]
    if len({figure.id for figure in figures}) < len(figures):
        return False
    rate = setup.sources.get("depreciation_rate")
    if setup.conventions.depreciation == "debt_over_tenure" and rate and rate.figure:
        # Only where the printed rate is that quotient, rounded.
        years = setup.inputs.get("depreciation_years")
        half = 0.5001 * 10.0**-rate.figure.decimals * units.scale(rate.figure.unit)
        return bool(years and abs(setup.inputs.get("debt_share", 0) / years - rate.value) <= half)
    return True


@dataclass(slots=True)
class _Offers:
    """The values that an input may have, the likeliest first. None: the case does without it."""

    evidence: Evidence
    order_wide: Mapping[str, float]
    norms: Mapping[str, Norm]

    def of(self, name: str, setup: Setup) -> list[Source | None]:
        evidence = self.evidence
        printed = evidence.printed(name)
        if name in _DERIVED:
            return [None] if printed else [None, *self._unlabelled(name)]
        if figure := evidence.stated(name):
            return [Source(evidence.value(figure), figure)]
        if name in self.order_wide:
            return [Source(self.order_wide[name])]
        norm = self.norms.get(name)
        if norm and isinstance(norm.value, float | int) and not printed:
            return [Source(norm.value, clause=norm.clause)]
        doubtful = [Source(evidence.value(f), f, doubtful=True) for f in printed]
        doubtful = [source for source in doubtful if fits(name, source.value)]
        offers = [*doubtful, *self._implied(name, setup)]
        distinct = list({source.value: source for source in reversed(offers)}.values())[::-1]
        absent = name in OPTIONAL or not distinct or self._given_otherwise(name)
        return [*([None] if absent else []), *distinct, *self._unlabelled(name)]

    def _given_otherwise(self, name: str) -> bool:
        return name == "receivable_months" and bool(self.evidence.printed("receivable_days"))

    def _implied(self, name: str, setup: Setup) -> Iterator[Source]:
        def first(quantity: str) -> float:
            found = self.evidence.printed(quantity)
            return self.evidence.value(found[0]) if found else self.order_wide.get(quantity, 0.0)

        def usual(value: float, clause: str) -> Iterator[Source]:
            return iter([Source(float(value), clause=clause, doubtful=True)] if value else [])

        last_year = max(
            (year for cells in self.evidence.rows.values() for year in cells), default=0
        )
        if name == "useful_life":
            yield from usual(last_year if last_year >= 10 else 0, "the length of the schedule")
        elif name == "debt_share" and first("equity_share"):
            yield from usual(1 - first("equity_share"), "the rest of the equity share")
        elif name == "depreciation_limit" and first("salvage_share"):
            yield Source(1 - first("salvage_share"), clause="all but the salvage value")
        elif name == "depreciation_years":
            yield from usual(setup.inputs.get("loan_years", 0), "the loan's tenure")
        elif name == "loan_years":
            yield from usual(first("depreciation_years"), "the years of higher depreciation")
        elif name == "first_year_om" and first("base_om"):
            yield Source(first("base_om") * (1 + first("om_escalation")))
        elif name == "first_year_om":
            yield from usual(first("om_share") * first("capital_cost"), "a share of capital cost")
        elif name == "fuel_price":
            price = first("base_fuel_price") * (1 + first("fuel_price_step"))
            yield from usual(price, "the base price")
        elif name == "capital_cost":
            yield from usual(first("net_capital_cost") / self.evidence.capacity, "the net cost")
        if name == "receivable_months" and self._given_otherwise(name):
            return
        for value in _USUAL.get(name, ()):
            yield Source(value, clause="the usual norm", doubtful=name != "hours")
        if name == "mat_years":
            yield from usual(setup.inputs.get("useful_life", 0), "the whole life")

    def _unlabelled(self, name: str) -> Iterator[Source]:
        """Rows of the assumptions that we could not name, and that could be this."""
        kind = units.dimension(QUANTITY_UNITS[name]).split(" per ")[0]
        for figure in self.evidence.printed(UNLABELLED):
            unit = figure.unit or usual_unit(name, figure.value)
            if unit and units.dimension(unit).split(" per ")[0] == kind:
                named = replace(figure, quantity=name, unit=unit)
                if fits(name, self.evidence.value(named)):
                    yield Source(self.evidence.value(named), named, UNLABELLED, doubtful=True)
