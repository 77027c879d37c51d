"""Turn a recruitment model and the settings on variation into an operating model to simulate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.biology import Biology
from shigen.numerics.curves import Form, median_recruits
from shigen.numerics.forecast.deviations import Backward, Draws, Lognormal, Process, Resampled
from shigen.numerics.forecast.growth import Growth, draw_weight_noise, regress_weight
from shigen.numerics.forecast.operating_model import OperatingModel
from shigen.numerics.forecast.recruitment import Source, draw_recruitment, draw_stocked
from shigen.results.facts import Origin
from shigen.sections.current.biology import past_table
from shigen.sections.current.conditions import Conditions
from shigen.sections.current.rules import FEWEST_WEIGHT_YEARS, pair_years
from shigen.sections.current.timeline import estimated_years, given_start
from shigen.sections.current.variation import Variation


@dataclass(frozen=True, eq=False)
class Assumptions:
    """One model's future under a section's settings. `section` is named in messages."""

    conditions: Conditions
    model: str
    variation: Variation
    section: str

    def operating_model(self, biology: Sequence[Biology], replicates: int) -> OperatingModel:
        """Draw one with a year for each entry of `biology`, from the starting year."""
        start, years = self.conditions.start, len(biology)
        draws = Draws(self.conditions.stock.settings.seed, replicates)
        sources = [self._source(name, weight) for name, weight in self.weights.items()]
        stocked = np.array(self.variation.stocking.outcomes)
        return OperatingModel(
            start=start,
            biology=tuple(biology),
            recruitment=draw_recruitment(sources, draws, years, first_is_known=start.has_recruits),
            stocked=draw_stocked(stocked, draws, years) if stocked.any() else None,
            growth=self._growth(draws, years),
        )

    @property
    def constant_recruits(self) -> float:
        """The long-run mean of constant recruitment, stocked fish included."""
        sources = [self._source(name, weight) for name, weight in self.weights.items()]
        wild = sum(s.weight * s.a * s.b * np.exp(s.process.bias - s.correction) for s in sources)
        return float(wild + np.mean(self.variation.stocking.outcomes))

    @property
    def weights(self) -> dict[str, float]:
        """The models that supply this one's recruitment, and their shares of the replicates."""
        average = self.variation.model_average
        if not average or self.model != self.conditions.adopted:
            return {self.model: 1.0}
        weights = self._akaike() if None in average.values() else np.array([*average.values()])
        return dict(zip(average, (weights / weights.sum()).tolist(), strict=True))

    @property
    def label(self) -> str:
        """The model's name in documents."""
        names = list(self.weights)
        return "モデル平均" if len(names) > 1 else str(self.conditions.curves.at[names[0], "label"])

    def facts(self) -> dict[str, Any]:
        """Return the options that were really used."""
        variation, written = self.variation, Origin("stock.yaml")
        method, curves = variation.residuals.method, self.conditions.curves
        weights, stocked = self.weights, float(np.mean(variation.stocking.outcomes))
        shares = Origin(
            "recruitment/fits.csv" if None in variation.model_average.values() else "stock.yaml"
        )
        return {
            "constant": curves.at[self.model, "form"] == "constant",
            "residuals": method,
            "residual_years": [] if method == "lognormal" else self._pool(next(iter(weights)))[0],
            "block_years": variation.residuals.block_years if method == "backward" else None,
            "autocorrelated": method == "lognormal" and curves.loc[list(weights), "rho"].any(),
            "bias_correction": variation.bias_correction,
            "model_average": [
                {"model": name, "label": curves.at[name, "label"], "weight": shares(w, "percent")}
                for name, w in weights.items()
                if len(weights) > 1
            ],
            "density_dependent_weight": variation.density_dependent_weight != "none",
            "stocked": written(stocked, "numbers") if stocked else None,
        }

    def _akaike(self) -> Floats:
        names, residuals = list(self.variation.model_average), self.conditions.residuals
        fitted = residuals[residuals["used"]]
        if len({tuple(fitted.loc[fitted["model"] == name, "year"]) for name in names}) > 1:
            cause = msg(
                "the models are fitted to different years, so their AICc cannot be compared"
            )
            raise self._refusal("model_average", cause, msg("Give each model a weight"))
        aicc = self.conditions.curves.loc[names, "aicc"].to_numpy(np.float64)
        if not np.isfinite(aicc).all():
            raise self._refusal(
                "model_average", msg("a model has no AICc"), msg("Give each model a weight")
            )
        return np.exp((aicc.min() - aicc) / 2)

    def _source(self, model: str, weight: float) -> Source:
        curve = self.conditions.curves.loc[model].to_dict()
        form, a, b = Form[curve["form"].upper()], float(curve["a"]), float(curve["b"])
        return Source(form, a, b, self._process(model), weight, self.variation.bias_correction)

    def _process(self, model: str) -> Process:
        settings, curve = self.variation.residuals, self.conditions.curves.loc[model].to_dict()
        if settings.method == "resample":
            return Resampled(self._pool(model)[1])
        if settings.method == "backward":
            return Backward(self._pool(model)[1], settings.block_years)
        rho = float(np.nan_to_num(curve["rho"]))
        return Lognormal(float(curve["sd"]), rho, self._last_residual(model) if rho else 0.0)

    def _pool(self, model: str) -> tuple[list[int], Floats]:
        rows = self.conditions.residuals.query("model == @model").sort_values("year")
        if span := self.variation.residuals.years:
            rows = rows[rows["year"].isin(span.resolve(max(pair_years(self.conditions.stock))))]
        else:
            rows = rows[
                rows["used"] & (rows["regime"] == self.conditions.curves.at[model, "regime"])
            ]
        if rows.empty:
            cause = msg("model `{model}` has no residuals to draw from", model=model)
            raise self._refusal("residuals", cause, msg("Name their `years`, or use `lognormal`"))
        return rows["year"].tolist(), rows["residual"].to_numpy(np.float64)

    def _last_residual(self, model: str) -> float:
        conditions, start = self.conditions, self.conditions.start
        curve = conditions.curves.loc[model].to_dict()
        year = conditions.start_year - (not start.has_recruits)
        known = conditions.residuals.query("model == @model").set_index("year")["residual"]
        residual = curve["last_residual"]
        if np.isnan(residual):
            residual = known.get(year, np.nan)
        if np.isnan(residual) and start.has_recruits and start.numbers[0] > 0:
            biology = conditions.start_biology
            ssb = [*start.earlier_ssb, start.numbers @ (biology.weight * biology.maturity)][0]
            median = median_recruits(Form[curve["form"].upper()], curve["a"], curve["b"], ssb)
            residual = np.log(start.numbers[0] / median) if median > 0 else np.nan
        if np.isnan(residual):
            cause = msg(
                "autocorrelated recruitment continues from {year}, which has no residual", year=year
            )
            fix = msg("Give the model's parameters under `given`, with `last_residual`")
            raise InputError(Problem(f"recruitment.models.{model}", cause, fix))
        return float(residual)

    def _growth(self, draws: Draws, years: int) -> Growth | None:
        kind, conditions = self.variation.density_dependent_weight, self.conditions
        if kind == "none":
            return None
        stock, ages = conditions.stock, conditions.biology.weight.size
        past = np.array(
            [
                past_table(conditions.at_age, column, estimated_years(stock), ages)
                for column in ("numbers", "weight", "catch_weight")
            ]
        )
        numbers, weight, catch_weight = past[:, :, (past > 0).all(axis=(0, 1))]
        if numbers.shape[1] < FEWEST_WEIGHT_YEARS:
            cause = msg(
                "fewer than {fewest_weight_years} years have fish and weights at every age",
                fewest_weight_years=FEWEST_WEIGHT_YEARS,
            )
            raise self._refusal("density_dependent_weight", cause, msg("Remove this key"))
        tonnes = stock.units.to_tonnes
        return Growth(
            stock=regress_weight(numbers, weight * tonnes) if kind != "catch" else None,
            catch=regress_weight(numbers, catch_weight * tonnes) if kind != "stock" else None,
            noise=draw_weight_noise(draws, years, ages),
            first_year=0 if given_start(stock) else 1,  # estimated years have observed weights
        )

    def _refusal(self, key: str, cause: str, fix: str) -> InputError:
        return InputError(Problem(f"{self.section}.{key}", cause, fix))
