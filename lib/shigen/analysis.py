"""One section worked out for one stock: the kind of result that the researcher's API returns."""

import html
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import pandas as pd

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg, translated
from shigen.registry import declarations, declared_by
from shigen.results.checks import Check
from shigen.results.input_checks import INPUTS, input_checks
from shigen.results.store import Results, saving_figures, shown_table
from shigen.results.table import Table
from shigen.section import needed_by
from shigen.stock.made_indices import makers, taken_indices
from shigen.stock.stock import Stock
from shigen.unsaved import Unsaved, moves_start

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each exhibit that a stock has, by name, and how to make it.
Figures = Iterator[tuple[str, Callable[[], "Figure"]]]
Tables = Iterator[tuple[str, Callable[[], Table]]]
Files = dict[str, Callable[[], pd.DataFrame | None]]
_CHECK_COLUMNS = [
    "section",
    "name",
    "passed",
    "critical",
    "label",
    "criterion",
    "message",
    "caveat",
]


class result_file(cached_property[Any]):
    """Marks a property as the result file of its name. One that returns None is not saved."""


class Analysis:
    """A section's result. Each of its tables is computed when it is first asked for.

    Attributes
    ----------
    stock
        The stock, with the keywords that were given laid over its settings.
    """

    section: ClassVar[str]
    main_table: ClassVar[str] = "by_year"  # what Jupyter shows
    main_figure: ClassVar[str] = ""  # what `plot()` draws; else the first

    def __init__(self, stock: Stock, results: Unsaved, item: str = "") -> None:
        self.stock, self.results, self.item = stock, results, item

    @classmethod
    def of(
        cls,
        source: "Stock | Analysis",
        saved: Results | None,
        settings: Mapping[str, Any],
        item: str = "",
    ) -> Self:
        """Return the analysis of `source`, with `settings` laid over its section's own."""
        declared = next(own for own in declarations().values() if cls.section in own.analyses)
        stock = source.stock if isinstance(source, Analysis) else source
        if not isinstance(stock, Stock):
            cause = msg("a {name} is not a stock", name=type(source).__name__)
            fix = msg(
                "Give what `shigen.make_stock`, `shigen.read_stock` or an earlier step returned"
            )
            raise InputError(Problem("", cause, fix, ""))
        changes: dict[str, Any] = {n: {} for n in _needed(declared.name) if n not in stock.written}
        changes |= {declared.name: dict(settings)} if settings else {}
        results = Unsaved(stock.replace(**changes) if changes else stock, saved)
        # Where simulations start bears on the earlier sections too.
        if isinstance(source, Analysis) and not moves_start(declared.name, settings):
            results.inherit(source.results, before=declared.order)
        analysis = cls(results.stock_for(declared), results, item)
        results.made[f"{cls.section}.{item}" if item else cls.section] = analysis
        return analysis

    # What a section's subclass gives.

    def _files(self) -> Files:
        kinds = [(name, getattr(type(self), name)) for name in dir(type(self))]
        names = [name for name, kind in kinds if isinstance(kind, result_file)]
        return {name: lambda name=name: getattr(self, name) for name in names}  # type: ignore[misc]

    def _facts(self) -> Mapping[str, Any] | None:
        return None

    def _checks(self) -> Sequence[Check] | None:
        return None

    def _figures(self) -> Figures:
        return iter(())

    def _tables(self) -> Tables:
        return iter(())

    # What every result offers.

    @cached_property
    def facts(self) -> Any:
        """The values that documents print, nested in dicts."""
        return self._facts()

    @cached_property
    def _checked(self) -> Sequence[Check] | None:
        return self._checks()

    @property
    def checks(self) -> pd.DataFrame:
        """This section's checks: name, passed, critical, label, criterion, message and caveat."""
        return _listed({self.section: self._checked})

    @property
    def all_checks(self) -> pd.DataFrame:
        """The checks of this section and of those that it rests on. Read them before the advice."""
        return _listed(self._checks_by_section())

    def _checks_by_section(self) -> dict[str, Sequence[Check] | None]:
        earlier = sections_behind(self.stock, self.section)
        if (own := declarations().get(self.section)) and own.makes_indices:
            made = own.makes_indices(self.stock.written[own.name]).values()
            earlier += [index.stage for index in made if index.stage != self.section]
        found = {name: self.results.checks(name) for name in earlier}
        return {INPUTS: input_checks(self.stock), **found, self.section: self._checked}

    def plot(self, name: str = "") -> "Figure":
        """Return a figure of the report by its name, or the main one."""
        return _named(name or self.main_figure, self._figures(), msg("figure"))

    def table(self, name: str) -> pd.DataFrame:
        """Return a table of the report by its name, rounded as it is printed."""
        return shown_table(_named(name, self._tables(), msg("table")), self.stock.units)

    def save(self, results: Results) -> None:
        """Write every result file, fact, check, figure and table, for `results.show` to display."""
        # Everything is worked out first, or each process that draws would work it out again.
        files = {name: make() for name, make in self._files().items()}
        facts, checks = self.facts, self._checked
        with saving_figures(results, self._figures() if results.has_exhibits else ()):
            for name, data in files.items():
                if data is not None:
                    results.save_data(name, data)
            if facts is not None:
                results.save_facts(facts)
            if checks is not None:
                results.save_checks(checks)
            for name, lay_out in self._tables() if results.has_exhibits else ():
                results.save_table(name, lay_out())

    def __repr__(self) -> str:
        return f"<{self.section} of {self.stock.settings.name}>"

    def _repr_html_(self) -> str:
        checks = [(s, c) for s, own in self._checks_by_section().items() for c in own or ()]
        critical = f"<b>{translated(msg('critical'))}</b> "
        failed = [
            f"<li>{critical * check.critical}"
            + html.escape(f"{section}/{check.name}: {translated(check.message)}")
            for section, check in checks
            if not check.passed
        ]
        count = msg("{failed} of {count} checks failed.", failed=len(failed), count=len(checks))
        tables = msg("Tables: {names}.", names=", ".join(self._files()))
        main = getattr(self, self.main_table, None)
        return (
            f"<p><b>{html.escape(repr(self)[1:-1])}</b></p>"
            + ("" if main is None else main.to_html(index=False, max_rows=12))
            + f"<p>{translated(count)}</p><ul>{''.join(failed)}</ul><p>{translated(tables)}</p>"
        )


