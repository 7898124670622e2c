"""A mark lies on its number, whichever way the page is printed."""

import io

import numpy as np
import pytest
from PIL import Image
from reportlab.lib import colors

from extractors.layout.crop import page_jpeg, view_of
from tariffaudit.desk.order import upright
from tests.extractors.layout.pdfs import GRID, grid, rotated, tables, turned


@pytest.mark.parametrize(("degrees", "rotation"), [(0, 0), (90, 0), (270, 0), (90, 90), (0, 180)])
def test_the_page_is_shown_upright_with_the_mark_on_the_number(degrees, rotation):
    painted = grid(style=[*GRID, ("TEXTCOLOR", (2, 4), (2, 4), colors.lime)])
    data = rotated(turned(painted, degrees), rotation)
    cells = [tables(data)[0].rows[row][column].box for row, column in ((4, 2), (1, 3))]
    width, height, ((left, top, across, down), other) = upright(view_of(data, 1, cells, "a.pdf"))
    picture = Image.open(io.BytesIO(page_jpeg(data, 1, "a.pdf")))
    scale = picture.width / width
    assert picture.height == pytest.approx(height * scale, abs=3)
    red, green, _ = np.array(picture, int).transpose(2, 0, 1)
    ys, xs = np.nonzero(green - red > 90)
    edges = np.array([xs.min(), ys.min(), xs.max(), ys.max()]) / scale
    assert edges == pytest.approx([left, top, left + across, top + down], abs=2.5)
    assert other[0] > left and other[1] < top
