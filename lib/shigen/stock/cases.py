"""A stock's cases: the same stock, each with a few keys laid over its settings."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from shigen.errors import SETTINGS_FILE, InputError, Problem, suggestion
from shigen.messages import joined, msg
from shigen.registry import declared_by
from shigen.stock.folder import stock_of
from shigen.stock.keys import Key, merged, value_at
from shigen.stock.settings.stock import COMMON_KEYS
from shigen.stock.settings_file import keys_at
from shigen.stock.stock import Stock

LABEL = "label"
_READ: WeakKeyDictionary[Stock, dict[str, Stock]] = WeakKeyDictionary()


def cases_key(written: Mapping[str, Any]) -> str:
    """Return the key that holds a stock's cases, or nothing."""
    return next((own.name for own in declared_by(written) if own.holds_cases), "")


def case_changes(written: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the keys that each case lays over the settings."""
    return {
        str(name): {str(key): value for key, value in entry.items() if key != LABEL}
        for name, entry in (written.get(cases_key(written)) or {}).items()
    }


def without_cases(written: Mapping[str, Any]) -> dict[str, Any]:
    return merged(written, {cases_key(written): None})


def case_written(written: Mapping[str, Any], name: str) -> dict[str, Any]:
    """Return the stock.yaml that a case would have in a folder of its own."""
    return merged(without_cases(written), case_changes(written)[name])


def case_stock(stock: Stock, name: str) -> Stock:
    """Return a case as a stock, or raise InputError with problems that name the case.

    Like the base's, its tables are read once.
    """
    if name not in (read := _READ.setdefault(stock, {})):
        read[name] = _read_case(stock, name)
    return read[name]


def _read_case(stock: Stock, name: str) -> Stock:
    changes = case_changes(stock.written)[name]
    same_tables = changes.keys().isdisjoint(COMMON_KEYS)
    with naming_case(stock.written, name):
        if problems := list(_idle_removals(stock.written, changes, ())):
            raise InputError(*problems)
        return stock_of(
            stock.folder,
            case_written(stock.written, name),
            [*stock.own_keys, LABEL],  # the label is listed so that a misspelt one is recognised
            stock.contents,
            like=replace(stock, made={}) if same_tables else None,
        )


def _idle_removals(written: Any, changes: Mapping[Any, Any], above: Key) -> Iterator[Problem]:
    """Yield each null under a name that there is not. Misspelt, it would quietly do nothing."""
    known = [*map(str, written if isinstance(written, Mapping) else ()), *keys_at(above)]
    for name, value in ((str(name), value) for name, value in changes.items()):
        if isinstance(value, Mapping):
            yield from _idle_removals(value_at(written, (name,)), value, (*above, name))
        elif value is None and name not in known:
            cause = msg("there is nothing of this name to remove")
            yield Problem(".".join((*above, name)), cause, suggestion(name, dict.fromkeys(known)))


def case_stocks(stock: Stock) -> dict[str, Stock]:
    """Return every case as a stock, or raise InputError with the problems of them all."""
    stocks, problems = {}, list(_nothing_to_compare(stock.written))
    for name in case_changes(stock.written):
        try:
            stocks[name] = case_stock(stock, name)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return stocks


def _nothing_to_compare(written: Mapping[str, Any]) -> Iterator[Problem]:
    compared = any(set(own.provides) - {"assessment"} for own in declared_by(written))
    if case_changes(written) and not compared:
        cause = msg("the stock has no numbers at age, status or advice for cases to change")
        fix = msg("Add a section that gives them, or remove this key")
        yield Problem(cases_key(written), cause, fix)


def table_files_of_all(stock: Stock) -> list[str]:
    """Return the files of the tables that a stock or any of its cases reads."""
    stocks = [stock, *case_stocks(stock).values()]
    return list(dict.fromkeys(file for own in stocks for file in own.data.files_read))


@contextmanager
def naming_case(written: Mapping[str, Any], name: str) -> Iterator[None]:
    """Say of each problem that the block raises that it is a case's."""
    key = f"{cases_key(written)}.{name}"

    def named(problem: Problem) -> Problem:
        if problem.file == SETTINGS_FILE:
            return replace(problem, where=f"{key}." + problem.where if problem.where else key)
        return replace(
            problem, where=joined(", ", filter(None, [problem.where, msg("for {key}", key=key)]))
        )

    try:
        yield
    except InputError as error:
        raise InputError(*map(named, error.problems)) from None
