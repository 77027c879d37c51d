"""What the core knows of `mse`."""

from shigen.declaration import Declaration
from shigen.sections.mse.settings import MseSettings

SECTION = Declaration(
    settings=MseSettings,
    order=70,
    needs=("numbers_at_age?", "recruitment", "reference_points", "projection"),
    problems="rules.problems",
    api=("analysis.run_mse",),
    analyses={"mse": "analysis.Mse"},
)
