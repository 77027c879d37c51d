"""Whether an index is long and varied enough to say anything about F."""

from shigen.messages import msg
from shigen.sections.vpa.inputs import VpaInputs
from shigen.stock.series_rules import lacks_contrast

CONTRAST_FIX = msg("Extend the series, add a longer index, or compare with an untuned analysis")


def lacking_contrast(inputs: VpaInputs) -> list[str]:
    """Return the fitted indices that are too short or too flat."""
    fitted = [name for name, index in inputs.settings.indices.items() if index.weight > 0]
    return [name for name in fitted if lacks_contrast(inputs.index_values(name))]
