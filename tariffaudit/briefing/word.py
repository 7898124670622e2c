"""A brief as a Word file."""

import io
from collections.abc import Sequence

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Cm
from PIL import Image, ImageDraw

from tariffaudit.briefing.model import Bar, Brief, Table
from tariffaudit.report.letter.paper import WIDTH, Paper

_COLOURS = {"total": "#566173", "cut": "#3b8a6e", "rise": "#c8372d"}
_BAR = 400, 18  # pixels


def as_word(brief: Brief) -> bytes:
    paper = Paper(f"Brief: {brief.title}")
    paper.say(brief.title, "Heading 1")
    paper.say(brief.about, "Caption")
    for section in brief.sections:
        paper.say(section.heading, "Heading 2")
        texts = [entry.text for entry in section.sentences]
        for text in texts if section.is_list else filter(None, [" ".join(texts)]):
            paper.say(text)
        if section.table:
            _table(paper, section.table)
        if section.bridge:
            _bridge(paper, section.bridge)
    return paper.saved()


def _table(paper: Paper, table: Table) -> None:
    shares = {heading: 1.0 if at else 3.0 for at, heading in enumerate(table.headings)}
    paper.table(shares, [[entry.text for entry in row] for row in table.rows])
    for at, row in enumerate(paper.file.tables[-1].rows):
        for column, cell in enumerate(row.cells):
            paragraph = cell.paragraphs[0]
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if column else None
            for run in paragraph.runs if at - 1 in table.totals else ():
                run.bold = True


def _bridge(paper: Paper, bars: Sequence[Bar]) -> None:
    """Only the bars are pictures, so that the words stay text in any script."""
    headings = {"The bridge between the two": 3.0, "Amount": 1.0, "Not from zero": 3.0}
    paper.table(headings, [[bar.label, bar.amount, ""] for bar in bars])
    for bar, row in zip(bars, paper.file.tables[-1].rows[1:], strict=True):
        picture, png = Image.new("RGB", _BAR, "white"), io.BytesIO()
        ends = bar.start * (_BAR[0] - 1), 0, bar.end * (_BAR[0] - 1), _BAR[1]
        ImageDraw.Draw(picture).rectangle(ends, _COLOURS[bar.kind])
        picture.save(png, "PNG")
        row.cells[1].paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
        row.cells[2].paragraphs[0].add_run().add_picture(png, Cm(0.39 * WIDTH))
