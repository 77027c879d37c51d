"""The `current` key: today's fishing pressure, and the biology assumed from now on."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from shigen.stock.settings.base import Model, NonNegative, Positive, Share, Year, Years


def as_list(value: object) -> object:
    """Let one number stand for a list."""
    return [value] if isinstance(value, int | float) else value


class BiologyValues(Model):
    """Each is one number for all ages, or a list by age, in the stock's units."""

    weight: Annotated[list[Positive], BeforeValidator(as_list)] | None = Field(
        default=None, description="Weight in the stock."
    )
    catch_weight: Annotated[list[Positive], BeforeValidator(as_list)] | None = Field(
        default=None, description="Weight in the catch."
    )
    maturity: Annotated[list[Share], BeforeValidator(as_list)] | None = Field(
        default=None, description="Proportion mature."
    )
    natural_mortality: Annotated[list[Positive], BeforeValidator(as_list)] | None = Field(
        default=None, description="M, per year."
    )


class CurrentSettings(BiologyValues):
    years: Years = Field(default=Years(last=3), description="The years that current F averages.")
    f: list[NonNegative] | None = Field(
        default=None, description="Current F by age, in place of the estimated mean."
    )
    selectivity_years: Years | None = Field(
        default=None, description="Take the shape of current F from these years; keep its %SPR."
    )
    biology_years: Years | None = Field(
        default=None, description="The years that future biology averages, if not `years`."
    )


class StartSettings(Model):
    year: Year = Field(description="The numbers are those of its first day.")
    numbers: dict[int, NonNegative] = Field(
        description="By age. The first age is simulated if it is left out."
    )
