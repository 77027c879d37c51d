"""What the core knows of `reference_points`."""

from shigen.declaration import Declaration
from shigen.messages import msg
from shigen.sections.reference_points.settings import ReferencePointsSettings
from shigen.stock.roll_forward import RECENT_YEARS, Window
from shigen.stock.skeletons import Starter

_STARTER = msg("""
reference_points:
  limit: 0.6  # the biomass that yields this share of MSY; under rule 1B, lowest_ssb
  ban: 0.1
  replicates: 10000  # under 1000, documents are marked as drafts
""")

SECTION = Declaration(
    settings=ReferencePointsSettings,
    order=40,
    needs=("numbers_at_age?", "recruitment"),
    provides=("status",),
    moves={
        "reference_points.selectivity_years": RECENT_YEARS,
        "reference_points.fmed_years": Window(short_by=1),
        "reference_points.residuals.years": Window(short_by=1),
    },
    one_year=("reference_points.ssb_trend",),
    comments={
        "reference_points.adopted": (
            msg(
                "Pinned from the {{year}} assessment. To estimate the points afresh, delete this "
                "key."
            )
        )
    },
    starters={"numbers_at_age": Starter(_STARTER)},
    quoted={
        **dict.fromkeys(["親魚量", "SBmsy", "目標管理基準値"], ("models.{model}.target.ssb",)),
        "MSY": ("models.{model}.target.catch",),
        "限界管理基準値": ("models.{model}.limit.ssb",),
        "禁漁水準": ("models.{model}.ban.ssb",),
    },
    judged=("models.*.latest.ssb",),
    thresholds=("models.*.target.ssb", "models.*.limit.ssb", "models.*.ban.ssb"),
    problems="rules.problems",
    assessment="assessment.assessment",
    pins="assessment.pins",
    api=("analysis.find_reference_points",),
    analyses={"reference_points": "analysis.ReferencePoints"},
)
