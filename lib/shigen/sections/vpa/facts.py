"""The values that documents print about the cohort analysis."""

from collections.abc import Sequence
from typing import Any

from shigen.age_structured.diagnostics import Diagnostic
from shigen.age_structured.facts import history_facts
from shigen.sections.vpa import fits
from shigen.sections.vpa.diagnostic_facts import diagnostic_facts
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.method_facts import method_facts


def section_facts(estimate: Estimate, diagnostics: Sequence[Diagnostic]) -> dict[str, Any]:
    """Return the section's facts. A diagnostic that has no results is None."""
    inputs = estimate.inputs
    found = {
        **history_facts(estimate, fits.index_values(estimate)),
        "tuned": estimate.tuned,
        "method": method_facts(estimate),
        **diagnostic_facts(estimate, diagnostics),
    }
    return found | ({"replicates": inputs.settings.replicates} if estimate.tuned else {})
