"""Fit a stock-recruit model to its global optimum."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeVar

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.refits import FitError
from shigen.numerics.threads import cores
from shigen.sections.recruitment.model import kernels
from shigen.sections.recruitment.model.kernels import Rows
from shigen.sections.recruitment.model.line_search import NARROWEST_TIE
from shigen.sections.recruitment.model.nodes import bounds_reached, log_a_nodes, log_b_nodes
from shigen.sections.recruitment.model.residuals import (
    fit_autoregression,
    innovations,
    log_residuals,
)
from shigen.sections.recruitment.model.types import Curve, Fit, Model, Pairs

FEWEST_IN_REGIME = 3  # two pairs can be fitted exactly, which makes the likelihood infinite
CHUNK = 50

Item = TypeVar("Item")


class Fitter:
    """A model laid out for given years and biomasses, ready for any recruitments."""

    def __init__(self, model: Model, pairs: Pairs) -> None:
        _require_enough(model, pairs)
        self.model, self.pairs = model, pairs
        self._by_regime = np.argsort(pairs.regime, kind="stable")
        self._sizes = np.bincount(pairs.regime)
        self._firsts = np.cumsum(self._sizes) - self._sizes
        self.ssb_for_b = [
            pairs.ssb if "b" in model.shared else pairs.ssb[pairs.regime == regime]
            for regime in range(pairs.regimes)
        ]
        if any(np.ptp(ssb) == 0 for ssb in self.ssb_for_b):
            raise FitError(
                msg("the spawning biomass is the same in every year, so b is undetermined")
            )
        nodes = [log_b_nodes(model, ssb) for ssb in self.ssb_for_b]
        self._nodes = np.concatenate(nodes)
        self._blank = self._lay_out(np.array([len(own) for own in nodes]))
        self._likelihood = kernels.Likelihood(
            form=int(model.form),
            laplace=model.method == "least_absolute",
            joint_rho=model.autocorrelation == "joint",
            shared_b="b" in model.shared,
            shared_sd="sd" in model.shared,
        )

    def fit(self, recruits: Floats) -> Fit:
        """Return the best curve. Of equally good ones, take the middle on the log scale."""
        rows = self._rows(recruits)
        a_tie = self._fix_shared_a(rows) if "a" in self.model.shared else None
        misfit = kernels.best_b(rows, self._nodes, self._likelihood)
        best = rows[self._firsts]
        if not np.isfinite(misfit):
            raise FitError(msg("the likelihood is not finite"))
        a_range, b_range = self._ties(rows, a_tie)
        reached = np.array(
            [
                bounds_reached(self.model.form, low, high, ssb)
                for (low, high), ssb in zip(b_range, self.ssb_for_b, strict=True)
            ]
        )
        pairs = replace(self.pairs, recruits=recruits)
        curve = self._curve(best, pairs)
        return Fit(self.model, pairs, curve, -misfit, a_range, b_range, *reached.T)

    def profile(self, regime: int, a: Floats, b: Floats) -> Floats:
        """Return the highest log-likelihood at each of a regime's a (down) and b (across)."""
        rows, nodes = self._rows(self.pairs.recruits), self._nodes.copy()
        fixed = (self.pairs.regime[self._by_regime] == regime) | ("a" in self.model.shared)
        first = self._firsts[0 if "b" in self.model.shared else regime]
        node = rows["first_node"][first]
        rows["end_node"][first] = node + 1
        surface = np.empty((len(a), len(b)))
        for i, log_a in enumerate(np.log(a)):
            rows["fixed_log_a"][fixed] = log_a
            for j, log_b in enumerate(np.log(b)):
                nodes[node] = log_b
                surface[i, j] = -kernels.best_b(rows, nodes, self._likelihood)
        return surface

    def _lay_out(self, node_counts: Ints) -> Rows:
        pairs, order = self.pairs, self._by_regime
        regime = pairs.regime[order]
        rows = np.zeros(len(pairs), kernels.ROW)
        rows["ssb"], rows["log_ssb"] = pairs.ssb[order], np.log(pairs.ssb[order])
        rows["gap"], rows["regime_size"] = pairs.gaps[order], self._sizes[regime]
        rows["fixed_log_a"] = np.nan
        rows["end_node"] = np.cumsum(node_counts)[regime]
        rows["first_node"] = rows["end_node"] - node_counts[regime]
        rows["order"] = np.arange(len(pairs)) - self._firsts[regime]
        return rows

    def _rows(self, recruits: Floats) -> Rows:
        rows = _copy(self._blank)
        rows["log_rps"] = np.log(recruits / self.pairs.ssb)[self._by_regime]
        return rows

    def _fix_shared_a(self, rows: Rows) -> tuple[float, float]:
        """Fix the rows' ln a at its common optimum, and return the ends of its tie."""
        ends = (self._nodes[rows["first_node"]], self._nodes[rows["end_node"] - 1])
        extremes = np.concatenate([self._at_b(rows, log_b)["log_a"] for log_b in ends])
        kernels.best_b(rows, self._nodes, self._likelihood)
        a_nodes = log_a_nodes(self.model, rows["log_a"][self._firsts], extremes, rows["log_rps"])
        log_a, low, high = kernels.best_shared_a(rows, self._nodes, self._likelihood, a_nodes)
        rows["fixed_log_a"] = log_a
        return low, high

    def _at_b(self, rows: Rows, log_b: Floats) -> Rows:
        """Return each regime's results when every row's ln b is given."""
        rows = _copy(rows)
        rows["first_node"] = np.arange(len(rows))
        rows["end_node"] = rows["first_node"] + 1
        kernels.best_b(rows, np.ascontiguousarray(log_b), self._likelihood)
        return rows[self._firsts]

    def _at_a(self, rows: Rows, log_a: float) -> Rows:
        rows = _copy(rows)
        rows["fixed_log_a"] = log_a
        kernels.best_b(rows, self._nodes, self._likelihood)
        return rows[self._firsts]

    def _ties(self, rows: Rows, a_tie: tuple[float, float] | None) -> tuple[Floats, Floats]:
        """Return the ranges of a and b over all optima. Each moves one way with the other."""
        optima = [rows[self._firsts]]
        if a_tie and a_tie[0] < a_tie[1]:
            optima += [self._at_a(rows, log_a) for log_a in a_tie]
        elif (rows["log_b_low"] < rows["log_b_high"]).any():
            optima += [self._at_b(rows, rows[end]) for end in ("log_b_low", "log_b_high")]
        return _range(optima, "log_a"), _range(optima, "log_b")

    def _curve(self, best: Rows, pairs: Pairs) -> Curve:
        a, b, rho = np.exp(best["log_a"]), np.exp(best["log_b"]), float(best["rho"][0])
        curve = Curve(self.model.form, a, b, np.ones_like(a), rho)
        residuals, gaps = log_residuals(curve, pairs), self._blank["gap"]
        if self.model.autocorrelation == "two_step":
            rho = fit_autoregression(residuals, gaps).rho
        if rho < 0 and not (gaps % 2).any():  # no neighbouring years, so rho's sign is unseen
            rho = -rho
        squares = (innovations(residuals, gaps, rho) if rho else residuals) ** 2
        variance = np.bincount(pairs.regime, squares) / self._sizes
        if "sd" in self.model.shared:
            variance[:] = squares.mean()
        return Curve(curve.form, a, b, np.sqrt(variance), rho)


