"""A manager who sets each catch from a two-year forecast, made with a model of their own.

The manager knows the numbers of two years ago and every F since, so the forecast differs from
the truth only in the wild recruits of last year and this one. It is therefore the true stock,
less those two cohorts, plus what the manager's model expects of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.biology import Biology
from shigen.numerics.curves import median_recruits
from shigen.numerics.forecast.carry_over import CarryOver
from shigen.numerics.forecast.deviations import Lognormal
from shigen.numerics.forecast.operating_model import OperatingModel, Season, mass
from shigen.numerics.forecast.policies import (
    ChangeLimit,
    ControlRule,
    Fishing,
    Policy,
    fishing_for_catch,
    intended_catch,
)
from shigen.numerics.forecast.recruitment import Source
from shigen.sections.mse.model import kernels
from shigen.sections.mse.model.quadrature import SpawningCohorts, recruitment_quadrature

_SMALLEST = 1e-300  # keeps the residual of a year without recruits finite
_LARGEST_SMOOTH_F = 8.0  # to here, a polynomial gives the share caught within 0.1%
_EFFORTS = (1 + np.cos(np.pi * np.arange(kernels.TERMS) / (kernels.TERMS - 0.5))) / 2
_TO_COEFFICIENTS = np.linalg.inv(np.vander(_EFFORTS) * _EFFORTS[:, None])


def without_noise(source: Source) -> Source:
    """Return the model of the shortcut, whose forecast is one deterministic run."""
    process = source.process
    return replace(source, process=Lognormal(0.0, process.rho, process.last_residual))


@dataclass(frozen=True)
class _Cohort:
    """Last year's recruits, for each replicate."""

    wild: Floats
    spawning_weight: Floats
    survival: Floats


