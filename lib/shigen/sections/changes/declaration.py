"""What the core knows of `changes`."""

from shigen.declaration import Declaration
from shigen.messages import msg
from shigen.sections.changes.settings import ChangesSettings
from shigen.stock.roll_forward import STAYS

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
    commands={"diff": "command.diff"},
    problems="rules.problems",
    next_year="next_year.edits",
    api=("analysis.explain_changes",),
    analyses={"changes": "analysis.Changes"},
)
