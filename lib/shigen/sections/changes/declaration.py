"""What the core knows of `changes`."""

from argparse import ArgumentParser

from shigen.declaration import Command, Declaration
from shigen.messages import msg
from shigen.sections.changes.settings import ChangesSettings
from shigen.stock.roll_forward import STAYS


def _diff_arguments(diff: ArgumentParser) -> None:
    diff.add_argument("year", metavar="YEAR", type=int, nargs="?", help=msg("default: the latest"))
    diff.add_argument("--all", action="store_true", help=msg("do not shorten long lists"))


_DIFF = Command(
    "command.diff", msg("explain the change since an archived assessment"), _diff_arguments
)

SECTION = Declaration(
    settings=ChangesSettings,
    order=130,
    needs=("numbers_at_age?", "recruitment?", "status?", "advice?"),
    moves={"changes.adopted": STAYS, "changes.since": STAYS},  # `next_year` resets them
    comments={
        "changes": msg("Compares this assessment with the archived ones."),
        "changes.adopted": (
            msg(
                "Compares with the archives. `adopted` is the assessment that set the rule in "
                "force."
            )
        ),
    },
    calls=("analyses", "assessment", "inessential"),
    commands={"diff": _DIFF},
    problems="rules.problems",
    doubts="rules.doubts",
    next_year="next_year.edits",
    api=("analysis.explain_changes",),
    analyses={"changes": "analysis.Changes"},
)
