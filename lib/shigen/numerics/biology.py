"""A year's biology by age, and the share of the fish that a given F catches."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.compiled import formula

MID_YEAR = 0.5


def mortality_for_catch(m: Floats, timing: float) -> Floats:
    """Return the M to give `caught_share`, if the catch is taken at `timing` through the year.

    Pope's share is then (1 - exp(-F)) exp(-timing M): that of a mid-year catch under 2 timing M.
    """
    return 2 * timing * m


def caught_share(f: Floats, m: Floats, *, baranov: bool) -> Floats:
    """Return the share of a year's starting numbers that is caught.

    It is F / (F + M) (1 − exp(−F − M)) by Baranov, and (1 − exp(−F)) exp(−M / 2) by Pope.

    Parameters
    ----------
    f, m
        Fishing and natural mortality, per year.

    Examples
    --------
    >>> caught_share(np.log([2.0]), np.log([4.0]), baranov=False).round(6).tolist()
    [0.25]
    """
    if baranov:
        z = f + m
        return -np.expm1(-z) * f / np.where(z > 0, z, 1)
    return -np.expm1(-f) * np.exp(-m / 2)


@formula
def quick_caught_share(baranov: bool, f: Any, m: Any, escaping: Any, surviving: Any) -> Any:
    """Return `caught_share` from exp(-f) and exp(-m), which simulation kernels have at hand.

    It loses digits at tiny F, so a search that differences it must use `caught_share`.
    """
    if baranov:
        return f / np.maximum(f + m, 1e-300) * (1.0 - escaping * surviving)
    return (1.0 - escaping) * np.sqrt(surviving)


@dataclass(frozen=True)
class Biology:
    """Values by age, from ``first_age`` up. Weights are tonnes per unit of numbers."""

    weight: Floats
    catch_weight: Floats
    maturity: Floats
    natural_mortality: Floats
    first_age: int = 0
    plus_group: bool = True
    baranov: bool = False
    catch_timing: float = MID_YEAR

    @property
    def ages(self) -> Ints:
        return self.first_age + np.arange(self.weight.size)

    @property
    def catch_mortality(self) -> Floats:
        return mortality_for_catch(self.natural_mortality, self.catch_timing)

    def caught(self, f: Floats) -> Floats:
        """Return the share caught at each age. Ages run along the last axis of ``f``."""
        return caught_share(f, self.catch_mortality, baranov=self.baranov)
