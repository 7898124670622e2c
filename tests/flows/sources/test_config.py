import codecs
from datetime import date

import pytest

from extractors.errors import Refused
from flows.sources.config import read_plan

MCLR = '[[source]]\nname = "mclr"\nkind = "file"\nurl = "http://127.0.0.1:8000/mclr.csv"\n'


@pytest.fixture
def read(tmp_path):
    def read(content):
        data = content.encode() if isinstance(content, str) else content
        (tmp_path / "sources.toml").write_bytes(data)
        return read_plan(tmp_path / "sources.toml", tmp_path / "home")

    return read


def test_a_file_gives_only_its_own_sources(read):
    (source,) = read(MCLR + "max_mb = 1.5\nretries = 0\n").sources
    assert (source.name, source.kind, source.url[-8:]) == ("mclr", "file", "mclr.csv")
    assert (source.policy.max_bytes, source.policy.retries) == (1_500_000, 0)


def test_the_built_in_sources_use_https_and_bound_a_nights_orders(tmp_path):
    sources = {source.name: source for source in read_plan(None, tmp_path).sources}
    assert {"reference", "sbi-mclr-history", "wpi-2004-05", "cpi-iw", "cpi-2024"} < set(sources)
    assert all(s.url.startswith("https://") for s in sources.values() if s.url)
    assert sources["cerc"].limit == sources["merc"].limit == 10
    assert sources["inbox"].path == tmp_path / "inbox"
    assert sources["cerc"].match.search("480/TT/2024")
    assert not sources["cerc"].match.search("331/MP/2026")


def test_a_built_in_source_can_be_changed_or_switched_off(read):
    plan = read(
        'builtin = true\n[[source]]\nname = "cerc"\nsince = 2026-04-01\n'
        '[[source]]\nname = "merc"\nenabled = false\n'
        '[[source]]\nname = "sbi-eblr"\nurl = "https://bank.example/eblr"\n' + MCLR
    )
    sources = {source.name: source for source in plan.sources}
    assert (sources["cerc"].since, sources["cerc"].limit) == (date(2026, 4, 1), 10)
    assert (sources["sbi-eblr"].path, sources["sbi-eblr"].series) == (None, "sbi/eblr")
    assert "merc" not in sources and "mclr" in sources


@pytest.mark.parametrize("place", ['path = "in/a.csv"', 'url = "in/a.csv"', r"path = 'in\a.csv'"])
def test_paths_are_relative_to_the_file(read, tmp_path, place):
    (source,) = read(f'[[source]]\nname = "a"\nkind = "file"\n{place}\n').sources
    assert (source.url, source.path) == ("", tmp_path / "in" / "a.csv")


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + MCLR.replace("\n", "\r\n").encode(),
        MCLR.encode("utf-16"),
        MCLR.replace('"file"', "“File”").replace("name", "Name"),
        MCLR.replace("[[source]]", "[Source]").replace('csv"', 'csv "'),
    ],
)
def test_a_file_as_people_save_it(read, saved):
    assert read(saved) == read(MCLR)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MCLR + "timout = 5", "source 'mclr': unknown key 'timout'; did you mean 'timeout'?"),
        (MCLR + "verify = false", "did you mean 'ca_file'?"),
        (MCLR + 'webhook = "http://127.0.0.1/"', "put it at the top"),
        (MCLR + "limit = 5", "kind 'file' takes no key 'limit'"),
        (MCLR + "retries = -1", "retries must be a whole number from 0 to 10"),
        (MCLR + "timeout = nan", "timeout must be a number"),
        (MCLR + 'ca_file = "none.pem"', "none.pem does not exist"),
        (MCLR + 'series = "sbi/none"', "series"),
        (MCLR + MCLR, "two sources have this name"),
        (MCLR.replace("source", "sources"), "did you mean 'source'?"),
        (MCLR.replace('"file"', '"fiel"'), "unknown kind 'fiel'; did you mean 'file'?"),
        (MCLR.replace("http://", "ftp://"), "url must begin with https://"),
        (MCLR.replace("http://", ""), "url must begin with https://"),
        (MCLR.replace('"file"', '"links"') + 'match = "*.pdf"', "must be a regular expression"),
        (MCLR.replace('name = "mclr"', ""), "source 1: it needs a name"),
        ('[[source]]\nname = "a"\nkind = "cerc"', "needs an http(s) url"),
        ("# nothing yet", "lists no source"),
    ],
)
def test_a_wrong_file_is_refused_with_the_key_and_a_way_out(read, text, cause):
    with pytest.raises(Refused) as refusal:
        read(text)
    assert refusal.value.name.endswith("sources.toml") and cause in refusal.value.cause
