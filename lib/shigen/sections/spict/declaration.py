"""What the core knows of `spict`."""

from shigen.declaration import Declaration, MadeIndex
from shigen.messages import msg
from shigen.sections.spict.settings import SpictSettings
from shigen.stock.roll_forward import TO_THE_PRESENT
from shigen.stock.settings_text import inline
from shigen.stock.skeletons import HISTORY_TABLE, Outline, Starter

INDEX = "spict"


def _starter(outline: Outline) -> str:
    return msg(
        """
spict:
  steps_per_year: 1
  indices: {names}
  priors:  # lognormal; give r a median that suits the species
    n: {{median: 2, sd_log: 0.5}}
    r: {{median: 0.5, sd_log: 1}}
    sigma_catch: {{median: 0.001, sd_log: 0.001}}  # the catch is taken as exact
    alpha: none
    beta: none

# The type-2 rule on the model's relative biomass. For the type-1 rule, write `advice: spict`.
catch_rule: {{rule: type2, index: spict}}
""",
        names=inline(list(outline.indices or ["cpue"])),
    )


SECTION = Declaration(
    settings=SpictSettings,
    order=85,
    provides=("assessment", "advice"),
    advises_with="spict.projection",
    label="状態空間余剰生産モデル",
    makes_indices=lambda _: {INDEX: MadeIndex("spict", "余剰生産モデルによる資源量の相対値")},
    takes_indices=("spict.indices",),
    moves={"spict.years": TO_THE_PRESENT},
    starters={"spict": Starter(_starter, HISTORY_TABLE)},
    advised=("abc.abc_t", "by_beta.catch_t"),
    judged=("pooled.biomass.value",),
    thresholds=("pooled.bmsy.value", "rule.limit", "rule.ban"),
    packages=("casadi",),
    problems="rules.problems",
    assessment="assessment.assessment",
    models="rules.models",
    api=("analysis.fit_spict",),
    analyses={"spict": "analysis.SpictFit"},
)
