"""Each recruitment model's target, limit, ban level and SB0, and its yield curve."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from shigen.numerics.biology import Biology
from shigen.numerics.forecast.policies import ConstantF
from shigen.numerics.forecast.summaries import side_by_side
from shigen.numerics.per_recruit import f_at_spr_percent, generation_time, spr_percent
from shigen.sections.current.assumptions import Assumptions
from shigen.sections.current.conditions import Conditions
from shigen.sections.reference_points.definitions import Definition, definitions, is_constant
from shigen.sections.reference_points.model import msy
from shigen.sections.reference_points.model.equilibrium import Equilibrium, ExactEquilibrium
from shigen.sections.reference_points.per_recruit import (
    base_f,
    own_settings,
    proxy_multiplier,
    years_to_equilibrium,
)

POINT_COLUMNS = [
    *("model", "point", "ssb_t", "catch_t", "spr_percent", "exploitation_rate", "f_multiplier"),
    *("ssb_se_t", "catch_se_t", "f_multiplier_se", "biomass_t", "catch_cv", "reached", "drift"),
]
_CURVE_COLUMNS = ["model", "multiplier", "ssb_t", "age", "catch_t", "catchable_t"]


@dataclass(frozen=True, eq=False)
class Estimates:
    """What the simulations found for every model.

    Attributes
    ----------
    points
        A row per model and point. `reached` is false where no constant F leads to the point.
    f_msy
        Fmsy by model and age.
    yield_curve
        Mean catch by age at equilibrium, for multiples of Fmsy's selectivity.
    run
        One row: the generation time, the years simulated and the replicates.
    """

    points: pd.DataFrame
    f_msy: pd.DataFrame
    yield_curve: pd.DataFrame
    run: pd.DataFrame


def assumptions(conditions: Conditions, model: str) -> Assumptions:
    return Assumptions(conditions, model, own_settings(conditions), "reference_points")


def is_simulated(conditions: Conditions) -> bool:
    """Tell whether any model's points need a simulation. Those of constant recruitment do not."""
    return not all(is_constant(conditions.stock, model) for model in conditions.models)


def estimate_points(conditions: Conditions) -> Estimates:
    """Project each model at constant F to equilibrium, on the same random numbers throughout."""
    points, f_msy, curves = [], [], []
    for model in conditions.models:
        search = _Search(conditions, model)
        points += [{"model": model, "point": name, **row} for name, row in search.rows().items()]
        f_msy += [{"model": model, "age": a, "f": f} for a, f in search.f_msy().items()]
        curves += [{"model": model, **row} for row in search.yield_curve()]
    run = {
        "generation_time": generation_time(conditions.biology),
        "years": years_to_equilibrium(conditions),
        "replicates": own_settings(conditions).replicates,
    }
    return Estimates(
        pd.DataFrame(points, columns=POINT_COLUMNS),
        pd.DataFrame(f_msy),
        pd.DataFrame(curves, columns=_CURVE_COLUMNS),
        pd.DataFrame([run]),
    )


def _equilibrium(conditions: Conditions, model: str) -> Equilibrium:
    own, f = assumptions(conditions, model), base_f(conditions)
    if is_constant(conditions.stock, model):
        operating_model = own.operating_model([conditions.biology] * 2, replicates=2)
        return ExactEquilibrium(operating_model, f, own.constant_recruits)
    biology = [conditions.start_biology, *[conditions.biology] * years_to_equilibrium(conditions)]
    operating_model = own.operating_model(biology, own_settings(conditions).replicates)
    # Two years lead in whatever `projection` says, so that editing it moves nothing here.
    first_f = conditions.current_f if conditions.start_f is None else conditions.start_f
    return Equilibrium(operating_model, [ConstantF(first_f), ConstantF(conditions.current_f)], f)


