"""What tuning minimises: a misfit of the indices, and a ridge penalty on the last year's F."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.vpa.model.fishery import Fishery
from shigen.sections.vpa.model.indices import Index, IndexFit, fit_logged, fit_unlogged
from shigen.sections.vpa.model.terminal import Lags


class Criterion(ABC):
    """A measure of misfit. `squares` holds each index's residual sum of squares."""

    def fit_index(self, index: Index, log_observed: Floats, log_x: Floats) -> IndexFit:
        return fit_logged(index, log_observed, log_x)

    @abstractmethod
    def misfit(self, indices: Sequence[Index], squares: Sequence[Floats]) -> Floats: ...

    @abstractmethod
    def variances(self, indices: Sequence[Index], squares: Sequence[Floats]) -> list[Floats]: ...

    @abstractmethod
    def log_likelihood(self, indices: Sequence[Index], misfit: float) -> float: ...


@dataclass(frozen=True)
class LeastSquares(Criterion):
    """The weighted sum of squared log residuals. All indices share one sigma."""

    def misfit(self, indices: Sequence[Index], squares: Sequence[Floats]) -> Floats:
        return np.sum([i.weight * s for i, s in zip(indices, squares, strict=True)], axis=0)

    def variances(self, indices: Sequence[Index], squares: Sequence[Floats]) -> list[Floats]:
        return [self.misfit(indices, squares) / _count(indices)] * len(indices)

    def log_likelihood(self, indices: Sequence[Index], misfit: float) -> float:
        n = _count(indices)
        return float(-n / 2 * (np.log(2 * np.pi * misfit / n) + 1))


@dataclass(frozen=True)
class UnloggedLeastSquares(LeastSquares):
    """Least squares on the indices as they are."""

    def fit_index(self, index: Index, log_observed: Floats, log_x: Floats) -> IndexFit:
        return fit_unlogged(index, log_observed, log_x)


@dataclass(frozen=True)
class Likelihood(Criterion):
    """The negative normal log-likelihood, with a sigma for each index or group of indices."""

    def misfit(self, indices: Sequence[Index], squares: Sequence[Floats]) -> Floats:
        terms = [
            index.weight * (len(index.rows) * np.log(2 * np.pi * variance) + s / variance) / 2
            for index, s, variance in zip(
                indices, squares, self.variances(indices, squares), strict=True
            )
            if index.weight > 0
        ]
        return np.sum(terms, axis=0)

    def variances(self, indices: Sequence[Index], squares: Sequence[Floats]) -> list[Floats]:
        def pooled(index: Index) -> Floats:
            group = [k for k, other in enumerate(indices) if _share_sigma(index, other)]
            count = sum(len(indices[k].rows) for k in group)
            return np.sum([squares[k] for k in group], axis=0) / count

        return [pooled(index) for index in indices]

    def log_likelihood(self, indices: Sequence[Index], misfit: float) -> float:
        return -misfit


@dataclass(frozen=True)
class Ridge:
    """The penalty of ridge VPA, which gets the share `weight` (lambda) of the objective."""

    weight: float = 0.0
    on: Literal["f", "f_change", "selectivity_change"] = "f"
    exponent: float = 2.0
    eta: float | None = None
    eta_ages: tuple[int, ...] = (0,)  # columns
    lags: Lags = ()  # the years that a change is measured from

    def by_age(self, fishery: Fishery, f: Floats) -> Floats:
        """Return the penalty of F [..., year, age], over the last year's ages below the oldest."""
        values = fishery.selectivity(f, slice(None)) if self.on == "selectivity_change" else f
        size = values[..., fishery.last, :]
        if self.on != "f":
            size = size - values[..., fishery.last - np.array(self.lags), :].mean(axis=-2)
        ages = np.arange(fishery.last_oldest)
        terms = np.abs(size[..., ages]) ** self.exponent
        if self.eta is not None:
            terms *= np.where(np.isin(ages, self.eta_ages), self.eta, 1 - self.eta)
        return terms.sum(axis=-1)


def _count(indices: Sequence[Index]) -> int:
    return sum(len(index.rows) for index in indices if index.weight > 0)


def _share_sigma(index: Index, other: Index) -> bool:
    grouped = index.sigma_group is not None and index.sigma_group == other.sigma_group
    return other is index or (grouped and other.weight > 0)
