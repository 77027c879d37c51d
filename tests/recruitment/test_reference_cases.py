"""frasyr's fits to a simulated stock, at the tolerances that come with the cases."""

import numpy as np
import pandas as pd
import pytest

from shigen.numerics.curves import Form
from shigen.sections.recruitment.model.fitting import fit
from shigen.sections.recruitment.model.residuals import (
    fit_autoregression,
    innovations,
    log_residuals,
)
from shigen.sections.recruitment.model.types import Model, Pairs
from shigen.sections.recruitment.model.unfished import steepness, unfished_ssb
from tests.support import REFERENCE

FORMS = {"HS": Form.HOCKEY_STICK, "BH": Form.BEVERTON_HOLT, "RI": Form.RICKER}
METHODS = {"L2": "least_squares", "L1": "least_absolute"}


def table(name):
    return pd.read_csv(REFERENCE / f"{name}.csv")


def rows(name):
    return [pytest.param(r, id=f"{r.model}-{r.loss}-{r.ar}") for r in table(name).itertuples()]


def pairs(case, change_year=9999):
    year, ssb, recruits = (column.to_numpy() for _, column in table(f"{case}/pairs").items())
    return Pairs(year, ssb, recruits, (year >= change_year).astype(np.int64))


def refit(row):
    return fit(Model(FORMS[row.model], METHODS[row.loss], row.ar), pairs("stock_recruit"))


def their_residuals(row):
    own = "model == @row.model and loss == @row.loss and ar == @row.ar"
    return table("stock_recruit/residuals").query(own)["residual"].to_numpy()


@pytest.mark.parametrize("row", rows("stock_recruit/fits"))
def test_fits(row):
    best = refit(row)
    assert best.log_likelihood >= row.loglik - 1e-5
    assert best.parameter_count == row.k
    assert [best.aic, best.aicc, best.bic] == pytest.approx([row.AIC, row.AICc, row.BIC], abs=2e-5)
    if row.loss == "L2":
        curve = best.curve
        assert [*curve.a, *curve.b, *curve.sd] == pytest.approx([row.a, row.b, row.sd], rel=2e-3)
        assert curve.rho == pytest.approx(row.rho, abs=2e-3)
        assert log_residuals(curve, best.pairs) == pytest.approx(their_residuals(row), abs=2e-3)


@pytest.mark.parametrize("row", [r for r in rows("stock_recruit/fits") if "two_step" in r.id])
def test_two_step_rho_and_sd_from_their_residuals(row):
    residuals, gaps = their_residuals(row), pairs("stock_recruit").gaps
    rho = fit_autoregression(residuals, gaps).rho
    assert rho == pytest.approx(row.rho, abs=2e-3)
    assert np.sqrt(np.mean(innovations(residuals, gaps, rho) ** 2)) == pytest.approx(row.sd, 2e-3)


@pytest.mark.parametrize("row", rows("stock_recruit/global_search"))
def test_optimum_and_flat_stretch_of_a_dense_search(row):
    best = refit(row)
    assert best.log_likelihood == pytest.approx(row.loglik, abs=1e-6)
    assert best.b_range[0] == pytest.approx([row.b_flat_from, row.b_flat_to], rel=1e-5)
    assert best.tied[0] == (row.b_flat_from < row.b_flat_to)
    assert best.curve.b[0] == pytest.approx(np.sqrt(row.b_flat_from * row.b_flat_to), rel=1e-5)
    assert best.at_bound[0] == row.b_on_bound


@pytest.mark.parametrize("row", rows("stock_recruit/fits"))
def test_unfished_stock(row):
    curve = (FORMS[row.model], np.array(row.a), np.array(row.b), row.SPR0)
    assert [unfished_ssb(*curve), steepness(*curve)] == pytest.approx([row.SB0, row.h], rel=1e-8)


@pytest.mark.parametrize("form", ["HS", "BH"])
def test_regimes(form):
    expected = table("stock_recruit_regime/fits").query("model == @form")
    first = expected.iloc[0]
    shared = frozenset({"a", "b", "sd"} - set(first.differs.split("+")))
    best = fit(Model(FORMS[form], shared=shared), pairs("stock_recruit_regime", 2003))
    assert best.log_likelihood >= first.loglik - 1e-5
    assert (best.parameter_count, best.aicc) == (first.k, pytest.approx(first.AICc, abs=2e-5))
    for name in ("a", "b", "sd"):
        assert getattr(best.curve, name) == pytest.approx(expected[name].to_numpy(), rel=2e-3)
