"""The `reference_points` key."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shigen.messages import msg
from shigen.sections.current.variation import Variation
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import (
    Fraction,
    Model,
    NonNegative,
    Number,
    Positive,
    Replicates,
    Years,
)

Percent = Annotated[Number, Field(gt=0, lt=100)]
GENERATIONS = 20


class Level(Model):
    share_of_msy: Fraction | None = Field(default=None, description="Of catch, fishing harder.")
    share_of_sb0: Fraction | None = Field(default=None, description="Of the unfished biomass.")
    ssb_t: NonNegative | None = Field(default=None, description="A spawning biomass in tonnes.")
    share_of_limit: Annotated[Number, Field(ge=0, lt=1)] | None = Field(
        default=None, description="Of the limit; for the ban level only."
    )

    @model_validator(mode="after")
    def _one_definition(self) -> Self:
        if sum(value is not None for value in vars(self).values()) != 1:
            raise ValueError(
                msg(
                    "a level has one definition. Give `share_of_msy`, `share_of_sb0`, `ssb_t` or "
                    "`share_of_limit`"
                )
            )
        return self

    @property
    def definition(self) -> tuple[str, float]:
        """The key that is given, and its value."""
        return next((key, value) for key, value in vars(self).items() if value is not None)


class SprTarget(Model):
    spr_percent: Annotated[Number, Field(ge=1, lt=100)] = Field(description="In per cent, like 30.")


def _target(value: object) -> object:
    if isinstance(value, dict):
        return SprTarget.model_validate(value)
    if value not in (None, "f_max", "f_0.1") and not isinstance(value, SprTarget):
        raise ValueError(
            msg(
                "`{value}` is no proxy for Fmsy. Give `{{spr_percent: 30}}`, `f_max` or `f_0.1`, "
                "or remove this key for MSY",
                value=value,
            )
        )
    return value


def _level(value: object) -> object:
    if value == "lowest_ssb" or isinstance(value, Level):
        return value
    if isinstance(value, str) and not value.replace(".", "", 1).isdigit():
        raise ValueError(
            msg(
                "`{value}` is no level. Give `lowest_ssb`, a share of MSY, or a key like "
                "`{{share_of_sb0: 0.1}}`",
                value=value,
            )
        )
    if value == 0 and value is not False:
        return Level(ssb_t=0)
    if isinstance(value, int | float) and not 0 < value < 1:
        raise ValueError(
            msg(
                "{value} is not a share of MSY. Give a number between 0 and 1, or `{{ssb_t: "
                "{value}}}` for a biomass in tonnes",
                value=value,
            )
        )
    return Level.model_validate(value if isinstance(value, dict) else {"share_of_msy": value})


WrittenLevel = Annotated[Level | Literal["lowest_ssb"], BeforeValidator(_level)]


class AdoptedPoints(Model):
    target_t: Positive = Field(description="The target spawning biomass in tonnes.")
    limit_t: Positive = Field(description="The limit in tonnes.")
    ban_t: NonNegative = Field(description="The ban level in tonnes.")
    f_msy: list[NonNegative] = Field(description="Fmsy by age.")
    msy_t: Positive | None = Field(default=None, description="MSY in tonnes.")
    spr_percent: Percent | None = Field(
        default=None, description="%SPR at Fmsy; else worked out with the future biology."
    )
    exploitation_rate: Fraction | None = Field(default=None, description="Umsy.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.ban_t < self.limit_t <= self.target_t:
            raise ValueError(msg("the levels are out of order. Make ban_t < limit_t <= target_t"))
        return self


class ReferencePointsSettings(Variation):
    target: Annotated[SprTarget | Literal["f_max", "f_0.1"] | None, BeforeValidator(_target)] = (
        Field(
            default=None,
            description="Rule 1B's proxy for Fmsy. Else MSY, or F30%SPR without a curve.",
        )
    )
    limit: WrittenLevel = Field(
        default=Level(share_of_msy=0.6), description="The limit; a number is a share of MSY."
    )
    ban: WrittenLevel = Field(
        default=Level(share_of_msy=0.1), description="The ban level, written like `limit`."
    )
    adopted: AdoptedPoints | None = Field(
        default=None, description="Points in force, which replace the adopted model's."
    )
    selectivity: list[NonNegative] | None = Field(
        default=None, description="The shape of Fmsy by age, if not that of current F."
    )
    selectivity_years: Years | None = Field(
        default=None, description="The same, as the mean F of these years."
    )
    years_to_equilibrium: int | None = Field(
        default=None, ge=10, le=2000, description="Else 20 generations."
    )
    replicates: Replicates = Field(default=10_000, description="The simulation's size.")
    spr_percents: list[Percent] = Field(
        default=[10, 20, 30, 40, 50, 60, 70, 80, 90],
        max_length=VARIANTS,
        description="The F%SPR points to find.",
    )
    fmed_years: Years | None = Field(
        default=None, description="The years of spawning behind Fmed; else all."
    )
    ssb_trend: Literal["rising", "flat", "falling"] | None = Field(
        default=None, description="The authors' word for the last five years; else by regression."
    )
