"""The purse-seine cases and the cod survey, against R's lm, glm, lme4, MuMIn, emmeans and influ."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import shigen
from tests.cpue.cases import PURSE_SEINE, bare_stock, settings_of

CASES = sorted(path.name for path in PURSE_SEINE.iterdir() if path.is_dir())


@cache
def fitted(case, **changes):
    return shigen.fit_cpue(bare_stock(), "case", **settings_of(case) | changes)


def paired(ours, folder, name, keys):
    """Return our table and R's, with the same keys in the same order."""
    theirs = pd.read_csv(folder / f"{name}.csv", dtype=dict.fromkeys(keys, str)).set_index(keys)
    ours = ours.astype(dict.fromkeys(keys, str)).set_index(keys)
    assert sorted(ours.index) == sorted(theirs.index)
    return ours.loc[theirs.index], theirs


def as_set(terms):
    return " + ".join(sorted(":".join(sorted(term.split(":"))) for term in terms.split(" + ")))


def agrees(found, folder):
    own = found.inputs.settings
    near = 1e-6 if own.family == "lognormal" and not own.random else 1e-4
    ours, theirs = paired(found.index, folder, "index", ["year"])
    ours = ours.rename(columns={"value": "index", "se_log": "se_log_index"})
    assert ours["rows"].tolist() == theirs["rows"].tolist()
    for column in theirs.columns[1:]:
        assert_allclose(ours[column], theirs[column], rtol=1e-4, err_msg=column)

    ours, theirs = paired(found.coefficients, folder, "coefficients", ["family", "coefficient"])
    assert_allclose(ours["estimate"], theirs["estimate"], rtol=0, atol=near)
    assert_allclose(ours["se"], theirs["se"], rtol=1e-3)

    summary = found.fit.set_index(["family", "name"])["value"]
    for family, name, value in pd.read_csv(folder / "fit.csv").itertuples(index=False):
        is_likelihood = name in ("loglik", "BIC", "reml_criterion", "n", "rank")
        wanted = pytest.approx(value, abs=1e-3) if is_likelihood else pytest.approx(value, rel=1e-3)
        assert summary[family, name.lower()] == wanted, name

    if (folder / "selection.csv").exists():
        theirs = pd.read_csv(folder / "selection.csv")
        assert list(map(as_set, found.selection["terms"])) == list(map(as_set, theirs["terms"]))
        for column in ("k", "loglik", "AIC", "BIC", "delta"):
            assert_allclose(found.selection[column.lower()], theirs[column], rtol=0, atol=1e-3)
    if (folder / "lsmeans.csv").exists():
        ours, theirs = paired(found.lsmeans, folder, "lsmeans", ["year", "area"])
        assert_allclose(ours["lsmean"], theirs["lsmean"], rtol=0, atol=near)
        assert_allclose(ours["se"], theirs["se"], rtol=1e-3)
    if own.random:
        ours, theirs = paired(found.random_effects, folder, "random_effects", ["term", "level"])
        assert_allclose(ours["estimate"], theirs["estimate"], rtol=0, atol=near)
    assert all(fit.converged for fit in found.model.fits)


def bootstrap_agrees(case, folder):
    ours, theirs = paired(
        fitted(case, intervals="bootstrap").bootstrap, folder, "bootstrap", ["year"]
    )
    assert_allclose(ours["sd_log"], theirs["sd_log_index"], rtol=0.15)
    for limit in ("lower", "upper"):
        assert (np.log(ours[limit] / theirs[limit]).abs() < 0.6 * theirs["sd_log_index"]).all()


@pytest.mark.parametrize("case", CASES)
def test_the_purse_seine_cases(case):
    assert len(CASES) == 9
    agrees(fitted(PURSE_SEINE / case), PURSE_SEINE / case)


def test_the_directed_rows():
    case = PURSE_SEINE / "directed_mixed"
    ours, theirs = paired(
        fitted(case).by_year.rename(columns={"kept_rows": "kept"}), case, "directed", ["year"]
    )
    assert_allclose(ours[theirs.columns], theirs, rtol=1e-9)


def test_influence_and_steps():
    found = fitted(case := PURSE_SEINE / "main_effects")
    for name, column, prefix in (("influence", "influence", ""), ("steps", "value", "up_to_")):
        wide = getattr(found, name).pivot(index="year", columns="term", values=column)
        ours, theirs = paired(wide.add_prefix(prefix).reset_index(), case, name, ["year"])
        assert_allclose(ours[theirs.columns], theirs, rtol=1e-6)
    ours, theirs = paired(found.terms, case, "influence_summary", ["term"])
    assert_allclose(ours[theirs.columns], theirs, rtol=1e-9, atol=1e-6)


@pytest.mark.slow
def test_the_bootstrap():
    bootstrap_agrees(PURSE_SEINE / "lognormal", PURSE_SEINE / "lognormal")


def test_the_cod_survey(real):
    case = real / "pcod_queen_charlotte"
    agrees(fitted(case), case / "expected")
    bootstrap_agrees(case, case / "expected")
