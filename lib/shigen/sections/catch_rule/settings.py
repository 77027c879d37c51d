"""The `catch_rule` key."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from shigen.messages import msg
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import (
    Fraction,
    Model,
    Name,
    NonNegative,
    Number,
    Positive,
    SeriesName,
    Share,
    Year,
    Years,
)

Window = Annotated[int, Field(ge=1, le=50)]


def _rising(bounds: list[float]) -> list[float]:
    if bounds[0] >= bounds[1]:
        raise ValueError(
            msg("the bounds are out of order. Give the lower first, like `[0.7, 1.3]`")
        )
    return bounds


Delta = Annotated[list[NonNegative], Field(min_length=3, max_length=3)]
Grade = Literal["high", "middle", "low"]
GradeBounds = Annotated[list[Positive], Field(min_length=2, max_length=2), AfterValidator(_rising)]
Trend = Literal["rising", "flat", "falling"]

_OLD = {
    **dict.fromkeys(["grade", "grade_bounds", "trend"]),
    "catch_years": 1,
    "trend_years": 3,
    "safety": 0.8,
}
# The keys that only some rules take, with their defaults.
RULE_KEYS: dict[str, dict[str, Any]] = {
    "type2": {
        **dict.fromkeys(["index", "label", "limit", "ban", "aav", "max_change", "smoothing"]),
        **dict.fromkeys(["reference_until", "trend"]),
        "catch_years": 5,
        "target": 0.8,
        "delta": [0.5, 0.4, 0.4],
        "beta": 1.0,
        "distribution": "normal",
        "smoothing_years": 3,
        "other_levels": [],
    },
    "type3": {"catch_years": 3, "target": 0.1, "limit": None, "ban": None, "gamma": [2.0, 1.0]},
    "old2-1": {**_OLD, "index": None, "label": None, "delta": [1.0, 1.0, 0.8], "k": 1.0},
    "old2-2": {**_OLD, "delta": [1.0, 0.8, 0.6], "k": 0.5},
}
# The limit and the ban level, as multiples of the target.
_MULTIPLES = {"type2": (0.7, 0.0), "type3": (6.0, 10.0)}


class AreaSettings(Model):
    label: str | None = Field(default=None, min_length=1, description="Its name in documents.")
    catch: SeriesName = Field(description="The column of `data.history` with its catch in tonnes.")
    index_label: str | None = Field(default=None, description="What documents call its index.")
    # Each of these replaces the section's own.
    index: SeriesName | None = Field(default=None, description="Its abundance index.")
    years: Years | None = Field(default=None, description="The years used.")
    catch_years: Window | None = Field(default=None, description="Years in the mean catch.")
    delta: Delta | None = Field(default=None, description="Its δ.")
    grade: Grade | None = Field(default=None, description="The authors' grade.")
    grade_bounds: GradeBounds | None = Field(default=None, description="Its bounds of 中位.")
    trend: Trend | None = Field(default=None, description="The authors' 動向.")


class CatchRuleSettings(Model):
    rule: Literal["type2", "type3", "old2-1", "old2-2"] = Field(description="Which rule.")
    years: Years | None = Field(default=None, description="The years used; else all.")
    catch_years: Window | None = Field(default=None, description="Years in the mean catch.")
    skip_missing_catch: bool = Field(default=False, description="Accept gaps in the catch.")
    lag: Literal[1, 2] = Field(default=2, description="Years from the last data to the ABC.")
    term: Literal["ABC", "算定漁獲量", "予測値"] = Field(
        default="ABC", description="What documents call the result."
    )
    index: SeriesName | None = Field(
        default=None, description="A column of `data.history`, or a row of `data.indices`."
    )
    label: str | None = Field(default=None, description="What documents call that index.")
    areas: dict[Name, AreaSettings] | None = Field(
        default=None, min_length=1, max_length=VARIANTS, description="One rule an area, summed."
    )
    round_to_t: Positive | None = Field(default=None, description="Rounds the ABC, half up.")

    target: Fraction | None = Field(default=None, description="The target level.")
    limit: Fraction | None = Field(default=None, description="The limit level.")
    ban: Share | None = Field(default=None, description="The level that closes the fishery.")
    delta: Delta | None = Field(default=None, description="δ1-δ3, or δ at high, middle, low.")
    gamma: list[NonNegative] | None = Field(
        default=None, min_length=2, max_length=2, description="γ1 and γ2 of type 3."
    )
    beta: Positive | None = Field(default=None, description="Scales the ABC.")
    aav: NonNegative | None = Field(default=None, description="Replaces the index's own AAV.")
    max_change: Fraction | None = Field(default=None, description="From the last catch.")
    reference_until: Year | None = Field(default=None, description="Ends a fixed reference period.")
    distribution: Literal["normal", "empirical", "range"] | None = Field(
        default=None, description="How an index value becomes a level."
    )
    smoothing: Literal["latest", "series"] | None = Field(
        default=None, description="Average the latest values, or the whole series."
    )
    smoothing_years: Annotated[Window, Field(ge=2)] | None = Field(
        default=None, description="Years in that average."
    )
    other_levels: list[Share] | None = Field(
        default=None, description="Levels at which to report the multiplier too."
    )

    grade: Grade | None = Field(default=None, description="The authors' 高位, 中位 or 低位.")
    grade_bounds: GradeBounds | None = Field(
        default=None, description="中位, in multiples of the mean; else thirds of the range."
    )
    trend: Trend | None = Field(default=None, description="The authors' 動向; else from the data.")
    k: NonNegative | None = Field(default=None, description="The weight of the trend.")
    trend_years: Annotated[Window, Field(ge=2)] | None = Field(
        default=None, description="Years in the trend."
    )
    safety: Annotated[Number, Field(gt=0, le=1)] | None = Field(
        default=None, description="ABCtarget over ABClimit."
    )

    def option(self, key: str) -> Any:
        """Return a key's value, or else the rule's default."""
        given = getattr(self, key)
        return RULE_KEYS[self.rule].get(key) if given is None else given

    def in_area(self, name: str) -> "CatchRuleSettings":
        """Return one area's rule. Only the sum of the areas is rounded."""
        area = (self.areas or {})[name]
        shared = vars(area).keys() & vars(self).keys() - {"label"}
        own = {key: value for key in shared if (value := getattr(area, key)) is not None}
        label = area.index_label or (None if area.index else self.label)
        return self.model_copy(update={**own, "label": label, "areas": None, "round_to_t": None})

    @property
    def is_old(self) -> bool:
        return self.rule not in _MULTIPLES

    @property
    def levels(self) -> dict[str, float]:
        """The target, limit and ban level of type 2 or 3."""
        target = self.option("target")
        limit, ban = (round(target * multiple, 12) for multiple in _MULTIPLES[self.rule])
        return {
            "target": target,
            "limit": limit if self.limit is None else self.limit,
            "ban": ban if self.ban is None else self.ban,
        }
