"""The `effort` key: the evaluation of a closure rule from daily catches."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shigen.messages import msg
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import Model, Name, Positive, Replicates, Years

SCENARIOS = ("S1", "S2", "S3", "S4", "S5", "S6")
_EVERY_YEAR = "1800-2500"


def _in_every_year(value: object) -> object:
    return value if isinstance(value, dict) else {_EVERY_YEAR: value}


class Alternative(Model):
    label: str | None = Field(default=None, description="Its name in documents.")
    trigger_t: Positive | None = Field(default=None, description="In place of the table's.")
    closed_days: int = Field(default=1, ge=0, le=365, description="How long a closure lasts.")
    strict: bool = Field(
        default=False, description="Close after every catch above the trigger, and only then."
    )

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.model_fields_set - {"label"}:
            raise ValueError(msg("it changes nothing. Give `trigger_t`, `closed_days` or `strict`"))
        return self


class EffortSettings(Model):
    years: Years | None = Field(
        default=None, description="The years to simulate; by default the table's whole years."
    )
    licensed_fleets: Annotated[
        dict[Years, Annotated[int, Field(ge=2, le=100_000)]], BeforeValidator(_in_every_year)
    ] = Field(default={}, description="One number, or by year; by default each year's most out.")
    other_biomass_t: dict[Years, Positive] = Field(
        default={}, description="By year, another stock that draws the same fleets out."
    )
    final_recruits: Positive | None = Field(
        default=None, description="Recruitment in the year after `years`, if none is estimated."
    )
    leave_out: list[Literal["chiom", "MON", "pF", "ppC"]] = Field(
        default=[], description="Covariates that no candidate model may use."
    )
    alternatives: dict[Name, Alternative] = Field(
        default={}, max_length=VARIANTS, description="Other closure rules to simulate."
    )
    replicates: Replicates = Field(default=1000, description="Of each scenario's two arms.")
