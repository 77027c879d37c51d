"""The single steps, which `shigen.sections.comparison` offers under its own name."""

from shigen.sections.comparison.checks import section_checks
from shigen.sections.comparison.contender import Contender, combined, sensitivity, true_history
from shigen.sections.comparison.facts import section_facts
from shigen.sections.comparison.families import contenders
from shigen.sections.comparison.scores import hindcast_by_index, model_scores

__all__ = [
    "Contender",
    "combined",
    "contenders",
    "hindcast_by_index",
    "model_scores",
    "section_checks",
    "section_facts",
    "sensitivity",
    "true_history",
]
