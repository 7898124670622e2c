import pytest

from extractors.errors import Refused
from extractors.tabular.settings import read_toml
from extractors.text.decoding import decode_text

TEXT = "name = “Café” – 5%\nnext\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_way_of_saving_gives_the_same_text(encoding, line_end):
    text = TEXT + "more plain text\n" * 9
    assert decode_text(text.replace("\n", line_end).encode(encoding), "a.txt") == text


def test_a_stray_windows_byte_leaves_the_rest_whole():
    assert decode_text("₹ दर caf".encode() + b"\xe9", "a.txt") == "₹ दर café"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (bytes(range(256)), "not a text file"),
        ("abc".encode("utf-16")[:-1], "cut short"),
        ("a\nтариф".encode("cp1251"), "line 2 .*UTF-8"),
    ],
)
def test_what_cannot_be_decoded_is_refused(data, cause):
    with pytest.raises(Refused, match=f"a.txt: .*{cause}"):
        decode_text(data, "a.txt")


def test_toml_as_people_type_it():
    text = '```toml\na = “x”\nb\xa0= True\nc = "C:\\temp\\new"\nd = "it’s"\ne = −2\n```\n'
    expected = {"a": "x", "b": True, "c": "C:\\temp\\new", "d": "it’s", "e": -2}
    assert read_toml(text.encode("utf-16"), "a.toml") == expected


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("b = wind", "quotes"),
        ("b = 12.5%", "unit"),
        ("b = 1,200", "no commas"),
        ("b = 01/04/2024", "2024-04-01"),
        ("b: 2", "key = value"),
        ("a = 2", "twice"),
    ],
)
def test_bad_toml_names_the_line_and_the_remedy(line, hint):
    with pytest.raises(Refused, match=f"a.toml: line 2 .*{hint}"):
        read_toml(f"a = 1\n{line}\nc = 3\n".encode(), "a.toml")
