from dataclasses import dataclass

import pytest

from calc.audit.result import Audit
from calc.audit.run import audit
from calc.records.figures import Reading
from calc.records.series import Indices
from extractors.layout.model import Cell, Layout, Paragraph, Table
from extractors.orders.read import read_order
from extractors.orders.words import load_vocabulary


@dataclass
class Audited:
    reading: Reading
    audit: Audit

    @property
    def checks(self):
        return self.audit.checks

    @property
    def stated(self):
        return [check for check in self.checks if "own formula" in check.explanation]

    def __getitem__(self, raw):
        (check,) = [check for check in self.checks if check.figure.raw == raw]
        return check

    @property
    def roots(self):
        return [check.figure.raw for check in self.checks if check.is_root]

    @property
    def asked(self):
        return [question.figure.raw for question in self.audit.questions]

    @property
    def flagged(self):
        return self.roots + self.asked

    @property
    def verdicts(self):
        return {check.verdict for check in self.checks}


def _block(text, page, method):
    if "|" not in text:
        return Paragraph(page, text, method)
    lines = [line.split("|") for line in text.strip().splitlines()]
    rows = tuple(
        tuple(
            Cell(cell.strip(" ?"), (50.0 * c, 10.0 * r, 50.0 * c + 40, 10.0 * r + 9), "?" in cell)
            for c, cell in enumerate(line)
        )
        for r, line in enumerate(lines)
    )
    return Table(page, rows, method)


@pytest.fixture(scope="session")
def audit_layout():
    def run(layout):
        reading = read_order(layout, load_vocabulary())
        return Audited(reading, audit(reading, Indices(lambda series: [])))

    return run


@pytest.fixture(scope="session")
def audited(audit_layout):
    """Audits paragraphs and tables drawn with bars. A form feed turns the page; ? marks a doubt."""

    def run(*texts, method="text"):
        blocks, page = [], 1
        for text in texts:
            if text == "\f":
                page += 1
            else:
                blocks.append(_block(text, page, method))
        return audit_layout(Layout(tuple(blocks), page))

    return run
