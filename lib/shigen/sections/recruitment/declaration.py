"""What the core knows of `recruitment`."""

from shigen.declaration import Declaration
from shigen.messages import msg
from shigen.sections.recruitment.settings import RecruitmentSettings
from shigen.stock.roll_forward import STAYS, Window
from shigen.stock.skeletons import Starter

# The last recruitment is often left out. A given curve's years say what it was fitted to.
_PAIRS = Window(short_by=1, held_by="given")
_STARTER = msg("""
recruitment:
  adopted: hs  # the model that the advice rests on
  models:
    hs:
      form: hockey_stick  # or beverton_holt, ricker, or constant for rule 1B
      fit: least_squares  # or least_absolute
      autocorrelation: none  # or two_step, joint
""")

SECTION = Declaration(
    settings=RecruitmentSettings,
    order=30,
    needs=("numbers_at_age?",),
    moves={
        "recruitment.models.*.years": _PAIRS,
        "recruitment.models.*.regimes.*.years": _PAIRS,
        "recruitment.change_years": STAYS,
    },
    one_year=("recruitment.models.*.given.last_residual",),
    comments={
        "recruitment.models.*.given": (
            msg(
                "Pinned from the {{year}} assessment. To refit, delete this key and extend `years`."
            )
        )
    },
    starters={"numbers_at_age": Starter(_STARTER)},
    problems="rules.problems",
    pins="pins.pins",
    inessential="unused.unused_keys",
    api=("analysis.fit_recruitment",),
    analyses={"recruitment": "analysis.RecruitmentFit"},
)
