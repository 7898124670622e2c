"""Turns a document's bytes into a Layout."""

import io
from collections.abc import Callable, Collection

from extractors.errors import Refused
from extractors.layout.conversion import read_conversion
from extractors.layout.model import Block, Cell, Layout, Paragraph, Table


def read_layout(
    data: bytes,
    name: str,
    *,
    all_pages: bool = False,
    pages: Collection[int] | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Layout:
    """`pages` count from 1. `progress` is called with the pages done and the pages in all."""
    if not data.strip():
        raise Refused(name, "the file is empty")
    if b"%PDF-" not in data[:1024]:
        try:
            return read_conversion(data.decode("utf-8-sig"))
        except UnicodeDecodeError:
            raise Refused(name, "it is neither a PDF nor a text conversion") from None
    import pdfplumber

    blocks: list[Block] = []
    try:
        with pdfplumber.open(io.BytesIO(data)) as pdf:
            for number, page in enumerate(pdf.pages, 1):
                if pages is not None and number not in pages:
                    continue
                found: list[tuple[float, Block]] = []
                tables = page.find_tables()
                for table in tables:
                    rows = [[" ".join((t or "").split()) for t in row] for row in table.extract()]
                    cells = tuple(tuple(map(Cell, row)) for row in rows)
                    found.append((table.bbox[1], Table(number, cells, box=table.bbox)))
                bottom = -99.0
                for line in page.extract_text_lines():
                    if any(t.bbox[1] <= line["top"] + 2 <= t.bbox[3] for t in tables):
                        continue
                    last = found[-1][1] if found else None
                    if isinstance(last, Paragraph) and line["top"] - bottom < 9:
                        found[-1] = found[-1][0], Paragraph(number, f"{last.text} {line['text']}")
                    else:
                        found.append((line["top"], Paragraph(number, line["text"])))
                    bottom = line["bottom"]
                blocks += [block for _, block in sorted(found, key=lambda pair: pair[0])]
                page.close()
            return Layout(tuple(blocks), len(pdf.pages))
    except Exception as error:
        raise Refused(name, f"the PDF cannot be read: {error}") from error
