"""What the core knows of `effort`."""

from shigen.declaration import Declaration
from shigen.sections.effort.settings import EffortSettings

SECTION = Declaration(
    settings=EffortSettings,
    order=80,
    needs=("numbers_at_age",),
    problems="rules.problems",
    api=("analysis.evaluate_closures",),
    analyses={"effort": "analysis.Closures"},
)
