"""Retrospective peels of a delay-difference model, and the hindcasts made from them."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from shigen.models.arrays import Floats
from shigen.models.delay_difference.fitting import Fit, Quantities
from shigen.models.delay_difference.hindcast import log_predictions
from shigen.models.delay_difference.model import FitError, Model
from shigen.models.delay_difference.posterior import Posterior
from shigen.results.store import Results
from shigen.sections.delay_difference_fit.estimates import convergence_row, sample
from shigen.sections.delay_difference_fit.quantities import index_sigmas
from shigen.stock.delay_difference_inputs import DelayDifferenceInputs
from shigen.stock.stock import Stock, required

Row = dict[Any, Any]
_COLUMNS = {
    "peels": ["converged", "failure", "rhat", "ess", "divergences", "chains", "draws"],
    "retrospective": ["year", "biomass_t"],
    "hindcast": ["index", "year", "observed", "predicted", "sigma"],
}


@dataclass(frozen=True, eq=False)
class Peels:
    """One model's refits without its last years. Every table has the columns model and peel.

    Attributes
    ----------
    peels
        Whether each converged, and the `failure` of one that could not be fitted at all.
    retrospective
        Each peel's biomass by year.
    hindcast
        Each index in the year after a peel: observed, predicted, and the peel's sigma.
    """

    peels: pd.DataFrame
    retrospective: pd.DataFrame
    hindcast: pd.DataFrame

    @classmethod
    def of_rows(cls, model: str, **rows: list[Row]) -> Self:
        tables = {
            name: pd.DataFrame(rows[name], columns=["model", "peel", *columns]).assign(model=model)
            for name, columns in _COLUMNS.items()
        }
        return cls(**tables)

    @classmethod
    def read(cls, results: Results, model: str) -> Self:
        return cls(**{name: results.read(f"comparison_peels.{model}/{name}") for name in _COLUMNS})


def peel(stock: Stock, name: str, model: Model) -> Peels:
    """Refit `model` without its last 1, 2, … `comparison.peels` years, and predict the next year.

    A peel is fitted from scratch. Of the later data, it is given only the next year's catch.
    """
    years, count = (
        DelayDifferenceInputs(stock).years,
        required(stock.settings.comparison, "comparison").peels,
    )
    peels, retrospective, hindcast = [], [], []
    for peeled in range(1, count + 1):
        try:
            earlier = model.peeled(peeled)
            reported = partial(_reported, catch=model.catch[earlier.years])
            fit = sample(stock, earlier, reported, f"{name}, peel {peeled} of {count}")
        except FitError as error:
            peels.append({"peel": peeled, "converged": False, "failure": str(error)})
            continue
        peels.append({"peel": peeled, **convergence_row(fit)})
        biomass = zip(years, np.median(fit.quantities["biomass_t"], axis=0), strict=False)
        retrospective += [{"peel": peeled, "year": year, "biomass_t": b} for year, b in biomass]
        hindcast += [
            {"peel": peeled, "year": years[-peeled], **row} for row in _predictions(model, fit)
        ]
    return Peels.of_rows(name, peels=peels, retrospective=retrospective, hindcast=hindcast)


def _reported(posterior: Posterior, catch: Floats) -> Quantities:
    predicted = {f"log.{name}": v for name, v in log_predictions(posterior, catch).items()}
    return {"biomass_t": posterior.biomass, **index_sigmas(posterior), **predicted}


def _predictions(whole: Model, fit: Fit) -> list[Row]:
    drawn, target = fit.quantities, fit.posterior.model.years
    return [
        {
            "index": survey.name,
            "observed": survey.values[target],
            "predicted": np.exp(np.median(drawn[f"log.{survey.name}"])),
            "sigma": np.median(drawn[f"sigma_index.{survey.name}"]),
        }
        for survey in whole.surveys
        if f"log.{survey.name}" in drawn and target in survey.rows
    ]


def vpa_sigma_r(stock: Stock, results: Results, name: str) -> float:
    """Return the spread of the VPA's log recruitment about the curve of model `name`'s form.

    The adopted curve is used if it has that form, or if none has.
    """
    form = DelayDifferenceInputs(stock).settings.models[name].form
    fits = results.read("recruitment/fits").query("future")
    alike = fits[fits["form"] == form] if (fits["form"] == form).any() else fits
    adopted = alike[alike["model"] == required(stock.settings.recruitment, "recruitment").adopted]
    return residual_sd((adopted if len(adopted) else alike).iloc[0])


def residual_sd(curve: Any) -> float:
    """With autocorrelation, a row of `recruitment/fits` has the sd of the innovations."""
    return float(curve["sd"] / np.sqrt(1 - curve["rho"] ** 2))
