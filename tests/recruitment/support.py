"""Simulated pairs, a brute-force fitter that shares no code with shigen's, and small stocks."""

from unittest import mock

import numpy as np
import pandas as pd
from ruamel.yaml import YAML
from scipy.optimize import minimize

import shigen
from shigen.numerics.curves import Form
from shigen.results.store import read_checks
from shigen.sections.recruitment.model.types import Pairs
from tests.support import run_sections

TRUE_B = {Form.HOCKEY_STICK: 8e4, Form.BEVERTON_HOLT: 1.2e-5, Form.RICKER: 6e-6}


def curve(form, a, b, ssb):
    if form == Form.HOCKEY_STICK:
        return np.where(ssb < b, a * ssb, a * b)
    return a * ssb / (1 + b * ssb) if form == Form.BEVERTON_HOLT else a * ssb / np.exp(b * ssb)


def simulate(form, seed, n=30, sd=0.4, rho=0.0, regimes=False):
    """Return pairs with a = 0.02, which doubles in the middle third if there are regimes."""
    rng = np.random.default_rng(seed)
    ssb = np.exp(rng.uniform(np.log(1e4), np.log(3e5), n))
    errors = sd * rng.standard_normal(n)
    errors[0] /= np.sqrt(1 - rho**2)
    for i in range(1, n):
        errors[i] += rho * errors[i - 1]
    regime = (regimes & (np.arange(n) * 3 // n == 1)).astype(np.int64)
    recruits = curve(form, 0.02 * (1 + regime), TRUE_B[form], ssb) * np.exp(errors)
    return Pairs(1980 + np.arange(n), ssb, recruits, regime)


def log_likelihood(model, pairs, a, b, rho=0.0):
    """Whiten with the Cholesky factor of the residuals' full covariance matrix."""
    errors = np.log(pairs.recruits / curve(model.form, a[pairs.regime], b[pairs.regime], pairs.ssb))
    total = 0.0
    if rho:
        lags = np.abs(pairs.year[:, None] - pairs.year)
        factor = np.linalg.cholesky(rho**lags / (1 - rho**2))
        errors, total = np.linalg.solve(factor, errors), -np.log(np.diag(factor)).sum()
    groups = pairs.regime * ("sd" not in model.shared)
    for own in (errors[groups == group] for group in set(groups)):
        if model.method == "least_squares":
            total -= len(own) / 2 * (np.log(2 * np.pi * np.mean(own**2)) + 1)
        else:
            total -= len(own) * (np.log(2 * np.mean(np.abs(own))) + 1)
    return total


def brute_force(model, pairs, draws=1000, polished=4):
    """Return the best log-likelihood of many random points, the best few polished."""
    regimes, stick = pairs.regimes, model.form == Form.HOCKEY_STICK
    n_a, n_b = (1 if name in model.shared else regimes for name in "ab")
    ssb = [pairs.ssb if n_b == 1 else pairs.ssb[pairs.regime == i] for i in range(n_b)]
    log_rps = np.log(pairs.recruits / pairs.ssb)
    bounds = [(np.median(log_rps) - 1, log_rps.max() + 1)] * n_a
    bounds += [np.log((s.min(), s.max()) if stick else (1e-3 / s.max(), 30 / s.max())) for s in ssb]
    bounds += [(-0.99, 0.99)] * (model.autocorrelation == "joint")

    def misfit(x):
        a, b = np.resize(np.exp(x[:n_a]), regimes), np.resize(np.exp(x[n_a:][:n_b]), regimes)
        return -log_likelihood(model, pairs, a, b, *x[n_a + n_b :])

    points = np.random.default_rng(0).uniform(*np.transpose(bounds), (draws, len(bounds)))
    starts = sorted(points, key=misfit)[:polished]
    options = {"xatol": 1e-6, "fatol": 1e-8}
    return -min(
        minimize(misfit, x, method="Nelder-Mead", bounds=bounds, options=options).fun
        for x in starts
    )


def history(pairs):
    return pd.DataFrame({"year": pairs.year, "ssb_t": pairs.ssb, "recruits": pairs.recruits})


def write_stock(parent, table, models, *, section=None, data=None, **settings):
    """Write a stock that has only a history and stock-recruit models, the first one adopted."""
    folder = parent / "stock"
    folder.mkdir(parents=True, exist_ok=True)
    table.to_csv(folder / "history.csv", index=False)
    recruitment = {"adopted": next(iter(models)), "models": models, "replicates": 20}
    written = {
        "format": 1,
        "name": "試験系群",
        "assessment_year": 2020,
        "ages": "0-3",
        "units": {"numbers": "百万尾", "weight": "g"},
        "data": {"history": "history.csv", **(data or {})},
        "recruitment": recruitment | (section or {}),
    }
    YAML().dump(written | settings, folder / "stock.yaml")
    return folder


def run(folder):
    """Run the notebook. Figures are drawn, but not rendered, which is most of its time."""
    with mock.patch.object(shigen.Results, "save_figure") as saving:
        results = run_sections(folder, folder.parent / "results", "recruitment")
    checks = read_checks(folder.parent / "results" / "recruitment")
    figures = {call.args[0] for call in saving.call_args_list}
    return results, {check.name: check for check in checks if not check.passed}, figures
