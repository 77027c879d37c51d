"""The tables of an index."""

from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from shigen.analysis import Tables
from shigen.results.facts import Kind, Origin
from shigen.results.rows import Row, column_facts
from shigen.results.table import Cell, Table
from shigen.sections.cpue.model.terms import YEAR
from shigen.sections.cpue.sample import FEWEST_ROWS
from shigen.sections.cpue.settings import AREA, stage_of

if TYPE_CHECKING:
    from shigen.sections.cpue.one_index import CpueIndex

Columns = dict[str, tuple[str, Kind]]  # each column's heading and kind
_BEST = 10
_MOST_LEVELS = 12  # of a factor whose rows are tabulated
_MOST_COEFFICIENTS = 30  # of a term that is printed
_DISPERSIONS = {
    "sd_residual": "残差の標準偏差",
    "dispersion": "分散パラメータφ",
    "theta": "負の二項分布のθ",
}


def index_tables(found: "CpueIndex") -> Tables:
    """Yield the tables of one index."""
    for make in (values, by_year, variables, terms):
        yield make.__name__, partial(make, found)
    if len(found.dropped):
        yield "dropped", partial(dropped, found)
    if _tabulated(found):
        yield "level_counts", partial(level_counts, found)
    for part in found.inputs.settings.parts:
        if part.select:
            yield f"selection_{part.family}", partial(selection, found, part.family, part.select)
        yield f"coefficients_{part.family}", partial(coefficients, found, part.family)


def _facts(
    found: "CpueIndex", file: str, table: pd.DataFrame, columns: Columns, *keys: str
) -> list[list[Cell]]:
    source = f"{stage_of(found.item)}/{file}"
    each = [column_facts(source, table, name, kind, *keys) for name, (_, kind) in columns.items()]
    return [list(row) for row in zip(*each, strict=True)]


def _yearly(found: "CpueIndex", file: str, columns: Columns, **look: Any) -> Table:
    table = getattr(found, file)
    cells = _facts(found, file, table, columns, "year")
    rows = [[int(year), *own] for year, own in zip(table["year"], cells, strict=True)]
    return Table([found.stock.units.year_label, *(h for h, _ in columns.values())], rows, **look)


def values(found: "CpueIndex") -> Table:
    """Lay out the index, its interval and nominal CPUE. 1 is no threshold, as of a ratio."""
    columns: Columns = {
        "nominal": ("ノミナル\nCPUE", "f"),
        "value": ("標準化\nCPUE", "f"),
        "lower": ("下限", "f"),
        "upper": ("上限", "f"),
        "cv": ("変動係数\n（%）", "rate"),
    }
    notes = ["いずれも期間の平均を1とした相対値である。"]
    notes += ["「-」は推定できないことを表す。"] * bool(
        found.index[list(columns)].isna().any(axis=None)
    )
    return _yearly(
        found, "index", columns, over=[["", "", "", *["95%信頼区間"] * 2, ""]], notes=notes
    )


def by_year(found: "CpueIndex") -> Table:
    """Lay out the rows, effort and catch, before and after the filter."""
    own = found.inputs.settings
    before: Columns = {"rows": ("行数", "count")}
    before |= {"effort": ("努力量", "significant")} if own.effort else {}
    before["catch"] = ("漁獲量" if own.effort else "CPUEの合計", "significant")
    after = {f"kept_{name}": look for name, look in before.items() if own.filter != "all"}
    before["zero_share"] = ("ゼロの\n割合（%）", "rate")
    if own.filter == "directed":
        after |= {
            "threshold": ("漁獲比率\nの閾値", "ratio"),
            "explained": ("漁獲量の\n割合（%）", "rate"),
        }
    over = [["", *["抽出前"] * len(before), *["抽出後"] * len(after)]] if after else []
    notes = [f"{'努力量と漁獲量' if own.effort else 'CPUE'}の単位は元のデータによる。"]
    if found.by_year[[*before, *after]].isna().any(axis=None):
        notes.append(
            f"「-」は、該当する行がないか、{FEWEST_ROWS}行未満の値がわかるため伏せたものである。"
        )
    return _yearly(found, "by_year", before | after, over=over, notes=notes)


def dropped(found: "CpueIndex") -> Table:
    """List the dropped rows by their reasons."""
    table = found.dropped
    counts = _facts(found, "dropped", table, {"rows": ("", "count")}, "reason")
    reasons = map(found.words.reason, table["reason"], table["column"])
    rows = [[reason, *count] for reason, count in zip(reasons, counts, strict=True)]
    notes = ["複数の理由に該当する行は、最初の理由に数えた。"] * (len(rows) > 1)
    return Table(["除外の理由", "行数"], rows, left=[0], notes=notes)


def variables(found: "CpueIndex") -> Table:
    """List each variable of the full model with its levels, and the areas' weights."""
    inputs, rows = found.inputs, list[list[Cell]]()
    origin = Origin(f"{stage_of(found.item)}/level_counts.csv")
    for name in inputs.settings.variables:
        if levels := inputs.sample.levels.get(name):
            rows.append(
                [
                    found.words.term(name),
                    "カテゴリ",
                    origin(len(levels), "count"),
                    found.words.levels(name, levels),
                ]
            )
        else:
            rows.append([found.words.term(name), "連続", "-", ""])
    notes: list[Cell] = []
    if inputs.settings.area_sizes and len(areas := inputs.sample.levels[AREA]) <= _MOST_LEVELS:
        weights = pd.Series(inputs.strata.weights).groupby(inputs.strata.values[AREA]).sum()
        share = Origin(f"{stage_of(found.item)}/lsmeans.csv")
        pieces = [
            p
            for n, w in zip(areas, weights, strict=True)
            for p in ("、", f"{n}：", share(w, "rate"), "%")
        ]
        notes.append([f"{found.words.term(AREA)}の面積の割合は、", *pieces[1:], "である。"])
    return Table(["説明変数", "型", "水準数", "水準"], rows, left=[0, 1, 3], notes=notes)


