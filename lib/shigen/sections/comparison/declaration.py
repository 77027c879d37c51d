"""What the core knows of `comparison`."""

from shigen.declaration import Declaration
from shigen.sections.comparison.settings import ComparisonSettings

SECTION = Declaration(
    settings=ComparisonSettings,
    order=110,
    needs=("assessment?", "recruitment?"),
    calls=("models", "assessment", "analyses"),
    problems="rules.problems",
    api=("analysis.compare_models",),
    analyses={"comparison": "analysis.ModelComparison"},
)
