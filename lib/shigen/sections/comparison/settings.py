"""The `comparison` key: a stock's assessment models side by side."""

from pydantic import Field

from shigen.stock.settings.base import Model, Positive

# A simulated stock's true history, as columns of `data.history`.
TRUE_COLUMNS = {
    f"true_{name}": name
    for name in ("biomass_t", "mean_biomass_t", "ssb_t", "recruits", "b_ratio", "f_ratio")
}


class Truth(Model):
    msy_t: Positive = Field(description="MSY in tonnes.")
    b_ratio: Positive = Field(description="B/Bmsy in the last three years.")
    f_ratio: Positive = Field(description="F/Fmsy in the last three years.")


class ComparisonSettings(Model):
    peels: int = Field(default=5, ge=1, le=15, description="How many years to take off.")
    sensitivity: list[str] = Field(
        default=[], description="Delay-difference models to refit with `recruitment`'s sigma R."
    )
    truth: Truth | None = Field(default=None, description="Known only for a simulated stock.")
