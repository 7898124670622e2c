import ast
import io
import re
from dataclasses import replace
from datetime import date
from pathlib import Path
from random import Random
from string import Formatter

import numpy_financial as npf
import pdfplumber
import pypdfium2
import pytest

from benchmarks import synthetic
from benchmarks.synthetic import FAULTS, generate, index_csv, index_values
from benchmarks.synthetic.draft import wordings
from benchmarks.synthetic.norms import RECEIVABLES, draw_norms
from benchmarks.synthetic.order import draw
from benchmarks.synthetic.style import ARRANGEMENTS, PER_CENT
from benchmarks.synthetic.workbook import COSTS, Slips, calculate
from calc.records.series import Indices

BOOKS = [calculate(draw_norms(Random(seed))) for seed in range(60)]


def numbers_in(order):
    text = " ".join(
        page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(order.pdf)
    )
    return [float(n.replace(",", "")) for n in re.findall(r"-?\d[\d,]*(?:\.\d+)?", text)]


def test_a_seed_gives_the_same_bytes():
    assert generate(3, fault="spread").pdf == generate(3, fault="spread").pdf != generate(3).pdf


def test_held_out_wordings_change_no_number():
    tuning, held_out = (
        generate(5, fault="escalation"),
        generate(5, fault="escalation", held_out=True),
    )
    assert tuning.pdf != held_out.pdf
    assert (tuning.figures, tuning.faulty_values) == (held_out.figures, held_out.faulty_values)


def test_both_wordings_fill_the_same_keys_and_share_few_variants():
    tuning, held_out = wordings(False), wordings(True)
    assert tuning.keys() == held_out.keys()
    # A wording is shared only where the field has no other, as for "%" or "Discount Factor".
    shared = [key for key in tuning if set(tuning[key]) & set(held_out[key])]
    assert all(len(held_out[key]) == 1 for key in shared)
    assert len(shared) < sum(map(len, held_out.values())) / 20
    for key in tuning:
        variants = tuning[key] + held_out[key]
        assert len({variant.count("|") for variant in variants}) == 1, key
        if key.startswith("prose."):  # a variant that drops a number would hide a norm
            optional = {None, "fy", "last_fy", "name", "start", "end"}
            fields = {frozenset({f[1] for f in Formatter().parse(v)} - optional) for v in variants}
            assert len(fields) == 1, key


def test_an_unknown_fault_is_refused():
    with pytest.raises(ValueError, match="choose from quoted_rate"):
        generate(1, fault="typo")


def test_the_generator_borrows_no_formula_or_vocabulary():
    results = ("calc.records.checks", "calc.audit.result", "calc.models.cost_plus.audited")
    records = ("calc.records.series", *results)
    for path in Path(synthetic.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith(("calc", "extractors")):
                assert node.module in records, path


def test_quoted_rates_are_those_of_the_series_on_every_day_quoted():
    indices = Indices.of(index_values())
    for book in BOOKS:
        assert book.quoted[-1].end < book.norms.date
        for start, end, rate in book.quoted:
            for day in (start, end):
                assert indices.in_force(book.norms.series, day).value == pytest.approx(rate * 100)


def test_the_index_file_holds_the_series():
    header, *rows = (line.split(",") for line in index_csv().splitlines())
    assert header == ["series", "date", "value"]
    read = [(series, date.fromisoformat(day), float(value)) for series, day, value in rows]
    assert read == [(v.series, v.date, v.value) for v in index_values()]


def test_the_books_balance():
    for book in BOOKS:
        for sheet in book.sheets:
            rows, cells = sheet.rows, sheet.cells
            assert sum(rows["depreciation"]) == pytest.approx(0.9 * cells["net_cost"])
            assert sum(rows["repayment"]) == pytest.approx(cells["debt"])
            assert rows["fixed"][4] == pytest.approx(sum(rows[c][4] for c in COSTS if c in rows))
            at_tariff = cells["fixed_charge"] * rows["net"][4] * 10
            billed = rows["fixed"][4] if book.norms.receivables_on == "cost" else at_tariff
            billed += rows["fuel"][4] if sheet.plant.fuel else 0
            unpaid = RECEIVABLES[book.norms.receivables][2]
            assert rows["receivables"][4] == pytest.approx(billed * unpaid)


def test_a_tariff_levelised_by_energy_recovers_the_present_value_of_cost():
    for book in BOOKS:
        rate = book.rates["discount_rate"]
        for sheet in calculate(replace(book.norms, by_energy=True)).sheets:
            cost = sum(npf.npv(rate, sheet.rows.get(row, [0])) for row in ("fixed", "fuel"))
            assert sheet.cells["tariff"] * npf.npv(rate, sheet.rows["net"]) * 10 == pytest.approx(
                cost
            )


def test_an_overwritten_cell_is_carried_on_and_a_misprint_is_not():
    norms, cell = BOOKS[0].norms, {("om", 3): 500.0}
    clean, typed, misprinted = (
        calculate(norms, slips).sheets[0]
        for slips in (Slips(), Slips(overwritten=cell), Slips(misprinted=cell))
    )
    assert typed.printed("om") == misprinted.printed("om") != clean.printed("om")
    assert typed.cells["tariff"] > clean.cells["tariff"] == misprinted.cells["tariff"]


def test_numbers_round_half_up():
    assert [PER_CENT.text(x) for x in (0.08125, 0.08135, -1e-9)] == ["8.13", "8.14", "0.00"]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_shows_on_the_page_and_leaves_the_right_tariff_alone(fault):
    for seed in range(3):
        order = generate(seed, fault=fault, held_out=seed == 2)
        assert order.faulty_values
        assert set(order.faulty_values) <= set(numbers_in(order))
        clean, _, planted = draw(seed, fault)
        assert [case.right for case in order.cases] == [s.cells["tariff"] for s in clean.sheets]
        faulty = calculate(clean.norms, planted.slips)
        carried = [s.cells["tariff"] for s in faulty.sheets] != [c.right for c in order.cases]
        assert carried == (fault != "summary" and not planted.slips.misprinted)
        assert any(c.published != c.in_summary for c in order.cases) == (fault == "summary")


@pytest.mark.parametrize("arrangement", ARRANGEMENTS)
def test_a_clean_order_prints_every_figure_within_its_pages(arrangement):
    order = generate(next(s for s in range(99) if draw(s, None)[1].arrangement == arrangement))
    assert set(order.figures) <= set(numbers_in(order))
    assert all(abs(case.published - case.right) <= 0.005 for case in order.cases)
    with pdfplumber.open(io.BytesIO(order.pdf)) as pdf:
        last = pdf.pages[-1]
        assert last.rotation == (90 if arrangement == "rotated_page" else 0)
        assert all(c["upright"] for c in last.chars) == (arrangement != "sideways")
        assert all(0 < c["x0"] < last.width and 0 < c["top"] < last.height for c in last.chars)
