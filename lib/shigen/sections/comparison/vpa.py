"""The cohort analysis, with each of its recruitment curves, in the comparison's terms."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from shigen.models import hindcast_vpa
from shigen.models.arrays import Floats
from shigen.models.curves import Form, median_recruits
from shigen.models.delay_difference.posterior import RECENT_YEARS
from shigen.models.recruitment import fitting as curve_fitting
from shigen.models.recruitment import types as curves
from shigen.models.steady_yield import SteadyMsy, steady_msy
from shigen.models.vpa import refits
from shigen.models.vpa.fishery import FitError, totals
from shigen.models.vpa.fit import Fit
from shigen.results.store import Results
from shigen.sections.comparison.contenders import Contender
from shigen.sections.comparison_peels.refits import Peels, Row, residual_sd
from shigen.sections.future.biology import future_biology, mean_f
from shigen.sections.vpa.estimates import Estimate, estimate
from shigen.stock.rules.comparison import Entrant
from shigen.stock.stock import Stock, required


@dataclass(frozen=True, eq=False)
class VpaRuns:
    """The fits that all the curves share, made when first asked for."""

    stock: Stock
    results: Results

    @cached_property
    def full(self) -> Estimate:
        return estimate(self.stock)

    @cached_property
    def peels(self) -> dict[int, tuple[Fit, Fit] | str]:
        """Each peel as `vpa.retrospective` makes it and as a hindcast needs it, or its failure."""
        count, fit = required(self.stock.settings.comparison, "comparison").peels, self.full.fit
        if fit is None:
            return dict.fromkeys(range(1, count + 1), "the VPA was estimated elsewhere")
        hold = self.full.inputs.settings.retrospective.hold_exponents
        usual = refits.retrospective(fit, count, hold_exponents=hold)
        found: dict[int, tuple[Fit, Fit] | str] = dict(usual.failures)
        for peeled, peel in usual.fits.items():
            try:
                found[peeled] = peel, hindcast_vpa.blind_peel(fit, peeled)
            except FitError as error:
                found[peeled] = str(error)
        return dict(sorted(found.items()))

    def contender(self, entrant: Entrant) -> Contender:
        by_year = self.full.by_year.query("has_catch")
        if not entrant.source:
            return Contender(
                entrant, True, by_year, {}, pd.DataFrame(), self._refits(entrant, None)
            )
        fits = self.results.read("recruitment/fits")
        curve = fits[(fits["model"] == entrant.source) & fits["future"]].iloc[0]
        form, ssb = Form[curve["form"].upper()], np.linspace(0, 1.3 * by_year["ssb_t"].max(), 81)
        line = pd.DataFrame(
            {"ssb_t": ssb, "recruits": median_recruits(form, curve["a"], curve["b"], ssb)}
        )
        kobe, parameters = self._status(by_year, curve)
        return Contender(entrant, True, kobe, parameters, line, self._refits(entrant, curve))

    def _status(self, by_year: pd.DataFrame, curve: Any) -> tuple[pd.DataFrame, dict[str, float]]:
        years = by_year["year"].tolist()
        at_age = {int(rows["year"].iloc[0]): rows for _, rows in self.full.at_age.groupby("year")}
        biology, form = future_biology(self.stock, at_age), Form[curve["form"].upper()]

        def msy_of(period: list[int]) -> SteadyMsy:
            f = mean_f(at_age, period, biology.weight.size)
            return steady_msy(biology, form, curve["a"], curve["b"], f)

        yearly, recent = [msy_of([year]) for year in years], msy_of(years[-RECENT_YEARS:])
        kobe = by_year.assign(
            b_ratio=by_year["biomass_t"] / np.array([msy.biomass for msy in yearly]),
            f_ratio=[1 / msy.multiplier for msy in yearly],
        )
        shape = (
            {"break_point_t": curve["b"]}
            if form == Form.HOCKEY_STICK
            else {"steepness": curve["steepness"]}
        )
        return kobe, {
            "ssb0_t": curve["sb0_t"],
            **shape,
            "sigma_r": residual_sd(curve),
            "msy_t": recent.catch,
            "bmsy_t": recent.biomass,
            "fmsy": recent.multiplier
            * mean_f(at_age, years[-RECENT_YEARS:], biology.weight.size).mean(),
            "b_ratio": by_year["biomass_t"].tail(RECENT_YEARS).mean() / recent.biomass,
            "f_ratio": 1 / recent.multiplier,
        }

    def _refits(self, entrant: Entrant, curve: Any) -> Peels:
        years = self.full.inputs.catch_years
        peels: list[Row] = []
        retrospective, hindcast = [], []
        for peeled, fits in self.peels.items():
            predicted = fits if isinstance(fits, str) else self._predictions(fits[1], curve)
            if isinstance(fits, str) or isinstance(predicted, str):
                peels.append({"peel": peeled, "converged": False, "failure": predicted})
                continue
            peels.append({"peel": peeled, "converged": True})
            biomass = totals(fits[0].model.fishery, fits[0].cohorts)["biomass"]
            pairs = zip(years[:-peeled], biomass, strict=False)
            retrospective += [{"peel": peeled, "year": year, "biomass_t": b} for year, b in pairs]
            hindcast += [{"peel": peeled, "year": years[-peeled], **vars(one)} for one in predicted]
        return Peels.of_rows(
            entrant.name, peels=peels, retrospective=retrospective, hindcast=hindcast
        )

    def _predictions(self, peel: Fit, curve: Any) -> list[hindcast_vpa.Prediction] | str:
        year = self.full.inputs.years[peel.model.fishery.n_years]
        weight = self.full.at_age.set_index("age").query(f"year == {year}")["catch_weight"]
        weights = weight.reindex(self.stock.ages, fill_value=0).to_numpy()
        whole = required(self.full.fit, "vpa").model
        try:
            return hindcast_vpa.predictions(
                whole, peel, partial(self._recruits, peel, curve), weights
            )
        except curves.FitError as error:
            return f"its recruitment curve cannot be fitted: {error}"

    def _recruits(self, peel: Fit, curve: Any, ssb: Floats) -> float:
        """Refit the curve to the peel's own history. Without a curve, take its geometric mean."""
        recruits, lag = peel.cohorts.numbers[:, 0], self.stock.ages[0]
        if curve is None:
            return float(np.exp(np.log(recruits[recruits > 0]).mean()))
        form, a, b = Form[curve["form"].upper()], curve["a"], curve["b"]
        if not curve["given"]:
            used = self.results.read("recruitment/residuals").query("used")
            used = used[(used["model"] == curve["model"]) & (used["regime"] == curve["regime"])]
            rows = used["year"].to_numpy() - self.full.inputs.years[0]
            rows = rows[rows < len(recruits)]
            pairs = curves.Pairs(rows, ssb[rows - lag], recruits[rows], np.zeros_like(rows))
            refitted = curve_fitting.fit(curves.Model(form, curve["method"]), pairs).curve
            a, b = refitted.a[0], refitted.b[0]
        return float(median_recruits(form, a, b, ssb[-1 - lag]))
