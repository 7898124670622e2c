from extractors.layout.conversion import read_conversion
from extractors.layout.model import Table

DUMP = """
                                         2019-20    2020-21    2021-22
Average capital cost                   512340.18  517902.66  523118.07
Depreciable value        461106.16 466112.39 470806.26
Years completed              6.25      7.25      8.25
Remaining value at the start of a year 201877.45 183620.11  164002.93
Remaining value at the close of a year 183620.11  164002.93  141750.28
"""


def test_rows_that_a_text_dump_has_crowded_or_shifted_stand_under_their_years():
    (table,) = [block for block in read_conversion(DUMP).blocks if isinstance(block, Table)]
    assert [[cell.text for cell in row] for row in table.rows] == [
        ["", "2019-20", "2020-21", "2021-22"],
        ["Average capital cost", "512340.18", "517902.66", "523118.07"],
        ["Depreciable value", "461106.16", "466112.39", "470806.26"],
        ["Years completed", "6.25", "7.25", "8.25"],
        ["Remaining value at the start of a year", "201877.45", "183620.11", "164002.93"],
        ["Remaining value at the close of a year", "183620.11", "164002.93", "141750.28"],
    ]
