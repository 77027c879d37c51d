"""The top level of stock.yaml."""

from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from pydantic import Field, ValidationInfo, create_model, field_validator

from shigen.messages import msg
from shigen.registry import declarations
from shigen.stock.settings.base import Ages, Model, Share, Year
from shigen.stock.settings.data import DataSettings
from shigen.stock.units import MassUnit, NumberUnit, Units, WeightUnit

ANSWERS = "check_answers"
# No notebook sees these, so editing one reruns rendering alone.
DOCUMENT_KEYS = (
    "name",
    "scientific_name",
    "assessment_year",
    "documents",
    "notice",
    "advice",
    "document_numbers",
    "agency",
    "institute",
    "partners",
    "carried_over",
    ANSWERS,
    "authors",
    "english_name",
    "english_authors",
    "proposed_on",
    "adopted_on",
    "on_request",
)
# Every notebook may read these without declaring them.
COMMON_KEYS = (
    "format",
    "seed",
    "fishing_year_starts",
    "ages",
    "plus_group",
    "units",
    "display",
    "catch_equation",
    "catch_timing",
    "data",
)

Document = Literal["annual", "meeting", "digest", "slides"]


class UnitSettings(Model):
    numbers: NumberUnit = Field(description="The unit of every number of fish in the inputs.")
    weight: WeightUnit = Field(description="The unit of every weight at age in the inputs.")


class DisplaySettings(Model):
    mass: MassUnit | None = Field(default=None, description="Biomass and catch in documents.")
    numbers: NumberUnit | None = Field(default=None, description="Numbers of fish in documents.")


class Settings(Model):
    format: Literal[1] = Field(description="The version of the folder's format.")
    name: str = Field(min_length=1, description="Species and stock, as in the title.")
    scientific_name: str | None = Field(default=None, description="Printed in italics.")
    assessment_year: Year = Field(description="The fiscal year in the title.")
    documents: list[Document] = Field(default=[], description="What to render.")
    notice: str | None = Field(default=None, description="Boxed on each first page.")
    advice: str | None = Field(
        default=None, description="Whose ABC is the headline, where two sections give one."
    )
    document_numbers: dict[Document, str] = Field(default={}, description="Page headers.")
    carried_over: list[str] = Field(default=[], description="Last year's text and numbers.")
    check_answers: dict[str, Annotated[str, Field(pattern=r"\S")]] = Field(
        default={}, description="The authors' reason for each failed check, by `section/check`."
    )
    agency: str | None = Field(default=None, description="The first line under the title.")
    institute: str | None = Field(default=None, description="The lead institute.")
    partners: list[str] = Field(default=[], description="Partner institutes.")
    authors: list[str] = Field(default=[], description="Printed beside the institute.")
    english_name: str | None = Field(default=None, description="The stock, for the English title.")
    english_authors: list[str] = Field(default=[], description="Under the English title.")
    proposed_on: str | None = Field(default=None, description="When the rule was proposed.")
    adopted_on: str | None = Field(default=None, description="When the rule was adopted.")
    on_request: bool = Field(default=False, description="Built only when named.")

    seed: int = Field(default=1, ge=0, description="Seeds every simulation.")
    fishing_year_starts: int = Field(default=1, ge=1, le=12, description="Its first month.")
    ages: Ages | None = Field(default=None, description="Needed where no table has ages.")
    plus_group: bool = Field(default=True, description="The oldest age holds all older fish.")
    units: UnitSettings | None = Field(default=None, description="The inputs' units.")
    display: DisplaySettings = Field(default=DisplaySettings(), description="Printed units.")
    catch_equation: Literal["pope", "baranov"] = Field(default="pope", description="Everywhere.")
    catch_timing: Share = Field(default=0.5, description="When in the year Pope's catch is taken.")
    data: DataSettings = Field(description="The inputs.")

    if TYPE_CHECKING:  # `settings_schema` adds a key for each section

        def __getattr__(self, section: str) -> Any: ...

    @field_validator("catch_timing")
    @classmethod
    def _only_with_pope(cls, timing: float, info: ValidationInfo) -> float:
        if timing != 0.5 and info.data.get("catch_equation") == "baranov":
            raise ValueError(
                msg(
                    "Baranov's equation spreads the catch over the whole year. Remove this key, "
                    "or set `catch_equation: pope`"
                )
            )
        return timing

    @property
    def input_units(self) -> Units:
        """The units of the tables, which are the usual ones where the stock states none."""
        if self.units is None:
            return Units()
        return Units(input_number_unit=self.units.numbers, weight_unit=self.units.weight)

    @classmethod
    def section_keys(cls) -> list[str]:
        """Return the keys that belong to declared sections."""
        return [name for name, declared in declarations().items() if declared.settings]


def settings_schema() -> type[Settings]:
    """Return `Settings` with each declared section's key, and any document of its own."""
    declared = declarations().items()
    documents = (*get_args(Document), *(name for name, own in declared if own.document))
    return _with_sections(tuple((name, own.settings) for name, own in declared), documents)


@cache
def _with_sections(
    sections: tuple[tuple[str, type[Model] | None], ...], documents: tuple[str, ...]
) -> type[Settings]:
    keys: dict[str, Any] = {name: (model | None, None) for name, model in sections if model}
    named: Any = Literal[documents]
    for key, kind in {"documents": list[named], "document_numbers": dict[named, str]}.items():
        keys[key] = (
            kind,
            Field(
                Settings.model_fields[key].default,
                description=Settings.model_fields[key].description,
            ),
        )
    return create_model("Settings", __base__=Settings, **keys)
