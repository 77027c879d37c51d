"""The result files of an index and its model."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.sections.cpue.fitting import Standardised
from shigen.sections.cpue.model import simulation
from shigen.sections.cpue.model.design import blocks
from shigen.sections.cpue.model.fits import Fit
from shigen.sections.cpue.model.index import least_squares_means
from shigen.sections.cpue.model.terms import YEAR, Term, written
from shigen.sections.cpue.sample import FEWEST_ROWS

Z_95 = 1.959964


def replicates(found: Standardised, seed: int) -> Floats | None:
    """Return J of each bootstrap replicate, if the intervals come from one."""
    own, rows = found.inputs.settings, found.inputs.sample.rows
    if own.intervals == "delta":
        return None
    draw = (
        simulation.resampling(rows)
        if own.intervals == "bootstrap"
        else simulation.simulating(rows, found.fits)
    )
    rng = np.random.default_rng(seed)
    return simulation.bootstrap(
        draw, found.parts, found.inputs.strata, found.index.index, own.replicates, rng
    )


def bootstrap(found: Standardised, drawn: Floats) -> pd.DataFrame:
    """Return the replicates' spread by year, and how many of them could be used."""
    table = pd.DataFrame(drawn, columns=found.inputs.sample.years)
    columns = {
        "sd_log": pd.DataFrame(np.log(table.where(table > 0))).std(),
        **{
            n: table.quantile(q) for n, q in {"lower": 0.025, "median": 0.5, "upper": 0.975}.items()
        },
        "used": table.count(),
    }
    return pd.DataFrame(columns).rename_axis("year").reset_index()


def index(found: Standardised, spread: pd.DataFrame | None) -> pd.DataFrame:
    """Return J as `value`, with its 95% interval, I as `level`, and nominal CPUE over its mean."""
    sample, own = found.inputs.sample, found.index
    counts = np.bincount(sample.rows.years)
    nominal = np.bincount(sample.rows.years, sample.rows.catch / sample.rows.effort) / counts
    table = pd.DataFrame(
        {
            "year": sample.years,
            "value": own.index,
            "lower": own.index * np.exp(-Z_95 * own.se_log_index),
            "upper": own.index * np.exp(Z_95 * own.se_log_index),
            "se_log": own.se_log_index,
            "nominal": nominal / nominal.mean(),
            "level": own.level,
            "se_log_level": own.se_log_level,
        }
    )
    if spread is not None:
        table[["lower", "upper", "se_log"]] = spread[["lower", "upper", "sd_log"]]
    table["cv"] = np.sqrt(np.expm1(table["se_log"].clip(upper=20) ** 2))
    years = sample.by_year[["year", "kept_rows"]].rename(columns={"kept_rows": "rows"})
    return years.merge(table, how="left")


def selection(found: Standardised) -> pd.DataFrame | None:
    """Return every candidate of each part, the best first, and its distance from the best."""
    tables = []
    for part, candidates in zip(found.inputs.settings.parts, found.candidates, strict=True):
        if part.select:
            table = pd.DataFrame(candidates)
            table["terms"] = [" + ".join(map(written, own.terms)) for own in candidates]
            table.insert(0, "family", part.family)
            tables.append(table.assign(delta=table[part.select] - table[part.select].iloc[0]))
    return pd.concat(tables, ignore_index=True) if tables else None


def is_withheld(found: Standardised, term: Term, counts: Ints) -> Flags:
    """Tell which cells of a confidential term have so few rows that an effect would show them."""
    return (counts < FEWEST_ROWS) & bool(set(term) & set(found.inputs.settings.hidden))


