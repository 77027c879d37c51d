"""Projects the pooled draws of all the models under the type-1 rule, for each β."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.numerics.statistics import quantile_error
from shigen.sections.spict.estimates import Kept
from shigen.sections.spict.model import projection
from shigen.sections.spict.model.projection import Draws, Paths, Rule
from shigen.sections.spict.settings import Level, Projection

BETAS = np.arange(10, -1, -1) / 10
_ONE_ERROR_BELOW = 0.1587  # the share of a normal distribution under −1


class Outlook:
    """The draws, and the rule that each is fished by.

    `points` are the pooled Bmsy and Fmsy, which `points: pooled` applies to every draw.
    """

    def __init__(
        self, kept: Kept, settings: Projection, points: Mapping[Any, float], seed: int
    ) -> None:
        self._settings, self._seed = settings, seed
        self._first = next(iter(kept.values())).setup.grid.catch_years[-1] + 1
        each = -(-settings.replicates // len(kept))
        self._draws = [
            projection.draw(fitted, each, np.random.default_rng([seed, 0, number]))
            for number, fitted in enumerate(kept.values())
        ]
        self._drawn = each * len(kept)
        own = [
            [d.bmsy, d.fmsy, _level(d, settings.limit), _level(d, settings.ban)]
            for d in self._draws
        ]
        self._limit, self._ban = np.median(np.hstack(own)[2:], axis=1)
        if settings.points == "pooled":
            common = [points["bmsy_t"], points["fmsy"], self._limit, self._ban]
            own = [[np.full(len(d.f), value) for value in common] for d in self._draws]
        self._rules = [Rule(*values[1:]) for values in own]
        self._target, self._fmsy, self._limits, self._bans = np.hstack(own)

    def _paths(self, beta: float | None, years: int) -> Paths:
        parts = [
            projection.project(d, rule, beta, years, [self._seed, 1, n], self._settings.dynamics)
            for n, (d, rule) in enumerate(zip(self._draws, self._rules, strict=True))
        ]
        return Paths(*np.concatenate(parts, axis=2))

    def _rows(self, beta: float | None, paths: Paths) -> Iterator[dict[str, Any]]:
        centre = getattr(np, self._settings.statistic)
        for ahead, (b, f, catch) in enumerate(zip(*paths, strict=True)):
            row: dict[str, Any] = {"beta": np.nan if beta is None else beta}
            row["year"] = self._first + ahead
            for name, values in [("biomass_t", b), ("catch_t", catch), ("f_ratio", f / self._fmsy)]:
                lower, upper = np.quantile(values, [0.05, 0.95])
                row |= {name: centre(values), f"{name}_lower": lower, f"{name}_upper": upper}
            levels = {"target": self._target, "limit": self._limits, "ban": self._bans}
            yield row | {f"p_above_{name}": np.mean(b > level) for name, level in levels.items()}

    def by_beta(self) -> pd.DataFrame:
        """A blank β is the current F."""
        betas = [*sorted({*BETAS.tolist(), self._settings.beta}, reverse=True), None]
        years = self._settings.horizon + 2
        return pd.DataFrame(row for b in betas for row in self._rows(b, self._paths(b, years)))

    @cached_property
    def abc(self) -> pd.DataFrame:
        paths = self._paths(self._settings.beta, 2)
        (between, row), catch = self._rows(self._settings.beta, paths), paths.catch_t[1]
        by_mean = self._settings.statistic == "mean"
        error = catch.std() / np.sqrt(len(catch)) if by_mean else quantile_error(catch, [0.5])[0]
        found = {
            "year": row["year"],
            "beta": row["beta"],
            "abc_t": row["catch_t"],
            "abc_se": error,
            "lower_t": row["catch_t_lower"],
            "upper_t": row["catch_t_upper"],
            "one_error_below_t": np.quantile(catch, _ONE_ERROR_BELOW),
            "biomass_t": row["biomass_t"],
            "f_ratio": row["f_ratio"],
            "catch_between_t": between["catch_t"],
            "limit_t": self._limit,
            "ban_t": self._ban,
            "replicates": len(catch),
            "discarded_share": 1 - len(catch) / self._drawn,
        }
        return pd.DataFrame([found])


def _level(draws: Draws, level: Level) -> Floats:
    kind, value = level.definition
    if kind == "share_of_msy":
        return draws.below_bmsy(value)
    return value * (draws.bmsy if kind == "share_of_bmsy" else np.ones(len(draws.bmsy)))
