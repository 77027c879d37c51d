"""The single steps, which `shigen.sections.effort` offers under its own name."""

from shigen.sections.effort.checks import section_checks
from shigen.sections.effort.diagnostics import daily_bands, fit_summary, residual_autocorrelation
from shigen.sections.effort.facts import section_facts
from shigen.sections.effort.models import DailyModels, fit_models
from shigen.sections.effort.record import Record, read_record
from shigen.sections.effort.scenarios import Comparison, compare_scenarios

__all__ = [
    "Comparison",
    "DailyModels",
    "Record",
    "compare_scenarios",
    "daily_bands",
    "fit_models",
    "fit_summary",
    "read_record",
    "residual_autocorrelation",
    "section_checks",
    "section_facts",
]
