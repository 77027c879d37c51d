"""The `production` key."""

from typing import Annotated, Self

from pydantic import Field, model_validator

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
    Years,
)

Fraction = Annotated[Number, Field(gt=0, le=1)]
GrowthRate = Annotated[Number, Field(ge=0.001, le=3)]


class GivenParameters(Model):
    label: str = Field(default="所与の値", min_length=1, description="What documents call them.")
    r: Positive | None = Field(default=None, description="The intrinsic rate of increase.")
    msy_t: Positive | None = Field(default=None, description="In place of r, which is 4·MSY/K.")
    k_t: Positive = Field(description="The carrying capacity in tonnes.")
    b0_t: Positive = Field(description="The first year's biomass in tonnes.")

    @model_validator(mode="after")
    def _one_growth_rate(self) -> Self:
        if (self.r is None) == (self.msy_t is None):
            raise ValueError(
                msg("the growth rate needs one definition. Give either `r` or `msy_t`")
            )
        return self

    @property
    def growth_rate(self) -> float:
        return self.r or 4 * (self.msy_t or 0) / self.k_t


class Scenario(Model):
    index: SeriesName = Field(description="A column of `data.history`, or a row of `data.indices`.")
    label: str | None = Field(default=None, description="What documents call that index.")
    given: GivenParameters | None = Field(default=None, description="Replayed beside the fit.")


class AbcSettings(Model):
    b_limit: Fraction = Field(default=0.5, description="Blimit over Bmsy.")
    f_limit: Fraction = Field(default=0.8, description="Flimit over Fmsy.")
    safety: Fraction = Field(default=0.8, description="Ftarget over Flimit.")
    next_catch_t: NonNegative | None = Field(
        default=None, description="The catch of the year between; else at the last harvest rate."
    )


class ProductionSettings(Model):
    scenarios: dict[Name, Scenario] = Field(
        min_length=1, max_length=VARIANTS, description="One fit for each index."
    )
    adopted: Name | None = Field(default=None, description="Needed with several scenarios.")
    years: Years | None = Field(default=None, description="The years fitted; else all.")
    b0_over_k: Annotated[Number, Field(gt=0, le=2)] | None = Field(
        default=None, description="Ties the first biomass to K; else it is estimated."
    )
    r_range: list[GrowthRate] = Field(
        default=[0.01, 2.0], min_length=2, max_length=2, description="The least and greatest r."
    )
    abc: AbcSettings = Field(default=AbcSettings(), description="The rule that gives the ABC.")
    replicates: Replicates = Field(default=1000, description="The bootstrap's size.")
    peels: int = Field(default=5, ge=0, le=30, description="Years of retrospective analysis.")

    @property
    def adopted_name(self) -> str:
        return self.adopted or next(iter(self.scenarios))
