"""Summaries of the residuals. One point for each row would publish the logbook."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from shigen.numerics.arrays import Floats
from shigen.sections.cpue.fitting import Standardised
from shigen.sections.cpue.model import simulation
from shigen.sections.cpue.model.fits import Fit
from shigen.sections.cpue.model.terms import YEAR
from shigen.sections.cpue.sample import FEWEST_ROWS
from shigen.sections.cpue.settings import MONTH

_BOX = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}
_FEWEST_IN_BOX = 10
_BINS, _POINTS, _CLASSES = 40, 200, 8


def of_each_part(found: Standardised, seed: int) -> list[Floats]:
    return [simulation.residuals(fit, np.random.default_rng([seed, 1])) for fit in found.fits]


def histogram(found: Standardised, residuals: Sequence[Floats]) -> pd.DataFrame:
    """Return the rows in each class of residuals, and those of a normal distribution."""
    tables = []
    for fit, own in zip(found.fits, residuals, strict=True):
        sd = own.std() if fit.family == "lognormal" else 1.0
        reach = sd * np.clip(np.ceil(np.abs(own).max() / sd), 4, 6)
        edges = np.linspace(-reach, reach, _BINS + 1)
        counts, _ = np.histogram(own.clip(-reach, reach), edges)
        normal = len(own) * np.diff(special.ndtr(edges / sd))
        columns = {"from": edges[:-1], "to": edges[1:], "rows": counts, "normal": normal}
        tables.append(pd.DataFrame({"family": fit.family, **columns}))
    return pd.concat(tables, ignore_index=True)


def quantiles(found: Standardised, residuals: Sequence[Floats]) -> pd.DataFrame:
    """Return a normal Q–Q plot whose points are means of neighbouring rows, in standard units."""
    tables = []
    for fit, own in zip(found.fits, residuals, strict=True):
        count = len(own)
        normal = special.ndtri((np.arange(count) + 0.5) / count)
        starts = [0]
        for start in np.searchsorted(normal, np.linspace(normal[0], normal[-1], _POINTS)):
            if min(start - starts[-1], count - start) >= FEWEST_ROWS:
                starts.append(start)
        sizes = np.diff([*starts, count])
        ordered = np.sort(own) / (own.std() if fit.family == "lognormal" else 1.0)
        means = {
            n: np.add.reduceat(v, starts) / sizes
            for n, v in (("normal", normal), ("residual", ordered))
        }
        tables.append(pd.DataFrame({"family": fit.family, **means, "rows": sizes}))
    return pd.concat(tables, ignore_index=True)


def departure(table: pd.DataFrame) -> float:
    """Return the largest gap between a Q–Q plot's two cumulative shares, as in Kolmogorov's D."""
    return float(np.abs(special.ndtr(table["residual"]) - special.ndtr(table["normal"])).max())


def boxes(found: Standardised, residuals: Sequence[Floats]) -> pd.DataFrame:
    """Return the residuals' quantiles by each variable, a covariate's in classes of equal size."""
    rows = []
    for fit, own in zip(found.fits, residuals, strict=True):
        for name, codes, levels in _groups(found, fit):
            groups = np.split(
                own[np.argsort(codes, kind="stable")], np.cumsum(np.bincount(codes))[:-1]
            )
            for level, group in zip(levels, groups, strict=False):
                if len(group) >= _FEWEST_IN_BOX:
                    rows.append(
                        (
                            fit.family,
                            name,
                            level,
                            len(group),
                            *np.quantile(group, list(_BOX.values())),
                        )
                    )
    return pd.DataFrame(rows, columns=["family", "variable", "level", "rows", *_BOX])


def _groups(
    found: Standardised, fit: Fit
) -> Iterator[tuple[str, NDArray[np.integer], Sequence[str]]]:
    levels = found.inputs.sample.levels
    for name in found.inputs.settings.variables:
        values = fit.design.rows.values[name]
        if name in levels:
            # numpy sorts short integers in linear time.
            yield name, values.astype(np.min_scalar_type(len(levels[name]))), levels[name]
        else:
            edges = np.unique(np.quantile(values, np.arange(1, _CLASSES) / _CLASSES))
            codes = np.searchsorted(edges, values).astype(np.uint8)
            means = np.bincount(codes, values) / np.maximum(np.bincount(codes), 1)
            yield (
                name,
                codes,
                [f"{mean:.3g}" if abs(mean) < 1000 else f"{mean:.0f}" for mean in means],
            )


def monthly_spread(fit: Fit, residuals: Floats) -> float:
    """Return the variance between the months of the years, over that within them.

    It is near 1 if rows are independent. Intervals are too narrow by about its square root.
    """
    rows = fit.design.rows
    if MONTH not in rows.sizes:
        return np.nan
    cells, lines = rows.cells((YEAR, MONTH))
    between = len(cells) - rows.sizes[YEAR] - rows.sizes[MONTH] + 1
    if between < 10 or len(rows) < 2 * len(cells):
        return np.nan
    counts = np.bincount(lines)
    means = np.bincount(lines, residuals) / counts
    within = ((residuals - means[lines]) ** 2).sum() / (len(rows) - len(cells))
    return float(counts @ (means - residuals.mean()) ** 2 / between / within)
