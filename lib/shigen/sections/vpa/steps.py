"""The single steps, which `shigen.sections.vpa` offers under its own name."""

from shigen.age_structured.diagnostics import Diagnostic, failed_refits
from shigen.sections.vpa.checks import section_checks
from shigen.sections.vpa.diagnostics import (
    bootstrap,
    leave_one_out,
    m_sensitivity,
    retrospective,
)
from shigen.sections.vpa.estimates import Estimate, estimate
from shigen.sections.vpa.facts import section_facts
from shigen.sections.vpa.fits import index_parameters, index_values, restarts, summary

__all__ = [
    "Diagnostic",
    "Estimate",
    "bootstrap",
    "estimate",
    "failed_refits",
    "index_parameters",
    "index_values",
    "leave_one_out",
    "m_sensitivity",
    "restarts",
    "retrospective",
    "section_checks",
    "section_facts",
    "summary",
]
