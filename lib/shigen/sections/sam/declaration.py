"""What the core knows of `sam`."""

from shigen.declaration import Declaration
from shigen.sections.sam.settings import SamSettings
from shigen.stock.roll_forward import STAYS, TO_THE_PRESENT

SECTION = Declaration(
    settings=SamSettings,
    order=11,
    provides=("assessment", "numbers_at_age"),
    takes_indices=("sam.indices",),
    label="SAM",
    catch_equation="baranov",
    allows_missing_catch=True,
    moves={"sam.indices.*.years": TO_THE_PRESENT, "sam.f_breaks": STAYS},
    extra_year="sam.extra_year",
    quoted={
        "資源量": ("latest.biomass",),
        "親魚量": ("latest.ssb",),
        "漁獲量": ("latest.catch",),
        "加入量": ("latest.recruits",),
    },
    packages=("casadi",),
    problems="rules.problems",
    assessment="assessment.assessment",
    api=("analysis.fit_sam",),
    analyses={"sam": "analysis.SamFit"},
)
