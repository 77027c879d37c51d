"""This assessment against the archived ones: what moved and why, and whether a review is due."""

from shigen.sections.changes.facts import section_checks, section_facts
from shigen.sections.changes.past import against_projection, past_advice, past_series
from shigen.sections.changes.steps import Explanation, explain
from shigen.sections.changes.summary import Summary, summarise

__all__ = [
    "Explanation",
    "Summary",
    "against_projection",
    "explain",
    "past_advice",
    "past_series",
    "section_checks",
    "section_facts",
    "summarise",
]
