from datetime import date

import pytest

from calc.records.figures import Identity
from calc.records.rulebook import norms_for
from extractors.errors import Refused
from extractors.rulebooks import load_rulebooks

MERC = Identity("MERC", date=date(2016, 3, 4), kind="generic")
OWN = """title = "Example Regulations"
regulator = "merc"
first_day = 2016-01-01

[norms]
loan_spread = { value = 2.5, unit = "%", clause = "Regulation 7" }
"""


def test_built_in_norms_are_in_base_units_with_their_clause():
    spread = norms_for(MERC, load_rulebooks())["loan_spread"]
    assert spread.value == pytest.approx(0.03)
    assert spread.clause.endswith("2015, Regulation 15.2")


def test_a_rulebook_governs_only_its_own_years_and_kinds():
    books = load_rulebooks()
    assert norms_for(Identity("MERC", date=date(2024, 1, 1), kind="generic"), books) == {}
    assert norms_for(Identity("MERC", date=MERC.date, kind="retail"), books) == {}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_user_s_norm_overrides_one_and_leaves_the_rest(tmp_path, encoding):
    (tmp_path / "Own.TOML").write_text(OWN, encoding=encoding)
    norms = norms_for(MERC, load_rulebooks(tmp_path))
    assert norms["loan_spread"].value == pytest.approx(0.025)
    assert norms["working_capital_spread"].value == pytest.approx(0.035)


def test_a_missing_folder_adds_nothing(tmp_path):
    assert load_rulebooks(tmp_path / "none") == load_rulebooks()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("loan_spread", "loan_spred", "did you mean 'loan_spread'"),
        ("first_day", "first_date", "did you mean 'first_day'"),
        ("clause =", "clauses =", "did you mean 'clause'"),
        (', clause = "Regulation 7"', "", "needs a clause"),
        (' unit = "%",', "", "needs a unit"),
        ('"%"', '"years"', "cannot be in 'years'"),
        ("2.5", "250", "cannot be 250%"),
        ("2.5", '"high"', "a number"),
        ("2016-01-01", '"some day"', "must be a date"),
        ("loan_spread = { value = 2.5", 'benchmark = { value = "sbi/mclr"', "sbi/mclr/"),
        ("[norms]", "[norms", "line"),
    ],
)
def test_a_bad_rulebook_is_refused_by_name_and_cause(tmp_path, old, new, cause):
    (tmp_path / "own.toml").write_text(OWN.replace(old, new))
    with pytest.raises(Refused, match=cause) as refusal:
        load_rulebooks(tmp_path)
    assert refusal.value.name == "own.toml"
