"""A project's inputs, and the rules for changing them."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import isfinite
from typing import Self

from calc.formulas.expr import Ref
from calc.models.finance import model
from calc.models.finance.analyses import ANALYSES, AnalysisName
from calc.models.finance.currency import currency, main_currency, shown_units
from calc.models.finance.lcoe import INCENTIVES
from calc.models.finance.limits import RELATIONS
from calc.models.finance.quantities import QUANTITIES
from calc.records import units
from calc.records.case import Conventions, IndexRule
from extractors.errors import Refused
from tariffaudit.whatif import values
from tariffaudit.whatif.values import CONSTRUCTION, CONVENTIONS, BadValue

_LONGEST_CONSTRUCTION = 30
_TIMES = re.compile(r"\s*[x×*]\s*(\d*\.?\d+)\s*", re.I)
# Inputs that switch the model to another formula, and so hide the inputs of the usual one.
_SWITCHES = {Ref(name) for name in ("receivable_days", "design_energy", "fixed_om", "base_om")}
_EVERY_RESULT = (
    *(Ref(name) for analysis in ANALYSES.values() for name in analysis.results + analysis.details),
    *(Ref(f"budget_{name}_cost") for name in INCENTIVES),
)


@dataclass(frozen=True)
class Plant:
    """Never changed in place: `set` gives a new one."""

    name: str
    source: str  # the file or the order, as messages name it
    given: Mapping[Ref, float] = field(default_factory=dict, repr=False)  # in base units
    typed_units: Mapping[str, str] = field(default_factory=dict, repr=False)
    conventions: Conventions = field(default=Conventions(), repr=False)
    rules: Mapping[str, IndexRule] = field(default_factory=dict, repr=False)
    analysis: AnalysisName = "tariff"
    notes: tuple[str, ...] = ()

    def set(self, changes: Mapping[str, object] | None = None, /, **more: object) -> Self:
        """With other inputs or conventions: `set(loan_rate="9%", project_cost="x1.2")`."""
        entries = [*(changes or {}).items(), *more.items()]
        changed = self.with_entries(entries)
        names = [name for key, _ in entries if (name := values.read_key(key)) in QUANTITIES]
        for name in names:
            changed = changed._heeding(Ref(name), keep=names)
        rules = {name: rule for name, rule in self.rules.items() if name not in names}
        changed.check_relations(names)
        return replace(changed, rules=rules)

    def with_entries(self, entries: Iterable[tuple[str, object]]) -> Self:
        changed, seen = self, set[str]()
        for key, typed in entries:
            try:
                name = values.read_key(key)
                if name in seen:
                    raise BadValue("it is given twice")
                seen.add(name)
                changed = changed._with(name, typed)
            except BadValue as error:
                raise self.refusal(key, str(error)) from None
        return changed

    def refusal(self, key: str, cause: str) -> Refused:
        return Refused(self.source, f"{key[:80]}: {cause}")

    @property
    def form(self) -> model.Form:
        form = model.form_of(self.given, self.conventions)
        return replace(form, loan_years=round(self.given.get(Ref("loan_years"), 0)))

    @property
    def with_defaults(self) -> dict[Ref, float]:
        return {**self.given, **model.defaults(self.given)}

    def plan(self, wanted: Iterable[Ref]) -> model.Plan:
        return model.plan(self.form, frozenset(self.with_defaults), tuple(wanted))

    def solve(self, wanted: Iterable[Ref]) -> model.Solution:
        return model.solve(self.form, self.with_defaults, tuple(wanted))

    def unit(self, name: str) -> str:
        """In which the quantity is shown."""
        usual = QUANTITIES[name].unit
        return self.typed_units.get(name) or shown_units(self.typed_units.values()).get(
            usual, usual
        )

    def available(self, keys: Iterable[Ref]) -> list[Ref]:
        """Those for which the case has the inputs."""
        keys = list(keys)
        made = {key for key, _ in self.plan(keys).steps}
        return [key for key in keys if key in made or key in self.given]

    def unused(self) -> list[Ref]:
        """Inputs that no analysis reads, since others take their place."""
        used = self.plan(_EVERY_RESULT).used
        return [key for key in self.given if key not in used]

    def check_relations(self, changed: Collection[str]) -> None:
        for relation in RELATIONS:
            keys = [Ref(name) for name in relation.names]
            if any(key.quantity in changed for key in self.plan(keys).used):
                found = self.solve(keys).values
                known = all(key in found for key in keys)
                if known and not relation.holds(*(found[key] for key in keys)):
                    raise self.impossible({key: found[key] for key in keys}, relation.otherwise)
        by_volume = {self.unit(name).endswith("sm3") for name in ("fuel_price", "calorific_value")}
        if len(by_volume) > 1 and {Ref("fuel_price"), Ref("calorific_value")} <= self.given.keys():
            raise self.refusal("fuel_price", "give it and calorific_value both by weight or by sm3")

    def impossible(self, together: Mapping[Ref, float], because: str) -> Refused:
        shown = (
            f"{k.quantity} = {units.show(v, self.unit(k.quantity))}" for k, v in together.items()
        )
        return Refused(self.source, f"{' with '.join(shown)}: {because}; change one of them")

    def _with(self, name: str, typed: object) -> Self:
        if name in CONVENTIONS:
            choice = {name: values.read_choice(name, typed)}
            return replace(self, conventions=replace(self.conventions, **choice))  # type: ignore[arg-type]
        if name == CONSTRUCTION:
            kept = {key: value for key, value in self.given.items() if not key.year}
            return replace(self, given=kept | _construction(typed))
        if times := _TIMES.fullmatch(str(typed)):
            now = self.solve([Ref(name)]).values.get(Ref(name))
            if now is None or not isfinite(now):
                raise BadValue("the case has no value to multiply")
            amount = values.Amount(now * float(times[1]), self.typed_units.get(name, ""))
        else:
            amount = values.read_amount(name, typed)
        if cause := values.out_of_limits(name, amount.value, amount.unit or self.unit(name)):
            raise BadValue(cause)
        self.check_currency(amount.unit)
        typed_units = {**self.typed_units, name: amount.unit} if amount.unit else self.typed_units
        return replace(self, given={**self.given, Ref(name): amount.value}, typed_units=typed_units)

    def check_currency(self, unit: str) -> None:
        held = [unit for unit in self.typed_units.values() if currency(unit)]
        if held and currency(unit) not in ("", main_currency(held)):
            raise BadValue(
                f"the case is in {main_currency(held)}, and currencies are not converted"
            )

    def _heeding(self, key: Ref, keep: Collection[str]) -> Self:
        """Lets go of a given value that would hide the change to `key`, or refuses the change."""
        if key not in self.unused():
            return self
        derived, hiding = model.formulas(self.form), []
        answered = [r for r in self.available(_EVERY_RESULT) if r not in self.given]
        for other in (k for k in self.given if k != key and (k in derived or k in _SWITCHES)):
            without = replace(self, given={k: v for k, v in self.given.items() if k != other})
            if key in without.unused():
                continue
            new = [k.quantity for k in without.plan(answered).missing]
            if not new and other.quantity not in keep:
                note = f"The given {other.quantity} is dropped, so that {key.quantity} counts."
                return replace(without, notes=(*self.notes, note))
            also = f", or also {', '.join(new)}" if new else ""
            hiding.append(f"set {other.quantity} instead{also}")
        hint = hiding[0] if hiding else "no formula of this case reads it"
        raise self.refusal(key.quantity, f"it would change nothing; {hint}")


def _construction(typed: object) -> dict[Ref, float]:
    """Shares or amounts, earliest year first. Amounts become shares, and so follow the cost."""
    items = values.split_list(typed)
    if len(items) > _LONGEST_CONSTRUCTION:
        raise BadValue(f"it has more than {_LONGEST_CONSTRUCTION} years")
    as_shares = not items or not re.search(r"[a-z₹$]", str(items[-1]).replace("fraction", ""), re.I)
    name = "construction_share" if as_shares else "capital_spend"
    spent = [amount.value for amount in values.with_last_unit(name, items)]
    if min(spent) < 0 or not sum(spent):
        raise BadValue("each year's spending must be zero or more, and some year's more")
    if as_shares and abs(sum(spent) - 1) > 0.002:
        raise BadValue(f"its shares add up to {units.show(sum(spent), '%')}, not 100%")
    years = range(-len(spent), 0)
    return {Ref("construction_share", t): v / sum(spent) for t, v in zip(years, spent, strict=True)}
