"""Writing a Word file so that text stays text, in the few styles that a letter needs."""

import io
from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor
from PIL import Image, ImageOps

from tariffaudit.report.excerpts import Excerpt
from tariffaudit.report.letter.wording import Blank, Text
from tariffaudit.report.transcript import Passage, Piece
from tariffaudit.terminal.text import plain

WIDTH = 16.0  # centimetres between the margins
_TALLEST = 11.0  # of a crop
_PIXELS_A_CM = 64  # at which a crop's type comes out at about 8.5 points
_MARKS = {"accused": WD_COLOR_INDEX.YELLOW, "cited": WD_COLOR_INDEX.GRAY_25}
# Size, bold, and points before and after.
_STYLES = {
    "Normal": (11, False, 0, 7),
    "Heading 1": (12.5, True, 16, 6),
    "Heading 2": (11, True, 14, 3),
    "Caption": (9, False, 2, 8),
    "Address": (11, False, 0, 0),
    "Detail": (10.5, False, 0, 3),
    "Cell": (9, False, 2, 2),
}


class Paper:
    def __init__(self, title: str) -> None:
        self.file = docx.Document()
        about = self.file.core_properties
        about.title, about.author, about.comments = _text(title)[:250], "", ""
        section = self.file.sections[0]
        section.page_width, section.page_height = Cm(21), Cm(29.7)
        section.left_margin = section.right_margin = Cm((21 - WIDTH) / 2)
        section.top_margin = section.bottom_margin = Cm(2.2)
        for name, look in _STYLES.items():
            self._style(name, *look)
        self.file.styles["Detail"].paragraph_format.left_indent = Cm(0.8)
        footer = section.footer.paragraphs[0]
        footer.style, footer.alignment = "Caption", WD_ALIGN_PARAGRAPH.CENTER
        footer._p.append(OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"}))

    def _style(self, name: str, size: float, bold: bool, before: int, after: int) -> None:
        styles = self.file.styles
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        font, spacing = styles[name].font, styles[name].paragraph_format
        for theme_fonts in styles[name].element.xpath("w:rPr/w:rFonts"):
            theme_fonts.getparent().remove(theme_fonts)
        font.name, font.size, font.bold = "Times New Roman", Pt(size), bold
        font.color.rgb = RGBColor(0, 0, 0)
        spacing.space_before, spacing.space_after, spacing.line_spacing = (
            Pt(before),
            Pt(after),
            1.05,
        )

    def say(
        self,
        text: str | Text,
        style: str = "Normal",
        *,
        lead: str = "",
        bold: bool = False,
        keep: bool = False,
    ) -> Any:
        """`lead` comes first, in bold. `keep` has it stay on the page of what follows."""
        paragraph = self.file.add_paragraph(style=style)
        paragraph.paragraph_format.keep_with_next = keep or None
        if lead:
            paragraph.add_run(f"{lead} ").bold = True
        _write(paragraph, text, bold)
        return paragraph

    def block(self, *lines: str | Text) -> None:
        """An address or a signature, which is never parted."""
        for line in lines[:-1]:
            self.say(line, "Address", keep=True)
        self.say(lines[-1])

    def table(self, headings: dict[str, float], rows: Sequence[Sequence[str]]) -> None:
        """`headings` gives each column's share of the width."""
        table = self._grid(list(headings.values()))
        for at, texts in enumerate([list(headings), *rows]):
            for cell, text in zip(self._row(table, heading=not at), texts, strict=True):
                _write(cell, text, bold=not at)
        self.say("", "Cell")

    def excerpt(self, excerpt: Excerpt) -> None:
        if excerpt.png:
            framed, png = (
                ImageOps.expand(Image.open(io.BytesIO(excerpt.png)).convert("RGB"), 2, "#999"),
                io.BytesIO(),
            )
            framed.save(png, "PNG")
            width, height = framed.size
            shown = min(WIDTH, width / _PIXELS_A_CM, _TALLEST * width / height)
            run = self.say("", "Address", keep=True).add_run()
            picture = run.add_picture(png, Cm(shown))
            picture._inline.docPr.set("descr", _text(excerpt.caption))
        for passage in excerpt.passages:
            self._passage(passage, excerpt)
        if excerpt.png or excerpt.passages:
            self.say(excerpt.caption, "Caption")

    def _passage(self, passage: Passage, excerpt: Excerpt) -> None:
        def put(paragraph: Any, piece: Piece, bold: bool = False) -> None:
            run, mark = paragraph.add_run(_text(piece.text)), excerpt.mark(piece)
            run.bold, run.font.highlight_color = bold or mark == "accused", _MARKS.get(mark)
            paragraph.paragraph_format.keep_with_next = True

        if not passage.is_table:
            paragraph = self.say("", "Cell")
            paragraph.paragraph_format.left_indent = Cm(0.8)
            for piece in passage.rows[0].pieces:
                put(paragraph, piece)
            return
        columns = zip(*(row.pieces for row in passage.rows), strict=True)
        table = self._grid([min(max(9, *(len(p.text) for p in each[-3:])), 30) for each in columns])
        for at, row in enumerate(passage.rows):
            heading = at < passage.headings
            for cell, piece in zip(self._row(table, heading), row.pieces, strict=True):
                put(cell, piece, heading)
                cell.alignment = WD_ALIGN_PARAGRAPH.RIGHT if piece.figure else None

    def _grid(self, shares: Sequence[float]) -> Any:
        table = self.file.add_table(0, len(shares), "Table Grid")
        table.autofit = False
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Cm(WIDTH * share / sum(shares))
        return table

    def _row(self, table: Any, heading: bool) -> list[Any]:
        """The paragraphs of a new row, which is not parted; a heading is repeated overleaf."""
        row = table.add_row()
        for name in ("w:cantSplit", "w:tblHeader")[: 1 + heading]:
            row._tr.get_or_add_trPr().append(OxmlElement(name))
        paragraphs = [cell.paragraphs[0] for cell in row.cells]
        for paragraph in paragraphs:
            paragraph.style = "Cell"
        return paragraphs

    def saved(self) -> bytes:
        out = io.BytesIO()
        self.file.save(out)
        return out.getvalue()


def _write(paragraph: Any, text: str | Text, bold: bool) -> None:
    for part in [text] if isinstance(text, str) else text:
        run = paragraph.add_run(_text(part))
        run.bold = bold or None
        if isinstance(part, Blank):
            run.font.highlight_color = WD_COLOR_INDEX.YELLOW


def _text(text: str) -> str:
    """XML has no way to hold the last two."""
    return plain(text).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
