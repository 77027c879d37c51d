"""`compare_models`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.comparison import steps
from shigen.sections.comparison.contender import Contender
from shigen.stock.stock import Stock


def compare_models(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "ModelComparison":
    """Set every model of the stock side by side: history, status and skill at prediction.

    Each is refitted without its last years. Mohn's ρ is mean(peeled / full − 1) of biomass. The
    hindcast score is mean((log(observed / predicted) / σ)²) of the next year's indices.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the earlier sections from. Without them, the earlier
        sections are worked out in memory.
    **settings
        Keys of `comparison`, laid over the stock's own.

    Returns
    -------
    ModelComparison
        `models` has model, b_ratio, f_ratio, mohn_rho, hindcast and rank. `by_year` has model,
        year, biomass_t, ssb_t (tonnes), recruits, b_ratio and f_ratio.

    Examples
    --------
    >>> import shigen
    >>> shigen.compare_models(shigen.read_stock("data/sim_aji"), peels=1).models["model"].tolist()
    ['vpa_hs', 'vpa_bh']
    """
    return ModelComparison.of(source, results, settings)


class ModelComparison(Analysis):
    """A stock's models on one footing."""

    section, main_table = "comparison", "models"

    @cached_property
    def _contenders(self) -> list[Contender]:
        return steps.contenders(self.stock, self.results)

    @result_file
    def by_year(self) -> pd.DataFrame:
        """Each model's history and status."""
        return steps.combined(self._contenders, "by_year")

    @result_file
    def parameters(self) -> pd.DataFrame:
        """Each model's estimates."""
        return steps.combined(self._contenders, "parameters")

    @result_file
    def curves(self) -> pd.DataFrame:
        """Each model's recruitment curve."""
        return steps.combined(self._contenders, "curves")

    @result_file
    def peels(self) -> pd.DataFrame:
        """Whether each peel converged."""
        return steps.combined(self._contenders, "peels")

    @result_file
    def retrospective(self) -> pd.DataFrame:
        """Each peel's biomass by year."""
        return steps.combined(self._contenders, "retrospective")

    @result_file
    def hindcast(self) -> pd.DataFrame:
        """Each peel's prediction of the next year's indices."""
        return steps.combined(self._contenders, "hindcast")

    @result_file
    def truth(self) -> pd.DataFrame:
        """A simulated stock's true history."""
        return steps.true_history(self.stock)

    @result_file
    def models(self) -> pd.DataFrame:
        """Each model's status, scores and rank."""
        return steps.model_scores(self._contenders, self.truth)

    @result_file
    def hindcast_by_index(self) -> pd.DataFrame:
        """The hindcast score of each index."""
        return steps.hindcast_by_index(self._contenders)

    @result_file
    def sensitivity(self) -> pd.DataFrame:
        """The refits with sigma R held."""
        return steps.sensitivity(self.stock, self.results)

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self.stock, self.results)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self.stock, self.results)

    def _figures(self) -> Figures:
        from shigen.sections.comparison import figures

        facts, units, by_year = self.facts, self.stock.units, self.by_year
        yield "trajectories", partial(figures.trajectories, by_year, self.truth, facts, units)
        yield "kobe", partial(figures.kobe_plots, by_year, self.truth, facts)
        yield (
            "retrospectives",
            partial(figures.retrospectives, self.retrospective, by_year, facts, units),
        )
        if facts["indices"]:
            yield "hindcasts", partial(figures.hindcasts, self.hindcast, facts, units)
        if len(self.curves):
            yield "curves", partial(figures.recruitment_curves, self.curves, by_year, facts, units)

    def _tables(self) -> Tables:
        from shigen.sections.comparison import tables

        for name in ["scores", "parameters"] + ["sensitivity"] * bool(len(self.sensitivity)):
            yield name, partial(getattr(tables, name), self.facts, self.stock.units)
        if self.facts["indices"]:
            yield "by_index", partial(tables.by_index, self.facts)
