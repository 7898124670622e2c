"""What each part of the audit works on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from calc.formulas.judge import Judgement
from calc.formulas.sheet import Sheet
from calc.models.cost_plus.audited import AuditedCase, UnsolvedCase
from calc.records.earlier_orders import Earlier
from calc.records.figures import Gap, Reading
from calc.records.questions import Question
from calc.records.rulebook import Norm
from calc.records.series import Indices


@dataclass(slots=True)
class Context:
    reading: Reading
    indices: Indices
    norms: Mapping[str, Norm]
    earlier: Sequence[Earlier] = ()
    sheet: Sheet = field(default_factory=Sheet)
    gaps: list[Gap] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    # Each may fit the sheet better in the light of its mismatches, and says whether it has.
    refits: list[Callable[[Judgement], bool]] = field(default_factory=list)
    # Called once the sheet is judged, for each tariff model that the document sets up.
    cases: list[Callable[[Judgement], AuditedCase | UnsolvedCase | None]] = field(
        default_factory=list
    )