def fit(model: Model, pairs: Pairs) -> Fit:
    """Fit a model. Raise `FitError` if the pairs cannot determine it."""
    return Fitter(model, pairs).fit(pairs.recruits)


def fit_each(fit_one: Callable[[Item], Fit], items: Sequence[Item]) -> list[Fit | None]:
    """Run many fits side by side. One that cannot be made gives None."""

    def attempt(item: Item) -> Fit | None:
        try:
            return fit_one(item)
        except FitError:
            return None

    chunks = [items[start : start + CHUNK] for start in range(0, len(items), CHUNK)]
    with ThreadPoolExecutor(cores(4)) as pool:
        done = pool.map(lambda chunk: [attempt(item) for item in chunk], chunks)
        return [result for chunk in done for result in chunk]


def _require_enough(model: Model, pairs: Pairs) -> None:
    regimes = pairs.regimes if len(pairs) else 1
    if regimes > 1 and model.autocorrelation != "none":
        raise ValueError(msg("a model cannot have both regimes and autocorrelation"))
    needed = model.parameter_count(regimes) + 2
    if len(pairs) < needed:
        raise FitError(
            msg(
                "it needs at least {needed} pairs, and has {count}", needed=needed, count=len(pairs)
            )
        )
    if np.bincount(pairs.regime).min() < FEWEST_IN_REGIME:
        raise FitError(
            msg(
                "each regime needs at least {fewest_in_regime} pairs",
                fewest_in_regime=FEWEST_IN_REGIME,
            )
        )


def _range(optima: list[Rows], name: str) -> Floats:
    low = np.min([optimum[f"{name}_low"] for optimum in optima], axis=0)
    high = np.max([optimum[f"{name}_high"] for optimum in optima], axis=0)
    return np.exp(np.where(high - low < NARROWEST_TIE, optima[0][name], [low, high]).T)


def _copy(rows: Rows) -> Rows:
    return rows.view(np.uint8).copy().view(rows.dtype)  # NumPy copies records field by field
