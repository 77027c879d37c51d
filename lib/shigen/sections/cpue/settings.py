"""The `cpue` key: a name, and the settings of that index, for each index."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    model_validator,
)

from shigen.messages import msg
from shigen.sections.cpue.model.terms import (
    ON_POSITIVES,
    YEAR,
    Family,
    Part,
    Term,
    in_order,
)
from shigen.sections.cpue.rules import faults
from shigen.stock import limits
from shigen.stock.settings.base import (
    Model,
    Name,
    Number,
    Replicates,
    SeriesName,
    Years,
    half_width,
)
from shigen.stock.settings.data import Place

AREA, MONTH, DATE, VESSEL = "area", "month", "date", "vessel"
FISHING_YEARS = ("fishing_year", "漁期年", "年度", "漁期", "漁期年度")
# The headings that need no entry in `columns`.
HEADINGS = {
    YEAR: (YEAR, *FISHING_YEARS, "年", "西暦", "操業年"),
    MONTH: (MONTH, "月", "操業月"),
    DATE: (DATE, "日付", "年月日", "操業日", "操業年月日", "年月"),
    AREA: (AREA, "海区", "海域", "漁区"),
    VESSEL: (
        *(VESSEL, "船名", "漁船名", "漁船", "船", "船団", "船団名", "船番号", "漁船番号"),
        *("漁船登録番号", "許可番号", "vessel_name", "vessel_id", "ship", "boat"),
    ),
}


def stage_of(name: str) -> str:
    return f"cpue_index.{name}"


def _term(value: object) -> object:
    """A term is a column's name, or several: `year:area`, or [year, area]."""
    if isinstance(value, dict):  # as YAML reads `year: area`
        raise ValueError(msg('this is not a term. Write an interaction like "year:area"'))
    parts = value if isinstance(value, list | tuple) else half_width(str(value)).split(":")
    names = tuple(half_width(str(part)) for part in parts)
    if not (names and all(names)) or len(set(names)) < len(names):
        raise ValueError(msg('this is not a term. Write an interaction like "year:area"'))
    return names


Terms = Annotated[list[Annotated[Term, BeforeValidator(_term)]], Field(max_length=40)]
Criterion = Annotated[
    Literal["aic", "bic", "none"], BeforeValidator(lambda word: str(word).lower())
]


class Directed(Model):
    directed: Annotated[Number, Field(gt=0, le=1)] = Field(
        description="The share of each year's catch that the kept rows explain."
    )
    other_catch: SeriesName = Field(description="The column of the catch of other species.")


class BinomialSettings(Model):
    terms: Terms | None = Field(default=None, description="If not those of the positive part.")
    select: Criterion | None = Field(default=None, description="If not that of the positive part.")


def _filter(value: Any) -> Any:
    """A union would report each of its kinds' objections."""
    if isinstance(value, dict):
        return Directed.model_validate(value)
    if value in (None, "all", "positive"):
        return value
    raise ValueError(
        msg(
            "this is not a filter. Give `all`, `positive`, or "
            "`{{directed: 0.9, other_catch: <column>}}`"
        )
    )


