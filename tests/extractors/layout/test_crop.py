import io

import numpy as np
import pytest
from PIL import Image
from reportlab.lib import colors

from extractors.errors import Refused
from extractors.layout.crop import crop_png
from tests.extractors.layout.pdfs import (
    GRID,
    drawn,
    flowed,
    grid,
    put,
    rotated,
    scanned,
    tables,
    turned,
)

PAINTED = [
    *GRID,
    ("BACKGROUND", (2, 4), (2, 4), colors.lime),  # the cell
    ("BACKGROUND", (0, 0), (0, 0), colors.blue),  # where its row's label and its header meet
]


def middle_of(png, chosen):
    red, green, blue = np.array(Image.open(io.BytesIO(png)).convert("RGB"), int).transpose(2, 0, 1)
    ys, xs = np.nonzero(chosen(red, green, blue))
    return (xs.min() + xs.max()) / 2, (ys.min() + ys.max()) / 2


def mark(red, green, blue):
    return (red > 160) & (green < 70) & (blue < 70)


@pytest.mark.parametrize(
    ("degrees", "rotation"), [(0, 0), (90, 0), (270, 0), (90, 90), (0, 180), (0, 270)]
)
def test_the_cell_is_marked_upright_with_its_label_and_header(degrees, rotation):
    data = rotated(turned(grid(style=PAINTED), degrees), rotation)
    png = crop_png(data, 1, tables(data)[0].rows[4][2].box)
    cell = middle_of(png, lambda red, green, blue: (green > 200) & (red < 90) & (blue < 60))
    corner = middle_of(png, lambda red, green, blue: (blue > 200) & (red < 60))
    assert middle_of(png, mark) == pytest.approx(cell, abs=3)
    assert corner[0] < cell[0] and corner[1] < cell[1]


def test_a_scan_and_a_whole_page():
    data = scanned(flowed(grid()))
    part, whole = crop_png(data, 1, (200, 90, 260, 104)), crop_png(data, 1, None)
    assert middle_of(part, mark)[0] > 0
    assert Image.open(io.BytesIO(part)).height < Image.open(io.BytesIO(whole)).height


@pytest.mark.parametrize(
    ("data", "page"),
    [(b"a conversion", 1), (flowed(grid()), 2), (flowed(grid()), 0)],
    ids=["text", "2", "0"],
)
def test_a_page_that_is_not_there_is_refused(data, page):
    with pytest.raises(Refused, match="page"):
        crop_png(data, page, (1, 1, 9, 9))


@pytest.mark.parametrize("rotation", [0, 90])
def test_a_far_cell_of_a_wide_schedule_is_shown_large_beside_its_label(rotation):
    rows = [["Year", *map(str, range(1, 36))], *[["Interest on loan", *["10.49"] * 35]] * 3]
    paint = [("BACKGROUND", (30, 2), (30, 2), colors.lime), PAINTED[-1]]
    wide = grid(rows, [*GRID, *paint], size=4, colWidths=[45] + [21] * 35)
    data = rotated(drawn(lambda canvas: put(canvas, wide, 20, 300), pagesize=(842, 595)), rotation)
    png = crop_png(data, 1, tables(data)[0].rows[2][30].box)
    cell = middle_of(png, lambda red, green, blue: (green > 200) & (red < 90) & (blue < 60))
    corner = middle_of(png, lambda red, green, blue: (blue > 200) & (red < 60))
    assert middle_of(png, mark) == pytest.approx(cell, abs=3)
    assert corner[0] < cell[0] and corner[1] < cell[1]
    assert Image.open(io.BytesIO(png)).width < 1400  # the whole table at that size takes 3,700
