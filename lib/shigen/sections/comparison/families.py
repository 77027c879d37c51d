"""Each kind of model's results, brought into the comparison's terms."""

import pandas as pd

from shigen.results.store import Results
from shigen.sections.comparison.contenders import Contender
from shigen.sections.comparison.production import production_contender
from shigen.sections.comparison.vpa import VpaRuns
from shigen.sections.comparison_peels.refits import Peels
from shigen.stock.rules.comparison import Entrant, entrants
from shigen.stock.stock import Stock


def contenders(stock: Stock, results: Results) -> list[Contender]:
    """Return every model that the stock has. The VPA's and production peels are fitted here."""
    vpa, found = VpaRuns(stock, results), []
    for entrant in entrants(stock.settings):
        if entrant.family == "vpa":
            found.append(vpa.contender(entrant))
        elif entrant.family == "production":
            found.append(production_contender(stock, entrant))
        else:
            found.append(_delay_difference(results, entrant))
    return found


def _delay_difference(results: Results, entrant: Entrant) -> Contender:
    def read(table: str) -> pd.DataFrame:
        return results.read(f"delay_difference_fit.{entrant.source}/{table}")

    by_year = read("by_year").pivot(index="year", columns="quantity", values="median")
    parameters = read("parameters")
    return Contender(
        entrant,
        converged=bool(read("convergence")["converged"].item()),
        by_year=by_year.rename(columns={"kobe_b": "b_ratio", "kobe_f": "f_ratio"}).reset_index(),
        parameters=dict(zip(parameters["parameter"], parameters["median"], strict=True)),
        curves=read("curve").rename(columns={"median": "recruits"}),
        refits=Peels.read(results, entrant.source),
    )
