"""What every section's settings are built from."""

import unicodedata
from typing import Annotated

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
)

from shigen.messages import msg
from shigen.stock import limits
from shigen.stock.spans import Span


class Model(BaseModel):
    """Settings that refuse unknown keys.

    A validator's `ValueError("cause. Fix")` reaches the user under the key that it checks.
    """

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,  # a stock uses few of the sections
    )


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(msg("`{value}` is not a number. Give a number", value=str(value).lower()))
    return value


def half_width(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


Years = Span
Ages = Span
Number = Annotated[float, BeforeValidator(_not_a_switch)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Fraction = Annotated[Number, Field(gt=0, lt=1)]
Year = Annotated[int, Field(ge=1800, le=2500)]
Replicates = Annotated[int, Field(ge=2, le=limits.REPLICATES)]
# A row or column of a table, whose cells are read in half-width characters.
SeriesName = Annotated[str, AfterValidator(half_width)]
# Names that end up in file names.
Name = Annotated[str, StringConstraints(pattern=r"^\w[\w-]{0,39}$")]


# The recruitment curves' short names.
FORM_LETTERS = {"beverton_holt": "BH", "hockey_stick": "HS", "ricker": "RI"}
