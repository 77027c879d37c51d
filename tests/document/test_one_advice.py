"""Every document, the index and the archive take the ABC from the same section."""

import re

import pytest

from shigen.document.overview import stock_entry
from shigen.results.rounding import fact_text
from shigen.summary import summarise
from tests.document.worded import SECTIONS, plain, run_without_figures
from tests.projection.stocks import write_stock

NO_FUTURE = dict.fromkeys(["recruitment", "reference_points", "projection"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "documents", "adviser"),
    [
        ({"advice": "catch_rule"}, ["annual", "meeting", "digest", "slides"], "catch_rule"),
        (NO_FUTURE, ["annual", "digest", "slides"], "catch_rule"),
        ({}, ["annual", "digest", "slides"], "projection"),
    ],
)
def test_all_agree_on_the_abc(tmp_path, changes, documents, adviser):
    settings = {"catch_rule": {"rule": "type3"}, "recruitment__replicates": 20} | changes
    folder = write_stock(tmp_path, documents=documents, data__history="history.csv", **settings)
    rows = "".join(f"{2000 + n},{90_000 - 1_777 * n}\n" for n in range(20))
    (folder / "history.csv").write_text(f"year,catch_t\n{rows}")
    sections = [name for name in [*SECTIONS, "catch_rule"] if name not in changes]
    sandbox = run_without_figures(tmp_path, folder, *sections)
    headline, units = sandbox.results.read_facts(adviser)["headline"], sandbox.stock.units

    archived = summarise(sandbox.stock, sandbox.results).headline.set_index("quantity")["value"]
    assert archived["abc_t"] == pytest.approx(headline["abc"].value)
    entry = stock_entry(sandbox.workspace, sandbox.stock, outdated=False)
    assert entry["abc"] == headline["abc"]
    assert ("3系規則" in entry["abc_basis"]) == (adviser == "catch_rule")
    for name in documents:
        text = plain(sandbox.assembled(name))
        text = text if name == "digest" else re.split("# 要　?約", text)[1].split("\n# ")[0]
        abc = fact_text(headline["abc"], units.for_digest() if name == "digest" else units)
        assert re.search(f"(ABC|漁獲量)[^。]*?{re.escape(abc)}", text), name
