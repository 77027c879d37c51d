"""The `sam` key: how the state-space catch-at-age model is set up and examined."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from shigen.age_structured.settings import Retrospective, TrackingIndex, is_number
from shigen.messages import msg
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import Model, Positive, SeriesName, Year


def _sd(value: object) -> object:
    for one in value if isinstance(value, list) else [value]:
        if one != "estimate" and not (is_number(one) and one > 0):
            cause = msg("`{value}` is not usable. Give a number above 0, or `estimate`", value=one)
            raise ValueError(cause)
    return value


Sd = float | Literal["estimate"]
Recruitment = Literal[
    "random_walk",
    "beverton_holt",
    "ricker",
    "hockey_stick",
    "mesnil",
    "bent_hockey_stick",
    "constant",
    "proportional",
]


class IndexSettings(TrackingIndex):
    of: Literal["numbers", "biomass", "ssb"] = Field(description="What it tracks.")
    exponent_group: str | None = Field(
        default=None, description="Indices of a group share an estimated b."
    )


class SigmaGroups(Model):
    catch: list[str] | None = Field(default=None, description="By default one for all ages.")
    f: list[str] | None = Field(default=None, description="By default one for all ages.")
    numbers: list[str] | None = Field(
        default=None, description="By default one for the recruits, and one for the rest."
    )


class SamSettings(Model):
    indices: dict[SeriesName, IndexSettings] = Field(
        default={}, description="The indices to fit, by name."
    )
    extra_year: bool = Field(default=False, description="Estimate a year after the last catch.")
    recruitment: Recruitment = Field(
        default="beverton_holt", description="What the model expects each year's recruits to be."
    )
    recruitment_autocorrelation: bool = Field(
        default=False, description="Estimate the autocorrelation of the deviations from a curve."
    )
    smoothing_t: Positive | None = Field(
        default=None, description="γ of `mesnil`; by default a tenth of the mean catch."
    )
    break_point_range_t: Annotated[list[Positive], Field(min_length=2, max_length=2)] | None = (
        Field(default=None, description="The lowest and highest break point of a hockey stick.")
    )
    recruitment_sd: Annotated[Sd, BeforeValidator(_sd)] = Field(
        default="estimate", description="The standard deviation of ln recruits."
    )
    survival_sd: Annotated[Sd | list[Sd], BeforeValidator(_sd)] = Field(
        default=0.01, description="That of ln numbers at the older ages: one value, or one each."
    )
    f_correlation: Literal["independent", "full", "common", "by_distance"] = Field(
        default="common", description="How the ages' yearly changes in F go together."
    )
    f_breaks: list[Year] = Field(
        default=[], description="Years whose F is free of the year before, as management changed."
    )
    oldest_f_ratio: Positive = Field(default=1, description="F of the oldest age over the next.")
    selectivity_scale: Literal["max", "mean", "oldest"] = Field(
        default="max", description="What a year's F is divided by, for an index that is selected."
    )
    sigma_groups: SigmaGroups = Field(
        default=SigmaGroups(), description="A name for each age. Those of a name share a sigma."
    )
    bias_correction: bool = Field(
        default=False, description="Report the means of N and F, and not their likeliest values."
    )
    restarts: int = Field(default=4, ge=0, le=100, description="Other starting values to try.")
    start: int = Field(default=1, ge=1, le=101, description="Which of the starts to adopt.")
    retrospective: Retrospective = Field(
        default=Retrospective(), description="The retrospective analysis."
    )
    m_factors: list[Positive] = Field(
        default=[0.5, 1.5],
        max_length=VARIANTS,
        description="What M is multiplied by to test sensitivity.",
    )
