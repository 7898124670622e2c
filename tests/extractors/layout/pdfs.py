"""Small real PDFs, drawn with reportlab."""

import io

import pypdfium2 as pdfium
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph as Flowing
from reportlab.platypus import SimpleDocTemplate
from reportlab.platypus import Table as Grid

from extractors.layout.model import Paragraph, Table
from extractors.layout.read import read_layout

WIDTH, HEIGHT = A4
ALL = (0, 0), (-1, -1)
GRID = [("GRID", *ALL, 0.5, colors.black)]
ROWS = [
    ["Particulars", "Unit", "Claimed", "Approved"],
    ["Opening loan", "Rs lakh", "1,23,456.78", "1,20,000.00"],
    ["Repayment", "Rs lakh", "(450.10)", "-449.75"],
    ["Rate of interest", "%", "9.85", ""],
    ["Interest on loan", "Rs lakh", "12,138.32", "11,797.85"],
]


def grid(rows=ROWS, style=GRID, size=9, **options):
    look = [("FONT", *ALL, "Helvetica", size, 1.2 * size), ("ALIGN", (2, 0), (-1, -1), "RIGHT")]
    return Grid(rows, style=look + list(style), spaceBefore=8, spaceAfter=12, **options)


def prose(text, **look):
    return Flowing(text, ParagraphStyle("body", **({"fontSize": 10, "spaceAfter": 7} | look)))


def flowed(*story, on_page=lambda canvas, document: None, **options):
    out = io.BytesIO()
    SimpleDocTemplate(out, **options).build(list(story), on_page, on_page)
    return out.getvalue()


def drawn(*pages, **options):
    """Each page is a function that draws on the canvas."""
    out = io.BytesIO()
    canvas = Canvas(out, **({"pagesize": A4} | options))
    for draw in pages:
        canvas.setFont("Helvetica", 10)
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def put(canvas, table, x=60, y=500):
    table.wrapOn(canvas, WIDTH, HEIGHT)
    table.drawOn(canvas, x, y)


def turned(table, degrees):
    def draw(canvas):
        canvas.translate(WIDTH / 2, HEIGHT / 2)
        canvas.rotate(degrees)
        put(canvas, table, -150, 20)

    return drawn(draw)


def rotated(data, degrees):
    """With the pages' /Rotate set."""
    document, out = pdfium.PdfDocument(data), io.BytesIO()
    for page in document:
        page.set_rotation(degrees)
    document.save(out)
    return out.getvalue()


def scanned(data, spoil=lambda image: image, dpi=200):
    """The first page as a picture and nothing else."""
    page = pdfium.PdfDocument(data)[0]
    image = spoil(page.render(scale=dpi / 72).to_pil().convert("L"))
    size = image.width * 72 / dpi, image.height * 72 / dpi
    return drawn(lambda canvas: canvas.drawImage(ImageReader(image), 0, 0, *size), pagesize=size)


def tables(data, name="order.pdf", **options):
    return [b for b in read_layout(data, name, **options).blocks if isinstance(b, Table)]


def cells(data, name="order.pdf", **options):
    return [table.texts() for table in tables(data, name, **options)]


def paragraphs(data, name="order.pdf"):
    return [b.text for b in read_layout(data, name).blocks if isinstance(b, Paragraph)]
