"""The single steps, which `shigen.sections.mse` offers under its own name."""

from shigen.sections.mse.checks import section_checks
from shigen.sections.mse.costs import cost_of_wrong_models
from shigen.sections.mse.evaluation import Evaluation, by_beta, evaluate
from shigen.sections.mse.facts import section_facts
from shigen.sections.mse.trials import Scenario, Trials, make_trials

__all__ = [
    "Evaluation",
    "Scenario",
    "Trials",
    "by_beta",
    "cost_of_wrong_models",
    "evaluate",
    "make_trials",
    "section_checks",
    "section_facts",
]
