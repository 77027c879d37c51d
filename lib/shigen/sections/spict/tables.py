"""Tables of the state-space production model."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from shigen.analysis import Tables
from shigen.results.facts import Kind, Origin
from shigen.results.layouts import index_kind
from shigen.results.rows import Row
from shigen.results.table import Cell, Piece, Table
from shigen.sections.spict import inputs
from shigen.sections.spict.acceptance import SIGNIFICANT
from shigen.sections.spict.facts import interval
from shigen.sections.spict.model.diagnostics import TESTS
from shigen.sections.spict.model.grid import CATCH, Key
from shigen.sections.spict.words import KINDS, PARAMETERS, STATUS, kind_of

if TYPE_CHECKING:
    from shigen.sections.spict.analysis import SpictFit

_LEAST_P = 0.001
_BY_BETA: dict[str, tuple[str, Kind, str]] = {
    "above_target": ("p_above_target", "percent", "chance"),
    "above_limit": ("p_above_limit", "percent", "chance"),
    "future_biomass": ("biomass_t", "mass", "ssb"),
    "future_catch": ("catch_t", "mass", "catch"),
}


def listed(fit: "SpictFit") -> Tables:
    made = [series_by_year, priors]
    made += [summary, estimates, by_year, residual_tests] if fit.kept else []
    made += [mohn] * (fit.mohn is not None) + [abc] * (fit.abc is not None)
    yield from ((make.__name__, partial(make, fit)) for make in made)
    if fit.abc is not None:
        yield from ((name, partial(by_beta, fit, *own)) for name, own in _BY_BETA.items())


def _name(fit: "SpictFit", key: Key) -> str:
    quantity, index = key
    name = (PARAMETERS | STATUS).get(quantity, quantity)
    if index:
        return f"{name}（{inputs.index_labels(fit.stock)[index]}）"
    return fit.stock.units.mass_label(name) if quantity.endswith("_t") else name


def _labels(fit: "SpictFit", names: Any) -> list[str]:
    return [fit.facts["models"][name]["label"] for name in names]


def series_by_year(fit: "SpictFit") -> Table:
    """Lay out the indices as they enter the models, and the stock index made from them."""
    labels, index = inputs.index_labels(fit.stock), fit.index.set_index("year")["value"]
    rows: list[list[Cell]] = []
    for row in fit.series.to_dict("records"):
        given, made = (Origin(f"spict/{n}.csv", year=row["year"]) for n in ("series", "index"))
        values = [given(row[name], index_kind(fit.series[name])) for name in labels]
        rows.append([row["year"], *values, made(index.get(row["year"]), "f")])
    return Table([fit.stock.units.year_label, *labels.values(), "資源量の\n相対値"], rows)


def priors(fit: "SpictFit") -> Table:
    """Lay out each model's priors and fixed values."""
    settings, given = inputs.own_settings(fit.stock), Origin("stock.yaml")
    cells: dict[Key, dict[str, Cell]] = {}
    for model in settings.models:
        fitted = [settings.indices[n] for n in inputs.model_indices(settings, model)]
        known = {"", *inputs.model_indices(settings, model)}
        known |= {name for own in fitted for name in (own.same_q_as, own.same_sigma_as) if name}
        for part in ("priors", "fixed"):
            for key, own in inputs.laid_over(settings, model, part).items():
                kind: Kind = "mass" if key[0].endswith("_t") else "as_typed"
                if key[1] in known:
                    cells.setdefault(key, {})[model] = (
                        [given(own, kind), "（固定）"]
                        if part == "fixed"
                        else [given(own.median, kind), "（", given(own.sd_log, "as_typed"), "）"]
                    )
    keys = sorted(cells, key=lambda key: list(PARAMETERS).index(key[0]))
    rows = [[_name(fit, key), *(cells[key].get(m, "-") for m in settings.models)] for key in keys]
    header = _labels(fit, settings.models) if len(settings.models) > 1 else ["事前分布"]
    return Table(["パラメータ", *header], rows or [["なし", *["-"] * len(header)]], left=[0])


def estimates(fit: "SpictFit") -> Table:
    """Lay out each model's parameters, reference points and status, with 90% intervals."""
    table, year = fit.estimates, fit.stock.units.year(fit.facts["last_year"])
    hidden = {"first_f", "alpha", "beta"}
    hidden |= {f"{kind}_{point}" for kind in KINDS for point in STATUS}
    keys = dict.fromkeys(zip(table["quantity"], table["index"], strict=True))
    order = list(dict.fromkeys(table["quantity"]))
    rows: list[list[Cell]] = []
    for name, index in sorted(keys, key=lambda key: order.index(key[0])):
        if name not in hidden:
            now = f"{year}の" * (name in ("biomass_t", "f", "b_ratio", "f_ratio"))
            cells = [_estimate(table, model, name, index) for model in fit.kept]
            rows.append([now + _name(fit, (name, index)), *_side_by_side(cells)])
    several = len(fit.kept) > 1
    header = _labels(fit, fit.kept) if several else ["推定値", "下限5%", "上限5%"]
    return Table(["項目", *header], rows, left=[0])


def _estimate(table: pd.DataFrame, model: str, quantity: str, index: str) -> list[Piece]:
    own = table[(table["model"] == model) & (table["quantity"] == quantity)]
    if index not in set(own["index"]):
        return ["-"]
    keys = {"index": index} if index else {}
    row = Row("spict/estimates", own, model=model, quantity=quantity, **keys)
    value, *ends = interval(row, "estimate", quantity).values()
    return [value] if row["fixed"] else [value, *ends]


