"""The result of any age-structured model: its history, its refits, and the exhibits of both."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar, get_args

import pandas as pd

from shigen.age_structured.diagnostics import Refits, failed_refits
from shigen.age_structured.history import History
from shigen.analysis import Analysis, Figures, Files, Tables, result_file
from shigen.stock.stock import Stock


class AgeStructured(Analysis):
    """A subclass gives `_diagnose`, and these three.

    Attributes
    ----------
    estimate
        A `History`.
    index_values, indices
        Each index's values by year, and its q, b and sigma if it was fitted. Either may be None.
    """

    main_figure = "ssb_and_recruits"
    # Each diagnostic, which is also the file of its paths, and the file of its summary.
    diagnostic_files: ClassVar[dict[str, str]] = {
        "retrospective": "mohn",
        "m_sensitivity": "m_sensitivity_summary",
        "leave_one_out": "leave_one_out_summary",
    }
    if TYPE_CHECKING:

        @property
        def estimate(self) -> History: ...
        @result_file
        def index_values(self) -> pd.DataFrame | None: ...
        @result_file
        def indices(self) -> pd.DataFrame | None: ...

    def _diagnose(self, name: str, stock: Stock) -> Refits:
        """Run a diagnostic of the estimate, with the options that `stock` has."""
        raise NotImplementedError

    @property
    def _sums_oldest_f(self) -> bool:
        return False

    @result_file
    def at_age(self) -> pd.DataFrame:
        """Numbers, F, catch and biology by year and age."""
        return self.estimate.at_age

    @result_file
    def by_year(self) -> pd.DataFrame:
        """Biomass, spawning biomass, recruits and catch by year."""
        return self.estimate.by_year

    @result_file
    def failed_refits(self) -> pd.DataFrame:
        """Each refit of the diagnostics that failed, and why."""
        return failed_refits(self.diagnostics)

    def retrospective(self, **options: Any) -> Refits:
        """Refit without the last years. `options` are the keys of its `retrospective`."""
        return self._refits("retrospective", retrospective=options or None)

    def m_sensitivity(self, m_factors: Sequence[float] | None = None) -> Refits:
        """Refit with M multiplied by each factor."""
        return self._refits("m_sensitivity", m_factors=m_factors)

    def leave_one_out(self) -> Refits:
        """Refit without each index in turn."""
        return self._refits("leave_one_out")

    @cached_property
    def _usual(self) -> dict[str, Refits]:
        return {}

    def _refits(self, name: str, **options: Any) -> Refits:
        if given := {key: value for key, value in options.items() if value is not None}:
            return self._diagnose(name, self.stock.replace(**{self.section: given}))
        if name not in self._usual:
            self._usual[name] = self._diagnose(name, self.stock)
        return self._usual[name]

    @property
    def diagnostics(self) -> list[Refits]:
        """Every diagnostic, with the stock's own options."""
        return list(map(self._refits, self.diagnostic_files))

    def _files(self) -> Files:
        def part(name: str, table: str) -> pd.DataFrame | None:
            return getattr(self._refits(name), table) if self._refits(name) else None

        files = super()._files()
        for name, summary in self.diagnostic_files.items():
            files |= {name: partial(part, name, "by_year"), summary: partial(part, name, "summary")}
        return files

    def _figures(self) -> Figures:
        from shigen.age_structured import annual_figures, diagnostic_figures, figures

        units, values = self.stock.units, self.index_values
        for name in ("growth", "maturity", "catch_at_age", "f_at_age"):
            yield name, partial(getattr(figures, name), self.at_age, units)
        for name in ("catch", "biomass", "ssb_and_recruits", "recruits_per_spawner"):
            yield name, partial(getattr(figures, name), self.by_year, units)
        for name in annual_figures.__all__:
            data = self.at_age if name.endswith("at_age") else self.by_year
            yield name, partial(getattr(annual_figures, name), data, units)
        if values is not None:
            yield "indices", partial(figures.indices, values, units)
        if self.indices is not None:
            yield "index_fits", partial(diagnostic_figures.index_fits, values, units)
            yield "index_relations", partial(diagnostic_figures.index_relations, values)
            yield "residuals", partial(diagnostic_figures.residuals, values, units)
        for name in filter(self._refits, self.diagnostic_files):
            yield name, self._refits(name).plot

    def _tables(self) -> Tables:
        from shigen.age_structured import annual_tables, tables

        section, units, at_age, by_year = self.section, self.stock.units, self.at_age, self.by_year
        yield "history", partial(tables.history, section, by_year, units)
        yield "catch_by_year", partial(annual_tables.catch, section, by_year, units)
        yield "details", partial(annual_tables.details, section, at_age, by_year, units)
        yield "biology", partial(annual_tables.biology, section, at_age, units)
        for name in get_args(tables.AtAgeColumn):
            yield f"at_age_{name}", partial(tables.at_age, section, at_age, by_year, name, units)
        if self.index_values is not None:
            yield "index_values", partial(tables.index_values, section, self.index_values, units)
        if self.indices is not None:
            yield "index_parameters", partial(tables.index_parameters, section, self.indices)
        if peels := self.retrospective():
            yield "mohn", partial(tables.mohn, section, peels.summary, oldest_f=self._sums_oldest_f)
