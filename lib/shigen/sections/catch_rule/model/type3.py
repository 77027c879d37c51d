"""The type-3 rule (3系): catch alone. A catch near its record is read as heavy fishing."""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.catch_rule.model.series import recent_mean


@dataclass(frozen=True)
class Rule:
    """α = exp(−k·(D − target)), where k steepens above the limit."""

    target: float
    limit: float
    ban: float
    gamma: tuple[float, ...]
    catch_years: int

    def slope(self, level: float) -> float:
        """Return k, or NaN at or above the ban level."""
        if level >= self.ban:
            return np.nan
        first, second = self.gamma
        return first + second * max(level - self.limit, 0.0) / (self.ban - level)

    def alpha(self, level: float) -> float:
        """Return the multiplier of recent catch, α = exp(−k (D − target)), or 0 from the ban up.

        k = γ1 + γ2 max(D − limit, 0) / (ban − D).

        Parameters
        ----------
        level
            D, the recent mean catch as a share of the largest.

        Examples
        --------
        >>> rule = Rule(0.1, 0.4, 1.0, gamma=(1.5, 3.0), catch_years=3)
        >>> [round(rule.alpha(level), 3) for level in (0.1, 0.3, 1.0)]
        [1.0, 0.741, 0.0]
        """
        if level >= self.ban:
            return 0.0
        return float(np.exp(-self.slope(level) * (level - self.target)))


@dataclass(frozen=True)
class Steps:
    max_catch_t: float
    catch_at_target_t: float
    catch_at_limit_t: float
    catch_at_ban_t: float
    level: float
    k: float
    multiplier: float
    mean_catch_t: float
    abc_t: float


def advise(catch: Floats, rule: Rule) -> Steps:
    """Return each step to the ABC."""
    largest, mean_catch = float(np.nanmax(catch)), recent_mean(catch, rule.catch_years)
    level = mean_catch / largest
    return Steps(
        max_catch_t=largest,
        catch_at_target_t=rule.target * largest,
        catch_at_limit_t=rule.limit * largest,
        catch_at_ban_t=rule.ban * largest,
        level=level,
        k=rule.slope(level),
        multiplier=rule.alpha(level),
        mean_catch_t=mean_catch,
        abc_t=rule.alpha(level) * mean_catch,
    )