class _Search:
    def __init__(self, conditions: Conditions, model: str) -> None:
        self.conditions, self.defined = conditions, definitions(conditions.stock, model)
        self.equilibrium = _equilibrium(conditions, model)
        self.target = self._target()
        if self.target and (recovered := self.equilibrium.recovered(self.target.multiplier)):
            self.equilibrium = recovered
            self.target = self._target()
        self.unfished = msy.unfished(self.equilibrium)
        self.limit = self._find(self.defined.limit)
        # Rule 1B gives a ban level as a biomass alone.
        self.ban = None if self.defined.proxy else self._find(self.defined.ban)

    def rows(self) -> dict[str, dict[str, Any]]:
        return {
            "target": self._row(self.target, with_drift=True),
            "limit": self._row(self.limit) | self._stated(self.defined.limit),
            "ban": self._row(self.ban) | self._stated(self.defined.ban),
            "unfished": self._row(self.unfished, with_drift=True),
        }

    def f_msy(self) -> dict[int, float]:
        f = (self.target.multiplier if self.target else np.nan) * self.equilibrium.f
        return dict(zip(self.conditions.biology.ages.tolist(), f.tolist(), strict=True))

    def yield_curve(self) -> list[dict[str, Any]]:
        found = [point.multiplier for point in (self.target, self.limit, self.ban) if point]
        if self.defined.proxy and found:  # no F marks its ban level, so the curve would end early
            found.append(3 * max(found))
        multipliers = msy.curve_multipliers(self.equilibrium, found or [1.0])
        return [row for rows in side_by_side(self._curve_rows, multipliers) for row in rows]

    def _curve_rows(self, multiplier: float) -> list[dict[str, Any]]:
        season = self.equilibrium.at(multiplier).season
        catchable = (season.numbers * season.catch_weight).mean(axis=1)
        catch = catchable * season.biology.caught(multiplier * self.equilibrium.f)
        shared = {"multiplier": multiplier, "ssb_t": season.ssb.mean()}
        return [
            {**shared, "age": age, "catch_t": catch[i], "catchable_t": catchable[i]}
            for i, age in enumerate(season.biology.ages)
        ]

    def _target(self) -> msy.Point | None:
        if self.defined.proxy is None:
            return msy.maximum_yield(self.equilibrium)
        multiplier = proxy_multiplier(
            self.defined.proxy, self.conditions.biology, self.equilibrium.f
        )
        return msy.at_multiplier(self.equilibrium, multiplier) if multiplier else None

    def _find(self, level: Definition) -> msy.Point | None:
        kind, value = level
        if kind == "share_of_msy":
            return self.target and msy.at_share_of_msy(self.equilibrium, self.target, value)
        if kind == "share_of_sb0":
            return msy.at_ssb(self.equilibrium, value * self.unfished.outcome.season.ssb)
        return msy.at_ssb(self.equilibrium, self._stated(level)["ssb_t"])

    def _stated(self, level: Definition) -> dict[str, float]:
        """A level defined as a biomass has its value whether or not some F leads to it."""
        kind, value = level
        if kind == "share_of_msy":
            return {}
        ssb, error = 1.0, 0.0
        if kind == "share_of_sb0":
            ssb, error = self.unfished.ssb, self.unfished.ssb_se
        elif kind == "lowest_ssb":
            past = self.conditions.history["ssb_t"]
            ssb = past[past > 0].min()
        elif kind == "share_of_limit":
            limit = self._row(self.limit) | self._stated(self.defined.limit)
            ssb, error = limit.get("ssb_t", np.nan), limit.get("ssb_se_t", np.nan)
        return {"ssb_t": value * ssb, "ssb_se_t": value * error}

    def _row(self, point: msy.Point | None, *, with_drift: bool = False) -> dict[str, Any]:
        if point is None:
            return {"reached": False}
        season, catch = point.outcome.season, point.outcome.catch
        ratio = self._ratio_to_current_f(point.multiplier)
        step = 1e-3 * point.multiplier
        slope = (self._ratio_to_current_f(point.multiplier + step) - ratio) / step if step else 0.0
        varies = point.catch and not isinstance(self.equilibrium, ExactEquilibrium)
        return {
            "ssb_t": point.ssb,
            "catch_t": point.catch,
            "spr_percent": spr_percent(self._biology(), point.multiplier * self.equilibrium.f),
            "exploitation_rate": point.catch / season.catchable_biomass.mean(),
            "f_multiplier": ratio,
            "ssb_se_t": point.ssb_se,
            "catch_se_t": point.catch_se,
            "f_multiplier_se": point.multiplier_se * slope,
            "biomass_t": season.biomass.mean(),
            "catch_cv": catch.std(ddof=1) / point.catch if varies else np.nan,
            "reached": True,
            "drift": self.equilibrium.drift(point.multiplier) if with_drift else np.nan,
        }

    def _biology(self) -> Biology:
        """The biology behind %SPR has the mean weights at MSY, should they depend on density."""
        season = (self.target or self.unfished).outcome.season
        return replace(season.biology, weight=season.weight.mean(axis=1))

    def _ratio_to_current_f(self, multiplier: float) -> float:
        """Return the multiple of current F that has the same %SPR."""
        f, current = self.equilibrium.f, self.conditions.current_f
        if multiplier == 0 or f is current:
            return multiplier
        percent = spr_percent(self._biology(), multiplier * f)
        return f_at_spr_percent(self._biology(), current, percent) or np.nan
