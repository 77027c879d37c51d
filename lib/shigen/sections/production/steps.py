"""The single steps, which `shigen.sections.production` offers under its own name."""

from shigen.sections.production.checks import section_checks
from shigen.sections.production.diagnostics import (
    bootstrap,
    profile_r,
    residual_tests,
    retrospective,
)
from shigen.sections.production.facts import section_facts
from shigen.sections.production.fits import Estimate, fit_scenarios, replay_given
from shigen.sections.production.frames import by_year, local_optima, parameters, surplus_curves

__all__ = [
    "Estimate",
    "bootstrap",
    "by_year",
    "fit_scenarios",
    "local_optima",
    "parameters",
    "profile_r",
    "replay_given",
    "residual_tests",
    "retrospective",
    "section_checks",
    "section_facts",
    "surplus_curves",
]
