"""The ABC by the type-2, type-3 or old rules, which scale recent catch."""

from shigen.sections.catch_rule.advice import advise, by_year, past_advice
from shigen.sections.catch_rule.checks import section_checks
from shigen.sections.catch_rule.curves import curves
from shigen.sections.catch_rule.facts import section_facts

__all__ = ["advise", "by_year", "curves", "past_advice", "section_checks", "section_facts"]
