"""Retrospective peels of a delay-difference model, and the hindcasts made from them."""

from functools import partial
from typing import Any

import numpy as np

from shigen.assessment import Peel, Peels
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.statistics import marginal_sd
from shigen.results.store import ReadOnlyResults
from shigen.sections.delay_difference.fit.estimates import convergence_row, sample
from shigen.sections.delay_difference.fit.quantities import index_sigmas
from shigen.sections.delay_difference.inputs import DelayDifferenceInputs
from shigen.sections.delay_difference.model.fitting import Fit, Quantities
from shigen.sections.delay_difference.model.hindcast import log_predictions
from shigen.sections.delay_difference.model.model import Model
from shigen.sections.delay_difference.model.posterior import Posterior
from shigen.stock.stock import Stock, required

__all__ = ["Peels", "peel", "vpa_sigma_r"]

_FIRST_RUN = 0.6  # of `sampler.draws`; a peel reports less than the full fit, so it needs fewer


def peel(stock: Stock, name: str, model: Model) -> Peels:
    """Refit `model` without its last 1, 2, … `comparison.peels` years, and predict the next year.

    A peel is fitted from scratch. Of the later data, it is given only the next year's catch.
    """
    years = DelayDifferenceInputs(stock).years
    count = required(stock.settings.comparison, "comparison").peels

    def refit(peeled: int) -> Peel:
        earlier = model.peeled(peeled)
        reported = partial(_reported, catch=model.catch[earlier.years])
        fit = sample(
            stock,
            earlier,
            reported,
            msg("{name}, peel {peeled} of {count}", name=name, peeled=peeled, count=count),
            first=_FIRST_RUN,
        )
        biomass = zip(years, np.median(fit.quantities["biomass_t"], axis=0), strict=False)
        hindcast = [{"year": years[-peeled], **row} for row in _predictions(model, fit)]
        return Peel(dict(biomass), hindcast, convergence_row(fit))

    return Peels.of(name, count, refit)


def _reported(posterior: Posterior, catch: Floats) -> Quantities:
    predicted = {f"log.{name}": v for name, v in log_predictions(posterior, catch).items()}
    return {"biomass_t": posterior.biomass, **index_sigmas(posterior), **predicted}


def _predictions(whole: Model, fit: Fit) -> list[dict[str, Any]]:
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


def vpa_sigma_r(stock: Stock, results: ReadOnlyResults, name: str) -> float:
    """Return the spread of the VPA's log recruitment about the curve of model `name`'s form.

    The adopted curve is used if it has that form, or if none has.
    """
    form = DelayDifferenceInputs(stock).settings.models[name].form
    fits = results.read("recruitment/fits").query("future")
    alike = fits[fits["form"] == form] if (fits["form"] == form).any() else fits
    adopted = alike[alike["model"] == required(stock.settings.recruitment, "recruitment").adopted]
    curve = (adopted if len(adopted) else alike).iloc[0]
    return marginal_sd(curve["sd"], curve["rho"])
