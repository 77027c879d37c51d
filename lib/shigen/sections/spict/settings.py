"""The `spict` key."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shigen.messages import msg
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import (
    Model,
    Name,
    NonNegative,
    Number,
    Positive,
    Replicates,
    SeriesName,
    Share,
    Years,
)


class Lognormal(Model):
    median: Positive = Field(description="The prior's median, which reports call its mean.")
    sd_log: Positive = Field(description="The standard deviation of its logarithm.")


def _prior_or_none(value: object) -> object:
    if value is None or isinstance(value, dict | Lognormal):
        return value
    if value != "none":
        raise ValueError(
            msg("this is no prior. Give `none`, or one like `{{median: 2, sd_log: 1}}`")
        )
    return None


Prior = Annotated[
    Lognormal | None,
    BeforeValidator(_prior_or_none, json_schema_input_type=Lognormal | Literal["none"] | None),
]
Steps = Annotated[int, Field(ge=1, le=32)]
Kind = Literal["stochastic", "deterministic"]
Beta = Annotated[Number, Field(ge=0, le=2)]
_AROUND_ONE = Lognormal(median=1, sd_log=2)


class Priors(Model):
    n: Prior = Field(default=Lognormal(median=2, sd_log=2), description="The shape.")
    r: Prior = Field(default=None, description="The intrinsic rate of increase.")
    k_t: Prior = Field(default=None, description="The carrying capacity in tonnes.")
    m_t: Prior = Field(default=None, description="The deterministic MSY in tonnes.")
    bkfrac: Prior = Field(default=None, description="The first biomass over K.")
    q: dict[SeriesName, Prior] = Field(default={}, description="Catchability, by index.")
    sigma_biomass: Prior = Field(default=None, description="The process error of ln B.")
    sigma_f: Prior = Field(default=None, description="The yearly step of ln F.")
    sigma_catch: Prior = Field(default=None, description="The error of ln catch.")
    sigma_index: dict[SeriesName, Prior] = Field(default={}, description="That of each index.")
    alpha: Prior = Field(default=_AROUND_ONE, description="Each sigma_index over sigma_biomass.")
    beta: Prior = Field(default=_AROUND_ONE, description="sigma_catch over sigma_f.")


class Fixed(Model):
    n: Positive | None = Field(default=None, description="2 is Schaefer's model, and 1 Fox's.")
    k_t: Positive | None = Field(default=None, description="The carrying capacity in tonnes.")
    m_t: Positive | None = Field(default=None, description="The deterministic MSY in tonnes.")
    q: dict[SeriesName, Positive] = Field(default={}, description="Catchability, by index.")
    sigma_biomass: Positive | None = Field(default=None, description="The process error of ln B.")
    sigma_f: Positive | None = Field(default=None, description="The yearly step of ln F.")
    sigma_catch: Positive | None = Field(default=None, description="The error of ln catch.")
    sigma_index: dict[SeriesName, Positive] = Field(default={}, description="That of each index.")


class Index(Model):
    label: str | None = Field(default=None, description="What documents call it.")
    timing: Annotated[Number, Field(ge=0, lt=1)] = Field(
        default=0.0, description="When it is observed, as a fraction of the year."
    )
    multiply_by: Positive = Field(default=1.0, description="Brings it to the unit of q's prior.")
    same_q_as: SeriesName | None = Field(default=None, description="An index whose q it shares.")
    same_sigma_as: SeriesName | None = Field(default=None, description="Likewise for its error.")


def _by_name(value: object) -> object:
    """Let a list of names, or a name without settings, stand for the defaults."""
    if isinstance(value, list) and all(isinstance(name, str | int) for name in value):
        return {name: {} for name in value}
    if isinstance(value, dict):
        return {name: {} if own is None else own for name, own in value.items()}
    return value


class Variant(Model):
    label: str | None = Field(default=None, description="What documents call it; else its name.")
    indices: list[SeriesName] | None = Field(
        default=None, min_length=1, description="The indices that it fits; else all."
    )
    priors: Priors = Field(default=Priors(), description="Laid over those of every model.")
    fixed: Fixed = Field(default=Fixed(), description="Laid over those of every model.")
    steps_per_year: Steps | None = Field(default=None, description="Else that of every model.")
    stabilise: bool | None = Field(default=None, description="Else that of every model.")
    reference_points: Kind | None = Field(default=None, description="Else that of every model.")


class Level(Model):
    share_of_msy: Share | None = Field(default=None, description="Where production is this share.")
    share_of_bmsy: Share | None = Field(default=None, description="A share of Bmsy.")
    biomass_t: NonNegative | None = Field(default=None, description="A biomass in tonnes.")

    @model_validator(mode="after")
    def _one_definition(self) -> Self:
        if sum(value is not None for value in vars(self).values()) != 1:
            raise ValueError(
                msg(
                    "a level has one definition. Give `share_of_msy`, `share_of_bmsy` or "
                    "`biomass_t`"
                )
            )
        return self

    @property
    def definition(self) -> tuple[str, float]:
        """The key that is given, and its value."""
        return next((key, value) for key, value in vars(self).items() if value is not None)


class Projection(Model):
    beta: Beta = Field(default=0.8, description="The share of Fmsy at or above the limit.")
    limit: Level = Field(default=Level(share_of_msy=0.6), description="Below it, F is cut.")
    ban: Level = Field(default=Level(share_of_msy=0.1), description="Below it, F is 0.")
    points: Literal["own", "pooled"] = Field(
        default="own", description="The rule uses each draw's reference points, or their medians."
    )
    statistic: Literal["mean", "median"] = Field(
        default="mean", description="Of the draws, for the ABC and the tables by beta."
    )
    dynamics: Literal["model", "difference"] = Field(
        default="model", description="The fitted equation, or B + production − catch."
    )
    horizon: int = Field(default=10, ge=1, le=50, description="Years projected after the ABC's.")
    replicates: Replicates = Field(default=10_000, description="Draws from all models together.")


class SpictSettings(Model):
    indices: Annotated[
        dict[SeriesName, Index],
        BeforeValidator(_by_name, json_schema_input_type=dict[str, Index | None] | list[str]),
    ] = Field(min_length=1, description="Columns of `data.history`, or rows of `data.indices`.")
    years: Years | None = Field(default=None, description="The years fitted; else all.")
    zeros: Literal["refuse", "missing"] = Field(
        default="refuse", description="What a catch or an index of 0 means."
    )
    steps_per_year: Steps = Field(default=16, description="Japanese assessments use 1.")
    priors: Priors = Field(default=Priors(), description="For every model. `none` lifts one.")
    fixed: Fixed = Field(default=Fixed(), description="Parameters that are not estimated.")
    stabilise: bool = Field(default=True, description="Adds very wide priors where there are none.")
    reference_points: Kind = Field(default="stochastic", description="Those of the status.")
    models: Annotated[
        dict[Name, Variant],
        BeforeValidator(_by_name, json_schema_input_type=dict[str, Variant | None] | list[str]),
    ] = Field(
        default={"base": Variant()},
        min_length=1,
        max_length=VARIANTS,
        description="One fit each. They count equally.",
    )
    restarts: int = Field(default=10, ge=0, le=200, description="Fits from random starts.")
    peels: int = Field(default=5, ge=0, le=30, description="Years of retrospective and hindcast.")
    projection: Projection | None = Field(
        default=None, description="The type-1 rule. `advice: spict` turns it on too."
    )
