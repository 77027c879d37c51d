"""The search for the global least-squares optimum. It draws no random numbers."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.production.model import kernels
from shigen.sections.production.model.schaefer import Curve, Fit, Observations

# Limits of the search, as multiples of the largest catch.
K_RANGE = (0.1, 1000.0)
BIOMASS_RANGE = (1e-6, 1e6)

# A light first penalty lets a start follow the index; a heavy one keeps it near where it began.
_LIGHT, _HEAVY = 20.0, 3000.0
_SAME_SS = 1e-7


@dataclass(frozen=True)
class Model:
    """The range searched for r, and B0/K unless B0 is free."""

    r_range: tuple[float, float]
    b0_over_k: float | None = None

    @property
    def parameters(self) -> int:
        """How many are estimated, counting q but not σ."""
        return 2 + (self.r_range[0] < self.r_range[1]) + (self.b0_over_k is None)

    def holding(self, r: float) -> "Model":
        return replace(self, r_range=(r, r))


@dataclass(frozen=True)
class Grid:
    """Starts: r's place in its log range, MSY over the mean catch, and peak biomass over K."""

    r_places: tuple[float, ...]
    msy: tuple[float, ...]
    peak: tuple[float, ...]
    weights: tuple[float, ...]


THOROUGH = Grid(
    tuple(np.linspace(0, 1, 7)), (0.3, 1.0, 2.0, 30.0), (0.1, 0.5, 1.0, 3.0), (_LIGHT, _HEAVY)
)
QUICK = Grid((0.0, 0.5, 1.0), (1.3,), (0.4, 1.0), (_HEAVY,))


@dataclass(frozen=True)
class Search:
    """Distinct local optima, the best first, and how many starts led to the best."""

    optima: tuple[Fit, ...]
    starts: int
    agreeing: int

    @property
    def best(self) -> Fit | None:
        return self.optima[0] if self.optima else None


def search(
    data: Observations,
    model: Model,
    grid: Grid = THOROUGH,
    near: tuple[Fit, ...] = (),
    keep: int = 3,
) -> Search:
    """Descend from a grid of starts, and from the fits in `near`. Keep the best few optima."""
    bounds = _bounds(data, model)
    cold = _grid_starts(data, model, grid)
    warm = [np.log([*fit.biomass, fit.curve.r, fit.curve.k, fit.q]) for fit in near]
    starts = np.clip(np.array(warm + cold * len(grid.weights)), *bounds)
    weights = np.concatenate([np.full(len(warm), _HEAVY), np.repeat(grid.weights, len(cold))])
    tie = np.nan if model.b0_over_k is None else np.log(model.b0_over_k)
    series = np.array([data.catch, np.log(data.index)], dtype=np.float64)
    ss = np.empty(len(starts))
    kernels.minimise(starts, weights, series, tie, bounds, kernels.workspace(len(data.catch)), ss)
    order = np.argsort(ss, kind="stable")[: np.isfinite(ss).sum()]
    distinct = order[np.diff(ss[order], prepend=-np.inf) > _SAME_SS][:keep]
    optima = tuple(Fit(data, Curve(*z[-3:-1].tolist()), z[:-3]) for z in np.exp(starts[distinct]))
    return Search(optima, len(starts), int((ss[order] <= ss.min() + _SAME_SS).sum()))


def at_limits(fit: Fit, model: Model) -> list[str]:
    """Name those of `r`, `k` and `biomass` that ended at a limit of the search."""
    z = np.log([*fit.biomass, fit.curve.r, fit.curve.k, fit.q])
    low, high = _bounds(fit.data, model)
    held = (np.minimum(z - low, high - z) < 1e-6) & (low < high)
    found = {"r": held[-3], "k": held[-2], "biomass": held[:-3].any()}
    return [name for name, at_limit in found.items() if at_limit]


def _bounds(data: Observations, model: Model) -> Floats:
    largest = data.catch.max()
    biomass = [largest * np.array(BIOMASS_RANGE)] * (len(data.catch) + 1)
    limits = np.log([*biomass, model.r_range, largest * np.array(K_RANGE), (1e-300, 1e300)])
    return np.ascontiguousarray(limits.T)


def _grid_starts(data: Observations, model: Model, grid: Grid) -> list[Floats]:
    """Return trajectories in the shape of the index. They need not obey the model."""
    seen = np.flatnonzero(np.isfinite(data.index))
    shape = np.interp(np.arange(len(data.catch) + 1), seen, np.log(data.index[seen]))
    rates = model.r_range[0] * (model.r_range[1] / model.r_range[0]) ** np.array(grid.r_places)
    r, msy, peak = np.array(list(product(sorted(set(rates)), grid.msy, grid.peak))).T
    k = 4 * msy * data.catch.mean() / r
    log_q = shape.max() - np.log(peak * k)
    return list(np.column_stack([shape - log_q[:, None], np.log(r), np.log(k), log_q]))
