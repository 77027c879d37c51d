"""A year's biology by age, and the share of the fish that a given F catches."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from shigen.models.arrays import Floats, Ints
from shigen.models.compiled import formula


@formula
def caught_share(baranov: bool, f: Any, m: Any, escaping: Any, surviving: Any) -> Any:
    """Return the share of a year's starting numbers that is caught, by Baranov or Pope.

    ``escaping`` is exp(-f) and ``surviving`` is exp(-m), which callers need anyway.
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

    @property
    def ages(self) -> Ints:
        return self.first_age + np.arange(self.weight.size)

    def caught(self, f: Floats) -> Floats:
        """Return the share caught at each age. Ages run along the last axis of ``f``."""
        m = self.natural_mortality
        return caught_share(self.baranov, f, m, np.exp(-f), np.exp(-m))
