"""The cohort analysis, as later sections and the comparison of models take it."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from shigen.assessment import Assessment, NextRecruits, Peel, Peels, saved_assessment
from shigen.messages import msg
from shigen.numerics.refits import FitError
from shigen.results.store import ReadOnlyResults
from shigen.sections.vpa.estimates import Estimate, estimate
from shigen.sections.vpa.model import hindcast, refits
from shigen.sections.vpa.model.fishery import totals
from shigen.sections.vpa.model.fit import Fit, refit
from shigen.stock.stock import Stock


def assessment(stock: Stock, results: ReadOnlyResults, model: str) -> Assessment:
    return replace(saved_assessment("vpa", stock, results), refit=_Refitter(stock).peels)


@dataclass(frozen=True, eq=False)
class _Refitter:
    """Peels that also predict the next year's indices. Every recruitment curve shares the fits."""

    stock: Stock
    _fits: dict[int, tuple[Fit, Fit]] = field(default_factory=dict)

    @cached_property
    def _full(self) -> Estimate:
        return estimate(self.stock)

    def peels(self, name: str, count: int, next_recruits: NextRecruits) -> Peels:
        return Peels.of(name, count, partial(self._peel, next_recruits))

    def _peel(self, next_recruits: NextRecruits, years: int) -> Peel:
        full, inputs = self._full.fit, self._full.inputs
        if full is None:
            raise FitError(msg("the VPA was estimated elsewhere"))
        if years not in self._fits:
            hold = inputs.settings.retrospective.hold_exponents
            usual = refit(refits.peeled(full, years, hold_exponents=hold), full)
            self._fits[years] = usual, hindcast.blind_peel(full, years)
        usual, blind = self._fits[years]
        year = inputs.catch_years[-years]
        weight = self._full.at_age.set_index("age").query(f"year == {year}")["catch_weight"]
        predicted = hindcast.predictions(
            full.model,
            blind,
            lambda ssb: next_recruits(inputs.years[0], ssb, blind.cohorts.numbers[:, 0]),
            weight.reindex(self.stock.ages, fill_value=0).to_numpy(),
        )
        biomass = totals(usual.model.fishery, usual.cohorts)["biomass"]
        by_year = dict(zip(inputs.catch_years[:-years], biomass, strict=False))
        return Peel(by_year, [{"year": year, **vars(one)} for one in predicted])
