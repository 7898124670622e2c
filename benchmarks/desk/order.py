"""An invented true-up order with three slips, and as many annexures as are asked for.

Page 2: the approved O&M expenses do not add up, and any of the items could be the slip.
Page 2: closing equity has lost a digit; the next year's opening bears that out.
Page 3: the summary takes depreciation as 468.20 for 486.20, and the gap follows.
"""

import io
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Table

_TEXT = ParagraphStyle("text", fontName="Times-Roman", fontSize=11.5, leading=16, spaceAfter=8)
_HEAD = ParagraphStyle("head", _TEXT, fontName="Times-Bold", alignment=1, spaceAfter=4)
_ITEMS = (
    "Land",
    "Buildings",
    "Transformers",
    "Switchgear",
    "Lines",
    "Cables",
    "Meters",
    "Vehicles",
)


def true_up(pages: int = 3, repairs: str = "Repairs and maintenance") -> bytes:
    """`repairs` is the label of one of the O&M items."""
    story = [*_cover(), PageBreak(), *_expenses(repairs), PageBreak(), *_summary()]
    for number in range(1, pages - 2):
        story += [PageBreak(), *_annexure(number)]
    out = io.BytesIO()
    SimpleDocTemplate(out, pagesize=A4, topMargin=54, bottomMargin=54, invariant=True).build(story)
    return out.getvalue()


def _say(text: str, style: ParagraphStyle = _TEXT) -> Paragraph:
    return Paragraph(escape(text), style)


def _table(caption: str, rows: Sequence[str], total: bool = True) -> list[Any]:
    cells = [row.split("|") for row in rows]
    look = [
        ("GRID", (0, 0), (-1, -1), 0.5, colors.black),
        ("FONT", (0, 0), (-1, -1), "Times-Roman", 10.5),
        ("ALIGN", (1, 0), (-1, -1), "RIGHT"),
        ("RIGHTPADDING", (1, 0), (-1, -1), 10),
        *(("FONT", (0, at), (-1, at), "Times-Bold", 10.5) for at in (0, -total)),
    ]
    widths = [190, *[min(90, 270 // (len(cells[0]) - 1))] * (len(cells[0]) - 1)]
    return [_say(f"{caption} (Rs lakh)", _HEAD), Table(cells, widths, style=look, spaceAfter=14)]


def _cover() -> Iterator[Any]:
    for line in ("EXAMPLE STATE ELECTRICITY REGULATORY COMMISSION", "Petition No. OP 14/2025"):
        yield _say(line, _HEAD)
    yield _say("In the matter of: Truing up of the accounts of Example Power Limited for 2023-24")
    yield _say("Order dated 12.06.2025", _HEAD)
    yield _say(
        "1. The licensee has asked for the truing up of its accounts. This order is invented."
    )
    yield _say(
        "2. The licensee sold its power within the area of its licence. Its depreciation follows."
    )
    yield from _table(
        "Table 1: Depreciation for 2023-24",
        [
            "Particulars|Claimed|Approved",
            "Buildings|61.35|58.72",
            "Plant and machinery|254.18|241.66",
            "Lines and cables|170.43|163.29",
            "Meters|24.87|22.53",
            "Total depreciation|510.83|486.20",
        ],
    )
    yield _say("3. The Commission approves depreciation of Rs 486.20 lakh for 2023-24.")


def _expenses(repairs: str) -> Iterator[Any]:
    yield _say(
        "4. The O&M expenses that were claimed, and those that are approved, are set out below."
    )
    yield from _table(
        "Table 2: O&M expenses for 2023-24",
        [
            "Particulars|Claimed|Approved",
            "Employee cost|812.46|774.19",
            f"{repairs}|236.71|219.84",
            "Administrative and general expenses|148.09|131.57",
            "Total O&M expenses|1197.26|1129.35",
        ],
    )
    yield _say("5. The Commission approves O&M expenses of Rs 1129.35 lakh for 2023-24.")
    yield _say(
        "6. The licensee has arrears of Rs 73.15 lakh to collect. Its equity has moved as follows."
    )
    yield from _table(
        "Table 3: Return on equity",
        [
            "Particulars|2020-21|2021-22|2022-23|2023-24",
            "Opening equity (A)|2184.37|2261.52|2347.96|2410.28",
            "Additions (B)|77.15|86.44|62.32|94.61",
            "Closing equity (C = A + B)|2261.52|347.96|2410.28|2504.89",
            "Rate of return (D)|14.00%|14.00%|14.00%|14.00%",
            "Return on equity (E = A x D)|305.81|316.61|328.71|337.44",
        ],
    )
    yield _say("7. The Commission approves a return on equity of Rs 337.44 lakh for 2023-24.")


def _summary() -> Iterator[Any]:
    yield _say("8. The revenue requirement after truing up is summed up below.")
    yield from _table(
        "Table 4: Aggregate revenue requirement for 2023-24",
        [
            "Particulars|Claimed|Approved",
            "Cost of power purchase|9634.52|9587.13",
            "O&M expenses|1197.26|1129.35",
            "Depreciation|510.83|468.20",
            "Interest and finance charges|287.94|263.41",
            "Return on equity|344.06|337.44",
            "Total revenue requirement (A)|11974.61|11785.53",
            "Revenue from sale of power (B)|11402.77|11402.77",
            "Revenue gap (A - B)|571.84|382.76",
        ],
    )
    yield _say("9. The Commission approves a revenue gap of Rs 382.76 lakh for 2023-24.")


def _annexure(number: int) -> Iterator[Any]:
    """Three tables of 27 amounts, which hold."""
    random = Random(number)
    for circle in range(1, 4):
        pairs = [(random.randrange(10_000, 900_000), random.randrange(100, 40_000)) for _ in _ITEMS]
        pairs.append((sum(a for a, _ in pairs), sum(b for _, b in pairs)))
        rows = [
            f"{item}|{a / 100:.2f}|{b / 100:.2f}|{(a + b) / 100:.2f}"
            for item, (a, b) in zip((*_ITEMS, "Total"), pairs, strict=True)
        ]
        caption = f"Table A{number}.{circle}: Fixed assets of division {number}, circle {circle}"
        yield from _table(caption, ["Particulars|Opening|Additions|Closing", *rows])
