"""Choose the ridge weights lambda and eta that leave the least retrospective bias."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from shigen.messages import msg
from shigen.numerics.refits import FitError
from shigen.sections.vpa.model.fit import fit
from shigen.sections.vpa.model.model import Model
from shigen.sections.vpa.model.refits import retrospective, retrospective_bias

# Lambda stops short of 1, where the indices would count for nothing.
_LAMBDAS = [step / 10 for step in range(10)]
# 1, 2 and 5 times each power of ten from 1e-14 to 0.01, between 0 and steps of 0.05.
_LOGARITHMIC_LAMBDAS = [
    0.0,
    *(float(f"{digit}e{power}") for power in range(-14, -1) for digit in (1, 2, 5)),
    *(step / 20 for step in range(2, 20)),
]
_ETAS = [step / 10 for step in range(11)]
_STARTS = 4


@dataclass(frozen=True)
class Candidate:
    """Mohn's rho by quantity at one lambda and eta; empty if the fit or any peel failed."""

    weight: float
    eta: float | None
    rho: Mapping[str, float]


@dataclass(frozen=True)
class BiasSearch:
    """A search for the weights at which Mohn's rho of `quantity` is nearest 0."""

    model: Model
    quantity: str
    peels: int
    seed: int
    hold_exponents: bool = True
    oldest_f: bool = True
    logarithmic: bool = False

    def over_lambda(self) -> list[Candidate]:
        """Try the grid. Refine a linear one in steps of 0.01 between the best one's neighbours."""
        eta = self.model.ridge.eta
        coarse = self._try((weight, eta) for weight in self._lambdas)
        if self.logarithmic:
            return coarse
        centre = round(100 * self.best(coarse).weight)
        steps = [step for step in range(max(centre - 9, 1), centre + 10) if step != centre]
        fine = self._try((step / 100, eta) for step in steps)
        return sorted(coarse + fine, key=lambda candidate: candidate.weight)

    def over_eta(self) -> list[Candidate]:
        return self._try((self.model.ridge.weight, eta) for eta in _ETAS)

    def over_both(self) -> list[Candidate]:
        return self._try((weight, eta) for weight in self._lambdas for eta in _ETAS)

    def best(self, candidates: Iterable[Candidate]) -> Candidate:
        """Return the least biased candidate; of equals, the one with the lowest lambda and eta."""
        usable = [c for c in candidates if np.isfinite(c.rho.get(self.quantity, np.nan))]
        if not usable:
            raise FitError(msg("the fit or one of its peels failed at every ridge weight tried"))
        return min(usable, key=lambda c: (round(abs(c.rho[self.quantity]), 6), c.weight, c.eta))

    def model_at(self, weight: float, eta: float | None) -> Model:
        return replace(self.model, ridge=replace(self.model.ridge, weight=weight, eta=eta))

    @property
    def _lambdas(self) -> list[float]:
        return _LOGARITHMIC_LAMBDAS if self.logarithmic else _LAMBDAS

    def _try(self, weights: Iterable[tuple[float, float | None]]) -> list[Candidate]:
        return [Candidate(weight, eta, self._rho(weight, eta)) for weight, eta in weights]

    def _rho(self, weight: float, eta: float | None) -> dict[str, float]:
        try:
            full = fit(self.model_at(weight, eta), self.seed, _STARTS)
        except FitError:
            return {}
        if full.undetermined.any():
            return {}
        peels = retrospective(
            full, self.peels, hold_exponents=self.hold_exponents, n_starts=_STARTS
        )
        return {} if peels.failures else retrospective_bias(full, peels, oldest_f=self.oldest_f)
