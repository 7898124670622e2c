from calc.formulas.expr import Key
from calc.formulas.judge import judge
from calc.formulas.sheet import Sheet
from calc.formulas.trace import steps
from calc.records.figures import Figure


def test_a_worked_formula_keeps_the_document_s_units_only_where_its_sum_comes_out():
    sheet = Sheet()
    cost, energy, months = (
        sheet.state(Key("", name), Figure(name, name, value, 0, unit=unit))
        for name, value, unit in (("cost", 6, "Rs crore"), ("energy", 20, "MU"), ("t", 1, "months"))
    )
    sheet.derive(Key("", "tariff"), cost / energy / 10, "Rs/kWh")
    sheet.derive(Key("", "stock"), cost * months / 12, "Rs crore")
    for name in ("tariff", "stock"):
        sheet.bind(Key("", name), Figure(name, name, 1, 0, unit=sheet.nodes[Key("", name)].unit))
    worked = {step.key: step.worked for step in steps(judge(sheet))}
    assert worked["|tariff|"] == "600 Rs lakh / 20 MU / 10"
    assert worked["|stock|"] == "6 Rs crore × 1 month / 12"
