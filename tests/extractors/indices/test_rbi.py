from datetime import date

import pytest

from extractors.errors import Refused
from extractors.indices.guards import objection
from extractors.indices.read import read_index_file
from extractors.reference import reference_files

EXPORT = """Policy rates,,,,
Effective Date,Bank Rate,Fix Range LAF Rates,,Cash Reserve Ratio
,,Repo,Reverse Repo,
1,2,3,4,5
22-05-2020,4.25,4,3.35,-
17-04-2020,-,4.4,3.75,-
28-03-2020,-,-,-,3
27-03-2020,4.65,4.4,4,-
Source: RBI,,,,
"""


def held(text, series=None):
    values = read_index_file(text.encode(), "rates.csv", series)
    return {(each.series, each.date.isoformat()): each.value for each in values}


def test_a_dash_is_no_change_and_the_reverse_repo_is_another_rate():
    assert held(EXPORT) == {
        ("rbi/bank_rate", "2020-03-27"): 4.65,
        ("rbi/bank_rate", "2020-05-22"): 4.25,
        ("rbi/repo_rate", "2020-03-27"): 4.4,
        ("rbi/repo_rate", "2020-04-17"): 4.4,
        ("rbi/repo_rate", "2020-05-22"): 4.0,
    }


def test_one_series_can_be_asked_for():
    assert {series for series, _ in held(EXPORT, "rbi/repo_rate")} == {"rbi/repo_rate"}


@pytest.mark.parametrize(
    "text",
    [
        "Date,Bank rate (%)\n2023-02-08,6.75\n",
        "RBI bank rate\nDate,Rate\n2023-02-08,6.75\n",
        "series,date,value\nrbi/bank_rate,2023-02-08,6.75\n",
    ],
)
def test_a_users_own_table(text):
    assert held(text) == {("rbi/bank_rate", "2023-02-08"): 6.75}


def test_a_value_that_is_no_number_is_refused():
    with pytest.raises(Refused, match="6S' is not a number"):
        held(EXPORT.replace("4.65", "4.6S"))


def test_the_real_export_passes_the_guards_and_bears_out_the_reference_set(corpus):
    path = corpus / "rbi" / "dbie_policy_rates.xlsx"
    values = read_index_file(path.read_bytes(), path.name)
    name, data = reference_files()[0]
    ours = [each for each in read_index_file(data, name) if each.series.startswith("rbi/")]
    assert ours == [each for each in values if each.date >= date(2012, 2, 1)]
    assert objection(values, ours) is None
