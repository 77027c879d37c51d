"""The `vpa` key: how the cohort analysis is set up, tuned and examined."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from shigen.age_structured.settings import Retrospective, TrackingIndex, is_number
from shigen.messages import msg
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import (
    Ages,
    Model,
    NonNegative,
    Number,
    Positive,
    Replicates,
    SeriesName,
    Share,
    Year,
    Years,
)


def _ridge_weight(value: object) -> object:
    if (is_number(value) and 0 <= value <= 1) or value == "retrospective":
        return value
    raise ValueError(
        msg("`{value}` is not usable. Give a number from 0 to 1, or `retrospective`", value=value)
    )


def _with_recruits(value: object) -> object:
    if isinstance(value, ExtraYear) or (isinstance(value, dict) and value):
        return value
    raise ValueError(
        msg("the catches cannot tell that year's recruitment. Give it, like `{{recruits: 2400}}`")
    )


RidgeWeight = Annotated[float | Literal["retrospective"], BeforeValidator(_ridge_weight)]


class IndexSettings(TrackingIndex):
    of: Literal["numbers", "biomass", "ssb", "f"] = Field(description="What it tracks.")
    timing: Annotated[Number, Field(ge=-2, le=1)] = Field(
        default=0, description="When it is measured, in years from the first day."
    )
    fished: Share | None = Field(
        default=None, description="The share of the year's F taken by then; by default `timing`."
    )
    maturity: list[Share] | None = Field(default=None, description="In place of the stock's.")
    weight: NonNegative = Field(default=1, description="Its weight in the misfit.")
    q_breaks: list[Year] = Field(default=[], description="Years in which a new q starts.")

    @property
    def share_fished(self) -> float:
        return max(self.timing, 0) if self.fished is None else self.fished


class RidgeSettings(Model):
    weight: RidgeWeight = Field(alias="lambda", description="The penalty's share of the objective.")
    eta: RidgeWeight | None = Field(default=None, description="The share on `eta_ages`.")
    eta_ages: Ages | None = Field(default=None, description="By default the first age.")
    penalty: Literal["f", "f_change", "selectivity_change"] = Field(
        default="f", description="What is kept small in the last year."
    )
    exponent: Annotated[Number, Field(ge=1, le=10)] = Field(default=2, description="Its power.")
    search: Literal["linear", "logarithmic"] = Field(
        default="linear",
        description="How the values that `lambda: retrospective` tries are spaced.",
    )
    bias_of: Literal["biomass", "ssb", "recruits", "f"] = Field(
        default="ssb", description="Whose Mohn's rho chooses a weight set to `retrospective`."
    )

    @property
    def searched(self) -> bool:
        return "retrospective" in (self.weight, self.eta)


class ExtraYear(Model):
    recruits: Positive = Field(description="That year's recruitment, in the stock's unit.")


class RetrospectiveSettings(Retrospective):
    oldest_f: bool = Field(default=True, description="Count the oldest age in Mohn's rho of F.")


class VpaSettings(Model):
    terminal_f: Literal[
        "mean", "fixed_selectivity", "selectivity_update", "selectivity_of_mean_f", "all"
    ] = Field(default="mean", description="How F in the last year is set.")
    reference_years: Years = Field(
        default=Years(last=3),
        description="Years before the last whose F or selectivity it follows.",
    )
    mean_f: dict[int, Years] = Field(
        default={}, description="Ages whose last F is the mean of their own years."
    )
    selectivity: list[Positive] | None = Field(
        default=None, description="For `fixed_selectivity`; by default an untuned run's."
    )
    selectivity_scale: Literal["max", "oldest", "sum"] = Field(
        default="max", description="What a year's F is divided by to give its selectivity."
    )
    oldest_f_ratio: Positive = Field(default=1, description="F of the oldest age over the next.")
    fit: Literal["least_squares", "likelihood", "least_squares_unlogged"] = Field(
        default="least_squares", description="The measure of misfit."
    )
    indices: dict[SeriesName, IndexSettings] = Field(
        default={}, description="The rows of `data.indices` to tune to."
    )
    ridge: RidgeSettings | None = Field(default=None, description="A penalty on the last F.")
    extra_year: Annotated[ExtraYear, BeforeValidator(_with_recruits)] | None = Field(
        default=None, description="A year after the last catch."
    )
    given_recruits: dict[Year, Positive] = Field(
        default={}, description="Recent recruitments known from elsewhere."
    )
    retrospective: RetrospectiveSettings = Field(
        default=RetrospectiveSettings(), description="The retrospective analysis."
    )
    m_factors: list[Positive] = Field(
        default=[0.5, 1.5],
        max_length=VARIANTS,
        description="What M is multiplied by to test sensitivity.",
    )
    bootstrap: Literal["normal", "resample", "smoothed"] = Field(
        default="normal", description="Where the bootstrap's errors come from."
    )
    replicates: Replicates = Field(default=1000, description="The bootstrap's size.")

    @property
    def uses_reference_years(self) -> bool:
        penalises_change = self.ridge is not None and self.ridge.penalty != "f"
        return penalises_change or (self.terminal_f != "all" and self.selectivity is None)
