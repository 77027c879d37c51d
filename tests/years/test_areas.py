"""A stock with a rule for each area, from one year to the next."""

import pytest

from shigen.stock.settings_file import read_written
from tests.catch_rule.areas import AREAS, OLD, history
from tests.production.stocks import write_stock
from tests.years.sandbox import drop_last_year

pytestmark = pytest.mark.slow


def test_areas_move_on_and_are_compared_and_reassessed(sandbox):
    areas = {**AREAS, "west": {**AREAS["west"], "years": "2010-2018", "trend": "flat"}}
    rule = {**OLD, "areas": areas}
    folder = write_stock(sandbox.root, history(), catch_rule=rule, documents=["annual"])
    add_the_year = drop_last_year(folder)
    sandbox.run("build")
    said = sandbox.run("next-year stock")
    assert "catch_rule.areas.west.years: 2010-2018 -> 2010-2019" in said
    assert "catch_rule.areas.west.trend" in read_written(folder)["carried_over"]
    add_the_year()
    sandbox.run("build")

    totals = sandbox.result("stock", "changes/totals").set_index("quantity")[["before", "after"]]
    assert totals.loc["abc_t"].tolist() == [1130, 1240]
    assert totals.loc["west_abc_t"].tolist() == pytest.approx([40.5, 30])
    assert "ABC of west (t)" in sandbox.run("diff stock")
    again = sandbox.result("stock", "catch_rule/reassessment").query("assessment_year == 2019")
    assert again[["year", "abc_t", "abc_target_t", "east_delta"]].to_numpy().tolist() == [
        [2019, 840, 670, 0.9],
        [2020, 1130, 900, 1.0],
    ]
    assert "西部のABC" in sandbox.text("stock")
