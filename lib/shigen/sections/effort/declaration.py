"""What the core knows of `effort`."""

from shigen.declaration import Declaration
from shigen.sections.effort.settings import EffortSettings
from shigen.stock.roll_forward import Window

SECTION = Declaration(
    settings=EffortSettings,
    order=80,
    needs=("numbers_at_age",),
    tables=("daily_catch",),
    moves={"effort.years": Window(short_by=1)},  # a simulated year needs the next one's recruits
    one_year=("effort.final_recruits", "effort.licensed_fleets", "effort.other_biomass_t"),
    problems="rules.problems",
    api=("analysis.evaluate_closures",),
    analyses={"effort": "analysis.Closures"},
)
