"""The single steps, which `shigen.sections.projection` offers under its own name."""

from shigen.sections.current.conditions import read_conditions
from shigen.sections.projection.advice import abc, rule_curve
from shigen.sections.projection.checks import section_checks
from shigen.sections.projection.detail import Detail, project_in_detail
from shigen.sections.projection.facts import section_facts
from shigen.sections.projection.outlook import by_beta, under_current_f
from shigen.sections.projection.plans import Plan, biology_by_year, make_plans

__all__ = [
    "Detail",
    "Plan",
    "abc",
    "biology_by_year",
    "by_beta",
    "make_plans",
    "project_in_detail",
    "read_conditions",
    "rule_curve",
    "section_checks",
    "section_facts",
    "under_current_f",
]
