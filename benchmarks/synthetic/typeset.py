"""Sets a draft's blocks as a PDF. The same draft gives the same bytes."""

from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A3, A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import (
    BaseDocTemplate,
    Frame,
    NextPageTemplate,
    PageBreak,
    PageTemplate,
    Paragraph,
    Table,
)

from benchmarks.synthetic.draft import Block, Grid, NewPage, Text
from benchmarks.synthetic.style import Style

# The size of each paper as its text runs, and its side margin.
_PAPERS = {
    "portrait": (A4, 56),
    "landscape": (landscape(A4), 24),
    "large": (landscape(A3), 24),
    "sideways": (landscape(A4), 24),
    "rotated_page": (landscape(A4), 24),
}
_FONTS = {"Helvetica": ("Helvetica", "Helvetica-Bold"), "Times": ("Times-Roman", "Times-Bold")}
_TABLE_SIZE = 8.5
_PADDING = 0.45  # of the type size, on each side of a cell


def typeset(blocks: list[Block], style: Style) -> bytes:
    story, paper = [], "portrait"
    for block in blocks:
        if isinstance(block, NewPage):
            paper = block.paper
            story += [NextPageTemplate(paper), PageBreak()]
        elif isinstance(block, Text):
            story.append(_paragraph(block, style))
        else:
            (width, _), margin = _PAPERS[paper]
            story.append(_table(block, style, width - 2 * margin))
    out = BytesIO()
    templates = [_template(name, style) for name in _PAPERS]
    BaseDocTemplate(out, pageTemplates=templates, invariant=True, title="An invented order").build(
        story
    )
    return out.getvalue()


def _template(paper: str, style: Style) -> PageTemplate:
    (width, height), margin = _PAPERS[paper]
    # A sideways table lies on an upright page. A rotated page is stored the same way, but tells
    # the viewer to turn it; reportlab swaps the sides of such a page by itself.
    size = A4 if paper == "sideways" else (width, height)

    def begin(canvas: Any, document: Any) -> None:
        if paper == "rotated_page":
            turn(canvas)
        canvas.setFont(_FONTS[style.font][0], 8)
        canvas.drawCentredString(size[0] / 2, 14, f"Page {document.page}")
        if paper == "sideways":
            turn(canvas)

    def turn(canvas: Any) -> None:
        canvas.translate(height, 0)
        canvas.rotate(90)

    frame = Frame(margin, 36, width - 2 * margin, height - 76, 0, 0, 0, 0)
    template = PageTemplate(paper, [frame], onPage=begin, pagesize=size)
    template.rotation = 90 if paper == "rotated_page" else 0
    return template


def _paragraph(text: Text, style: Style) -> Paragraph:
    size = {"title": 13, "heading": 10.5}.get(text.kind, 10)
    look = ParagraphStyle(
        text.kind,
        fontName=_FONTS[style.font][text.kind in ("title", "heading")],
        fontSize=size,
        leading=size * 1.3,
        spaceBefore=7,
        spaceAfter=5,
        alignment={"title": 1, "centred": 1, "body": 4}.get(text.kind, 0),
    )
    return Paragraph(escape(text.text), look)


def _columns(grid: Grid, font: str, bold: str) -> tuple[list[list[str]], list[float]]:
    """The cells with long headings wrapped, and the columns' widths in units of the type size."""
    across = {(c0, r0): c1 for c0, r0, c1, _ in grid.spans if c1 > c0}
    rows, widths = [list(row) for row in grid.rows], []
    narrowest = 12 if len(rows[0]) < 5 else 5 if len(rows[0]) < 16 else 0
    for c in range(len(rows[0])):
        own = [r for r in range(len(rows)) if (c, r) not in across]
        width = max(stringWidth(rows[r][c], font, 1) for r in own if r >= grid.header_rows)
        for r in (r for r in own if r < grid.header_rows):
            whole = len(rows[r][c]) < 9
            lines = (
                [rows[r][c]] if whole else simpleSplit(rows[r][c], bold, 1, max(width, narrowest))
            )
            rows[r][c] = "\n".join(lines)
            width = max([width, *(stringWidth(line, bold, 1) for line in lines)])
        widths.append(width + 2 * _PADDING)
    for (first, r), last in across.items():
        lacking = (
            stringWidth(rows[r][first], bold, 1) + 2 * _PADDING - sum(widths[first : last + 1])
        )
        widths[last] += max(lacking, 0)
    return rows, widths


def _table(grid: Grid, style: Style, room: float) -> Table:
    font, bold = _FONTS[style.font]
    rows, widths = _columns(grid, font, bold)
    if grid.whole:
        header, widths = _columns(grid.whole, font, bold)
        rows[: grid.header_rows] = header[: grid.header_rows]
    if style.ruling in ("lines", "borderless"):
        widths = [width + _PADDING for width in widths]  # only space tells these columns apart
    size, head = min(_TABLE_SIZE, room / sum(widths)), grid.header_rows - 1
    everywhere = (0, 0), (-1, -1)
    commands: list[tuple[Any, ...]] = [
        ("FONT", *everywhere, font, size, size * 1.2),
        ("VALIGN", *everywhere, "MIDDLE"),
        *((f"{side}PADDING", *everywhere, size * _PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *everywhere, size * 0.22) for side in ("TOP", "BOTTOM")),
        ("ALIGN", (grid.label_columns, 0), (-1, -1), "RIGHT"),
        *(("SPAN", (c0, r0), (c1, r1)) for c0, r0, c1, r1 in grid.spans),
        *_ruling(style.ruling, head),
    ]
    if grid.header_rows:
        commands.append(("FONT", (0, 0), (-1, head), bold, size, size * 1.2))
        commands.append(("ALIGN", (grid.label_columns, 0), (-1, head), "CENTER"))
    return Table(
        rows,
        [width * size for width in widths],
        style=commands,
        repeatRows=grid.header_rows if style.repeats_header else 0,
        spaceBefore=6,
        spaceAfter=12,
    )


def _ruling(ruling: str, head: int) -> list[tuple[Any, ...]]:
    if ruling == "grid":
        return [("GRID", (0, 0), (-1, -1), 0.4, colors.black)]
    if ruling == "lines":
        below = [("LINEBELOW", (0, r), (-1, r), 0.5, colors.black) for r in (head, -1)]
        return [("LINEABOVE", (0, 0), (-1, 0), 0.5, colors.black), *below]
    if ruling == "shaded":
        stripes = (
            "ROWBACKGROUNDS",
            (0, head + 1),
            (-1, -1),
            [colors.white, colors.Color(0.92, 0.92, 0.92)],
        )
        header = [("BACKGROUND", (0, 0), (-1, head), colors.lightsteelblue)] * (head >= 0)
        return [stripes, *header]
    return []