def _side_by_side(models: list[list[Piece]]) -> list[Cell]:
    """Give a lone model three columns, and each of several one, which a page cannot split."""
    if len(models) == 1:
        return [*models[0], *["固定"] * (3 - len(models[0]))]
    return [
        [value, "\n(", ends[0], "～", ends[1], ")"]
        if ends
        else [value, "（固定）" * (value != "-")]
        for value, *ends in models
    ]


def summary(fit: "SpictFit") -> Table:
    """Lay out the reference points and the status of the models together."""
    year, rows = fit.stock.units.year(fit.facts["last_year"]), list[list[Cell]]()
    for number, name in enumerate(STATUS):
        own = fit.facts["pooled"][name.removesuffix("_t")]
        label = f"{year}の" * (number > 2) + _name(fit, (name, ""))
        rows.append([label, own["value"], [own["lower"], "～", own["upper"]]])
    value = "中央値" if len(fit.kept) > 1 else "推定値"
    notes = [f"{year}の値は、その年の最後の計算時点のものである。"] * fit.facts["within_year"]
    return Table(["項目", value, "90%信頼区間"], rows, left=[0], boxed=True, notes=notes)


def by_year(fit: "SpictFit") -> Table:
    """Lay out the pooled estimates, a row a year."""
    table, rows = fit.pooled_by_year, list[list[Cell]]()
    for year in table["year"]:
        row = Row("spict/pooled_by_year", table, year=year)
        ends = [row.fact(f"biomass_t_{end}", "mass") for end in ("lower", "upper")]
        masses = [row.fact(name, "mass") for name in ("catch_t", "biomass_t")]
        rates = [row.fact(name, kind_of(name)) for name in ("f", "b_ratio", "f_ratio")]
        rows.append([year, *masses, *ends, *rates])
    unit = f"\n（{fit.stock.units.mass_unit}）"
    masses_header = [name + unit for name in ("漁獲量", "資源量", "下限5%", "上限5%")]
    return Table([fit.stock.units.year_label, *masses_header, "F", "B/Bmsy", "F/Fmsy"], rows)


def residual_tests(fit: "SpictFit") -> Table:
    """Lay out the p-values of each series' residuals, and its hindcast's MASE."""
    labels = {CATCH: "漁獲量", **inputs.index_labels(fit.stock)}
    mase = {} if fit.mase is None else fit.mase.set_index(["model", "index"])["mase"].to_dict()
    rows: list[list[Cell]] = []
    for own in fit.residual_tests.to_dict("records"):
        model, name = own["model"], own["series"]
        origin = Origin("spict/residual_tests.csv", model=model, series=name)
        tests = [_p_value(origin, own[test]) for test in TESTS]
        score = Origin("spict/mase.csv", model=model, index=name)(mase.get((model, name)), "ratio")
        rows.append([*_labels(fit, [model]), labels[name], *tests, score])
    header = [
        "モデル",
        "系列",
        "偏り",
        "自己相関\n（最大）",
        "自己相関\n（Box–Pierce）",
        "正規性",
        "MASE",
    ]
    notes = ["* 5%水準で有意。"] * bool((fit.residual_tests[TESTS] < SIGNIFICANT).any(axis=None))
    if len(fit.facts["models"]) == 1:
        return Table(header[1:], [row[1:] for row in rows], left=[0], notes=notes)
    return Table(header, rows, stub=2, left=[0, 1], merged=[0], notes=notes)


def _p_value(origin: Origin, p: float) -> Cell:
    return [
        "<" * (p < _LEAST_P),
        origin(np.maximum(p, _LEAST_P), "f_fine"),
        "*" * (p < SIGNIFICANT),
    ]


def mohn(fit: "SpictFit") -> Table:
    """Lay out each model's Mohn's ρ."""
    models = {own["label"]: own["rho"] for own in fit.facts["models"].values() if own.get("rho")}
    names = list(next(iter(models.values())))
    rows = [[STATUS[name], *(rho[name] for rho in models.values())] for name in names]
    return Table(["項目", *(models if len(fit.facts["models"]) > 1 else ["ρ"])], rows, left=[0])


def abc(fit: "SpictFit") -> Table:
    rule, units = fit.facts["rule"], fit.stock.units
    header = [
        units.mass_label(f"{units.year(rule['year'])}のABC"),
        "90%予測区間",
        units.mass_label("資源量の予測値"),
        "F/Fmsy",
        "β",
    ]
    ends = [rule["lower"], "～", rule["upper"]]
    row = [rule["abc"], ends, rule["biomass"], rule["f_ratio"], rule["beta"]]
    return Table(header, [row], boxed=True)


def by_beta(fit: "SpictFit", column: str, kind: Kind, shade: str) -> Table:
    """Lay out one projected quantity: a row for each β and for the current F, and years across."""
    rows: list[list[Cell]] = []
    bold = []
    for beta, own in fit.by_beta.groupby("beta", sort=False, dropna=False):
        cells = [
            Origin("spict/by_beta.csv", beta="" if np.isnan(beta) else beta, year=year)(value, kind)
            for year, value in zip(own["year"], own[column], strict=True)
        ]
        bold += [len(rows)] * (beta == fit.facts["rule"]["beta"])
        name = "現状の漁獲圧" if np.isnan(beta) else Origin("spict/by_beta.csv")(beta, "beta")
        rows.append([name, *cells])
    years = fit.by_beta["year"].unique().tolist()
    unmoved = [1] if column == "catch_t" else [1, 2]
    return Table(["β", *years], rows, bold=bold, merged=unmoved, boxed=True, shade=shade)
