"""The top level of stock.yaml."""

from typing import Literal

from pydantic import Field

from shigen.stock.settings.base import Ages, Model, Year
from shigen.stock.settings.catch_rule import CatchRuleSettings
from shigen.stock.settings.changes import ChangesSettings
from shigen.stock.settings.comparison import ComparisonSettings
from shigen.stock.settings.current import CurrentSettings
from shigen.stock.settings.data import DataSettings
from shigen.stock.settings.delay_difference import DelayDifferenceSettings
from shigen.stock.settings.effort import EffortSettings
from shigen.stock.settings.mse import MseSettings
from shigen.stock.settings.production import ProductionSettings
from shigen.stock.settings.projection import ProjectionSettings
from shigen.stock.settings.recruitment import RecruitmentSettings
from shigen.stock.settings.reference_points import ReferencePointsSettings
from shigen.stock.settings.vpa import VpaSettings
from shigen.stock.units import MassUnit, NumberUnit, Units, WeightUnit

# No notebook sees these, so editing one reruns rendering alone.
DOCUMENT_KEYS = (
    "name",
    "scientific_name",
    "assessment_year",
    "documents",
    "notice",
    "advice",
    "document_numbers",
    "institute",
    "partners",
    "carried_over",
    "authors",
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
    "data",
)

Document = Literal["annual", "meeting", "digest"]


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
    advice: Literal["production", "catch_rule"] | None = Field(
        default=None, description="Whose ABC is the headline, where two sections give one."
    )
    document_numbers: dict[Document, str] = Field(default={}, description="Page headers.")
    carried_over: list[str] = Field(default=[], description="Last year's text and numbers.")
    institute: str | None = Field(default=None, description="The lead institute.")
    partners: list[str] = Field(default=[], description="Partner institutes.")
    authors: list[str] = Field(default=[], description="Printed after the references.")
    on_request: bool = Field(default=False, description="Built only when named.")

    seed: int = Field(default=1, ge=0, description="Seeds every simulation.")
    fishing_year_starts: int = Field(default=1, ge=1, le=12, description="Its first month.")
    ages: Ages | None = Field(default=None, description="Needed where no table has ages.")
    plus_group: bool = Field(default=True, description="The oldest age holds all older fish.")
    units: UnitSettings | None = Field(default=None, description="The inputs' units.")
    display: DisplaySettings = Field(default=DisplaySettings(), description="Printed units.")
    catch_equation: Literal["pope", "baranov"] = Field(default="pope", description="Everywhere.")
    data: DataSettings = Field(description="The inputs.")

    vpa: VpaSettings | None = None
    current: CurrentSettings | None = None
    recruitment: RecruitmentSettings | None = None
    reference_points: ReferencePointsSettings | None = None
    projection: ProjectionSettings | None = None
    delay_difference: DelayDifferenceSettings | None = None
    comparison: ComparisonSettings | None = None
    mse: MseSettings | None = None
    effort: EffortSettings | None = None
    production: ProductionSettings | None = None
    catch_rule: CatchRuleSettings | None = None
    changes: ChangesSettings | None = None

    @property
    def input_units(self) -> Units:
        """The units of the tables, which are the usual ones where the stock states none."""
        if self.units is None:
            return Units()
        return Units(input_number_unit=self.units.numbers, weight_unit=self.units.weight)

    @classmethod
    def section_keys(cls) -> list[str]:
        """Return the keys that belong to shigen's own sections."""
        return [key for key in cls.model_fields if key not in (*COMMON_KEYS, *DOCUMENT_KEYS)]
