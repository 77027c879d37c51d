"""`run_mse`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.mse import steps
from shigen.sections.mse.evaluation import Evaluation
from shigen.sections.mse.trials import Trials
from shigen.stock.stock import Stock


def run_mse(source: Stock | Analysis, results: Results | None = None, /, **settings: Any) -> "Mse":
    """Test the harvest rule when the manager assumes the wrong recruitment model.

    In each year y, the manager projects the numbers of year y − 2 with the assumed model, and sets
    the quota to the rule's expected catch, E[C(y) | N(y − 2)]. The true stock then yields it.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the earlier sections from. Without them, the earlier
        sections are worked out in memory.
    **settings
        Keys of `mse`, laid over the stock's own.

    Returns
    -------
    Mse
        `by_beta` has truth, assumed, beta, year, mean_ssb_t, mean_catch_t (tonnes) and the chances
        of being above each level. `scores` ranks the rules, and `costs` sets each wrong assumption
        against the right one.

    Examples
    --------
    >>> import shigen
    >>> few = {"replicates": 50}
    >>> stock = shigen.read_stock("data/sim_aji").replace(reference_points=few, projection=few)
    >>> mse = shigen.run_mse(stock, pairs=[{"truth": "bh", "assumed": "hs"}], replicates=50)
    >>> mse.stock.settings.mse.replicates  # nothing is simulated until a table is asked for
    50
    """
    return Mse.of(source, results, settings)


class Mse(Analysis):
    """Harvest rules compared, under right and wrong recruitment models."""

    section, main_table = "mse", "scores"

    @cached_property
    def _trials(self) -> Trials:
        return steps.make_trials(self.stock, self.results)

    @cached_property
    def _evaluation(self) -> Evaluation:
        return steps.evaluate(self._trials, self._trials.projections() + self._trials.pairs())

    @result_file
    def by_beta(self) -> pd.DataFrame:
        """Each pair's means and chances by beta and year."""
        return steps.by_beta(self._trials, self._evaluation)

    @result_file
    def by_year(self) -> pd.DataFrame:
        """Every scenario's means and chances by year."""
        return self._evaluation.by_year

    @result_file
    def performance(self) -> pd.DataFrame:
        """The performance measures by period."""
        return self._evaluation.performance

    @result_file
    def scores(self) -> pd.DataFrame:
        """The main measures, and each rule's rank."""
        return self._evaluation.scores

    @result_file
    def costs(self) -> pd.DataFrame:
        """What each wrong assumption costs."""
        return steps.cost_of_wrong_models(self._trials, self.scores)

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self._trials, self.results)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self._trials, self.scores)

    def _figures(self) -> Figures:
        from shigen.sections.mse import figures

        points, units = self.results.read_facts("reference_points"), self.stock.units
        for name, model in self.facts["models"].items():
            yield f"trade_off_{name}", partial(figures.trade_off, self.scores, model, points, units)
        for pair in self.facts["pairs"]:
            name = f"pair{pair['number']}"
            yield f"{name}_future", partial(figures.trajectories, self.by_year, pair, points, units)
            yield f"{name}_trade_off", partial(figures.trade_off, self.scores, pair, points, units)

    def _tables(self) -> Tables:
        from shigen.sections.mse import tables

        points, projection = map(self.results.read_facts, ("reference_points", "projection"))
        facts, units = self.facts, self.stock.units
        for name, model in facts["models"].items():
            yield f"scores_{name}", partial(tables.scores, model, projection, points, units)
        if facts["pairs"]:
            yield "costs", partial(tables.costs, facts, projection, units)
        for pair in facts["pairs"]:
            name = f"pair{pair['number']}"
            for column in ("p_above_target", "p_above_limit", "mean_ssb_t", "mean_catch_t"):
                yield (
                    f"{name}_{column}",
                    partial(tables.by_beta, self.by_beta, pair, projection, column),
                )
            yield f"{name}_scores", partial(tables.scores, pair, projection, points, units)
