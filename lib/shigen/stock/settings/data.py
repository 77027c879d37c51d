"""The `data` key: where a stock's inputs are."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from shigen.stock.settings.base import Model


def _biological(value: object) -> object:
    def is_number(item: object) -> bool:
        return isinstance(item, int | float) and not isinstance(item, bool)

    if isinstance(value, str) or all(map(is_number, value if isinstance(value, list) else [value])):
        return value
    raise ValueError("this is not usable. Give a number, a list of numbers by age, or a file name")


def _file_or_settings(value: object) -> object:
    return {"file": value} if isinstance(value, str) else value


Biological = Annotated[
    float | list[float] | str, Field(union_mode="smart"), BeforeValidator(_biological)
]


class HistorySource(Model):
    file: str = Field(description="The table of yearly totals.")
    columns: dict[str, str] = Field(
        default={}, description="shigen's name for a column, and the file's."
    )


class DataSettings(Model):
    catch_at_age: str | None = Field(default=None, description="Catch in numbers.")
    weight: Biological | None = Field(default=None, description="Weight in the stock.")
    catch_weight: Biological | None = Field(default=None, description="Weight in the catch.")
    maturity: Biological | None = Field(default=None, description="Proportion mature.")
    natural_mortality: Biological | None = Field(default=None, description="M, per year.")
    indices: str | None = Field(default=None, description="Abundance indices, one a row.")
    daily_catch: str | None = Field(default=None, description="The fishery, one row a day.")
    history: Annotated[HistorySource, BeforeValidator(_file_or_settings)] | None = Field(
        default=None, description="Yearly totals."
    )
    numbers_at_age: str | None = Field(default=None, description="Numbers estimated elsewhere.")
    f_at_age: str | None = Field(default=None, description="F estimated elsewhere.")
    frasyr_results: str | None = Field(default=None, description="A file written by `out.vpa`.")
    stocked: str | None = Field(default=None, description="Stocked fish by year.")
    monthly_catch: str | None = Field(default=None, description="Tonnes by year and month.")
