"""`explain_changes`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.changes import by_assessment
from shigen.sections.changes import steps as changes
from shigen.sections.changes.explanation import Explanation
from shigen.sections.changes.past import past_values
from shigen.stock.stock import Stock
from shigen.summary import Summary


def explain_changes(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "Changes":
    """Explain why biomass, status and the ABC have moved since an archived assessment.

    The assessment is rerun from the archived inputs to today's, one kind of change at a time, so

        whole change = software + revised data + settings + new year's data.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the earlier sections from. Without them, the earlier
        sections are worked out in memory.
    **settings
        Keys of `changes`, laid over the stock's own.

    Returns
    -------
    Changes
        `steps` has step, quantity, year, value and change, with masses in tonnes. `cells` and
        `settings` list the inputs that differ.

    Examples
    --------
    >>> import shigen
    >>> shigen.explain_changes(shigen.read_stock("data/sim_aji"))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    shigen.errors.InputError: stock.yaml: changes: no assessment before 2020 is archived...
    """
    return Changes.of(source, results, settings)


class Changes(Analysis):
    """This assessment against the earlier ones."""

    section, main_table = "changes", "totals"

    @cached_property
    def _current(self) -> Summary:
        return changes.summarise(self.stock, self.results)

    @cached_property
    def _explanation(self) -> Explanation:
        return changes.explain(self.stock, self._current)

    @result_file
    def steps(self) -> pd.DataFrame:
        """The change that each step makes."""
        return self._explanation.steps

    @result_file
    def totals(self) -> pd.DataFrame:
        """Each quantity before and after."""
        return self._explanation.totals

    @result_file
    def cells(self) -> pd.DataFrame:
        """The cells of the inputs that differ."""
        return self._explanation.cells

    @result_file
    def settings(self) -> pd.DataFrame:
        """The settings that differ."""
        return self._explanation.settings

    @result_file
    def past_series(self) -> pd.DataFrame:
        """The history that each assessment estimated."""
        return changes.past_series(self.stock, self._current)

    @result_file
    def past_advice(self) -> pd.DataFrame:
        """The status and ABC that each gave."""
        return changes.past_advice(self.stock, self._current)

    @result_file
    def past_values(self) -> pd.DataFrame:
        """Every value of each, projections included, with its status and the file it is from."""
        return past_values(self.stock, self._current)

    @result_file
    def projected_range(self) -> pd.DataFrame:
        """Today's estimates against the range projected at adoption."""
        return changes.against_projection(self.stock, self._current)

    def _facts(self) -> Mapping[str, Any]:
        return changes.section_facts(self.stock, self._explanation, self.results)

    def _checks(self) -> list[Check]:
        return changes.section_checks(self.stock, self.results)

    def _figures(self) -> Figures:
        from shigen.sections.changes import figures

        stock, projected = self.stock, self.projected_range
        if not self.steps.empty:
            yield "waterfall", partial(figures.waterfall, stock, self._explanation)
        if not self.past_series.empty:
            yield "past_assessments", partial(figures.past_assessments, stock, self.past_series)
        values, since = self.past_values, self._explanation.since
        if drawn := by_assessment.with_projections(values[values["assessment_year"] == since]):
            yield "past_outlook", partial(figures.past_outlook, stock, values, since, drawn)
        if projected["estimate"].notna().any():
            yield (
                "projected_range",
                partial(figures.projected_range, stock, projected, self._current.series),
            )

    def _tables(self) -> Tables:
        from shigen.sections.changes import tables

        stock, explanation = self.stock, self._explanation
        if not self.totals.empty:
            yield "steps", partial(tables.steps, stock, explanation)
        if (self.cells["step"] == "revised_data").any():
            yield "cells", partial(tables.cells, explanation)
        if (self.settings["step"] != "new_year").any():
            yield "settings", partial(tables.settings, explanation)
        if not self.past_series.empty:
            yield "past_series", partial(tables.past_assessments, stock, self.past_series)
        values, now = self.past_values, stock.settings.assessment_year
        if listed := by_assessment.with_projections(values[values["assessment_year"] < now]):
            so_far = (values[values["year"] <= now], listed, "changes/past_values.csv")
            yield "past_values", partial(by_assessment.table, stock, *so_far)
        if not self.past_advice.empty:
            yield "past_advice", partial(tables.past_advice, stock, self.past_advice)
