"""The single steps, which `shigen.sections.reference_points` offers under its own name."""

from shigen.sections.current.conditions import Conditions, read_conditions
from shigen.sections.reference_points.checks import section_checks
from shigen.sections.reference_points.equilibria import Estimates, estimate_points
from shigen.sections.reference_points.facts import section_facts
from shigen.sections.reference_points.in_force import f_msy_in_force, points_in_force
from shigen.sections.reference_points.per_recruit import (
    f_reference_points,
    per_recruit_curve,
    settings_by_age,
)
from shigen.sections.reference_points.status import kobe_ratios

__all__ = [
    "Conditions",
    "Estimates",
    "estimate_points",
    "f_msy_in_force",
    "f_reference_points",
    "kobe_ratios",
    "per_recruit_curve",
    "points_in_force",
    "read_conditions",
    "section_checks",
    "section_facts",
    "settings_by_age",
]
