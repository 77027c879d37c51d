"""What the model is given. Arrays have ages down and years across, and both count from 0."""

from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np

from shigen.numerics.arrays import Flags, Floats

LOG_LEAST_SIGMA = float(np.log(1e-3))


def at_least(log_value: Any, log_limit: float) -> Any:
    """Hold a logarithm above a limit, smoothly. Ten times above the limit, the change is 1e-9.

    Where a variance runs to 0, rounding would otherwise hide that the search has converged.
    """
    return casadi.log(casadi.exp(8 * log_value) + np.exp(8 * log_limit)) / 8


@dataclass(frozen=True)
class Grouped:
    """A positive value for each age or index: a given number, or the name of an estimated group."""

    members: tuple[float | str, ...]

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(name for name in self.members if isinstance(name, str)))

    def places(self, group: int) -> list[int]:
        """Return the ages or indices of one group."""
        return [k for k, name in enumerate(self.members) if name == self.groups[group]]

    def logs(self, estimated: Any) -> Any:
        """Return each member's logarithm as a column, from those of the groups."""
        groups, estimated = self.groups, at_least(casadi.vec(estimated), LOG_LEAST_SIGMA)
        return casadi.vertcat(
            *(estimated[groups.index(m)] if isinstance(m, str) else np.log(m) for m in self.members)
        )


@dataclass(frozen=True, eq=False)
class Index:
    """One series of abundance.

    Attributes
    ----------
    values
        By year, and NaN where there is none.
    per_fish
        What one unit of numbers adds to the quantity that it tracks. It is 0 outside its ages.
    catch_share
        Its fleet's share of F, if the ages are weighted by that fleet's selectivity.
    lag, ended
        The years by which it is behind the other data, and whether it has stopped instead.
    """

    values: Floats
    per_fish: Floats
    catch_share: Floats | None = None
    lag: int = 0
    ended: bool = False

    def lag_in_peel(self, years: int) -> int:
        """As in frasam, one that skips a year that is taken off is a year behind from then on."""
        skips = not self.ended and bool(np.isnan(self.values[len(self.values) - years :]).any())
        return max(self.lag, skips)


@dataclass(frozen=True, eq=False)
class Setup:
    """A stock's data, and the choices that make up its model.

    Attributes
    ----------
    catch
        In numbers, and NaN where it is not observed.
    weight, catch_weight
        Tonnes per unit of numbers.
    fished_years
        How many of the years have a catch: all, or all but an extra one.
    f_breaks
        The years whose F is not tied to the year before.
    sigma_f
        For each age but the oldest, which has no F of its own.
    smoothing, break_range
        γ of Mesnil's curve, and the limits of a break point, in tonnes.
    """

    catch: Floats
    weight: Floats
    catch_weight: Floats
    maturity: Floats
    natural_mortality: Floats
    indices: tuple[Index, ...]
    first_age: int
    plus_group: bool
    fished_years: int
    oldest_f_ratio: float
    f_correlation: str
    f_breaks: tuple[int, ...]
    recruitment: str
    autocorrelated: bool
    smoothing: float
    break_range: tuple[float, float] | None
    selectivity_scale: str
    sigma_f: Grouped
    sigma_numbers: Grouped
    sigma_catch: Grouped
    sigma_index: Grouped
    exponent: Grouped

    @property
    def years(self) -> int:
        return int(self.catch.shape[1])

    @property
    def first_predicted(self) -> int:
        """The first year whose numbers follow from earlier ones. Those before it are free."""
        return 1 if self.recruitment == "random_walk" else self.first_age + 1

    @property
    def index_values(self) -> Floats:
        return np.array([index.values for index in self.indices])

    @property
    def steps_used(self) -> Flags:
        """Whether F's step into each year after the first counts."""
        return ~np.isin(np.arange(1, self.years), self.f_breaks)
