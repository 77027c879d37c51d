"""What the core knows of `projection`."""

from shigen.declaration import Declaration
from shigen.messages import msg
from shigen.sections.projection.moves import MOVES
from shigen.sections.projection.settings import ProjectionSettings
from shigen.stock.skeletons import Starter

_STARTER = msg("""
projection:
  beta: 0.8  # the share of Fmsy at or above the limit
  replicates: 10000
""")

SECTION = Declaration(
    settings=ProjectionSettings,
    order=50,
    needs=("numbers_at_age?", "recruitment", "reference_points"),
    provides=("advice",),
    moves=MOVES,
    one_year=tuple(f"projection.{key}" for key in ("start", "catch_t", "recruits", "biology")),
    first_simulated_year="projection.start.year",
    starters={"numbers_at_age": Starter(_STARTER)},
    quoted={
        "親魚量": ("models.{model}.abc.ssb",),
        **dict.fromkeys(["漁獲量", "ABC"], ("models.{model}.abc.catch",)),
    },
    advised=("abc.abc_t", "by_beta.mean_catch_t", "current_f.mean_catch_t", "first_year.catch_q*"),
    judged=(
        "models.*.abc.ssb",
        "models.*.first.ssb",
        "models.*.goal.ssb",
        "models.*.current_f.*.ssb",
    ),
    comments={
        "projection.managed_from": (
            msg(
                "Management's first year, which the goal year counts from. To count afresh, "
                "delete it."
            )
        )
    },
    pins="pins.pins",
    inessential="fishing_year.unused_keys",
    problems="rules.problems",
    assessment="assessment.assessment",
    api=("analysis.project",),
    analyses={"projection": "analysis.Projection"},
)
