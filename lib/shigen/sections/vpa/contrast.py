"""Whether an index is long and varied enough to say anything about F."""

from shigen.messages import msg
from shigen.sections.vpa.inputs import VpaInputs

FEWEST_VALUES = 5
LEAST_RANGE = 1.5  # highest over lowest
CONTRAST_FIX = msg("Extend the series, add a longer index, or compare with an untuned analysis")


def lacking_contrast(inputs: VpaInputs) -> list[str]:
    """Return the fitted indices that are too short or too flat."""
    fitted = [name for name, index in inputs.settings.indices.items() if index.weight > 0]
    series = {name: inputs.index_values(name) for name in fitted}
    return [
        name
        for name, values in series.items()
        if len(values) < FEWEST_VALUES or values.max() < LEAST_RANGE * values.min()
    ]
