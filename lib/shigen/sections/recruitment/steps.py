"""The single steps, which `shigen.sections.recruitment` offers under its own name."""

from shigen.sections.recruitment.checks import section_checks
from shigen.sections.recruitment.comparisons import candidates, change_year_search
from shigen.sections.recruitment.diagnostics import (
    bootstrap,
    bootstrap_intervals,
    correlogram,
    influence,
    jackknife,
    profile_likelihood,
    residual_test_summary,
    standardised_residuals,
)
from shigen.sections.recruitment.estimates import optima, parameters, residuals
from shigen.sections.recruitment.facts import section_facts
from shigen.sections.recruitment.pairs import stock_recruit_pairs
from shigen.sections.recruitment.relationships import Relationship, fit_models
from shigen.sections.recruitment.unfished import unfished_per_recruit

__all__ = [
    "Relationship",
    "bootstrap",
    "bootstrap_intervals",
    "candidates",
    "change_year_search",
    "correlogram",
    "fit_models",
    "influence",
    "jackknife",
    "optima",
    "parameters",
    "profile_likelihood",
    "residual_test_summary",
    "residuals",
    "section_checks",
    "section_facts",
    "standardised_residuals",
    "stock_recruit_pairs",
    "unfished_per_recruit",
]
