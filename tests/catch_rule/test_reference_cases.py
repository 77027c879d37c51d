"""Types 2 and 3 against frasyr23, from the stock folder on."""

import numpy as np
import pandas as pd
import pytest

from shigen.sections import catch_rule
from tests.production.stocks import make_stock
from tests.support import REFERENCE

TYPE2 = {
    "default": {},
    "bt07": {"target": 0.7, "delta": [0.4, 0.7, 1]},
    "bt065": {"target": 0.65, "delta": [0.5, 0.8, 0.7]},
    "beta09": {"beta": 0.9},
    "ban_level": {"ban": 0.16},
    "catch3": {"catch_years": 3},
    "smooth_index": {"smoothing": "latest"},
    "empirical": {"distribution": "empirical"},
    "limit_change": {"max_change": 0.1},
}
TYPE3 = {
    "default": {},
    "alternative": {"target": 0.2, "limit": 0.7, "ban": 1, "gamma": [1.5, 2], "catch_years": 5},
}
OUR_NAMES = {
    "index_current": "index_value",
    "D": "level",
    "AAV": "aav",
    "alpha": "multiplier",
    "mean_catch": "mean_catch_t",
    "max_catch": "max_catch_t",
    "ABC": "abc_t",
}
CASES = ["hokke_type2_type3", "sim_type2_type3"]


def history(case):
    return pd.read_csv(REFERENCE / case / "input.csv").rename(columns={"catch": "catch_t"})


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("rule", "variants"), [("type2", TYPE2), ("type3", TYPE3)])
def test_every_step_of_every_row(tmp_path, case, rule, variants):
    expected = pd.read_csv(REFERENCE / case / f"{rule}.csv").rename(columns=OUR_NAMES)
    assert set(expected["variant"]) == set(variants)
    columns = list(expected.loc[:, "catch_years":])[1:]
    for variant, rows in expected.groupby("variant"):
        settings = {"rule": rule, **variants[variant]} | (
            {"index": "cpue"} if rule == "type2" else {}
        )
        past = catch_rule.past_advice(make_stock(tmp_path, history(case), catch_rule=settings))
        ours = past.set_index("last_year").loc[rows["last_year"]]
        assert ours["year"].tolist() == (rows["last_year"] + 2).tolist()
        np.testing.assert_allclose(ours[columns], rows[columns], rtol=1e-8)


@pytest.mark.parametrize("case", CASES)
def test_the_level_of_every_year(tmp_path, case):
    stock = make_stock(tmp_path, history(case), catch_rule={"rule": "type2", "index": "cpue"})
    expected = pd.read_csv(REFERENCE / case / "levels.csv")
    ours = catch_rule.by_year(stock).dropna(subset="level")
    np.testing.assert_allclose(ours[["year", "level"]], expected.dropna(), rtol=1e-8)
