"""The last year of a long projection at constant F, which stands for equilibrium."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.forecast import kernels
from shigen.numerics.forecast.operating_model import OperatingModel, Season, mass, spawning_biomass
from shigen.numerics.forecast.policies import ConstantF, Policy
from shigen.numerics.forecast.simulation import Outcome, simulate
from shigen.numerics.per_recruit import survivorship

_COLLAPSED = 0.2  # of the spawning biomass at equilibrium
_STILL_RISING = 0.02  # over the run's last quarter


class Equilibrium:
    """Projects one operating model at any multiple of ``f``, after the years of ``lead_in``."""

    def __init__(
        self, operating_model: OperatingModel, lead_in: Sequence[Policy], f: Floats
    ) -> None:
        self.operating_model, self.lead_in, self.f = operating_model, tuple(lead_in), f
        self._means: dict[float, tuple[float, float]] = {}
        self._shortcut = (
            _Shortcut(operating_model, self.lead_in)
            if _is_plain(operating_model, len(lead_in))
            else None
        )

    def at(self, multiplier: float) -> Outcome:
        """Return the last year of every replicate."""
        policy = ConstantF(multiplier * self.f)
        if self._shortcut:
            return self._shortcut.last_year(policy)
        policies = self.lead_in + (policy,) * (self.operating_model.years - len(self.lead_in))
        return deque(simulate(self.operating_model, policies), maxlen=1)[0]

    def mean_ssb(self, multiplier: float) -> float:
        return self._mean(multiplier)[0]

    def mean_catch(self, multiplier: float) -> float:
        return self._mean(multiplier)[1]

    def drift(self, multiplier: float) -> float:
        """Return the relative change in mean spawning biomass if the run is a quarter shorter.

        Both runs end with the same deviations, so this is the start's influence, free of noise.
        """
        cut = (self.operating_model.years - len(self.lead_in)) // 4
        shorter = Equilibrium(self.operating_model.shortened(cut), self.lead_in, self.f)
        return shorter.mean_ssb(multiplier) / self.mean_ssb(multiplier) - 1

    def recovered(self, multiplier: float) -> "Equilibrium | None":
        """Return this started afresh from where `multiplier` leads, if its start matters.

        A collapsed stock may spend the whole run recovering. Its start would then decide MSY,
        which is a property of the biology alone.
        """
        start, biology = self.operating_model.start, self.operating_model.biology[-1]
        spawners = np.nansum(start.numbers * biology.weight * biology.maturity)
        ssb = self.mean_ssb(multiplier)
        if spawners > _COLLAPSED * ssb or self.drift(multiplier) > -_STILL_RISING:
            return None
        numbers = self.at(multiplier).season.numbers.mean(axis=1)
        numbers[np.isnan(start.numbers)] = np.nan
        start = replace(start, numbers=numbers, earlier_ssb=np.full(len(start.earlier_ssb), ssb))
        lead_in = [ConstantF(multiplier * self.f)] * len(self.lead_in)
        return Equilibrium(replace(self.operating_model, start=start), lead_in, self.f)

    def _mean(self, multiplier: float) -> tuple[float, float]:
        if multiplier not in self._means:
            last = self.at(multiplier)
            self._means[multiplier] = float(last.season.ssb.mean()), float(last.catch.mean())
        return self._means[multiplier]


class ExactEquilibrium(Equilibrium):
    """The means that constant recruitment leads to: SB = R SPR(F) and Y = R YPR(F).

    ``recruits`` is the mean recruitment R. Every replicate holds these means, so there is no error.
    """

    def __init__(self, operating_model: OperatingModel, f: Floats, recruits: float) -> None:
        self.operating_model, self.f, self.recruits = operating_model, f, recruits
        self._means = {}

    def at(self, multiplier: float) -> Outcome:
        biology, policy = self.operating_model.biology[-1], ConstantF(multiplier * self.f)
        unknown = np.full(self.operating_model.replicates, np.nan)
        numbers = np.outer(survivorship(biology, policy.f), np.full_like(unknown, self.recruits))
        weights = biology.weight[:, None], biology.catch_weight[:, None]
        ssb = spawning_biomass(numbers, weights[0], biology)
        return _fished(Season(0, biology, numbers, *weights, ssb, unknown), policy)

    def drift(self, multiplier: float) -> float:
        return 0.0


def _fished(season: Season, policy: ConstantF) -> Outcome:
    catch = mass(season.numbers, season.catch_weight * season.biology.caught(policy.f)[:, None])
    return Outcome(season, policy(season), catch)


def _is_plain(operating_model: OperatingModel, lead_years: int) -> bool:
    biology = operating_model.biology[-1]
    return (
        operating_model.growth is None
        and operating_model.stocked is None
        and not operating_model.given_recruits
        and (biology.first_age > 0 or biology.maturity[0] == 0)
        and all(other is biology for other in operating_model.biology[lead_years:])
    )


class _Shortcut:
    """`simulate` in one compiled loop, for an operating model in which only recruitment varies."""

    def __init__(self, operating_model: OperatingModel, lead_in: tuple[Policy, ...]) -> None:
        self.operating_model, biology = operating_model, operating_model.biology[-1]
        seasons = [
            o.season for o in simulate(operating_model, [*lead_in, ConstantF(0 * biology.weight)])
        ]
        earlier = [
            np.full(operating_model.replicates, ssb) for ssb in operating_model.start.earlier_ssb
        ]
        self.first: Season = seasons[-1]
        self.ssb = np.array([*earlier, *(s.ssb for s in seasons)][-biology.first_age - 1 :])

    def last_year(self, policy: ConstantF) -> Outcome:
        first, recruitment = self.first, self.operating_model.recruitment
        biology = first.biology
        survival = np.exp(-policy.f - biology.natural_mortality)
        numbers = np.empty_like(first.numbers)
        for source, own in recruitment.groups:
            kernels.settle(
                int(source.form),
                source.a,
                source.b,
                recruitment.factors[first.year + 1 :],
                survival,
                biology.weight * biology.maturity,
                float(survival[-1]) if biology.plus_group else 0.0,
                own.start,
                own.stop,
                first.numbers,
                self.ssb,
                numbers,
            )
        season = replace(
            first,
            year=self.operating_model.years - 1,
            numbers=numbers,
            ssb=spawning_biomass(numbers, first.weight, biology),
            previous_catch=np.full(self.operating_model.replicates, np.nan),
        )
        return _fished(season, policy)
