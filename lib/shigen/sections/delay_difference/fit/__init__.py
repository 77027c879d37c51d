"""One delay-difference model's fit. It is a stage of its own, as sampling takes minutes."""

from shigen.sections.delay_difference.fit.estimates import Estimate, estimate
from shigen.sections.delay_difference.fit.predictive import fitted_values, predictive_checks
from shigen.sections.delay_difference.fit.setup import build_model, growth_constants

__all__ = [
    "Estimate",
    "build_model",
    "estimate",
    "fitted_values",
    "growth_constants",
    "predictive_checks",
]
