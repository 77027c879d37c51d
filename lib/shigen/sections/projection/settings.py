"""The `projection` key."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shigen.messages import msg
from shigen.sections.current.settings import BiologyValues, StartSettings, as_list
from shigen.sections.current.variation import Variation
from shigen.stock.settings.base import Model, NonNegative, Number, Replicates, Share, Year, Years

Beta = Annotated[Number, Field(ge=0, le=5)]
Recruits = Annotated[list[NonNegative], BeforeValidator(as_list), Field(min_length=1)]


class CatchChange(Model):
    lower: Share | None = Field(default=None, description="The least multiple of the last catch.")
    upper: Annotated[Number, Field(ge=1)] | None = Field(default=None, description="The greatest.")
    years: Years | None = Field(default=None, description="Else every year of the rule.")
    below_ban: Literal["keep_lower", "close"] = Field(
        default="keep_lower", description="Whether `lower` or the ban wins."
    )

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.lower is None and self.upper is None:
            raise ValueError(
                msg("it limits nothing. Give `lower` (like 0.9), `upper` (1.1) or both")
            )
        return self


def _rate(value: object) -> object:
    if isinstance(value, int | float) and abs(value) > 1:
        raise ValueError(
            msg(
                "{value} is no share of the catch. Write 10% as 0.1, or -0.1 to borrow it",
                value=value,
            )
        )
    return value


class CarryOverSettings(Model):
    rate: dict[Years, Annotated[Number, Field(ge=-1, le=1), BeforeValidator(_rate)]] = Field(
        min_length=1, description="By year, the share left for the next. A negative one borrows."
    )
    rate_of: Literal["available", "abc"] = Field(
        default="available", description="The ABC with what is carried in, or the ABC alone."
    )
    compound: bool = Field(default=False, description="Whether what is carried in can go on again.")


class FishingYear(Model):
    starts: int = Field(ge=2, le=12, description="Its first month.")
    years: Years = Field(default=Years(last=5), description="Whose monthly catches are averaged.")
    shares: list[Share] | None = Field(
        default=None, description="By age, the share caught from that month to December."
    )


class ProjectionSettings(Variation):
    beta: Beta = Field(default=0.8, description="The share of Fmsy at or above the limit.")
    beta_by_year: dict[Years, Beta] = Field(
        default={}, description="Years whose beta is fixed, in every row of the tables."
    )
    start: StartSettings | None = Field(default=None, description="Else the last estimated year.")
    rule_from: Year | None = Field(default=None, description="Else 2 years after the last catch.")
    managed_from: Year | None = Field(default=None, description="Management's first year.")
    goal_year: Year | None = Field(default=None, description="Else 10 years after that.")
    until: Year | None = Field(default=None, description="Else 30 years after `rule_from`.")
    catch_t: dict[Years, NonNegative] = Field(default={}, description="Given catches in tonnes.")
    recruits: dict[Years, Recruits] = Field(
        default={}, description="Given recruitments; replicates take a list's values in turn."
    )
    biology: dict[Years, BiologyValues] = Field(
        default={}, description="Years whose biology differs from that of `current`."
    )
    catch_change: CatchChange | None = Field(default=None, description="Limits on yearly change.")
    carry_over: CarryOverSettings | None = Field(default=None, description="And borrowing.")
    estimation_error: bool = Field(
        default=False, description="Also gives the chances from draws of the estimates."
    )
    fishing_year: FishingYear | None = Field(default=None, description="Restates the ABC for it.")
    replicates: Replicates = Field(default=10_000, description="The simulation's size.")
