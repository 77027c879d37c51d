"""What the core knows of `production`."""

from shigen.declaration import Declaration
from shigen.messages import msg
from shigen.sections.production.settings import ProductionSettings
from shigen.stock.roll_forward import TO_THE_PRESENT
from shigen.stock.settings_text import inline
from shigen.stock.skeletons import HISTORY_TABLE, Outline, Starter


def _production(outline: Outline) -> str:
    names = outline.indices or ["cpue"]
    scenarios = "".join(f"    s{n}: {{index: {inline(x)}}}\n" for n, x in enumerate(names, 1))
    return msg(
        """
production:
  adopted: {value}  # the scenario that the advice rests on
  scenarios:  # one fit for each index; `label` gives its name in documents
{scenarios}  # years: last 20  # the years fitted, if not all
""",
        value="" if names[1:] else "s1",
        scenarios=scenarios,
    )


SECTION = Declaration(
    settings=ProductionSettings,
    order=90,
    provides=("assessment", "advice"),
    takes_indices=("production.scenarios.*.index",),
    moves={"production.years": TO_THE_PRESENT},
    one_year=("production.abc.next_catch_t",),
    starters={"production": Starter(_production, HISTORY_TABLE)},
    advised=("*.abc_t", "*.abc_target_t"),
    judged=("scenarios.*.fit.biomass", "scenarios.*.fit.abc_biomass"),
    thresholds=("scenarios.*.fit.bmsy", "scenarios.*.fit.b_limit"),
    problems="rules.problems",
    assessment="assessment.assessment",
    models="rules.models",
    api=("analysis.fit_production",),
    analyses={"production": "analysis.ProductionFit"},
)
