"""The single steps, which `shigen.sections.catch_rule` offers under its own name."""

from shigen.sections.catch_rule.advice import advise, by_year, past_advice
from shigen.sections.catch_rule.checks import section_checks
from shigen.sections.catch_rule.facts import section_facts
from shigen.sections.catch_rule.rule_curves import curves

__all__ = ["advise", "by_year", "curves", "past_advice", "section_checks", "section_facts"]
