"""`standardise_cpue`, and its result: all of a stock's standardised indices."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, result_file
from shigen.results.store import Results
from shigen.sections.cpue import earlier
from shigen.sections.cpue.settings import stage_of
from shigen.stock.stock import Stock

_COLUMNS = ["name", "year", "value", "lower", "upper", "nominal", "cv"]


def standardise_cpue(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "Indices":
    """Standardise every CPUE series under `cpue`. `shigen.fit_cpue` gives one, with its model.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step.
    results
        A notebook's saved results, to read each index from. Without them, they are worked out.
    **settings
        Keys of `cpue`, laid over the stock's own: each is an index's name, with its settings.

    Returns
    -------
    Indices
        `indices` has each one's name, year, value, 95% interval and nominal CPUE, all relative
        to their means. Later steps that are given this result do not fit the indices again.

    Examples
    --------
    >>> import shigen
    >>> stock = shigen.read_stock("data/sim_ika")
    >>> found = shigen.standardise_cpue(stock, trawl={"select": "none"})
    >>> found.indices.columns[:6].tolist()
    ['name', 'year', 'value', 'lower', 'upper', 'nominal']
    """
    return Indices.of(source, results, settings)


class Indices(Analysis):
    """Every index of a stock, beside the last assessment's."""

    section, main_table = "cpue", "indices"

    @result_file
    def indices(self) -> pd.DataFrame:
        """Every index by year. It is blank in a year that cannot be estimated."""
        each = (self._index(name).assign(name=name) for name in self.stock.settings.cpue)
        return pd.concat(each, ignore_index=True)[_COLUMNS]

    @result_file
    def previous(self) -> pd.DataFrame | None:
        """The last archived assessment's indices, scaled to today's in the years that both have."""
        return earlier.previous(self.stock, self.indices)

    def _index(self, name: str) -> pd.DataFrame:
        return self.results.read(f"{stage_of(name)}/index")

    def _previous(self) -> dict[str, pd.DataFrame]:
        return {} if self.previous is None else dict(iter(self.previous.groupby("name")))

    @property
    def checks(self) -> pd.DataFrame:
        """The checks of every index, with its stage as `section`."""
        found = self.all_checks
        return found[found["section"].isin(map(stage_of, self.stock.settings.cpue))]

    def _facts(self) -> Mapping[str, Any]:
        revisions = {name: earlier.revision(name, own) for name, own in self._previous().items()}
        return {
            "indices": {
                name: {**self.results.read_facts(stage_of(name)), "previous": revisions.get(name)}
                for name in self.stock.settings.cpue
            }
        }

    def _figures(self) -> Figures:
        from shigen.sections.cpue import figures

        units, labels = (
            self.stock.units,
            {n: own.label or n for n, own in self.stock.settings.cpue.items()},
        )
        yield "indices", partial(figures.all_indices, self.indices, labels, units)
        for name, own in self._previous().items():
            yield f"previous_{name}", partial(figures.index, self._index(name), units, own)
