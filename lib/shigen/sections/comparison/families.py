"""Each model's assessment, brought into the comparison's terms."""

from functools import cache, partial

from shigen.assessment import Assessment, assessment_of
from shigen.registry import declarations
from shigen.results.store import ReadOnlyResults
from shigen.sections.comparison.age_structured import next_recruits, with_status
from shigen.sections.comparison.contender import Contender
from shigen.sections.comparison.rules import compared_models
from shigen.stock.stock import Stock, required


def contenders(stock: Stock, results: ReadOnlyResults) -> list[Contender]:
    """Return every model that the stock has. Peels that are quick to make are fitted here."""

    @cache
    def assessment(section: str, model: str) -> Assessment:
        return assessment_of(declarations()[section], stock, results, model)

    found, count = [], required(stock.settings.comparison, "comparison").peels
    for model in compared_models(stock):
        by_curve = not declarations()[model.section].models
        own = assessment(model.section, "" if by_curve else model.source)
        curve = model.source if by_curve else ""
        own = with_status(own, stock, results, curve) if by_curve else own
        recruits = partial(next_recruits, stock, results, curve)
        peels = required(own.refit, model.section)(model.name, count, recruits)
        found.append(
            Contender(model, own.converged, own.by_year, dict(own.parameters), own.curve, peels)
        )
    return found
