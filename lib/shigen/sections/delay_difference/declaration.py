"""What the core knows of `delay_difference`."""

from shigen.declaration import Declaration
from shigen.sections.delay_difference.settings import DelayDifferenceSettings

SECTION = Declaration(
    settings=DelayDifferenceSettings,
    order=60,
    provides=("assessment",),
    packages=("nutpie", "arviz"),
    problems="rules.problems",
    assessment="assessment.assessment",
    models="rules.models",
)
