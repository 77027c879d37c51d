"""The single steps, which `shigen.sections.delay_difference` offers under its own name."""

from shigen.sections.delay_difference.checks import section_checks
from shigen.sections.delay_difference.facts import section_facts
from shigen.sections.delay_difference.gathered import gather, posterior_draws
from shigen.sections.delay_difference.priors import prior_bounds, prior_draws

__all__ = [
    "gather",
    "posterior_draws",
    "prior_bounds",
    "prior_draws",
    "section_checks",
    "section_facts",
]
