"""Future recruitment: which curve each replicate follows, and its deviations in each year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form, median_recruits
from shigen.numerics.forecast import kernels
from shigen.numerics.forecast.deviations import Draws, Process, Purpose


@dataclass(frozen=True)
class Source:
    """A stock-recruit model, and its weight when several are averaged."""

    form: Form
    a: float
    b: float
    process: Process
    weight: float = 1.0
    corrects_bias: bool = True

    @property
    def correction(self) -> float:
        return self.process.bias if self.corrects_bias else 0.0


@dataclass(frozen=True)
class Recruitment:
    """Wild recruits are the curve's median times ``factors`` (years by replicates)."""

    groups: tuple[tuple[Source, slice], ...]
    factors: Floats

    def median(self, ssb: Floats) -> Floats:
        parts = [median_recruits(s.form, s.a, s.b, ssb[own]) for s, own in self.groups]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def ssb_with_recruits(self, others: Floats, added_per_median: Floats) -> Floats:
        """Return the spawning biomass that includes the very recruits that it produces."""
        ssb = np.empty_like(others)
        for s, own in self.groups:
            kernels.solve_ssb(int(s.form), s.a, s.b, others[own], added_per_median[own], ssb[own])
        return ssb

    @property
    def rho(self) -> Floats:
        return self._by_replicate([source.process.rho for source, _ in self.groups])

    @property
    def correction(self) -> Floats:
        return self._by_replicate([source.correction for source, _ in self.groups])

    def _by_replicate(self, values: list[float]) -> Floats:
        return np.repeat(values, [own.stop - own.start for _, own in self.groups])


def share_replicates(weights: Sequence[float], replicates: int) -> list[slice]:
    """Divide replicates among models in proportion to their weights.

    >>> [(s.start, s.stop) for s in share_replicates([3, 0.001, 1], 100)]
    [(0, 75), (75, 75), (75, 100)]
    """
    ends = np.rint(replicates * np.cumsum(weights) / np.sum(weights)).astype(int).tolist()
    return [slice(first, last) for first, last in zip([0, *ends], ends, strict=False)]


def draw_recruitment(
    sources: Sequence[Source], draws: Draws, years: int, *, first_is_known: bool
) -> Recruitment:
    """Draw every year's factor. A first year with known recruits holds the last residual."""
    shares = share_replicates([source.weight for source in sources], draws.replicates)
    groups = tuple((s, own) for s, own in zip(sources, shares, strict=True) if own.stop > own.start)
    known = int(first_is_known)
    factors = np.empty((years, draws.replicates))
    for source, own in groups:
        factors[:known, own] = source.process.last_residual
        factors[known:, own] = source.process.residuals(draws, years - known)[:, own]
        factors[:, own] -= source.correction
    return Recruitment(groups, np.exp(factors, out=factors))


def draw_stocked(outcomes: Floats, draws: Draws, years: int) -> Floats:
    """Draw each year's surviving stocked recruits from equally likely outcomes."""
    return np.array([draws.choice(outcomes, Purpose.STOCKING, year) for year in range(years)])
