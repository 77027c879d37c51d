"""The `cases` key."""

from typing import Annotated, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from shigen.messages import msg
from shigen.section import case_folder
from shigen.stock.json_schema import LAID_OVER
from shigen.stock.limits import VARIANTS
from shigen.stock.settings.base import Model, Name

BASE = "base"


class CaseSettings(Model):
    """Its other keys are those of stock.yaml, and are checked once they are laid over it."""

    model_config = ConfigDict(extra="allow", json_schema_extra=LAID_OVER)

    label: str | None = Field(default=None, min_length=1, description="Its name in documents.")

    @model_validator(mode="after")
    def _has_no_cases(self) -> Self:
        if "cases" in (self.model_extra or ()):
            raise ValueError(msg("a case cannot hold cases. List them side by side"))
        return self


def _can_be_told_apart(cases: dict[str, CaseSettings]) -> dict[str, CaseSettings]:
    if BASE in cases:
        raise ValueError(msg("`base` is the name of the stock itself. Rename that case"))
    seen: dict[tuple[str, str], str] = {}
    for name, case in cases.items():
        for key in (("folder", case_folder(name).casefold()), ("label", case.label or name)):
            if (twin := seen.setdefault(key, name)) != name:
                raise ValueError(
                    msg(
                        "`{one}` and `{other}` have the same label, or nearly the same name. "
                        "Change one of them",
                        one=twin,
                        other=name,
                    )
                )
    return cases


CasesSettings = Annotated[
    dict[Name, CaseSettings], Field(max_length=VARIANTS), AfterValidator(_can_be_told_apart)
]
