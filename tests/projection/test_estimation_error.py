"""Projections from draws of the estimates, against the conventional run and closed forms."""

from unittest import mock

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import shigen
from shigen.assessment import draws_table
from shigen.errors import InputError
from shigen.numerics.forecast.summaries import project
from shigen.sections.projection import estimation_error
from shigen.sections.projection.drawn import Drawn
from tests.projection.stocks import CURVE, write_stock
from tests.support import EXAMPLES

CORRELATED = {"recruitment__models__m__given": CURVE | {"rho": 0.6}}
STOCKS = {
    "plain": {},
    "baranov": {"catch_equation": "baranov", "plus_group": False, "current": {"years": "last 9"}},
    "lagged": {"first_age": 2, **CORRELATED},
    "correlated": CORRELATED | {"projection__catch_t": {2021: 5e4}},
    "extra_year": {"vpa": {"extra_year": {"recruits": 3000}}, **CORRELATED},
}


def projection_of(parent, **changes):
    points = {
        "adopted": {"target_t": 3e5, "limit_t": 2e5, "ban_t": 2e4, "f_msy": [0.2, 0.4, 0.5, 0.5]}
    }
    folder = write_stock(parent, reference_points=points | {"replicates": 2}, **changes)
    return shigen.project(shigen.read_stock(folder), estimation_error=True)


def draws_of(projection, numbers, f=1.0):
    """Return draws that are the estimate times each of `numbers`, and times `f`."""
    at_age = projection.results.read("vpa/at_age")
    n, fishing = (at_age.pivot(index="year", columns="age", values=c) for c in ("numbers", "f"))
    multiples = np.reshape(numbers, (-1, 1, 1))
    return draws_table(
        n.index, n.columns, multiples * n.values, (0 * multiples + f) * fishing.values
    )


def from_draws(projection, draws):
    with mock.patch.object(estimation_error, "state_draws", return_value=draws):
        return projection.estimation_error


@pytest.mark.parametrize("name", STOCKS)
def test_draws_without_spread_give_the_conventional_run(tmp_path, name):
    projection = projection_of(tmp_path, **STOCKS[name])
    drawn = from_draws(projection, draws_of(projection, [1, 1, 1]))
    usual = pd.concat([projection.by_beta, projection.current_f])
    columns = [c for c in drawn if c in usual and c != "model"]
    assert len(columns) == 9
    np.testing.assert_allclose(drawn[columns], usual[columns], rtol=1e-9)


@pytest.mark.parametrize("name", STOCKS)
def test_a_draw_is_projected_as_a_stock_with_those_estimates_is(tmp_path, name):
    def other(numbers, f):
        numbers.loc[:, 2015:] *= 1.3
        f.loc[:, 2015:] *= 0.7

    usual = projection_of(tmp_path / "a", **STOCKS[name])
    changed = projection_of(tmp_path / "b", tables=other, **STOCKS[name])
    drawn, plan = Drawn(usual._adopted, draws_of(changed, [1])), changed._adopted
    ours = project(drawn.plan.world, drawn.policies(usual._adopted.under_rule(0.8)))
    expected = project(plan.world, plan.under_rule(0.8))
    np.testing.assert_allclose(ours.ssb, expected.ssb, rtol=1e-9)
    np.testing.assert_allclose(ours.catch, expected.catch, rtol=1e-8)


def test_lognormal_numbers_give_a_normal_chance(tmp_path):
    """Next year's spawners are all survivors, so they have the error of the numbers."""
    projection = projection_of(tmp_path, projection__replicates=1000)
    errors = 0.3 * norm.ppf((np.arange(1000) + 0.5) / 1000)
    first = from_draws(projection, draws_of(projection, np.exp(errors))).iloc[0]
    ssb = projection.by_beta["mean_ssb_t"].iloc[0]
    for point, level in [("target", 3e5), ("limit", 2e5)]:
        expected = norm.cdf(np.log(ssb / level) / 0.3)
        assert 0.01 < expected < 0.99
        assert first[f"p_above_{point}"] == pytest.approx(expected, abs=1e-3)
    assert first["ssb_q95_t"] == pytest.approx(ssb * np.exp(0.3 * norm.ppf(0.95)), rel=3e-3)


def test_draws_that_are_few_or_off_centre_are_flagged(tmp_path):
    projection = projection_of(tmp_path)
    from_draws(projection, draws_of(projection, [1.1, 1.2, 1.3]))
    assert {"enough_draws", "draws_centred"} <= set(projection.checks.query("not passed")["name"])


def test_a_vpa_offers_the_refits_behind_its_intervals():
    fit = shigen.fit_vpa(shigen.read_stock(EXAMPLES / "sim_aji"), replicates=30)
    last = fit.draws.query("year == 2019").pivot(index="draw", columns="age", values="f")
    assert last.shape == (30, 4)
    np.testing.assert_allclose(last.median(), fit.bootstrap().summary["median"])


def test_without_draws_it_is_refused(tmp_path):
    projection = projection_of(tmp_path)
    with pytest.raises(InputError, match=r"estimation_error.*gives no draws"):
        projection.estimation_error  # noqa: B018
    start = {"year": 2020, "numbers": {1: 900, 2: 400, 3: 100}}
    with pytest.raises(InputError, match="have no draws"):
        shigen.project(projection.stock, start=start)
