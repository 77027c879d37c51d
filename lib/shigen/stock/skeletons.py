"""The commented stock.yaml that a new stock starts with."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from shigen.messages import msg, translated
from shigen.registry import declarations
from shigen.stock.json_schema import SCHEMA_FILE
from shigen.stock.settings_text import inline


@dataclass(frozen=True)
class Outline:
    """What is known of a new stock. `data` holds the entries of its `data` key.

    `is_carried` says that its model's settings will be filled in from a saved result.
    """

    name: str
    year: int
    numbers: str | None
    weight: str | None
    data: dict[str, object]
    indices: Sequence[str]
    is_carried: bool = False


@dataclass(frozen=True)
class Starter:
    """A section's part of a new stock.yaml.

    The section that gives `tables`, by key and usual name, makes this a kind of stock. `hint` is
    said to the user if indices were found.
    """

    yaml: str | Callable[[Outline], str]
    tables: Mapping[str, str] = field(default_factory=dict)
    hint: str = ""


BIOLOGY_TABLES = {"weight": "waa.csv", "maturity": "maa.csv", "natural_mortality": "M.csv"}
HISTORY_TABLE = {"history": "history.csv"}

_FOR_EDITORS = f"# yaml-language-server: $schema=../../{SCHEMA_FILE}\n"
_HEAD = msg("""\
# One stock's settings. `shigen check` lists what is missing or wrong.
format: 1
name: {{name}}  # species and stock, as in the title
assessment_year: {{year}}  # the fiscal year in the title
documents: [annual]  # {{documents}}
# scientific_name: Genus species
# institute: 研究所とセンターの名称
# notice: A sentence that is boxed on each first page.
# fishing_year_starts: 7  # its first month, if not January
""")
_AT_AGE = msg("""
units:
  numbers: {{numbers}}  # of every number of fish: 尾, 千尾, 万尾, 百万尾 or 億尾
  weight: {{weight}}  # of every weight at age: g or kg
plus_group: true  # the oldest age holds all older fish
catch_equation: pope  # or baranov

# Tables have ages down and years across. Weight, maturity and natural mortality may
# also be one number, or a list by age.
""")
_BY_YEAR = msg(
    "\n# `history` has a row for each year: year, catch_t (in tonnes), and a column for each "
    "index.\n"
)


def kinds() -> dict[str, Starter]:
    """Return the kinds of stock that `shigen new` can start."""
    found = (item for own in declarations().values() for item in own.starters.items())
    return {kind: starter for kind, starter in found if starter.tables}


def has_ages(kind: str) -> bool:
    return "history" not in kinds()[kind].tables


def _sections(kind: str, outline: Outline) -> str:
    sections = declarations().values()
    keys = [kind, *next(own for own in sections if kind in own.starters).provides]
    parts = [own.starters[key].yaml for own in sections for key in keys if key in own.starters]
    return "".join(translated(part if isinstance(part, str) else part(outline)) for part in parts)


def skeleton(kind: str, outline: Outline) -> str:
    """Return stock.yaml. Units that were not given are left blank, for `shigen check` to ask."""
    documents = (
        msg("any of annual, meeting, digest and slides")
        if has_ages(kind)
        else msg("any of annual, digest and slides")
    )
    head = translated(_HEAD).format(
        name=inline(outline.name), year=outline.year, documents=translated(documents)
    )
    units = translated(_AT_AGE if has_ages(kind) else _BY_YEAR).format(
        numbers=outline.numbers or "", weight=outline.weight or ""
    )
    data = "".join(f"  {key}: {inline(value)}\n" for key, value in outline.data.items())
    return f"{_FOR_EDITORS}{head}{units}data:\n{data}{_sections(kind, outline)}"
