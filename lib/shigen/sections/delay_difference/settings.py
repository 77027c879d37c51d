"""The `delay_difference` key: Bayesian delay-difference models."""

import re
import unicodedata
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, model_validator

from shigen.messages import msg
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import (
    FORM_LETTERS,
    Ages,
    Model,
    NonNegative,
    Number,
    Positive,
    SeriesName,
    Share,
    Year,
    Years,
)

Step = Literal["year", "month"]
# It becomes part of a stage's name.
ModelName = Annotated[str, StringConstraints(pattern=r"^\w{1,40}$")]

STEP_WORDS = {"year": "年別", "month": "月別"}


def _pair(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(msg("this is not a pair of bounds. Write it like `[0.1, 2]`"))
    return value


def _ascending(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] >= bounds[1]:
        raise ValueError(msg("the bounds enclose nothing. Give the lower one first"))
    return bounds


def _months(value: object) -> object:
    text = unicodedata.normalize("NFKC", str(value)).strip()
    match = re.fullmatch(r"(1[0-2]|0?[1-9])(?:\s*[-~〜–−]\s*(1[0-2]|0?[1-9]))?", text)
    if not match:
        raise ValueError(
            msg("`{value}` is not a run of months. Write it like `5`, `5-6` or `9-1`", value=value)
        )
    return int(match[1]), int(match[2] or match[1])


Bounds = Annotated[tuple[Positive, Positive], BeforeValidator(_pair), AfterValidator(_ascending)]


class Priors(Model):
    """The bounds of uniform priors."""

    ssb0_t: Bounds = Field(default=(1e5, 1e7), description="Unfished SSB, in tonnes.")
    depletion: Bounds = Field(default=(0.01, 0.99), description="The first SSB over SSB0.")
    steepness: Bounds = Field(default=(0.201, 1), description="Beverton-Holt's h.")
    break_point_t: Bounds = Field(default=(1e4, 1e7), description="The hockey stick's, in tonnes.")
    yearly_f: Bounds = Field(default=(0.1, 2), description="F of a yearly model.")
    monthly_f: Bounds = Field(default=(0.01, 0.5), description="The trend of F, per month.")
    sigma_r: Bounds = Field(default=(0.01, 1), description="Of log recruitment.")
    sigma_catch: Bounds = Field(default=(0.01, 1), description="Of log catch.")
    sigma_f: Bounds = Field(default=(0.01, 0.3), description="Of yearly log F's random walk.")
    sigma_trend: Bounds = Field(default=(0.01, 0.5), description="Of the monthly trend's walk.")
    sigma_season: Bounds = Field(default=(0.01, 0.5), description="Of 12 seasonal terms' sum.")
    sigma_index: Bounds = Field(default=(0.01, 2), description="Of each log index.")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.steepness[0] <= 0.2 or self.steepness[1] > 1:
            raise ValueError(msg("`steepness` is out of range. Keep it above 0.2, and at most 1"))
        if self.depletion[1] > 1:
            raise ValueError(msg("`depletion` is a share of SSB0. Keep it at most 1"))
        return self


class GrowthCurve(Model):
    """W(x) = a × (l_inf × (1 − exp(−k (x − t0))))^b, in the stock's unit of weight."""

    l_inf: Positive = Field(description="The asymptotic length.")
    k: Positive = Field(description="The growth rate, per year.")
    t0: Number = Field(description="The age at length 0.")
    a: Positive = Field(description="Weight at length 1.")
    b: Positive = Field(default=3, description="The power of length.")
    years: int = Field(default=6, ge=3, le=60, description="How much of life after recruitment.")


class GrowthConstants(Model):
    omega: NonNegative = Field(description="Weight gained in a step, in the stock's unit.")
    rho: Annotated[Number, Field(gt=0, le=1)] = Field(description="The share of weight kept.")
    w0: Positive = Field(description="Weight at recruitment, in the stock's unit.")


class GrowthSettings(Model):
    curve: GrowthCurve | None = Field(default=None, description="Fitted where none are given.")
    year: GrowthConstants | None = Field(default=None, description="For yearly models.")
    month: GrowthConstants | None = Field(default=None, description="For monthly models.")


class IndexSettings(Model):
    label: str | None = Field(default=None, min_length=1, description="Its name in documents.")
    of: Literal["biomass", "numbers", "ssb"] = Field(
        default="biomass", description="What it tracks."
    )
    ages: Ages | None = Field(default=None, description="The ages that it covers; by default all.")
    months: Annotated[tuple[int, int], BeforeValidator(_months)] | None = Field(
        default=None, description="When it is measured; by default all year."
    )
    years: Years | None = Field(default=None, description="The years to fit; by default all.")
    q_breaks: list[Year] = Field(default=[], description="Years in which a new q starts.")


class ModelSettings(Model):
    label: str | None = Field(default=None, min_length=1, description="Its name in documents.")
    step: Step = Field(description="The time step.")
    form: Literal["beverton_holt", "hockey_stick"] = Field(description="The recruitment curve.")
    sigma_r: Positive | None = Field(default=None, description="Fixes it; else it is estimated.")


class SamplerSettings(Model):
    chains: int = Field(default=4, ge=2, le=16, description="Independent chains.")
    warmup: int = Field(default=150, ge=20, le=100_000, description="Tuning steps in each.")
    draws: int = Field(default=1000, ge=20, le=100_000, description="Draws kept from each.")
    target_accept: Annotated[Number, Field(ge=0.5, lt=1)] = Field(
        default=0.9, description="Higher takes shorter steps, with fewer divergences."
    )
    retries: int = Field(default=4, ge=0, le=5, description="Further runs, if a fit misses.")


class DelayDifferenceSettings(Model):
    models: dict[ModelName, ModelSettings] = Field(
        min_length=1, max_length=VARIANTS, description="The models, by name."
    )
    growth: GrowthSettings = Field(description="A growth curve, or the constants themselves.")
    indices: dict[SeriesName, IndexSettings] = Field(
        min_length=1, description="The indices to fit."
    )
    priors: Priors = Field(default=Priors(), description="Bounds of the uniform priors.")
    years: Years | None = Field(default=None, description="The years to fit; by default all.")
    recruit_month: int = Field(default=4, ge=1, le=12, description="For monthly models.")
    natural_mortality: Positive | None = Field(default=None, description="In place of the stock's.")
    maturity: list[Share] | None = Field(default=None, description="In place of the stock's.")
    sampler: SamplerSettings = Field(default=SamplerSettings(), description="How long to sample.")

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        if len({name.casefold() for name in self.models}) < len(self.models):
            raise ValueError(msg("two models' names differ only in case. Rename one"))
        return self

    def label(self, name: str) -> str:
        """Return a model's name in documents: its label, else 年別BH and the like if unique."""

        def kind(model: ModelSettings) -> str:
            return STEP_WORDS[model.step] + FORM_LETTERS[model.form]

        own = self.models[name]
        alike = [m for m in self.models.values() if not m.label and kind(m) == kind(own)]
        return own.label or (kind(own) if len(alike) == 1 else name)
