import pytest

from benchmarks.synthetic import generate, index_csv, index_values
from benchmarks.synthetic.series import MCLR
from calc.models.cost_plus.solve import levelised_tariff
from tests.data_folder import DataFolder, index_file
from tests.small_orders import NORMS, Plant, annexure, as_markdown
from warehouse.read import open_warehouse

TARIFFS = "SELECT case_name, recomputed FROM current_tariffs"
LAST_RUN = "SELECT documents_audited, tariffs_recomputed FROM runs ORDER BY run_id DESC LIMIT 1"


def test_a_new_month_moves_current_tariffs_and_leaves_the_order_s_checks_alone(tmp_path):
    folder, order = DataFolder(tmp_path), generate(30)
    folder.run("add", folder.write(order.name, order.pdf), folder.write("rates.csv", index_csv()))
    before, checks = dict(folder.rows(TARIFFS)), folder.rows("FROM checks ORDER BY check_id")
    with open_warehouse(folder.home) as warehouse:
        solved = [levelised_tariff(each.case) for each in warehouse.cases(order.name)]
    assert sorted(solved) == pytest.approx(sorted(case.right for case in order.cases), abs=0.004)

    higher = round(max(value.value for value in index_values() if value.series == MCLR) + 0.5, 2)
    said = folder.add("month.csv", index_file({"2026-01-15": higher})).stdout
    after = dict(folder.rows(TARIFFS))
    assert all(after[name] > tariff for name, tariff in before.items())
    assert f"changed: {MCLR} for 2026-01-15 arrived" in said
    assert folder.rows(LAST_RUN) == [(0, len(before))]
    assert folder.rows("FROM checks ORDER BY check_id") == checks
    changes = folder.rows(
        "SELECT change, case_name, previous_recomputed, recomputed, cause_value FROM changes"
        " WHERE run_id = 2 ORDER BY case_name"
    )
    assert changes == [("current tariff", n, before[n], after[n], higher) for n in sorted(before)]

    folder.add("other.csv", index_file({"2026-01-01": 150.0}, "cpi/2024"))
    assert folder.rows(LAST_RUN) == [(0, 0)]
    folder.run("rebuild")
    assert dict(folder.rows(TARIFFS)) == after
    assert folder.one("SELECT count(*) FROM tariff_history") == 2 * len(before)


def test_a_case_that_our_model_does_not_reproduce_says_so_and_has_no_tariff(tmp_path):
    folder, plant = DataFolder(tmp_path), Plant(life=20)
    insured = plant.but(insurance=0.005)
    blocks = (NORMS, *annexure(plant), *annexure(insured, "Solar PV", 2))
    folder.add("order.md", as_markdown("Case No. 7 of 2025", *blocks))
    wind, solar = folder.rows(
        "SELECT case_name, published, recomputed, at_order_date, note FROM current_tariffs"
    )
    assert wind[2] == wind[3] == pytest.approx(plant.tariff, abs=0.001)
    assert solar[:4] == ("Solar PV", round(insured.tariff, 2), None, None)
    assert solar[4].startswith("No tariff is given: ")
    folder.run("report", "order.md", "--out", tmp_path / "report.html")
    assert "No tariff is given" in (tmp_path / "report.html").read_text(encoding="utf-8")
