"""What the core knows of `cases`."""

from shigen.declaration import Declaration
from shigen.sections.cases.settings import CasesSettings

SECTION = Declaration(
    settings=CasesSettings,  # type: ignore[arg-type]
    order=125,
    needs=("numbers_at_age?", "status?", "advice?"),
    holds_cases=True,
    advised=("summary.abc_t", "outlook.mean_catch_t"),
    calls=("analyses", "assessment"),
    api=("analysis.compare_cases",),
    analyses={"cases": "analysis.CaseComparison"},
)
