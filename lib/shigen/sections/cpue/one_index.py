"""`fit_cpue`, and its result: one standardised index."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.numerics.arrays import Floats
from shigen.results.checks import Check
from shigen.sections.cpue import departure, estimates, fitting, residuals
from shigen.sections.cpue.model.influence import Step, influences, steps
from shigen.sections.cpue.model.terms import Term
from shigen.sections.cpue.reading import Inputs, index_settings, read_inputs
from shigen.sections.cpue.words import Words
from shigen.stock.stock import Stock


def fit_cpue(source: Stock | Analysis, name: str, /, **settings: Any) -> "CpueIndex":
    """Standardise one CPUE series from a logbook.

    The rows are filtered, and g(E[CPUE]) = Xβ + Zb is fitted. The level of year y is
    I_y = Σ_s w_s·exp(L_ys β), over strata s such as areas with their shares w of the total size,
    where Lβ is a least-squares mean. A delta model multiplies each stratum by its chance of a
    catch. The index is I over its mean.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step.
    name
        The index, as named under `cpue`. It may be a new one.
    **settings
        Keys of `cpue.<name>`, laid over the stock's own. A table may be a DataFrame.

    Returns
    -------
    CpueIndex
        `index` has the index as `value`, its 95% interval, nominal CPUE over its mean, and I as
        `level`, in the logbook's unit of catch per unit of effort. `selection`, `coefficients`,
        `influence` and the others are its result files. None holds a row or a vessel's name.

    Examples
    --------
    >>> import shigen
    >>> stock = shigen.read_stock("data/sim_ika")
    >>> fit = shigen.fit_cpue(stock, "trawl", select="none", terms=["year", "month", "area"])
    >>> float(fit.index["value"].mean().round(6))
    1.0
    """
    found = CpueIndex.of(source, None, {name: settings} if settings else {}, item=name)
    index_settings(found.stock, name)
    return found


class CpueIndex(Analysis):
    """One index, with its model and diagnostics."""

    section, main_table, main_figure = "cpue_index", "index", "index"

    @cached_property
    def inputs(self) -> Inputs:
        """The settings, the kept rows and the strata."""
        return read_inputs(self.stock, self.item)

    @cached_property
    def model(self) -> fitting.Standardised:
        """The chosen terms, and their fits."""
        return fitting.standardise(self.inputs)

    @cached_property
    def words(self) -> Words:
        """What documents call the variables."""
        return Words(
            self.inputs.settings, self.stock.units, self.stock.settings.fishing_year_starts
        )

    @property
    def label(self) -> str:
        """What documents call the index."""
        return self.inputs.settings.label or self.item

    @property
    def drawn_factors(self) -> dict[str, str]:
        """The factors whose effects have a figure, by its name."""
        factors = self.level_effects.dropna(subset="effect")["factor"].unique()
        return {f"effects_{number}": name for number, name in enumerate(factors, start=1)}

    @cached_property
    def _influences(self) -> dict[Term, Floats]:
        return influences(self.model.fits[-1])

    @cached_property
    def _steps(self) -> list[Step]:
        inputs, model = self.inputs, self.model
        return list(steps(inputs.sample.rows, model.parts[-1], model.fits[-1], inputs.strata))

    @cached_property
    def _residuals(self) -> list[Floats]:
        return residuals.of_each_part(self.model, self.stock.settings.seed)

    @result_file
    def index(self) -> pd.DataFrame:
        """The index by year. It is blank in a year that cannot be estimated."""
        return estimates.index(self.model, self.bootstrap)

    @result_file
    def bootstrap(self) -> pd.DataFrame | None:
        """The replicates' spread, if the intervals come from a bootstrap."""
        drawn = estimates.replicates(self.model, self.stock.settings.seed)
        return None if drawn is None else estimates.bootstrap(self.model, drawn)

    @result_file
    def dropped(self) -> pd.DataFrame:
        """How many rows were dropped for each reason."""
        return self.inputs.sample.dropped

    @result_file
    def by_year(self) -> pd.DataFrame:
        """Rows, effort and catch before and after the filter, in the logbook's units."""
        return self.inputs.sample.by_year

    @result_file
    def level_counts(self) -> pd.DataFrame:
        """The kept rows by year and level."""
        return departure.level_counts(self.model)

    @result_file
    def selection(self) -> pd.DataFrame | None:
        """Every candidate, the best first."""
        return estimates.selection(self.model)

    @result_file
    def coefficients(self) -> pd.DataFrame:
        """The fixed effects and their errors."""
        return estimates.coefficients(self.model)

    @result_file
    def fit(self) -> pd.DataFrame:
        """Likelihoods, dispersions and the standard deviations of random terms."""
        return estimates.fit_summary(self.model)

    @result_file
    def random_effects(self) -> pd.DataFrame | None:
        """The predicted random effects."""
        return estimates.random_effects(self.model)

    @result_file
    def lsmeans(self) -> pd.DataFrame | None:
        """The least-squares means by year and stratum, with the strata's weights."""
        return estimates.lsmeans(self.model)

    @result_file
    def empty_cells(self) -> pd.DataFrame:
        """The cells that a fixed term has no usable rows in."""
        return fitting.empty_cells(self.model)

    @result_file
    def separated_cells(self) -> pd.DataFrame:
        """The cells whose rows are all positive or all zero."""
        return estimates.separated_cells(self.model)

    @result_file
    def influence(self) -> pd.DataFrame:
        """How each year's mix of levels moved nominal CPUE."""
        return departure.influence(self.model, self._influences)

    @result_file
    def steps(self) -> pd.DataFrame:
        """The index as each term is added."""
        return departure.step_indices(self.model, self._steps)

    @result_file
    def terms(self) -> pd.DataFrame:
        """Each term's share of the deviance, and its influence."""
        return departure.term_summary(self._steps, self._influences)

    @result_file
    def level_effects(self) -> pd.DataFrame:
        """Each level's effect on ln CPUE."""
        return departure.level_effects(self.model, self._influences)

    @result_file
    def change(self) -> pd.DataFrame:
        """The last years over the first: of the index, nominal CPUE and each influence."""
        return departure.change(self.index, self.influence)

    @result_file
    def residual_histogram(self) -> pd.DataFrame:
        """The residuals in classes."""
        return residuals.histogram(self.model, self._residuals)

    @result_file
    def residual_quantiles(self) -> pd.DataFrame:
        """The residuals against normal quantiles."""
        return residuals.quantiles(self.model, self._residuals)

    @result_file
    def residual_boxes(self) -> pd.DataFrame:
        """The residuals' quantiles by each variable."""
        return residuals.boxes(self.model, self._residuals)

    def _facts(self) -> Mapping[str, Any]:
        from shigen.sections.cpue.facts import index_facts

        return index_facts(self)

    def _checks(self) -> list[Check]:
        from shigen.sections.cpue.checks import index_checks

        return index_checks(
            self, residuals.monthly_spread(self.model.fits[-1], self._residuals[-1])
        )

    def _figures(self) -> Figures:
        from shigen.sections.cpue.figures import index_figures

        return index_figures(self)

    def _tables(self) -> Tables:
        from shigen.sections.cpue.tables import index_tables

        return index_tables(self)
