"""One invented order with its truth."""

from dataclasses import dataclass
from itertools import count
from random import Random

from benchmarks.synthetic.annexure import write_annexure
from benchmarks.synthetic.body import case_name, write_body
from benchmarks.synthetic.draft import Draft
from benchmarks.synthetic.faults import FAULTS, Fault, plant_fault
from benchmarks.synthetic.norms import draw_norms
from benchmarks.synthetic.style import Style, draw_style
from benchmarks.synthetic.typeset import typeset
from benchmarks.synthetic.workbook import Slips, Workbook, calculate


@dataclass(frozen=True)
class CaseTruth:
    """A case's levelised tariff in Rs/kWh, before any levy or tax benefit."""

    name: str
    published: float  # in the annexure
    in_summary: float
    right: float  # unrounded, and without the fault


@dataclass(frozen=True)
class Order:
    seed: int
    name: str
    pdf: bytes
    layout: str
    cases: tuple[CaseTruth, ...]
    fault: str | None
    fault_detail: str
    faulty_values: tuple[float, ...]  # as printed; a root at any of them has found the fault
    figures: tuple[float, ...]  # every printed number that an auditor could recompute


def generate(seed: int, *, fault: str | None = None, held_out: bool = False) -> Order:
    """`fault` is one of FAULTS. `held_out` changes the words and none of the numbers.

    A seed gives the same order with and without a fault, unless that order can't show the fault.
    """
    if fault is not None and fault not in FAULTS:
        raise ValueError(f"unknown fault {fault!r}: choose from {', '.join(FAULTS)}")
    clean, style, planted = draw(seed, fault)
    draft = Draft(seed, held_out, calculate(clean.norms, planted.slips), style)
    write_body(draft)
    for number, sheet in enumerate(draft.book.sheets, 1):
        write_annexure(draft, sheet, number)

    def printed(tariff: float) -> float:
        return round(style.price.shown(tariff) * style.price.size, 6)

    cases = tuple(
        CaseTruth(
            name=case_name(draft, sheet),
            published=printed(sheet.cells["tariff"]),
            in_summary=printed(sheet.slips.summary or sheet.cells["tariff"]),
            right=right.cells["tariff"],
        )
        for sheet, right in zip(draft.book.sheets, clean.sheets, strict=True)
    )
    return Order(
        seed=seed,
        name=f"invented_{seed:04d}_{fault or 'clean'}{'_held_out' * held_out}.pdf",
        pdf=typeset(draft.blocks, style),
        layout=style.layout,
        cases=cases,
        fault=fault,
        fault_detail=planted.detail,
        faulty_values=planted.values,
        figures=tuple(draft.figures),
    )


def draw(seed: int, fault: str | None) -> tuple[Workbook, Style, Fault]:
    """The fault-free workbook, the style, and the fault to put in."""
    attempts = count()
    while True:
        rng = Random(f"{seed}/{next(attempts)}")
        clean, style = calculate(draw_norms(rng)), draw_style(rng)
        planted = plant_fault(fault, rng, clean, style) if fault else Fault(Slips(), (), "")
        if planted:
            return clean, style, planted