class IndexSettings(Model):
    label: str | None = Field(default=None, description="What documents call the index.")
    logbook: Place = Field(description="One row for each operation, vessel-day or month.")
    catch: SeriesName = Field(description="The column of the catch, or of a count.")
    effort: SeriesName | None = Field(default=None, description="Without it, each row has 1.")
    columns: dict[SeriesName, SeriesName] = Field(
        default={}, description="The logbook's own heading for year, month, date, area and others."
    )
    year_is: Literal["calendar", "fishing"] | None = Field(
        default=None, description="What the column of years holds, if its heading does not say."
    )
    years: Years | None = Field(default=None, description="The years to use; otherwise all.")
    rows: Annotated[Literal["all", "positive"] | Directed | None, BeforeValidator(_filter)] = Field(
        default=None, description="The filter; otherwise the one that the family needs."
    )
    family: Literal[
        "lognormal", "gamma", "delta_lognormal", "delta_gamma", "poisson", "negative_binomial"
    ] = Field(default="lognormal", description="The distribution of CPUE, or of a count.")
    terms: Terms = Field(description="The fixed terms; with `select`, those of the full model.")
    random: Terms = Field(default=[], description="Random intercepts of a lognormal model.")
    covariates: list[SeriesName] = Field(default=[], description="Variables that are not factors.")
    needs: dict[SeriesName, SeriesName] = Field(
        default={}, description="For a power of a covariate, the next lower power."
    )
    select: Criterion = Field(default="none", description="Chooses among all subsets of `terms`.")
    keep: Terms = Field(default=[], description="Terms that every candidate holds.")
    binomial: BinomialSettings | None = Field(default=None, description="Of a delta model.")
    separate: list[SeriesName] | None = Field(
        default=None, description="Factors averaged after back-transforming; otherwise the area."
    )
    area_sizes: Place | None = Field(default=None, description="A table of area and size.")
    cells: Place | None = Field(default=None, description="A survey's cells, to predict over.")
    intervals: Literal["delta", "bootstrap", "parametric_bootstrap"] = Field(
        default="delta", description="How the 95% intervals are found."
    )
    replicates: Replicates = Field(default=1000, description="Of a bootstrap.")
    confidential: list[SeriesName] = Field(
        default=[VESSEL], description="Factors whose levels are published as shuffled numbers."
    )
    labels: dict[SeriesName, str] = Field(default={}, description="Variables' names in documents.")
    unit: str | None = Field(default=None, description="Of CPUE, as documents print it.")
    source: str | None = Field(default=None, description="What documents call the logbook.")

    def name_of(self, written: str) -> str:
        """Return a variable's name, which settings may also give by the logbook's own heading."""
        mapped = {heading: name for name, heading in self.columns.items()}
        usual = {
            heading: name
            for name in (YEAR, MONTH, AREA)
            for heading in HEADINGS[name]
            if name not in self.columns
        }
        return written if written in self.columns else (usual | mapped).get(written, written)

    def names(self, written: list[str]) -> list[str]:
        return list(dict.fromkeys(map(self.name_of, written)))

    def named(self, terms: list[Term]) -> tuple[Term, ...]:
        return tuple(tuple(map(self.name_of, term)) for term in terms)

    @property
    def parts(self) -> list[Part]:
        """The regressions: one, or a delta model's binomial and then its positive part."""
        family: Any = self.family.removeprefix("delta_")
        main = self._part(family, self.terms, self.select, self.named(self.random))
        if family == self.family:
            return [main]
        own = self.binomial or BinomialSettings()
        return [self._part("binomial", own.terms or self.terms, own.select or self.select), main]

    def _part(
        self, family: Family, terms: list[Term], select: Any, random: tuple[Term, ...] = ()
    ) -> Part:
        fixed, kept = in_order(self.named(terms)), set(map(frozenset, self.named(self.keep)))
        needs = {self.name_of(name): self.name_of(lower) for name, lower in self.needs.items()}
        keep = tuple(term for term in fixed if frozenset(term) in kept)
        return Part(family, fixed, random, None if select == "none" else select, keep, needs)

    @property
    def variables(self) -> list[str]:
        """Every variable of the full model, the year first."""
        terms = (term for part in self.parts[::-1] for term in (*part.terms, *part.random))
        return list(dict.fromkeys([YEAR, *(name for term in terms for name in term)]))

    @property
    def factors(self) -> list[str]:
        return [name for name in self.variables if name not in self.names(self.covariates)]

    @property
    def separate_factors(self) -> list[str]:
        given = [AREA] if self.separate is None else self.names(self.separate)
        return [name for name in given if name in self.factors and name != YEAR]

    @property
    def hidden(self) -> list[str]:
        """The confidential factors. `vessel` stands for each of that column's usual headings."""
        listed = self.names(self.confidential)
        usual = HEADINGS[VESSEL] if VESSEL in listed else ()
        headings = {n: {n, self.columns.get(n, n)} for n in self.factors}
        return [
            name
            for name, own in headings.items()
            if name in listed or any(h.casefold().partition("(")[0].strip() in usual for h in own)
        ]

    @property
    def filter(self) -> Literal["all", "positive", "directed"]:
        if isinstance(self.rows, Directed):
            return "directed"
        return self.rows or ("positive" if self.family in ON_POSITIVES else "all")

    @model_validator(mode="after")
    def _is_a_model(self) -> Self:
        for fault in faults(self):
            raise ValueError(fault)
        return self


def _some(indices: dict[str, IndexSettings]) -> dict[str, IndexSettings]:
    if not indices:
        raise ValueError(msg("it has no index. Give each a name, and its settings under that"))
    for name in (name for name in indices if "-" in name):  # which a stage's name cannot hold
        raise ValueError(
            msg("`{name}` cannot be an index's name. Use letters, digits and _ only", name=name)
        )
    return indices


CpueSettings: Any = Annotated[
    dict[Name, IndexSettings], Field(max_length=limits.VARIANTS), AfterValidator(_some)
]
