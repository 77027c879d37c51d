"""The `mse` key."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from shigen.messages import msg
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import Model, NonNegative, Replicates, Share


def _two_ascending(values: list[float]) -> list[float]:
    if len(values) != 2 or values[0] > values[1]:
        raise ValueError(
            msg("it takes two thresholds, the smaller first. Write it like `[0.1, 0.2]`")
        )
    return values


Thresholds = Annotated[list[Share], AfterValidator(_two_ascending)]


class Pair(Model):
    truth: str = Field(description="The recruitment model that the stock follows.")
    assumed: str = Field(description="The one that the manager believes.")


class RankSettings(Model):
    target: Thresholds = Field(
        default=[0.5, 0.6], description="On the chance of the target in the goal year."
    )
    risk: Thresholds = Field(
        default=[0.1, 0.2], description="On the risk of falling below the limit."
    )


class MseSettings(Model):
    pairs: list[Pair] = Field(
        default=[], max_length=VARIANTS, description="With none, rules alone are compared."
    )
    forecast: Literal["mean", "deterministic"] = Field(
        default="mean", description="The manager's mean catch, or one run without noise."
    )
    constant_catch_t: NonNegative | None = Field(
        default=None, description="Of the constant-catch rule. Else the last known catch."
    )
    rank: RankSettings = Field(default=RankSettings(), description="How rules are ranked.")
    replicates: Replicates = Field(default=10_000, description="The simulation's size.")
