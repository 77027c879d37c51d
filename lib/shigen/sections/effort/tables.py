"""Tables of the daily models and of the closures' effect."""

import pandas as pd

from shigen.results.rounding import MISSING
from shigen.results.table import Cell, Table
from shigen.sections.effort.labels import FORMS, PARTS, RATIOS, scenario_labels
from shigen.sections.effort.model import terms
from shigen.sections.effort.models import AVERAGE, BEST, NO_BIOMASS, WITH_PC
from shigen.sections.effort.saved import Row, matching, row_of
from shigen.stock.stock import Stock

__all__ = ["candidates", "capping", "coefficients", "month_effects", "observed", "ratios"]

_MODELS = {AVERAGE: "モデル平均", BEST: "AICc最小", WITH_PC: "pCを追加", NO_BIOMASS: "資源量なし"}
_TERMS = {terms.INTERCEPT: "切片", terms.SHAPE: "形状母数"}
_UNBOUNDED = "発散"
_UNBOUNDED_NOTE = f"{_UNBOUNDED}：結果が例外なく決まる日があるため、有限の推定値が存在しない。"


def observed(stock: Stock, yearly: pd.DataFrame) -> Table:
    """Lay out the daily table's totals by year, beside the assessment's catch and biomass."""
    units, rows = stock.units, []
    for year in yearly.dropna(subset="catch_t")["year"]:
        row = row_of(yearly, "yearly", year=year)
        counts = (row.fact(column, "count") for column in ("fishing_days", "closed_days", "effort"))
        masses = (
            row.fact(column, "mass") for column in ("catch_t", "assessed_catch_t", "biomass_t")
        )
        rows.append([year, *counts, *masses])
    names = ("日別漁獲量の合計", "資源評価の漁獲量", "資源量")
    header = [
        "操業日数",
        "休漁日数",
        "努力量\n（統日）",
        *(units.mass_label(f"{n}\n") for n in names),
    ]
    return Table([units.year_label, *header], rows)


def candidates(ranked: pd.DataFrame, best: int = 4) -> Table:
    """List the `best` candidates of each part and form."""
    rows: list[list[Cell]] = []
    for part, name in PARTS.items():
        for form, form_name in FORMS.items():
            top = matching(ranked, part=part, form=form).dropna(subset="aicc").head(best)
            for place, covariates in enumerate(top["covariates"]):
                row = row_of(ranked, "candidates", part=part, form=form, covariates=covariates)
                rows.append(
                    [
                        "" if place else name,
                        "" if place else form_name,
                        "なし"
                        if covariates == terms.INTERCEPT
                        else covariates.replace(" + ", ", "),
                        row.fact("k", "count"),
                        *(row.fact(column, "decimal") for column in ("aicc", "delta_aicc")),
                        row.fact("weight", "ratio"),
                    ]
                )
    header = ["モデル", "形式", "説明変数", "パラメータ数", "AICc", "ΔAICc", "重み"]
    return Table(header, rows, left=[0, 1, 2])


def coefficients(estimates: pd.DataFrame, part: str) -> Table:
    """Lay out one part's coefficients and standard errors, with a column for each model."""
    own = matching(estimates, part=part)
    cases = [(terms.GLM, model) for model in _MODELS if model in set(own["model"])]
    if part in terms.LATENT_PARTS:
        cases = [(terms.GASSM, model) for model in _MODELS] + cases[:3]
    if part == terms.CATCH:
        cases.remove((terms.GASSM, NO_BIOMASS))  # no scenario uses it
    columns = [{"part": part, "form": form, "model": model} for form, model in cases]
    rows: list[list[Cell]] = []
    for term in (terms.INTERCEPT, *terms.CANDIDATES[part], *terms.LATENT_TERMS, terms.SHAPE):
        cells = [_term_cell(estimates, term, keys) for keys in columns]
        if any(cell != MISSING for cell in cells):
            rows.append([_TERMS.get(term, term), *cells])
        if term in terms.RHOS and part in terms.LATENT_PARTS:
            rows.append(["95%区間", *(_interval_cell(estimates, term, keys) for keys in columns)])
    fits = [row_of(estimates, "coefficients", **keys) for keys in columns]
    rows.append(["AICc", *(fit.fact("aicc", "decimal") for fit in fits)])
    header = [f"{FORMS[form]}\n" * (part in terms.LATENT_PARTS) + _MODELS[m] for form, m in cases]
    return Table(["項", *header], rows, notes=_notes(rows))


def month_effects(stock: Stock, estimates: pd.DataFrame) -> Table:
    """Lay out the averaged month effects that scenario S1 uses."""
    forms = {part: terms.GASSM if part in terms.LATENT_PARTS else terms.GLM for part in PARTS}
    columns = [{"part": part, "form": form, "model": AVERAGE} for part, form in forms.items()]
    months = [(stock.settings.fishing_year_starts + step - 1) % 12 + 1 for step in range(12)]
    rows: list[list[Cell]] = [
        [f"{month}月", *(_term_cell(estimates, terms.month_term(month), keys) for keys in columns)]
        for month in months
    ]
    return Table(["月", *PARTS.values()], rows, notes=_notes(rows))


def ratios(stock: Stock, effects: pd.DataFrame, *, paired: bool) -> Table:
    """Lay out each scenario's median ratios and 90% intervals, under one way of pairing."""
    prefix = "" if paired else "unpaired_"

    def cell(row: Row) -> Cell:
        low, median, high = (row.fact(prefix + q, "ratio") for q in ("q05", "q50", "q95"))
        return [median, "（", low, "～", high, "）"]

    rows: list[list[Cell]] = [
        [label, *(cell(row_of(effects, "effects", scenario=name, quantity=q)) for q in RATIOS)]
        for name, label in scenario_labels(stock).items()
    ]
    return Table(["シナリオ", *RATIOS.values()], rows, left=[0], bold=[0])


def capping(stock: Stock, arms: pd.DataFrame) -> Table:
    """Lay out each scenario's closed days, and the replicates whose catch reached the cap."""
    rows: list[list[Cell]] = []
    for name, label in scenario_labels(stock).items():
        pair = [row_of(arms, "arms", scenario=name, arm=arm) for arm in ("with", "without")]
        capped = (arm.fact("capped_replicates", "count") for arm in pair)
        rows.append([label, pair[0].fact("mean_closed_days", "count"), *capped])
    headings = [f"上限に達した試行数\n（休漁{arm}）" for arm in ("あり", "なし")]
    return Table(["シナリオ", "休漁日数の合計\n（平均）", *headings], rows, left=[0])


def _term_cell(estimates: pd.DataFrame, term: str, keys: dict[str, str]) -> Cell:
    present = matching(estimates, **keys)["term"]
    if term == terms.MONTH:
        return "あり" if present.str.startswith(term).any() else MISSING
    if term not in set(present):
        return MISSING
    row = row_of(estimates, "coefficients", **keys, term=term)
    if row["unbounded"]:
        return _UNBOUNDED
    return [row.fact("estimate", "ratio"), " (", row.fact("se", "ratio"), ")"]


def _interval_cell(estimates: pd.DataFrame, term: str, keys: dict[str, str]) -> Cell:
    if keys["form"] == terms.GLM or keys["model"] == AVERAGE:
        return MISSING
    row = row_of(estimates, "coefficients", **keys, term=term)
    return [row.fact("profile_low", "ratio"), "～", row.fact("profile_high", "ratio")]


def _notes(rows: list[list[Cell]]) -> list[Cell]:
    return [_UNBOUNDED_NOTE] if any(_UNBOUNDED in row for row in rows) else []
