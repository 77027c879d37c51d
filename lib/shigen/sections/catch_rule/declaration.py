"""What the core knows of `catch_rule`."""

from shigen.declaration import Declaration
from shigen.messages import msg
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.stock.roll_forward import STAYS, TO_THE_PRESENT
from shigen.stock.settings_text import inline
from shigen.stock.skeletons import HISTORY_TABLE, Outline, Starter


def _index(outline: Outline) -> str:
    names = [inline(name) for name in outline.indices or ["cpue"]]
    # Which of several indices the ABC rests on is not for a program to guess.
    choice = (
        msg(" # one of {names}", names=", ".join(names))
        if names[1:]
        else msg("{first}  # its name in its table", first=names[0])
    )
    return msg(
        """
catch_rule:
  rule: type2  # or old2-1, the rule before 2019
  index: {choice}
  # label: What documents call the index
  # max_change: 0.4  # limits the ABC to this share either side of the last catch
""",
        choice=choice,
    )


def _in_each_area(*paths: str) -> tuple[str, ...]:
    return (*paths, *(f"areas.*.{path}" for path in paths))


SECTION = Declaration(
    settings=CatchRuleSettings,
    order=100,
    provides=("advice",),
    takes_indices=tuple(f"catch_rule.{key}" for key in _in_each_area("index")),
    moves={
        **{f"catch_rule.{key}": TO_THE_PRESENT for key in _in_each_area("years")},
        "catch_rule.reference_until": STAYS,
    },
    one_year=tuple(f"catch_rule.{key}" for key in _in_each_area("grade", "trend")),
    starters={
        "index": Starter(_index, HISTORY_TABLE),
        "catch": Starter(
            msg("""
catch_rule:
  rule: type3  # or old2-2, the rule before 2019
"""),
            HISTORY_TABLE,
        ),
    },
    advised=("*.abc*_t", "*.unrounded_t"),
    judged=_in_each_area("now.level", "now.over_mean", "index.latest.value"),
    thresholds=_in_each_area("levels.*", "grade_bounds.*", "now.high_from", "now.middle_from"),
    problems="rules.problems",
    assessment="assessment.assessment",
    api=("analysis.apply_catch_rule",),
    analyses={"catch_rule": "analysis.CatchAdvice"},
)
