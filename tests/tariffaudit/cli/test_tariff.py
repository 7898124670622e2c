import csv
import io
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import tariffaudit
from extractors.reference import reference_files
from tariffaudit.cli import main

EXAMPLES = Path(__file__).parents[3] / "examples"
CASE_FILES = sorted(
    path for path in EXAMPLES.iterdir() if not {".figures", ".pdf"} & {*path.suffixes}
)
HYDRO = EXAMPLES / "mangdechhu.toml"


def run(*arguments, code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == code, result.output
    return result


def values(*arguments):
    rows = json.loads(run("tariff", *arguments, "--format", "json").stdout)
    return {row["quantity"]: row["value"] for row in rows}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("what-if")
    name = "mangdechhu_export_price.figures.csv"
    (folder / name).write_bytes(dict(reference_files())[name])
    rates = "2019-01-01,9.0", "2020-04-01,7.0", "2021-04-01,7.0"
    (folder / "rates.csv").write_text(
        "series,date,value\n" + "".join(f"sbi/base_rate,{rate}\n" for rate in rates)
    )
    run("add", folder / name, folder / "rates.csv", "--home", folder / "data")
    return folder / "data"


@pytest.mark.parametrize("example", CASE_FILES, ids=lambda path: path.name)
@pytest.mark.parametrize("view", ["", "--schedule", "--inputs", "--sensitivity"])
def test_every_example_in_every_view(example, view):
    result = run("tariff", example, *view.split())
    assert len(result.stdout.splitlines()) > 6 and "nan" not in result.stdout.split()
    assert "Not used" not in result.stderr


def test_overrides_and_other_analyses():
    assert round(values(HYDRO, "--set", "discount_rate=14%")["levelised_tariff"], 4) == 1.9911
    assert round(values(HYDRO, "--cost-benefit")["irr"], 2) == 9.97
    assert values(HYDRO, "--cost-benefit", "--set", "tariff=Nu 1/kWh")["irr"] is None
    assert "no bearing" in run("tariff", HYDRO, "--set", "tariff=Nu 3/kWh").stderr


def test_a_schedule_as_csv_is_nothing_but_csv():
    result = run("tariff", EXAMPLES / "wind_farm.toml", "--schedule", "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    assert len(rows) == 26 and float(rows[0]["equity_cash_flow (Rs crore)"]) == -170
    assert "Assumed" in result.stderr


def test_a_sweep_incentives_and_a_chart(tmp_path):
    sweep = ["--sweep", "loan_rate=9:11:1%", "--sweep", "useful_life=35,45", "--result", "npv"]
    assert len(json.loads(run("tariff", HYDRO, *sweep, "--format", "json").stdout)) == 6
    assert (
        "viability_gap_funding" in run("tariff", EXAMPLES / "csp_tower.toml", "--incentives").stdout
    )
    run("tariff", HYDRO, "--chart", tmp_path / "chart.svg")
    assert "project cost" in (tmp_path / "chart.svg").read_text(encoding="utf-8")
    assert "om_escalation" in run("tariff", "--keys").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([HYDRO, "--set", "loan_rat=9%"], "mangdechhu.toml: loan_rat: unknown key; did you mean"),
        ([HYDRO, "--set", "loan_rate"], "KEY=VALUE"),
        ([HYDRO, "--schedule", "--sensitivity"], "choose one"),
        ([HYDRO, "--loan"], "needs loan_years"),
        ([HYDRO, "--chart", "chart.png"], ".svg"),
        ([HYDRO, "--as-of", "soon"], "no date"),
        (["absent.toml"], "absent.toml: No such file"),
        (["--schedule"], "name a case file"),
    ],
)
def test_a_wrong_call_exits_with_2(arguments, message):
    assert message in run("tariff", *arguments, code=2).stderr


def test_a_name_stays_text(tmp_path):
    (tmp_path / "a.toml").write_text(HYDRO.read_text().replace('"Mangdechhu', '"\\u001b[2J'))
    assert "\x1b" not in run("tariff", tmp_path / "a.toml").stdout


def test_a_stored_order(home):
    assert "base case" in run("tariff", "--home", home).stdout
    assert round(values("mangdechhu", "--home", home)["levelised_tariff"], 4) == 1.9591
    dearer = values("mangdechhu", "--case", "base", "--set", "cost_overrun=55%", "--home", home)
    assert round(dearer["levelised_tariff"], 3) == 3.038
    assert "base case" in run("tariff", "mangd", "--case", "wind", "--home", home, code=2).stderr
    with pytest.raises(tariffaudit.Refused, match="no document"):
        tariffaudit.stored_case("tala", home=home)


def test_indices_as_of_a_day(home):
    wind = EXAMPLES / "wind_zone_1.toml"
    then = values(wind, "--as-of", "31.3.2020", "--home", home)
    later = values(wind, "--as-of", "2021-03-31", "--home", home)
    assert (then["loan_rate"], later["loan_rate"]) == pytest.approx((12, 10))
    assert later["levelised_tariff"] < then["levelised_tariff"]
    assert "we lack" in run("tariff", wind, "--as-of", "2010-01-01", "--home", home).stderr
