"""The `data` key: where a stock's inputs are."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from shigen.messages import msg
from shigen.stock.settings.base import Model, SeriesName, Year, half_width
from shigen.stock.tables.unit_words import unit_of

_RANGE = re.compile(r"([A-Z]{1,3})?([1-9]\d{0,6})?:([A-Z]{1,3})?([1-9]\d{0,6})?")
_ALL = range(1, 10**8)
_WITH_COLUMNS = ("history", "indices", "stocked", "past_assessments")
_WITH_OLDEST_AGE = ("catch_at_age", "f_at_age", "numbers_at_age", "frasyr_results")


def cell_bounds(written: str) -> tuple[range, range]:
    """Return the rows and columns of a range, counted from 1, or raise ValueError.

    >>> cell_bounds("B4:AA10")
    (range(4, 11), range(2, 28))
    """
    match = _RANGE.fullmatch(half_width(written).upper().replace("$", ""))
    left, top, right, bottom = match.groups() if match else (None,) * 4
    if not (left or top) or bool(left) != bool(right) or bool(top) != bool(bottom):
        raise ValueError(
            msg(
                "`{written}` is not a range. Write it like `A4:AW10`, `4:10` or `A:E`",
                written=written,
            )
        )
    rows = range(int(top), int(bottom) + 1) if top and bottom else _ALL
    columns = range(_column_number(left), _column_number(right) + 1) if left and right else _ALL
    if not rows or not columns:
        raise ValueError(
            msg("`{written}` runs backwards. Give the top left cell first", written=written)
        )
    return rows, columns


def _column_number(letters: str) -> int:
    return sum(
        26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(letters[::-1])
    )


def _file_name(name: str) -> str:
    if "${" in name:  # DVC would take it for a variable
        raise ValueError(msg("a file's name cannot hold `${{`. Rename the file"))
    return name.replace("\\", "/")


def _units(value: object) -> str | dict[str, str]:
    if isinstance(value, dict):
        return {half_width(str(name)): _unit(unit) for name, unit in value.items()}
    return _unit(value)


def _unit(value: object) -> str:
    text = half_width(str(value).replace("³", "^3").replace("⁶", "^6"))
    if unit_of(text) is None:
        raise ValueError(
            msg("`{text}` is not a unit. Write it like 千トン, 100t, 十万尾, kg or 0.01", text=text)
        )
    return text


class Place(Model):
    """Where a table is. A file's name alone stands for `{file: name}`."""

    file: Annotated[str, Field(min_length=1), AfterValidator(_file_name)]
    sheet: str | None = Field(default=None, description="Of a workbook that has several.")
    range: str | None = Field(default=None, description="The table's cells, with its header.")

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: object) -> object:
        if isinstance(value, dict | Place):
            return value
        if isinstance(value, str):
            return {"file": value}
        raise ValueError(msg("this names no table. Give a file's name, or `{{file: …, sheet: …}}`"))

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.range is not None:
            cell_bounds(self.range)
        return self

    def _parts(self) -> list[str | None]:
        return [self.sheet, self.range]

    def __str__(self) -> str:
        parts = [part for part in self._parts() if part]
        return f"{self.file} [{', '.join(parts)}]" if parts else self.file


class Source(Place):
    """A table under `data`, and what it takes to read it."""

    block: str | None = Field(default=None, min_length=1, description="Words of its title.")
    starred: Literal["missing", "use"] | None = Field(
        default=None, description="What a value with a footnote mark is."
    )
    columns: dict[SeriesName, str] = Field(
        default={}, description="shigen's name for a series, and the table's."
    )
    unit: Annotated[str | dict[str, str], PlainValidator(_units)] | None = Field(
        default=None, description="The unit of its values, or of each series, whatever it says."
    )
    totals: Literal["differ"] | None = Field(
        default=None, description="Its totals are known to differ from what they sum."
    )
    short_rows: Literal["missing"] | None = Field(
        default=None, description="A row that ends early lacks only its last values."
    )
    oldest_age_from: dict[Year, int] = Field(
        default={}, description="Each year in which the plus group changes, and its age."
    )

    @model_validator(mode="after")
    def _one_part(self) -> Self:
        if self.range is not None and self.block:
            raise ValueError(msg("`range` and `block` both say where the table is. Keep one"))
        return self

    def _parts(self) -> list[str | None]:
        return [*super()._parts(), self.block]


def _biological(value: object) -> float | list[float] | Source:
    if isinstance(value, str | dict | Source):
        return Source.model_validate(value)
    numbers: list[Any] = value if isinstance(value, list) else [value]
    if not all(type(number) in (int, float) and abs(number) < 1e300 for number in numbers):
        raise ValueError(
            msg("this is not usable. Give a number, a list of numbers by age, or a file")
        )
    return list(map(float, numbers)) if isinstance(value, list) else float(numbers[0])


# A union would report each of its three kinds' objections.
_Kinds = float | list[float] | Source
Biological = Annotated[_Kinds, PlainValidator(_biological, json_schema_input_type=_Kinds)]


class DataSettings(Model):
    catch_at_age: Source | None = Field(default=None, description="Catch in numbers.")
    weight: Biological | None = Field(default=None, description="Weight in the stock.")
    catch_weight: Biological | None = Field(default=None, description="Weight in the catch.")
    maturity: Biological | None = Field(default=None, description="Proportion mature.")
    natural_mortality: Biological | None = Field(default=None, description="M, per year.")
    indices: Source | None = Field(default=None, description="Abundance indices, one a row.")
    daily_catch: Source | None = Field(default=None, description="The fishery, one row a day.")
    history: Source | None = Field(default=None, description="Yearly totals.")
    numbers_at_age: Source | None = Field(default=None, description="Estimated elsewhere.")
    f_at_age: Source | None = Field(default=None, description="F estimated elsewhere.")
    frasyr_results: Source | None = Field(
        default=None, description="Written by frasyr's `out.vpa`, or frasam's `out_sam`."
    )
    stocked: Source | None = Field(default=None, description="Stocked fish by year.")
    monthly_catch: Source | None = Field(default=None, description="Tonnes by year and month.")
    monthly_catch_at_age: Source | None = Field(default=None, description="By age, year and month.")
    past_assessments: Source | None = Field(default=None, description="What earlier reports gave.")

    @model_validator(mode="after")
    def _columns_name_series(self) -> Self:
        for key, source in self.sources.items():
            if source.columns and key not in _WITH_COLUMNS:
                raise ValueError(msg("`{key}` has no named series. Remove its `columns`", key=key))
            if source.oldest_age_from and key not in _WITH_OLDEST_AGE:
                raise ValueError(
                    msg("`{key}` sets no plus group. Remove its `oldest_age_from`", key=key)
                )
        return self

    @property
    def sources(self) -> dict[str, Source]:
        """The keys that name a table."""
        return {key: value for key, value in vars(self).items() if isinstance(value, Source)}