class Manager:
    """Manages one run of the stock, believing in ``sources``. The fleet has ``selectivity``.

    ``quotas`` holds the catch that was set in each managed year. ``past_ssb`` is that of the years
    before the run, latest last: whether to borrow is decided on the spawners of two years ago.
    """

    def __init__(
        self,
        operating_model: OperatingModel,
        sources: Sequence[Source],
        selectivity: Floats,
        past_ssb: Sequence[float] = (),
    ) -> None:
        self._operating_model, self._sources, self._selectivity = (
            operating_model,
            sources,
            selectivity,
        )
        self._ssb = [
            np.full(operating_model.replicates, ssb) for ssb in operating_model.start.earlier_ssb
        ]
        self._recent_ssb = [np.full(operating_model.replicates, ssb) for ssb in past_ssb[-2:]]
        self._last = _Cohort(*np.zeros((3, operating_model.replicates)))
        self._residuals: list[list[Floats]] = [[] for _ in sources]
        self.quotas: dict[int, Floats] = {}

    def applying(self, policies: Sequence[Policy]) -> list[Policy]:
        """Return the policies as they work out when the rules among them see only a forecast."""
        return [partial(self._fishing, policy) for policy in policies]

    def _fishing(self, policy: Policy, season: Season) -> Fishing:
        self._ssb = [*self._ssb, season.ssb][-season.biology.first_age - 2 :]
        self._recent_ssb = [*self._recent_ssb, season.ssb][-3:]
        if isinstance(policy, CarryOver):
            abc = self._abc(policy.policy, season)
            abc = intended_catch(policy.policy, season) if abc is None else abc
            catch, carried = policy.account(abc, season.carried_in, self._recent_ssb[0])
            fishing = replace(self._taking(catch, season), carried_out=carried)
        else:
            abc = self._abc(policy, season)
            fishing = policy(season) if abc is None else self._taking(abc, season)
        self._remember(season, fishing)
        return fishing

    def _abc(self, policy: Policy, season: Season) -> Floats | None:
        """Return the catch that a control rule sets by forecast, or None for any other policy."""
        rule = policy.policy if isinstance(policy, ChangeLimit) else policy
        if not isinstance(rule, ControlRule):
            return None
        abc, ssb = self._forecast(rule, season)
        return (
            policy.allowed(abc, replace(season, ssb=ssb))
            if isinstance(policy, ChangeLimit)
            else abc
        )

    def _taking(self, quota: Floats, season: Season) -> Fishing:
        self.quotas[season.year] = quota
        return fishing_for_catch(season, self._selectivity, quota)

    def _is_known(self, year: int) -> bool:
        operating_model = self._operating_model
        return (
            year < 0
            or year in operating_model.given_recruits
            or (year == 0 and operating_model.start.has_recruits)
        )

    def _wild(self, season: Season) -> Floats:
        stocked = self._operating_model.stocked
        return np.maximum(season.numbers[0] - (0 if stocked is None else stocked[season.year]), 0)

    def _remember(self, season: Season, fishing: Fishing) -> None:
        biology, wild = season.biology, self._wild(season)
        mortality = fishing.effort * fishing.f[0] + biology.natural_mortality[0]
        spawning_weight = np.broadcast_to(season.weight[0] * biology.maturity[0], wild.shape)
        self._last = _Cohort(wild, spawning_weight, np.exp(-mortality))
        if (
            season.year == 0
            and self._operating_model.start.has_recruits
            and 0 not in self._operating_model.given_recruits
        ):
            return  # the model already holds this year's residual
        parents = self._ssb[-1 - biology.first_age]
        for source, seen in zip(self._sources, self._residuals, strict=True):
            median = median_recruits(source.form, source.a, source.b, parents)
            seen.append(np.log(np.maximum(wild, _SMALLEST) / np.maximum(median, _SMALLEST)))

    def _forecast(self, rule: ControlRule, season: Season) -> tuple[Floats, Floats]:
        """Return the means of catch and spawning biomass over the manager's projection."""
        biology, first_is_known = season.biology, self._is_known(season.year - 1)
        known, catchable = self._known(season)
        f, m = rule.beta * np.array(rule.f_msy), np.array(biology.catch_mortality, dtype=float)
        ramp = np.log(rule.limit / rule.ban) if rule.ban > 0 else np.inf
        polynomials = _share_polynomials(biology, f)
        total = sum(source.weight for source in self._sources)
        catch, ssb = np.zeros((2, season.ssb.size))
        for source, seen in zip(self._sources, self._residuals, strict=True):
            quadrature = recruitment_quadrature(
                source,
                seen if first_is_known else seen[:-1],
                first_is_known=first_is_known,
                spawning=_spawning_cohorts(known),
                ramp=float(ramp),
                replicates=catch.size,
            )
            smooth = quadrature.weights.size > 1 and f.max() <= _LARGEST_SMOOTH_F
            kernels.add_forecasts(
                (int(source.form), float(source.a), float(source.b)),
                known,
                np.einsum("at,ai->ti", polynomials, catchable) if smooth else catchable,
                quadrature.scales,
                quadrature.rows,
                quadrature.factors,
                quadrature.weights * source.weight / total,
                (float(rule.limit), float(rule.ban)),
                f,
                m,
                biology.baranov,
                polynomials if smooth else polynomials[:0],
                catch,
                ssb,
            )
        return np.maximum(catch, 0.0), ssb

    def _known(self, season: Season) -> tuple[Floats, Floats]:
        """Return what the kernel needs of the stock without its two unknown cohorts."""
        biology, last, lag = season.biology, self._last, season.biology.first_age
        first, second = (float(not self._is_known(season.year - ago)) for ago in (1, 0))
        spawning_weight = season.weight * biology.maturity[:, None]
        numbers = season.numbers.copy()
        numbers[0] -= second * self._wild(season)
        numbers[1] = np.maximum(numbers[1] - first * last.wild * last.survival, 0.0)
        known = np.zeros((kernels.MASS_PER_SECOND + 1, season.ssb.size))
        known[kernels.SSB] = mass(numbers, spawning_weight)
        known[kernels.SSB_PER_FIRST] = first * last.survival * spawning_weight[1]
        known[kernels.SSB_PER_SECOND] = second * spawning_weight[0]
        known[kernels.MASS_PER_FIRST] = first * last.survival * season.catch_weight[1]
        known[kernels.MASS_PER_SECOND] = second * season.catch_weight[0]
        # Spawners, latest last: the known part, then the part per unknown recruit.
        spawners: list[list[Floats]] = [[ssb] for ssb in self._ssb]
        spawners[-1] = list(known[kernels.SSB : kernels.SSB_PER_SECOND + 1])
        if first:
            spawners[-2] = [self._ssb[-2] - last.wild * last.spawning_weight, last.spawning_weight]
            known[kernels.FIRST_PARENTS :][: len(spawners[-2 - lag])] = spawners[-2 - lag]
        if second:
            known[kernels.SECOND_PARENTS :][: len(spawners[-1 - lag])] = spawners[-1 - lag]
        return known, numbers * season.catch_weight


def _spawning_cohorts(known: Floats) -> SpawningCohorts:
    if known[[kernels.SSB_PER_SECOND, kernels.SECOND_OWN], 0].any():
        return SpawningCohorts.BOTH
    through = [kernels.SSB_PER_FIRST, kernels.PARENTS_PER_FIRST, kernels.FIRST_OWN]
    return SpawningCohorts.FIRST if known[through].any() else SpawningCohorts.NEITHER


def _share_polynomials(biology: Biology, f: Floats) -> Floats:
    """Return each age's share caught as a polynomial in effort, which is exact at 0 and 1."""
    return np.ascontiguousarray((_TO_COEFFICIENTS @ biology.caught(np.outer(_EFFORTS, f))).T)
