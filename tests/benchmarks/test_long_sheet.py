import pytest

from benchmarks.long_sheet import SHAPES, workbook
from benchmarks.real import audited, read
from calc.records.series import Indices


@pytest.mark.parametrize("shape", SHAPES)
def test_the_wrong_total_of_a_long_sheet_is_its_only_finding(shape):
    checks = audited(read(workbook(shape, 300), "forms.xlsx"), Indices.of([])).checks
    [finding] = [check for check in checks if check.is_root and check.verdict == "discrepancy"]
    assert finding.figure.value - finding.recomputed == pytest.approx(
        412.2 if shape == "one-total" else 137.4
    )
