"""The ABC rule of 平成18年度 for a stock with a production model."""

from dataclasses import dataclass

from shigen.sections.production.model.schaefer import Fit


@dataclass(frozen=True)
class OldRule:
    """Blimit/Bmsy, Flimit/Fmsy and Ftarget/Flimit, and the next year's catch if it is known."""

    b_limit: float
    f_limit: float
    safety: float
    next_catch: float | None = None


@dataclass(frozen=True)
class Advice:
    """Each step to the ABC, which is for two years after the last catch."""

    b_limit: float
    next_biomass: float
    next_catch: float
    biomass: float
    cut: float
    f_limit: float
    f_target: float
    abc: float
    abc_target: float


def advise(fit: Fit, rule: OldRule) -> Advice:
    """Fish the year between at the last harvest rate, then apply Flimit, cut below Blimit."""
    curve, next_biomass = fit.curve, float(fit.biomass[-1])
    status_quo = float(fit.harvest_rate[-2]) * next_biomass
    next_catch = status_quo if rule.next_catch is None else rule.next_catch
    biomass = max(curve.step(next_biomass, next_catch), 0.0)
    b_limit = rule.b_limit * curve.b_msy
    cut = min(biomass / b_limit, 1.0)
    f_limit = cut * rule.f_limit * curve.f_msy
    f_target = rule.safety * f_limit
    return Advice(
        b_limit=b_limit,
        next_biomass=next_biomass,
        next_catch=next_catch,
        biomass=biomass,
        cut=cut,
        f_limit=f_limit,
        f_target=f_target,
        abc=f_limit * biomass,
        abc_target=f_target * biomass,
    )
