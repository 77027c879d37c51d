"""Which of a stock's sections plays which part, as its settings alone say."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from shigen.declaration import Declaration
from shigen.errors import Problem, suggestion
from shigen.messages import joined, msg
from shigen.registry import declarations, declared_by
from shigen.stock.keys import value_at
from shigen.stock.stock import Stock


class FittedModel(NamedTuple):
    """One of a stock's models, as it is listed beside the others."""

    name: str
    label: str
    family: str
    source: str  # its name within its section
    section: str
    index_labels: Mapping[str, str | None]


def _chosen(stock: Stock, names: list[str]) -> str | None:
    return stock.settings.advice if stock.settings.advice in names else next(iter(names), None)


def advising_section(stock: Stock) -> str | None:
    """Return the section whose ABC is the headline: the one that `advice` names, or the first."""
    able = sorted(declared_by(stock.written, "advice"), key=lambda own: not _offers(stock, own))
    return _chosen(stock, [own.name for own in able])


def _offers(stock: Stock, own: Declaration) -> bool:
    return not own.advises_with or _first_value(stock.written, [own.advises_with]) is not None


def age_structured_section(stock: Stock) -> str | None:
    """Return the section whose numbers at age the later sections start from."""
    return _chosen(stock, [own.name for own in declared_by(stock.written, "numbers_at_age")])


def catch_equation(stock: Stock) -> str:
    """Return the equation of every catch after the assessment: its model's own, or the stock's."""
    own = declarations().get(age_structured_section(stock) or "")
    if stock.data.from_frasam:
        return "baranov"
    return (own.catch_equation if own else "") or stock.settings.catch_equation


def allows_missing_catch(written: Mapping[str, Any]) -> bool:
    """Tell whether every model of the catch at age can do without some of its cells."""
    models = declared_by(written, "numbers_at_age")
    return bool(models) and all(own.allows_missing_catch for own in models)


def advice_problems(stock: Stock) -> Iterator[Problem]:
    """Yield an `advice` that names no section that can advise, or its lack where two could."""
    advice, roles = stock.settings.advice, {"advice", "numbers_at_age"}
    able = [name for name, own in declarations().items() if roles & set(own.provides)]
    if advice is None:
        advisers = [own for own in declared_by(stock.written, "advice") if _offers(stock, own)]
        alone = [own.name for own in advisers if not own.needs]
        fitted = [own.name for own in declared_by(stock.written, "numbers_at_age")]
        for names, what in ((alone, msg("an ABC")), (fitted, msg("numbers at age"))):
            if len(names) > 1:
                cause = msg(
                    "both `{first}` and `{names}` give {what}",
                    first=names[0],
                    names=names[1],
                    what=what,
                )
                choices = joined(" or ", (f"`advice: {name}`" for name in names))
                yield Problem("advice", cause, msg("Name the headline: {choices}", choices=choices))
    elif advice not in able:
        yield Problem(
            "advice", msg("`{advice}` gives no advice", advice=advice), suggestion(advice, able)
        )
    elif advice not in stock.written:
        cause = msg("it names `{advice}`, a section that this stock lacks", advice=advice)
        yield Problem("advice", cause, msg("Add that section, or remove `advice`"))


def _first_value(written: Mapping[str, Any], keys: list[str]) -> Any:
    values = (value_at(written, tuple(key.split("."))) for key in keys if key)
    return next((value for value in values if value is not None), None)


def asks_for_extra_year(written: Mapping[str, Any], section: str | None = None) -> bool:
    """Tell whether that section, or else any, carries its estimate a year past the catch."""
    keys = [own.extra_year for own in declared_by(written) if section in (None, own.name)]
    return any(_first_value(written, [key]) for key in keys)


def assessed_years(stock: Stock, section: str | None = None) -> list[int]:
    """Return the years that have numbers at age: those with a catch, and perhaps one more.

    They are those of `section`, or else of the model that advises.
    """
    section = section or age_structured_section(stock)
    years, numbers = list(stock.data.catch_years), stock.data.numbers_at_age
    if not years:
        return years
    after = [years[-1] + 1]
    runs_on = numbers is not None and numbers.reindex(columns=after).gt(0).any(axis=None)
    return years + after * bool(runs_on or asks_for_extra_year(stock.written, section))


def first_simulated_year(stock: Stock) -> int | None:
    """Return the year in which simulations start, if the settings give it."""
    keys = [own.first_simulated_year for own in declared_by(stock.written)]
    year = _first_value(stock.written, keys)
    return None if year is None else int(year)
