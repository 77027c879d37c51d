"""Whether each case could be worked out soundly. None of this makes the base's advice unsound."""

from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.sections.cases.case import Case
from shigen.sections.cases.gathering import Cases
from shigen.sections.cases.settings import BASE


def section_checks(cases: Cases) -> list[Check]:
    return [_is_sound(case, cases[BASE]) for name, case in cases.items() if name != BASE]


def _is_sound(case: Case, base: Case) -> Check:
    critical = [check for check in case.new_checks(base) if check.critical]
    if case.failure:
        value = "計算できなかった"
        message = msg(
            "this case could not be worked out, and the documents say so:\n{cause}",
            cause=case.failure,
        )
    else:
        value = "重大な問題あり" if critical else "完了"
        message = msg(
            "this case fails a critical check, and the documents mark it 要検証:\n{cause}",
            cause=joined("\n", (check.message for check in critical)),
        )
    return Check(
        case.name,
        f"ケース「{case.label}」の計算",
        value,
        "完了し、新たな重大な問題がない",
        passed=not (case.failure or critical),
        message=message,
    )