def sections_behind(stock: Stock, section: str) -> list[str]:
    """Return the stages of a stock that a section rests on, at any remove."""
    found = {section}
    for own in reversed(declarations().values()):
        found |= set(needed_by(own)) if own.name in found else set()
    earlier = [own.name for own in declared_by(stock.written) if own.name in found - {section}]
    takers = [section, *earlier]
    made = taken_indices(stock.written, [*takers, *makers(stock.written, takers)])
    return list(dict.fromkeys([*(index.stage for index in made.values()), *earlier]))


def _listed(checks: Mapping[str, Sequence[Check] | None]) -> pd.DataFrame:
    rows = [{"section": name, **vars(one)} for name, own in checks.items() for one in own or ()]
    return pd.DataFrame(rows, columns=_CHECK_COLUMNS).astype({"passed": bool, "critical": bool})


def _needed(section: str) -> list[str]:
    """Return the keys of a section, and of those that it cannot do without."""
    own = declarations()[section]
    earlier = [key for need in own.needs if need in declarations() for key in _needed(need)]
    return earlier + [section] * (own.settings is not None)


def _named(name: str, exhibits: Iterator[tuple[str, Callable[[], Any]]], kind: str) -> Any:
    known = []
    for own, make in exhibits:
        if name in ("", own):
            return make()
        known.append(own)
    fix = suggestion(name, known) if known else msg("Use its result files instead")
    raise InputError(
        Problem("", msg("this result has no {kind} `{name}`", kind=kind, name=name), fix, "")
    )