def _tabulated(found: "CpueIndex") -> list[str]:
    own, sizes = found.inputs.settings, found.inputs.sample.rows.sizes
    return [name for name in own.factors[1:] if sizes[name] <= _MOST_LEVELS or name in own.hidden]


def level_counts(found: "CpueIndex") -> Table:
    """Lay out the kept rows by year and level. A confidential factor has its number of levels."""
    counts, sample, columns = found.level_counts, found.inputs.sample, {}
    for name in _tabulated(found):
        own = counts[counts["factor"] == name].pivot(index="year", columns="level", values="rows")
        if name in found.inputs.settings.hidden:
            columns["", f"{found.words.term(name)}\nの数"] = (
                own.count(axis="columns"),
                {"factor": name},
            )
        else:
            levels = found.words.in_order(name, pd.DataFrame({"level": sample.levels[name]}))
            for level in levels["level"]:
                columns[found.words.term(name), level] = (
                    own[level].fillna(0),
                    {"factor": name, "level": level},
                )
    source = f"{stage_of(found.item)}/level_counts.csv"
    rows: list[list[Cell]] = [
        [
            year,
            *(
                Origin(source, **keys, year=year)(own[year], "count")
                for own, keys in columns.values()
            ),
        ]
        for year in sample.years
    ]
    over, header = zip(("", found.stock.units.year_label), *columns, strict=True)
    return Table(header, rows, over=[over] * any(over))


def selection(found: "CpueIndex", family: str, criterion: str) -> Table:
    """List the best candidates."""
    table = found.selection[found.selection["family"] == family]
    best, name = table.dropna(subset="loglik").head(_BEST), criterion.upper()
    columns: Columns = {
        "k": ("パラメータ数", "count"),
        "loglik": ("対数尤度", "decimal"),
        criterion: (name, "decimal"),
        "delta": (f"Δ{name}", "decimal"),
    }
    cells = _facts(found, "selection", best, columns, "family", "terms")
    rows = [
        [found.words.terms(terms.split(" + ")), *own]
        for terms, own in zip(best["terms"], cells, strict=True)
    ]
    notes = ["太字は採用したモデルである。" + f"上位{_BEST}個を示す。" * (len(table) > _BEST)]
    return Table(
        ["固定効果", *(h for h, _ in columns.values())], rows, left=[0], bold=[0], notes=notes
    )


def terms(found: "CpueIndex") -> Table:
    """List what each term adds to the fit, and its influence."""
    columns: Columns = {
        "columns": ("パラメータ数", "count"),
        "deviance_share": ("逸脱度の\n説明率（%）", "rate"),
        "overall": ("平均的な\n大きさ（%）", "rate"),
        "trend": ("年当たりの\n変化（%）", "rate"),
    }
    table = found.terms
    names = [
        found.words.term(t) + "（変量効果）" * r
        for t, r in zip(table["term"], table["is_random"], strict=True)
    ]
    rows = [
        [name, *own]
        for name, own in zip(names, _facts(found, "terms", table, columns, "term"), strict=True)
    ]
    notes = [
        "説明率は、上から順に項を加えたときの逸脱度の減少を、切片のみのモデルの逸脱度で割った値である。影響度は年を含まない項について示す。"
    ]
    header = ["項", *(heading for heading, _ in columns.values())]
    return Table(header, rows, left=[0], over=[["", "", "", "影響度", "影響度"]], notes=notes)


def coefficients(found: "CpueIndex", family: str) -> Table:
    """List a part's coefficients, in two halves side by side, and then its variances."""
    own, words, stage = (
        found.coefficients.query("family == @family"),
        found.words,
        stage_of(found.item),
    )
    sizes = own["term"].map(own["term"].value_counts())
    is_long = (sizes > _MOST_COEFFICIENTS) & (own["term"] != YEAR)
    columns: Columns = {"estimate": ("推定値", "f_fine"), "se": ("標準誤差", "f_fine")}
    shown = own[~is_long]
    cells = _facts(found, "coefficients", shown, columns, "family", "coefficient")
    entries: list[list[Cell]] = [
        [f"{words.term(term) or '切片'} {level.strip(':').replace(':', '×')}".strip(), *numbers]
        for term, level, numbers in zip(shown["term"], shown["level"], cells, strict=True)
    ]
    for name in found.fit.query("family == @family")["name"]:
        if name in _DISPERSIONS or name.startswith("sd_"):
            value = Row(f"{stage}/fit", found.fit, family=family, name=name).fact("value", "f_fine")
            entries.append(
                [_DISPERSIONS.get(name) or f"{words.term(name[3:])}の標準偏差", value, ""]
            )
    blank: list[Cell] = [""] * 3
    half = -(-len(entries) // 2)
    rows = [[*a, *b] for a, b in zip(entries[:half], [*entries[half:], blank], strict=False)]
    notes = ["カテゴリ変数の係数は、最初の水準との差である。"]
    if is_long.any():
        notes[0] += (
            f"{words.terms(own['term'][is_long].unique().tolist())}の係数は数が多いため、計算結果のファイル（coefficients.csv）に示す。"
        )
    if shown["estimate"].isna().any():
        notes.append(f"「-」は、推定できないか、{FEWEST_ROWS}行未満に基づくため伏せた値である。")
    return Table(["パラメータ", "推定値", "標準誤差"] * 2, rows, left=[0, 3], notes=notes)
