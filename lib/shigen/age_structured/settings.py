"""The keys that mean the same in every age-structured model."""

from typing import Annotated, Literal, TypeGuard

from pydantic import BeforeValidator, Field

from shigen.messages import msg
from shigen.stock.settings.base import Ages, Model, Share, Years


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _exponent(value: object) -> object:
    if value == "estimate" or (is_number(value) and value > 0):
        return value
    raise ValueError(
        msg("`{value}` is not an exponent. Give a number above 0, or `estimate`", value=value)
    )


def _from_the_start(value: object) -> object:
    return {0: value} if isinstance(value, list) else value


class TrackingIndex(Model):
    label: str | None = Field(default=None, description="Its name in documents.")
    of: str = Field(description="What it tracks.")
    ages: Ages | None = Field(default=None, description="The ages that it covers; by default all.")
    years: Years | None = Field(default=None, description="The years to fit; by default all.")
    selected: bool = Field(default=False, description="Weight ages by the fishery's selectivity.")
    catch_share: Annotated[dict[int, list[Share]], BeforeValidator(_from_the_start)] | None = Field(
        default=None, description="Its fleet's share of the catch by age, from each year on."
    )
    exponent: Annotated[float | Literal["estimate"], BeforeValidator(_exponent)] = Field(
        default=1.0, description="b in I = q X^b."
    )
    sigma_group: str | None = Field(default=None, description="Indices of a group share a sigma.")
    ended: bool | None = Field(
        default=None, description="Whether it has ended, rather than come late; else judged."
    )


class Retrospective(Model):
    peels: int = Field(default=5, ge=0, le=30, description="How many years to take off.")
    hold_exponents: bool = Field(default=True, description="Keep each b at the full run's value.")
