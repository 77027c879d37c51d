"""Years that cannot be estimated, separation, zero variances, and what must change no number."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy import stats

import shigen
from shigen.sections.cpue.residuals import departure
from tests.cpue.cases import MAIN, fit, simulated

LOGBOOK, WITH_ZEROS = simulated(), simulated(zeros=0.3)


def failed(found):
    checks = found.checks
    return dict(checks.loc[~checks["passed"], ["name", "message"]].to_numpy())


def files(found):
    return {name: table for name, make in found._files().items() if (table := make()) is not None}


def test_a_year_with_an_empty_cell_has_no_index_and_the_cell_and_remedies_are_named():
    found = fit(LOGBOOK.query("not (year == 2017 and month == 4)"), terms=[*MAIN, "year:month"])
    values = found.index.set_index("year")["value"]
    assert values.index[values.isna()].tolist() == [2017] and values.mean() == pytest.approx(1)
    said = failed(found)["estimable"]
    assert all(words in said for words in ("2017", "`year:month` = 2017:4", "random", "merge"))
    remedied = fit(LOGBOOK.query("not (year == 2017 and month == 4)"), random=["year:month"])
    assert remedied.index["value"].notna().all()


def test_a_year_whose_rows_are_all_filtered_out_is_named():
    found = fit(LOGBOOK.assign(catch=LOGBOOK["catch"].mask(LOGBOOK["year"] == 2016, 0)))
    assert found.index["value"].isna().tolist() == [False, True, False, False, False, False]
    assert "`year` = 2016" in failed(found)["estimable"]


@pytest.mark.parametrize(
    ("logbook", "terms", "said"),
    [
        (LOGBOOK.query("not (area == 'south' and month == 4)"), ["month:area"], "= 4:south"),
        (LOGBOOK.assign(port=LOGBOOK["vessel"] < "第3"), ["port"], "apart: vessel, port"),
    ],
)
def test_no_index_at_all_is_refused_with_its_cause(logbook, terms, said):
    with pytest.raises(shigen.InputError, match=f"no two years can be estimated.*{said}"):
        _ = fit(logbook, terms=[*MAIN, *terms]).index


def test_a_separated_year_is_named_and_is_at_the_limit_of_an_ordinary_fit():
    logbook = WITH_ZEROS.assign(
        catch=WITH_ZEROS["catch"].mask(LOGBOOK["year"] == 2018, LOGBOOK["catch"])
    )
    found = fit(logbook, family="delta_gamma", terms=["year", "area"])
    assert "all positive: `year` = 2018" in failed(found)["separation"]
    rows = logbook.assign(hit=1.0 * (logbook["catch"] > 0), u=logbook["catch"] / logbook["hauls"])
    chance = smf.glm("hit ~ C(year) + area", rows, family=sm.families.Binomial()).fit(tol=1e-12)
    gamma = sm.families.Gamma(sm.families.links.Log())
    size = smf.glm("u ~ C(year) + area", rows.query("u > 0"), family=gamma).fit(tol=1e-12)
    grid = rows[["year", "area"]].drop_duplicates()
    level = (chance.predict(grid) * size.predict(grid)).groupby(grid["year"]).mean()
    assert_allclose(found.index["level"], level, rtol=1e-6)
    assert found.model.fits[0].loglik == pytest.approx(chance.llf, abs=1e-6)
    assert found.index["cv"].between(0.01, 0.2).all()


def test_a_vessel_that_never_catches_does_not_flatten_the_chance_of_a_catch():
    idle = WITH_ZEROS.head(30).assign(vessel="不漁丸", catch=0.0)
    found = fit(pd.concat([WITH_ZEROS, idle]), family="delta_lognormal")
    assert "all zero: `vessel` = " in (said := failed(found)["separation"]) and "丸" not in said
    assert_allclose(found.index["value"], fit(WITH_ZEROS, family="delta_lognormal").index["value"])


@pytest.mark.parametrize("family", ["delta_lognormal", "poisson"])
def test_a_year_with_no_catch_at_all_has_an_index_of_zero_and_no_interval(family):
    catch = WITH_ZEROS["catch"].round().mask(WITH_ZEROS["year"] == 2015, 0)
    found = fit(WITH_ZEROS.assign(catch=catch), family=family)
    assert found.index["value"].iloc[0] == 0 and found.index["lower"].isna().tolist()[:2] == [1, 0]
    assert "all zero: `year` = 2015" in failed(found)["separation"]


def test_separation_by_a_covariate_is_critical():
    logbook = LOGBOOK.assign(catch=LOGBOOK["catch"] * (LOGBOOK["depth"] > 90))
    found = fit(logbook, family="delta_gamma", terms=["year", "depth"], covariates=["depth"])
    assert "(separation)" in failed(found)["converged"]
    assert found.checks.set_index("name").loc["converged", "critical"]


def test_a_variance_of_zero_is_named_and_gives_the_model_without_the_term():
    twice = pd.concat([LOGBOOK.assign(shift="day"), LOGBOOK.assign(shift="night")])
    found = fit(twice, random=["shift"])
    assert "`shift` is estimated as zero" in failed(found)["zero_variance"]
    pd.testing.assert_frame_equal(found.index, fit(twice).index, rtol=1e-9)


def test_a_mixed_model_with_many_levels_agrees_with_dense_algebra(monkeypatch):
    monkeypatch.setattr("shigen.sections.cpue.model.lognormal._DENSE", 0)
    (own,) = fit(LOGBOOK.head(250), terms=["year"], random=["vessel", "month:area"]).model.fits
    rows, x = own.design.rows, own.design.matrix.toarray()
    v = own.dispersion * np.eye(len(x))
    v += sum(term.sd**2 * np.equal.outer(term.of_row, term.of_row) for term in own.random.values())
    covariance = np.linalg.inv(x.T @ np.linalg.solve(v, x))
    assert_allclose(own.covariance, covariance, rtol=1e-8)
    beta = covariance @ x.T @ np.linalg.solve(v, np.log(rows.catch / rows.effort))
    assert_allclose(own.beta, beta, rtol=1e-8)


def test_covariates_far_from_zero_and_in_interactions_agree_with_statsmodels():
    rows = LOGBOOK.assign(
        north=4e6 + LOGBOOK["hauls"] ** 2, y=np.log(LOGBOOK["catch"] / LOGBOOK["hauls"])
    )
    terms = ["year", "area", "north", "depth", "depth:area"]
    found = fit(rows, terms=terms, covariates=["north", "depth"]).coefficients.set_index(
        "coefficient"
    )
    theirs = smf.ols("y ~ C(year) + north + area * depth", rows).fit(method="qr")
    names = {"(Intercept)": "Intercept", "north": "north", "areasouth:depth": "area[T.south]:depth"}
    assert_allclose(found["estimate"][list(names)], theirs.params[list(names.values())], rtol=1e-6)
    assert_allclose(found["se"][list(names)], theirs.bse[list(names.values())], rtol=1e-3)


def test_counts_without_extra_variance_are_named():
    found = fit(
        LOGBOOK.assign(catch=LOGBOOK["hauls"] * 2 + LOGBOOK["month"] % 2),
        family="negative_binomial",
    )
    assert "family: poisson" in failed(found)["theta"]


def test_too_many_candidates_are_refused_at_once_and_keep_mends_it():
    many = [f"x{n}" for n in range(30)]
    with pytest.raises(shigen.InputError, match=r"too many candidate models.*`keep`"):
        fit(LOGBOOK, terms=["year", *many], select="aic")
    assert len(fit(LOGBOOK, select="aic", keep=["vessel"]).selection) == 4


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"terms": ["month"]}, "lacks `year`"),
        ({"terms": ["year", "year:area"]}, "without `area`"),
        ({"terms": ["year", "month*area"]}, "never a formula"),
        ({"terms": ["year", "__import__('os')"]}, "never a formula"),
        ({"random": ["vessel"]}, "`vessel` is given twice"),
        ({"rows": "all"}, "cannot describe a catch of 0"),
        ({"rows": "directed"}, "this is not a filter"),
        ({"rows": {"directed": 90, "other_catch": "depth"}}, r"rows\.directed"),
        ({"family": "poisson"}, "not a whole number"),
        ({"family": "delta_gamma"}, "every row has a catch"),
        ({"family": "gamma", "random": ["year:month"]}, "only a lognormal"),
        ({"random": ["year:month"], "intervals": "bootstrap"}, "parametric_bootstrap"),
        ({"confidential": ["vesel"]}, "Change it to `vessel`"),
        ({"covariate": ["depth"]}, "Change it to `covariates`"),
        ({"terms": ["year", "depth", "year:depth", "area", "area:depth"]}, "reproduces every row"),
        ({"years": "2015"}, "fewer than two years"),
        ({"area_sizes": pd.DataFrame({"area": ["north"], "size": [1]})}, "middle, south"),
    ],
)
def test_what_makes_no_index_is_refused_with_its_cause(settings, said):
    with pytest.raises(shigen.InputError, match=said):
        _ = fit(LOGBOOK.head(60), **settings).index


DRAWING = {
    "family": "delta_lognormal",
    "terms": [*MAIN, "month:area", "year:area"],
    "binomial": {"terms": ["year", "area"], "select": "aic"},
    "intervals": "bootstrap",
    "replicates": 5,
}


def test_the_order_of_the_rows_and_the_vessels_names_change_no_bit():
    names = dict(zip(sorted(set(WITH_ZEROS["vessel"])), "hgfedcba", strict=True))
    other = WITH_ZEROS.sample(frac=1, random_state=1).replace({"vessel": names})
    one, two = (files(fit(logbook, **DRAWING)) for logbook in (WITH_ZEROS, other))
    assert {n: t.to_csv() for n, t in one.items()} == {n: t.to_csv() for n, t in two.items()}


def test_the_names_of_other_levels_change_only_what_is_measured_from_the_first_level():
    other = WITH_ZEROS.replace({"area": {"middle": "z"}, "month": {1: 12}})
    one, two = (fit(logbook, **DRAWING) for logbook in (WITH_ZEROS, other))
    for name in ("index", "selection", "influence", "steps", "terms", "residual_quantiles"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(two, name), rtol=1e-7, atol=1e-9)


def test_the_influences_of_main_effects_account_for_the_whole_departure():
    found = fit(LOGBOOK, terms=[*MAIN, "depth"], covariates=["depth"])
    geometric = np.exp(np.log(LOGBOOK["catch"] / LOGBOOK["hauls"]).groupby(LOGBOOK["year"]).mean())
    left = (geometric / found.influence.groupby("year")["influence"].prod()).to_numpy()
    assert_allclose(left / left.mean(), found.index["value"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"family": "delta_gamma", "terms": ["year", "area"]},
        {"family": "negative_binomial", "terms": ["year"]},
        {"terms": ["year"], "random": ["month:year"]},
    ],
)
def test_the_parametric_bootstrap_agrees_with_the_delta_method(settings):
    logbook = WITH_ZEROS.assign(catch=WITH_ZEROS["catch"].round())
    drawn = fit(logbook, **settings, intervals="parametric_bootstrap", replicates=100)
    ratio = drawn.index["se_log"] / fit(logbook, **settings).index["se_log"]
    assert ratio.mean() == pytest.approx(1, abs=0.1) and drawn.facts["draft"]


@pytest.mark.parametrize("family", ["delta_gamma", "poisson", "negative_binomial"])
def test_quantile_residuals_are_normal_when_the_model_is_true(family):
    rng, mean = np.random.default_rng(2), LOGBOOK["hauls"] * (LOGBOOK["year"] - 2014) / 2
    catch = {
        "delta_gamma": rng.gamma(2, mean / 2) * (rng.random(len(mean)) < 0.7),
        "poisson": rng.poisson(mean),
        "negative_binomial": rng.poisson(rng.gamma(2, mean / 2)),
    }[family]
    points = fit(LOGBOOK.assign(catch=catch), family=family, terms=["year"]).residual_quantiles
    assert_allclose(*points.query("abs(normal) < 1.5")[["residual", "normal"]].T.values, atol=0.15)


def test_residuals_of_the_wrong_distribution_are_pointed_out():
    skewed = LOGBOOK.assign(catch=np.random.default_rng(3).lognormal(0, 1.5, len(LOGBOOK)))
    assert "distribution" in failed(fit(skewed, family="gamma", effort=None))
    found = fit(skewed, effort=None, terms=["year"])
    assert "distribution" not in failed(found)
    left = np.log(skewed["catch"]).groupby(skewed["year"]).transform(lambda own: own - own.mean())
    gap = stats.kstest(left / left.std(), "norm").statistic
    assert departure(found.residual_quantiles) == pytest.approx(gap, abs=0.005)