def coefficients(found: Standardised) -> pd.DataFrame:
    """Return β under R's names. One that is dropped or withheld is blank."""
    levels, tables = found.inputs.sample.levels, []
    for fit in found.fits:
        rows, (beta, errors) = [], fit.coefficients()
        counts = np.asarray((fit.design.matrix != 0).sum(axis=0))
        for (term, codes), count in zip(fit.design.columns(), counts, strict=True):
            own = [
                "" if at is None else levels[name][at] for name, at in zip(term, codes, strict=True)
            ]
            name = written(tuple(map("".join, zip(term, own, strict=True)))) or "(Intercept)"
            rows.append(
                (
                    fit.family,
                    name,
                    written(term),
                    written(tuple(own)),
                    is_withheld(found, term, count),
                )
            )
        table = pd.DataFrame(rows, columns=["family", "coefficient", "term", "level", "withheld"])
        shown = np.where(table.pop("withheld"), np.nan, 1)
        tables.append(table.assign(estimate=beta * shown, se=errors * shown))
    return pd.concat(tables, ignore_index=True)


def fit_summary(found: Standardised) -> pd.DataFrame:
    """Return each part's n, rank, likelihood, deviance, dispersion and standard deviations."""
    rows = [(fit.family, name, float(value)) for fit in found.fits for name, value in _summary(fit)]
    return pd.DataFrame(rows, columns=["family", "name", "value"]).dropna(ignore_index=True)


def _summary(fit: Fit) -> Iterator[tuple[str, Any]]:
    yield from {"n": fit.n, "rank": len(fit.kept), "k": fit.k, "loglik": fit.loglik}.items()
    yield "aic", -2 * fit.loglik + 2 * fit.k
    yield "bic", -2 * fit.loglik + fit.k * np.log(fit.n)
    yield from {
        "deviance": fit.deviance,
        "reml_criterion": fit.reml_criterion,
        "theta": fit.theta,
    }.items()
    yield from ((f"sd_{written(term)}", own.sd) for term, own in fit.random.items())
    if fit.family == "lognormal":
        yield "sd_residual", np.sqrt(fit.dispersion)
    elif fit.family != "binomial":
        yield "dispersion" if fit.family == "gamma" else "pearson_over_df", fit.dispersion


def random_effects(found: Standardised) -> pd.DataFrame | None:
    """Return the predicted effect of each level of each random term."""
    sample = found.inputs.sample
    tables = [
        pd.DataFrame(
            {
                "term": written(term),
                "level": [written(tuple(sample.cell(term, cell))) for cell in own.cells],
                "estimate": np.where(
                    is_withheld(found, term, np.bincount(own.of_row)), np.nan, own.effects
                ),
            }
        )
        for term, own in found.fits[-1].random.items()
    ]
    return pd.concat(tables, ignore_index=True) if tables else None


def separated_cells(found: Standardised) -> pd.DataFrame:
    """Return the cells whose rows are all positive or all zero."""
    rows = [
        (fit.family, written(term), written(tuple(found.inputs.sample.cell(term, cell))), side > 0)
        for fit in found.fits
        for term, cells, side in fit.separated
        for cell in cells
    ]
    return pd.DataFrame(rows, columns=["family", "term", "cell", "all_positive"])


def lsmeans(found: Standardised) -> pd.DataFrame | None:
    """Return the least-squares means by year and stratum, on each part's link scale."""
    own, sample, strata = found.inputs.settings, found.inputs.sample, found.inputs.strata
    if own.cells or set(own.separate_factors) & set(own.hidden) - {"area"}:
        return None
    values, tables = strata.of_years(np.arange(len(sample.years))), []
    names = {name: np.array(sample.levels[name])[values[name]] for name in own.separate_factors}
    for fit in found.fits:
        means, lines = least_squares_means(fit, values)
        variances = np.concatenate(
            [(lines[b] * (lines[b] @ fit.covariance)).sum(axis=1) for b in blocks(len(means))]
        )
        columns = {"family": fit.family, YEAR: np.array(sample.years)[values[YEAR]], **names}
        columns |= {"weight": np.tile(strata.weights, len(sample.years)), "lsmean": means}
        tables.append(
            pd.DataFrame(
                columns | {"se": np.where(np.isfinite(means), np.sqrt(variances.clip(0)), np.nan)}
            )
        )
    return pd.concat(tables, ignore_index=True)
