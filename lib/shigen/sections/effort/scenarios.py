"""The six scenarios and the user's alternatives, each with and without closures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.numerics.statistics import quantile_error
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.days import Calendar
from shigen.sections.effort.model.fishery import NO_RULE, STRICT_RULE, Behaviour
from shigen.sections.effort.model.simulation import Run, paired_ratio, simulate, unpaired_ratio
from shigen.sections.effort.models import AVERAGE, BEST, NO_BIOMASS, WITH_PC, DailyModels
from shigen.sections.effort.record import Record
from shigen.sections.effort.settings import Alternative

BASE, GLMS, RANDOM = "S1", "S5", "S6"
QUANTILES = {"q05": 0.05, "q50": 0.5, "q95": 0.95}
# The form of the fleets and catch parts, and the model of each of `terms.PARTS`.
_FITTED = {
    BASE: (terms.GASSM, (AVERAGE, AVERAGE, AVERAGE, AVERAGE)),
    "S2": (terms.GASSM, (BEST, BEST, BEST, BEST)),
    "S3": (terms.GASSM, (BEST, WITH_PC, WITH_PC, WITH_PC)),
    "S4": (terms.GASSM, (BEST, NO_BIOMASS, NO_BIOMASS, BEST)),
    GLMS: (terms.GLM, (BEST, BEST, BEST, BEST)),
}
_SERIES = {
    "catch": "catch_t",
    "effort": "effort",
    "biomass": "biomass_t",
    "closed_days": "closed_days",
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """Every scenario's runs with and without closures.

    Attributes
    ----------
    effects
        Quantiles of the ratio, with over without, of total catch, total effort and final biomass.
        `q05`, `q50` and `q95` pair replicates on their random numbers, and `unpaired_` at random.
    series
        Quantiles of yearly catch, effort, biomass and closed days.
    arms
        Each arm's mean closed days, and how often its catch was capped.
    """

    years: list[int]
    runs: Mapping[str, tuple[Run, Run]]

    @cached_property
    def effects(self) -> pd.DataFrame:
        rows = []
        for scenario, (managed, free) in self.runs.items():
            for quantity, values in managed.outcomes.items():
                paired = paired_ratio(values, free.outcomes[quantity])
                unpaired = _quantiles(unpaired_ratio(values, free.outcomes[quantity]))
                rows.append(
                    {"scenario": scenario, "quantity": quantity, **_quantiles(paired)}
                    | {f"unpaired_{name}": value for name, value in unpaired.items()}
                    | {"p_above_one": np.mean(paired > 1)}
                )
        return pd.DataFrame(rows)

    @cached_property
    def series(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"scenario": scenario, "arm": arm, "quantity": quantity, "year": self.years[0] + year}
            | _quantiles(values)
            for scenario, arm, run in self._each_arm
            for field, quantity in _SERIES.items()
            for year, values in enumerate(getattr(run, field).T)
        )

    @cached_property
    def arms(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "scenario": scenario,
                "arm": arm,
                "replicates": len(run.catch),
                "mean_closed_days": run.closed_days.sum(axis=1).mean(),
                "capped_years": int(run.capped.sum()),
                "capped_replicates": int(run.capped.any(axis=1).sum()),
                "capped_share": run.capped.any(axis=1).mean(),
            }
            | {f"catch_t_{k}": v for k, v in _quantiles(run.outcomes["catch"]).items()}
            for scenario, arm, run in self._each_arm
        )

    @property
    def _each_arm(self) -> list[tuple[str, str, Run]]:
        return [
            (scenario, arm, run)
            for scenario, pair in self.runs.items()
            for arm, run in zip(("with", "without"), pair, strict=True)
        ]


def compare_scenarios(record: Record, models: DailyModels) -> Comparison:
    """Simulate S1 to S6 and `effort.alternatives`, on the same random numbers in both arms."""
    settings, calendar = record.inputs.settings, record.simulated_calendar

    def run(behaviour: Behaviour, days: Calendar = calendar) -> Run:
        seed = record.inputs.stock.settings.seed
        return simulate(behaviour, days, record.population, settings.replicates, seed)

    fitted = {name: behaviour_of(models, *choice) for name, choice in _FITTED.items()}
    runs = {name: (run(b), run(b.closing_by(NO_RULE))) for name, b in fitted.items()}
    base, (managed, free) = fitted[BASE], runs[BASE]
    counts = managed.closed_days.astype(np.int64)
    runs[RANDOM] = run(replace(base.closing_by(NO_RULE), random_closures=counts)), free
    for name, rule in settings.alternatives.items():
        days = calendar
        if rule.trigger_t is not None:
            days = replace(calendar, trigger=np.full(calendar.year.size, rule.trigger_t))
        runs[name] = run(_under(rule, base, models), days), free
    return Comparison(record.inputs.years, runs)


def behaviour_of(models: DailyModels, form: str, choices: tuple[str, ...]) -> Behaviour:
    parts = {
        part: models.chosen(
            part, form if part in terms.LATENT_PARTS else terms.GLM, model
        ).estimates
        for part, model in zip(terms.PARTS, choices, strict=True)
    }
    behaviour, ever_closed = Behaviour(parts), models.designs[terms.CLOSURE].family.observed.any()
    return behaviour if ever_closed else behaviour.closing_by(NO_RULE)


def is_strict(rule: Alternative, models: DailyModels) -> bool:
    """Tell whether a rule is simulated as written: on request, or as no trigger ever mattered."""
    fitted = models.chosen(terms.CLOSURE, terms.GLM, AVERAGE).estimates
    return rule.strict or fitted.get(terms.EXCESS, 0.0) <= 0


def _under(rule: Alternative, base: Behaviour, models: DailyModels) -> Behaviour:
    if rule.closed_days == 0:
        return base.closing_by(NO_RULE)
    closing = base.closing_by(STRICT_RULE) if is_strict(rule, models) else base
    return replace(closing, closure_length=rule.closed_days)


def _quantiles(values: Floats) -> dict[str, float]:
    """Return the quantiles, then their Monte Carlo errors, from the neighbouring ranks."""
    levels = np.array(list(QUANTILES.values()))
    with np.errstate(invalid="ignore"):
        at, errors = np.quantile(values, levels), quantile_error(values, levels)
    names = [*QUANTILES, *(f"{name}_se" for name in QUANTILES)]
    return dict(zip(names, [*at, *errors], strict=True))
