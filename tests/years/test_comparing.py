"""What `verify` says of each kind of file."""

import json

import pytest

from shigen.pipeline.comparing import compare_builds
from shigen.results.facts import Origin, to_json
from shigen.stock.units import Units


def table(value):
    return json.dumps(to_json({"rows": [[Origin("vpa/by_year.csv", year=2019)(value, "mass")]]}))


@pytest.mark.parametrize(
    ("name", "saved", "fresh", "said"),
    [
        ("t.json", table(2e5), table(3e5), "year=2019) prints as 200千トン, recomputed 300千トン"),
        ("t.json", table(200_001), table(2e5), "is 200001.0 before rounding"),
        ("t.json", table(2e5 + 1e-7), table(2e5), None),
        ("t.json", "{", table(2e5), "damaged"),
        ("a.csv", "year,f\n2019,0.30\n", "year,f\n2019,0.3\n", None),
        ("a.csv", "year,f\n2019,\n", "year,f\n2019,0.3\n", "f (line 2, year=2019) is blank"),
        ("a.csv", "year,f\n", "year,f\n2019,0.3\n", "it has 0 rows, recomputed 1"),
        ("a.csv", "", "year,f\n", "damaged"),
        ("a.csv", None, "year,f\n", "missing"),
        ("a.csv", "year,f\n", None, "no build makes this file"),
        (
            "a.html",
            "<p>ABCは<b>1,250</b>トン",
            "<p>ABCは<b>1,150</b>トン",
            '"1,250", recomputed "1,150"',
        ),
        ("a.pdf", "1", "2", "bytes differ"),
    ],
    ids=range(12),
)
def test_a_difference_is_named(tmp_path, name, saved, fresh, said):
    for build, content in (("saved", saved), ("fresh", fresh)):
        (folder := tmp_path / build / "results" / "vpa").mkdir(parents=True)
        if content is not None:
            (folder / name).write_text(content, "utf-8")
    found = compare_builds(tmp_path / "saved", tmp_path / "fresh", Units()).differences
    assert [said in one.text for one in found] == ([True] if said else [])
