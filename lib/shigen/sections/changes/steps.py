"""The single steps, which `shigen.sections.changes` offers under its own name."""

from shigen.sections.changes.explanation import Explanation, explain
from shigen.sections.changes.facts import section_checks, section_facts
from shigen.sections.changes.past import against_projection, past_advice, past_series
from shigen.summary import Summary, summarise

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
