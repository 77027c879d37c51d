"""The series that the rule is applied to: the whole stock's, or each area's."""

from dataclasses import dataclass

import pandas as pd

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.stock.series import index_label, joined, named_index, total_catch, years_used
from shigen.stock.stock import Stock, required


@dataclass(frozen=True, eq=False)
class Area:
    """Where one rule applies. A stock without `areas` is a single area that has no name."""

    name: str
    label: str
    settings: CatchRuleSettings

    @property
    def key(self) -> str:
        """Its place in stock.yaml."""
        return f"catch_rule.areas.{self.name}" if self.name else "catch_rule"

    @property
    def row(self) -> dict[str, str]:
        """What marks its rows in a saved table."""
        return {"area": self.name} if self.name else {}

    def part_of(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return its rows of a saved table."""
        return table[table["area"] == self.name] if self.name else table

    def marked(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return a table of its own, ready to be joined to those of the others."""
        return table.assign(**self.row)[[*self.row, *table.columns]]


def own_settings(stock: Stock) -> CatchRuleSettings:
    return required(stock.settings.catch_rule, "catch_rule")


def areas(stock: Stock) -> list[Area]:
    settings = own_settings(stock)
    named = (settings.areas or {}).items()
    listed = [(name, own.label or name, settings.in_area(name)) for name, own in named]
    return [
        Area(
            name, label, own.model_copy(update={"label": index_label(stock, own.index, own.label)})
        )
        for name, label, own in listed or [("", "", settings)]
    ]


def area_catch(stock: Stock, area: Area) -> "pd.Series[float]":
    """Return an area's known catches in tonnes."""
    if not area.name:
        return total_catch(stock)
    column, history = (own_settings(stock).areas or {})[area.name].catch, stock.data.history
    known = [] if history is None else list(history.dropna(axis="columns", how="all"))
    if history is None or column not in known:
        fix = suggestion(column, known) if known else msg("Add it as a column of `data.history`")
        raise InputError(
            Problem(f"{area.key}.catch", msg("no table has a catch `{column}`", column=column), fix)
        )
    return history[column].dropna()


def catch_by_area(stock: Stock) -> pd.DataFrame:
    """Return area, year and catch_t for every known catch, whether or not the rule uses it."""
    catches = {area.name: area_catch(stock, area) for area in areas(stock)}
    return pd.concat(catches, names=["area", "year"]).rename("catch_t").reset_index()


def catch_rule_data(stock: Stock, area: Area | None = None) -> pd.DataFrame:
    """Return catch_t and, if the rule has one, the index, with a row for every year used."""
    area = area or Area("", "", own_settings(stock))
    settings, series = area.settings, [area_catch(stock, area)]
    if settings.index is not None:
        series.append(named_index(stock, settings.index, f"{area.key}.index"))
    first = min(values.index.min() for values in series)
    return joined(years_used(settings.years, f"{area.key}.years", first, series), *series)
