"""Reads and audits a few lines of Markdown with the rate and index readers alone."""

from datetime import date

from calc.audit.run import diagnosed
from calc.models import escalation, rates
from calc.models.context import Context
from calc.records.figures import Identity, Reading
from calc.records.prices import add_months
from calc.records.series import IndexValue, Indices
from extractors.layout.conversion import read_conversion
from extractors.orders import index_tables as index_reader
from extractors.orders import rates as rate_reader
from extractors.orders.document import Document
from extractors.orders.words import load_vocabulary
from extractors.structure import Structure

# SBI's one-year MCLR at each review, on the 15th, from January 2022.
_MCLR = (
    "7.00 7.00 7.00 7.10 7.20 7.40 7.50 7.70 7.70 7.95 8.05 8.30 "
    "8.40 8.50 8.50 8.50 8.50 8.50 8.55 8.55 8.55 8.55 8.55 8.65 "
    "8.65 8.65 8.65 8.65 8.65 8.75 8.85 8.95 8.95 8.95 9.00 9.00 9.00 9.00 9.00"
)
_BASE_RATE = {
    "2013-11-07": 10.0, "2015-04-10": 9.85, "2015-06-08": 9.7, "2015-10-05": 9.3,
    "2017-01-01": 9.25, "2017-04-01": 9.1, "2017-07-01": 9.0,
}  # fmt: skip
RATES = [
    *(
        IndexValue(series, add_months(date(2022, 1, 1), n).replace(day=15), float(rate) - less)
        for series, less in (("sbi/mclr/1y", 0), ("sbi/mclr/6m", 0.25))
        for n, rate in enumerate(_MCLR.split())
    ),
    *(IndexValue("sbi/base_rate", date.fromisoformat(d), r) for d, r in _BASE_RATE.items()),
]


def invented(series, first, start, step, months):
    """An index that rises by `step` points a month."""
    return [
        IndexValue(series, add_months(first, n), round(start + step * n, 1)) for n in range(months)
    ]


# Yearly means from FY 2017-18: WPI 112.2, 117.0, 121.8, 126.6, 131.4, 136.2.
# CPI-IW 285.5, 297.5, 309.5, then base 2016 from September 2020: FY 2021-22 is 116.25.
PRICES = [
    *invented("wpi/2011-12/1000000000", date(2017, 4, 1), 110, 0.4, 72),
    *invented("cpi_iw/2001", date(2017, 4, 1), 280, 1, 41),
    *invented("cpi_iw/2016", date(2020, 9, 1), 110, 0.5, 31),
]


class Audited:
    def __init__(self, text, kind="true-up", issued=date(2025, 3, 30), values=None, norms=None):
        identity = Identity("XERC", date=issued, kind=kind)
        layout = read_conversion(text) if isinstance(text, str) else text
        vocabulary = load_vocabulary()
        structure = Structure(layout, vocabulary.sections)
        document = Document(layout, structure, vocabulary, identity, lambda block, at: "commission")
        rate_reader.read(document)
        index_reader.read(document)
        self.figures = tuple(document.collector.figures)
        indices = Indices.of(RATES + PRICES if values is None else values)
        context = Context(Reading(identity, self.figures), indices, norms or {})
        rates.build(context)
        escalation.build(context)
        self.sheet, (self.judgement, _, _) = context.sheet, diagnosed(context, [])
        self.checks = [item.check for item in self.judgement.judged]

    @property
    def roots(self):
        return [check.figure.value for check in self.checks if check.is_root]

    def valued(self, *verdicts):
        return {check.figure.value for check in self.checks if check.verdict in verdicts}

    @property
    def passed(self):
        return self.valued("agrees", "rounding", "explained")

    def check(self, value):
        return next(check for check in self.checks if check.figure.value == value)


def table(*rows):
    """Markdown from rows written as "a | b | c"."""
    rule = "|".join(["---"] * len(rows[0].split("|")))
    return "\n" + "".join(f"|{row}|\n" for row in (rows[0], rule, *rows[1:])) + "\n"


def turned(*rows):
    cells = [row.split("|") for row in rows]
    return table(*("|".join(column) for column in zip(*cells, strict=True)))
