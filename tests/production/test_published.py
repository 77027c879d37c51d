"""Real stocks against their published fits."""

import json

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.sections import production
from tests.production.stocks import HOKKE, make_stock, one_scenario
from tests.support import REFERENCE, copy_stock


def test_the_published_parameters_replay_the_published_biomass():
    given = production.replay_given(shigen.read_stock(HOKKE))
    ours = production.by_year(given).query("scenario == 'a'")
    published = pd.read_csv(REFERENCE / "hokke_production" / "biomass_a.csv")
    assert ours["year"].tolist() == published["year"].tolist()
    np.testing.assert_allclose(ours["biomass_t"], published["biomass_t"], rtol=0, atol=50)
    table = production.parameters(given)
    np.testing.assert_allclose(table["next_biomass_t"], [289_836, 229_619, 260_981], atol=50)
    np.testing.assert_allclose(table["ss"], [0.6919, 1.6893, 1.2915], atol=5e-5)


@pytest.mark.parametrize("seed", [1, 77])
def test_hokke_reaches_the_global_optima(tmp_path, seed):
    stock = shigen.read_stock(copy_stock(HOKKE, tmp_path, seed=seed))
    fits = production.parameters(production.fit_scenarios(stock))
    assert (fits["ss"] <= [0.68593, 1.52896, 0.94906]).all()
    np.testing.assert_allclose(fits["msy_t"], [164_372, 157_760, 161_363], rtol=1e-4)


def test_albacore_with_b0_equal_to_k(real, tmp_path):
    source = real / "polacheck_albacore"
    history = pd.read_csv(source / "catch_cpue.csv").eval("catch_t = 1000 * catch")
    stock = make_stock(tmp_path, history, production=one_scenario(b0_over_k=1))
    fit = production.parameters(production.fit_scenarios(stock)).iloc[0]
    published = json.loads((source / "expected" / "polacheck_1993.json").read_text())
    ours = [fit["r"], fit["k_t"] / 1000, fit["msy_t"] / 1000]
    assert ours == pytest.approx([published[name] for name in ("r", "K", "MSY")], rel=0.04)
    assert fit["b0_t"] == pytest.approx(fit["k_t"])
