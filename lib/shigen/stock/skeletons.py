"""The commented stock.yaml that a new stock starts with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from shigen.stock.settings_text import inline


@dataclass(frozen=True)
class Outline:
    """What is known of a new stock. `data` holds the entries of its `data` key."""

    name: str
    year: int
    numbers: str | None
    weight: str | None
    data: dict[str, object]
    indices: Sequence[str]


_BIOLOGY = {"weight": "waa.csv", "maturity": "maa.csv", "natural_mortality": "M.csv"}
# The tables that each kind cannot do without, and the names to expect them under.
NEEDED = {
    "catch-at-age": {"catch_at_age": "caa.csv", **_BIOLOGY},
    "estimates": {"numbers_at_age": "naa.csv", "f_at_age": "faa.csv", **_BIOLOGY},
    **{kind: {"history": "history.csv"} for kind in ("index", "catch", "production")},
}

_HEAD = """\
# One stock's settings. `shigen check` lists what is missing or wrong.
format: 1
name: {name}  # species and stock, as in the title
assessment_year: {year}  # the fiscal year in the title
documents: [annual]  # {documents}
# scientific_name: Genus species
# institute: 担当水研
# notice: A sentence that is boxed on each first page.
# fishing_year_starts: 7  # its first month, if not January
"""
_AT_AGE = """
units:
  numbers: {numbers}  # of every number of fish: 尾, 千尾, 万尾, 百万尾 or 億尾
  weight: {weight}  # of every weight at age: g or kg
plus_group: true  # the oldest age holds all older fish
catch_equation: pope  # or baranov

# Tables have ages down and years across. Weight, maturity and natural mortality may
# also be one number, or a list by age.
"""
_BY_YEAR = """
# `history` has a row for each year: year, catch_t (in tonnes), and a column for each index.
"""
_ADVICE = """
current:
  years: last 3  # the years that current F and future biology average

recruitment:
  adopted: hs  # the model that the advice rests on
  models:
    hs:
      form: hockey_stick  # or beverton_holt, ricker
      fit: least_squares  # or least_absolute
      autocorrelation: none  # or two_step, joint

reference_points:
  limit: 0.6  # the biomass that yields this share of MSY
  ban: 0.1
  replicates: 10000  # under 1000, documents are marked as drafts

projection:
  beta: 0.8  # the share of Fmsy at or above the limit
  replicates: 10000
"""


def _catch_at_age(outline: Outline) -> str:
    head = "\nvpa:\n  terminal_f: mean  # untuned: the last year's F is the mean of the 3 before\n"
    names = outline.indices or ["survey"]
    tuning = [
        "To tune to indices, set `terminal_f: all` and say what each one tracks:",
        "numbers, biomass or ssb, and of which ages.",
        *["They go in a table of their own, named under `data.indices`."] * (not outline.indices),
        "indices:",
        *(f"  {inline(name)}: {{of: biomass, ages: 1-3}}" for name in names),
    ]
    return head + "".join(f"  # {line}\n" for line in tuning) + _ADVICE


def _estimates(outline: Outline) -> str:
    return f"\nvpa: {{}}  # numbers and F at age are taken as they are\n{_ADVICE}"


def _index(outline: Outline) -> str:
    names = [inline(name) for name in outline.indices or ["cpue"]]
    # Which of several indices the ABC rests on is not for a program to guess.
    choice = (
        f" # one of {', '.join(names)}" if names[1:] else f"{names[0]}  # its name in its table"
    )
    return f"""
catch_rule:
  rule: type2  # or old2-1, the rule before 2019
  index: {choice}
  # label: What documents call the index
  # max_change: 0.4  # limits the ABC to this share either side of the last catch
"""


def _catch(outline: Outline) -> str:
    return "\ncatch_rule:\n  rule: type3  # or old2-2, the rule before 2019\n"


def _production(outline: Outline) -> str:
    names = outline.indices or ["cpue"]
    scenarios = "".join(f"    s{n}: {{index: {inline(x)}}}\n" for n, x in enumerate(names, 1))
    return f"""
production:
  adopted: {"" if names[1:] else "s1"}  # the scenario that the advice rests on
  scenarios:  # one fit for each index; `label` gives its name in documents
{scenarios}\
  # years: last 20  # the years fitted, if not all
"""


_SECTIONS: dict[str, Callable[[Outline], str]] = {
    "catch-at-age": _catch_at_age,
    "estimates": _estimates,
    "index": _index,
    "catch": _catch,
    "production": _production,
}


def has_ages(kind: str) -> bool:
    return "history" not in NEEDED[kind]


def skeleton(kind: str, outline: Outline) -> str:
    """Return stock.yaml. Units that were not given are left blank, for `shigen check` to ask."""
    documents = "any of annual, meeting and digest" if has_ages(kind) else "annual, digest or both"
    head = _HEAD.format(name=inline(outline.name), year=outline.year, documents=documents)
    units = _AT_AGE.format(numbers=outline.numbers or "", weight=outline.weight or "")
    data = "".join(f"  {key}: {inline(value)}\n" for key, value in outline.data.items())
    return f"{head}{units if has_ages(kind) else _BY_YEAR}data:\n{data}{_SECTIONS[kind](outline)}"
