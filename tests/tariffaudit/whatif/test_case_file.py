import pytest
import xlsxwriter

from tariffaudit import Refused, load_case

TOML = 'analysis = "loan"\ndebt = "Rs 8 lakh"\nloan_rate = "10.5%"\nloan_years = 5\n'
PAYMENT = pytest.approx(2.1374, abs=1e-4)


def saved(tmp_path, name, content):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.toml", TOML.encode("utf-16")),
        ("a.toml", TOML.replace("\n", "\r\n").encode("utf-8-sig")),
        ("a.toml", TOML.replace('"Rs 8 lakh"', "“₹ 8 Lacs”")),
        ("a.toml", '[Car]\nDebt = {value = 8, unit = "lakh"}\nLoan-Rate = "10.5 %"\nloan_term = 5'),
        ("a.txt", TOML),
        ("a.csv", "debt,8,Rs lakh\nloan_rate,10.5%\nloan_years,5"),
        ("a.csv", "My car\n\nParameter;Unit;Value;Notes\nLoan\nDebt;lakh;8;x\n"
                  "Loan interest rate;%;10.5%\nLoan tenure;years;5"),
        ("a.csv", 'key,value\ndebt,"Rs 8 lakh"\n,\nloan_rate,10.5%\nkey,value\nloan_years,5 yrs'),
    ],
)  # fmt: skip
def test_a_file_as_people_save_it(tmp_path, name, content):
    assert load_case(saved(tmp_path, name, content)).value("loan_payment") == PAYMENT


def test_a_percentage_typed_into_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 1, ["debt", 8, "Rs lakh"])
        sheet.write_row(2, 1, ["loan_years", 5])
        sheet.write(3, 1, "loan_rate")
        sheet.write(3, 2, 0.105, book.add_format({"num_format": "0%"}))
    assert load_case(tmp_path / "a.xlsx").value("loan_payment") == PAYMENT


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.toml", "", "no inputs"),
        ("a.toml", b"%PDF-1.7\n", "no case file"),
        ("a.toml", TOML + "discount_rate = 8%", "line 5"),
        ("a.toml", TOML + "discount_rate = 0.08", 'discount_rate: 0.08 is ambiguous; write "8%"'),
        ("a.toml", TOML + "[more]\nloan_years = 6", "given twice"),
        ("a.toml", TOML.replace("analysis", "analisys"), "did you mean analysis"),
        ("a.toml", TOML.replace('"loan"', '"lone"'), "did you mean loan"),
        ("a.toml", TOML + "[rules.loan_rate]\nkind = 'monthly'", "did you mean monthly_mean"),
        ("a.toml", TOML + "[rules.loan_rate]\nkind = 'day_weighted'", "needs series"),
        ("a.toml", 'fuel_price = "Rs 8/sm3"\ncalorific_value = 8500', "by weight or by sm3"),
        ("a.csv", "dept,8,Rs lakh\nloan_years,5", "dept: unknown key; did you mean debt"),
        ("a.csv", "key,value\ndebt,Rs 8,00,000", "line 2: debt: it has a cell too many"),
        ("a.csv", "debt,8,000 lakh", "no unit of it"),
        ("a.csv", "key,value\nloan_years,", "no value"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, name, content, message):
    with pytest.raises(Refused, match=message) as refusal:
        load_case(saved(tmp_path, name, content))
    assert refusal.value.name.endswith(name)


def test_an_input_that_another_hides_is_pointed_out(tmp_path):
    project = load_case(saved(tmp_path, "a.toml", TOML + 'loan_spread = "3%"'))
    assert "loan_spread" in project.remarks()[0]
