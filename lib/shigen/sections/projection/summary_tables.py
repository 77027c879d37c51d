"""The annual report's tables of the ABC, and of what it starts from."""

from collections.abc import Sequence

import pandas as pd

from shigen.results.facts import Facts, Kind, Origin
from shigen.results.layouts import weight_headings
from shigen.results.rounding import MISSING
from shigen.results.rows import column_facts
from shigen.results.table import Cell, Table, pieces
from shigen.results.target_words import MSY_WORDS, Words
from shigen.stock.units import Units

_RECENT_YEARS = 5


def abc(facts: Facts, points: Facts, units: Units) -> Table:
    """Lay out the ABC, with comments on what it rests on."""
    advice, suffix = (
        facts["models"][facts["adopted"]]["abc"],
        points["models"][facts["adopted"]]["suffix"],
    )
    year = units.year(advice["year"])
    header = [
        f"{year}の{'漁獲量' if advice['given'] else 'ABC'}\n（{units.mass_unit}）",
        f"{year}の親魚量\n予測平均値（{units.mass_unit}）",
        f"現状の漁獲圧に\n対する比\n（F/{points['current']['symbol']}）",
        f"{year}の\n漁獲割合（%）",
    ]
    row = [advice[key] or MISSING for key in ("catch", "ssb", "to_current_f", "exploitation_rate")]
    basis: Cell = [
        "・ABCは、調整係数βを",
        advice["beta"],
        f"とした漁獲管理規則{suffix}の下での平均漁獲量である。",
    ]
    if advice["given"]:
        basis = f"・{year}の漁獲量は、漁獲管理規則{suffix}によらず仮定した値である。"
    comments = ["コメント：", basis, *_assumed(facts, units)]
    if (limits := facts["catch_change"]) and advice["year"] in limits["years"]:
        comments.append(f"・漁獲量の前年からの変動幅を制限した。{limits['precedence']}。")
    if facts["carry_over"] and facts["carry_over"]["in_abc_year"]:
        comments.append("・漁獲量と漁獲圧は、繰越・繰入を行う前の値である。")
    return Table(header, [row, _comment_row(comments, len(row))], stub=0, boxed=True)


def _assumed(facts: Facts, units: Units) -> list[Cell]:
    """Say how the years that the rule does not decide are fished."""
    said: list[Cell] = []
    if years := facts["current_f_years"]:
        said.append(f"・{units.years(years)}は現状の漁獲圧で漁獲すると仮定した。")
    for given in facts["given_catches"]:
        when = units.years(given["years"])
        said.append([f"・{when}の漁獲量は", given["catch"], f"{units.mass_unit}と仮定した。"])
    return said


def _comment_row(lines: Sequence[Cell], columns: int) -> list[Cell]:
    words = [piece for line in lines for piece in ("\n", *pieces(line))]
    return [words[1:], *[None] * (columns - 1)]


def recent_years(
    kobe: pd.DataFrame,
    projected: pd.DataFrame,
    facts: Facts,
    units: Units,
    words: Words = MSY_WORDS,
    smoothed: bool = False,
) -> Table:
    """Lay out the last five years, and the projected means from then to the ABC's year."""
    name, first, last = facts["adopted"], facts["first_year"], facts["rule_from"]
    kinds: dict[str, Kind] = {"biomass_t": "mass", "ssb_t": "mass", "catch_t": "mass"}
    kinds |= {"f_ratio": "ratio", "exploitation_rate": "rate"}
    past = kobe[(kobe["model"] == name) & (kobe["year"] >= first - _RECENT_YEARS)].set_index("year")
    rule = projected[(projected["model"] == name) & (projected["scenario"] == "rule")]
    means = rule.pivot(index="year", columns="quantity", values="mean").loc[:last]
    rows: list[list[Cell]] = []
    for source, table, keys in [
        ("reference_points/kobe.csv", past, {}),
        (
            "projection/trajectories.csv",
            means.rename(columns={"f_to_f_msy": "f_ratio"}),
            {"scenario": "rule"},
        ),
    ]:
        for year in table.index.tolist():
            origin = Origin(source, model=name, **keys, year=year)
            rows.append([year, *(origin(table.at[year, c], kind) for c, kind in kinds.items())])
    masses = [f"{title}\n（{units.mass_unit}）" for title in ("資源量", "親魚量", "漁獲量")]
    header = [units.year_label, *masses, f"F/{words['f']}", "漁獲割合\n（%）"]
    span = f"直近{len(past)}年と" * bool(len(past)) + f"将来{len(means)}年"
    note = f"・{units.years(range(first, last + 1))}の値は将来予測の平均値である。"
    if facts["carry_over"] and facts["carry_over"]["in_abc_year"]:
        note += f"{units.year(last)}の値は繰越・繰入を行った後のものであり、ABCとは異なる。"
    notes = [note, *_assumed(facts, units)]
    if smoothed and len(past):
        notes.append("・過去の漁獲割合は、モデルが予測した漁獲量による。")
    rows.append(_comment_row(notes, len(header)))
    title = f"{span}の資源量、親魚量、漁獲量、F/{words['f']}、および漁獲割合"
    return Table(header, rows, boxed=True, title=title)


def inputs(
    biology: pd.DataFrame, points: Facts, units: Units, means: pd.DataFrame | None = None
) -> Table:
    """Lay out what projections assume by age. Biology that changes has a column per period.

    With the rows of `at_age` for one year, `means`, that year's mean F has a column too.
    """
    model, by_age = points["models"][points["adopted"]], points["by_age"]
    columns = {"選択率": model["selectivity"], model["words"]["f"]: model["f_msy"]}
    if means is not None:
        keys = ("model", "scenario", "year", "age")
        f = column_facts("projection/at_age", means, "f", "f_fine", *keys)
        columns[f"F{means['year'].iloc[0]}"] = f
    columns[points["current"]["symbol"]] = by_age["current_f"]
    headings = weight_headings(list(biology["weight"]), list(biology["catch_weight"]), units)
    headings |= {"natural_mortality": "自然死亡\n係数", "maturity": "成熟割合"}
    for key, heading in headings.items():
        periods: dict[tuple[float, ...], list[int]] = {}
        for year, values in biology.pivot(index="age", columns="year", values=key).items():
            # A mean of equal values differs from them in its last digits.
            periods.setdefault(tuple(float(f"{v:.11g}") for v in values), []).append(int(str(year)))
        in_grams = key.endswith("weight") and units.weight_unit == "g"
        kind: Kind = "decimal" if in_grams else by_age[key][0].kind
        for vector, years in periods.items():
            title = heading if len(periods) == 1 else f"{heading}\n{units.years(years)}"
            ages = zip(biology["age"].unique(), vector, strict=True)
            columns[title] = [
                Origin("projection/biology.csv", year=years[0], age=age)(v, kind) for age, v in ages
            ]
    rows = zip(points["age_labels"], *columns.values(), strict=True)
    return Table(["年齢", *columns], [list(row) for row in rows])
