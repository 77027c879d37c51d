"""Residuals of the observations and of the process, and tests of the one-step-ahead ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from shigen.numerics.arrays import Floats
from shigen.numerics.statistics import autocorrelation
from shigen.sections.sam.estimates import Fitted
from shigen.sections.sam.model.one_step import one_step_residuals

LEVEL = 0.05  # of all the tests together
TESTS = ("mean", "autocorrelation", "normality")
_FEWEST = 8  # residuals of a series that is tested


def observations(own: Fitted) -> pd.DataFrame:
    """Return each observed catch and index with its fit, as logarithms, and its residuals.

    `one_step` is NaN in the first years, on which the others are conditional.
    """
    inputs, ahead, tables = own.inputs, one_step_residuals(own.setup, own.fit), []
    series: dict[tuple[str, str], dict[Any, str]] = {
        ("catch", "catches"): dict(zip(inputs.stock.ages, inputs.stock.age_labels, strict=True)),
        ("index", "indices"): {name: inputs.index_label(name) for name in inputs.indices},
    }
    for (kind, equation), labels in series.items():
        part = own.quantities.part(own.fit, equation)
        columns = {"log_observed": part.value, "log_fitted": part.expected, "one_step": ahead[kind]}
        table = _tidy(kind, list(map(str, labels)), list(labels.values()), inputs.years, columns)
        tables.append(table[own.fit.data[f"{kind}_used"].ravel() > 0])
    return pd.concat(tables, ignore_index=True)


def process(own: Fitted) -> pd.DataFrame:
    """Return how far ln F and ln N are from what the year before leads one to expect.

    Both are taken at the estimated states, so `standardised` varies less than a standard normal.
    """
    stock, years, tables = own.inputs.stock, own.inputs.years, []
    parts = {"f_steps": slice(-1), "recruitment": slice(1), "survival": slice(1, None)}
    for name, rows in parts.items():
        part = own.quantities.part(own.fit, name)
        columns = {"residual": part.value - part.expected, "standardised": part.standardised}
        ages, its_years = list(map(str, stock.ages[rows])), years[-part.value.shape[1] :]
        tables.append(_tidy(name, ages, stock.age_labels[rows], its_years, columns))
    table = pd.concat(tables, ignore_index=True)
    forecast = table["year"].isin([*own.inputs.settings.f_breaks, own.inputs.last_year + 1])
    return table[~(forecast & (table["kind"] == "f_steps"))].reset_index(drop=True)


def tests(residuals: pd.DataFrame) -> pd.DataFrame:
    """Test each series for a mean of 0, for lag-1 autocorrelation, and for normality.

    A test fails if its p-value is under `LEVEL` over the number of tests (Bonferroni).
    """
    rows, keys = [], ["kind", "series", "label"]
    for names, own in residuals.dropna(subset="one_step").groupby(keys, sort=False):
        if len(values := own["one_step"].to_numpy()) >= _FEWEST:
            lag_1 = float(autocorrelation(values - values.mean()))
            p_values = (
                stats.ttest_1samp(values, 0).pvalue,
                2 * stats.norm.sf(abs(lag_1) * np.sqrt(len(values))),
                stats.shapiro(values).pvalue,
            )
            rows.append([*names, len(values), values.mean(), values.std(ddof=1), lag_1, *p_values])
    columns = [f"p_{test}" for test in TESTS]
    table = pd.DataFrame(rows, columns=[*keys, "n", "mean", "sd", "autocorrelation", *columns])
    return table.assign(failed=(table[columns] * table[columns].size < LEVEL).any(axis="columns"))


def _tidy(
    kind: str,
    series: list[str],
    labels: list[str],
    years: Sequence[int],
    columns: dict[str, Floats],
) -> pd.DataFrame:
    keys = {
        "series": np.repeat(series, len(years)),
        "label": np.repeat(labels, len(years)),
        "year": np.tile(years, len(series)),
    }
    return pd.DataFrame({"kind": kind, **keys, **{name: v.ravel() for name, v in columns.items()}})
