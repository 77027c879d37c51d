"""Hands the indices that some sections make to those that take them."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.results.store import ReadOnlyResults
from shigen.stock.folder import problems_of
from shigen.stock.made_indices import taken_indices
from shigen.stock.stock import Stock


def with_indices(stock: Stock, results: ReadOnlyResults, sections: Collection[str]) -> Stock:
    """Return the stock with the indices that `sections` take, or refuse them as a table's are."""
    made = {
        name: results.read(f"{index.stage}/index").set_index("year")["value"].dropna().rename(name)
        for name, index in taken_indices(stock.written, sections).items()
        if name not in stock.made
    }
    if not made:
        return stock
    stock = replace(stock, made={**stock.made, **made})
    if problems := list(problems_of(stock, sections)):
        raise InputError(*problems, *_why_empty(stock, results, sections))
    return stock


def _why_empty(
    stock: Stock, results: ReadOnlyResults, sections: Collection[str]
) -> Iterator[Problem]:
    """Yield the critical checks of each index that has no values, as no document will list them."""
    for name, index in taken_indices(stock.written, sections).items():
        for check in results.checks(index.stage) if stock.made[name].empty else ():
            if check.critical and not check.passed:
                cause = msg("the check `{name}` failed", name=check.name)
                yield Problem(index.stage, cause, check.message)
