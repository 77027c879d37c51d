"""Leaving part of a year's catch for the next (繰越), or borrowing from it (繰入)."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.forecast.operating_model import Season
from shigen.numerics.forecast.policies import Fishing, Policy, fishing_for_catch, intended_catch


class Account(NamedTuple):
    """A year's tonnes to take, and those carried on to the next. A debt is negative."""

    catch: Floats
    carried_out: Floats


@dataclass(frozen=True)
class CarryOver:
    """Moves catch between years, after ``policy`` has set the ABC. ``f`` is the selectivity.

    With the ABC A and K carried in, P = A + K is available. The catch is Y = P − rate·P, or
    P − rate·A if ``of_abc``, and never negative. P − Y is carried on; but unless it may
    ``compound``, what a positive rate carries on is A − Y, so that it lasts one year.
    Nothing is borrowed below the ``limit``, and a debt beyond the ABC is written off.
    """

    policy: Policy
    f: Floats
    rate: float
    limit: float
    of_abc: bool = False
    compound: bool = False

    def __call__(self, season: Season) -> Fishing:
        account = self.account(intended_catch(self.policy, season), season.carried_in, season.ssb)
        fishing = fishing_for_catch(season, self.f, account.catch)
        return replace(fishing, carried_out=account.carried_out)

    def account(self, abc: Floats, carried_in: Floats | float, ssb: Floats) -> Account:
        """Settle a year, in tonnes. `ssb` is the spawning biomass that the manager sees."""
        available = abc + carried_in
        rate = np.where((self.rate < 0) & (ssb < self.limit), 0.0, self.rate)
        catch = np.maximum(available - rate * (abc if self.of_abc else available), 0.0)
        left = (abc if self.rate > 0 and not self.compound else available) - catch
        return Account(*np.where(available < 0, 0.0, [catch, left]))
