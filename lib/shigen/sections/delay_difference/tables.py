"""Tables of the delay-difference models. `facts` are the section's."""

import pandas as pd

from shigen.plots.model_labels import convergence_notes, model_label, parameter_label, present
from shigen.results.facts import Facts, Origin
from shigen.results.layouts import interval
from shigen.results.table import Cell, Table
from shigen.stock.spans import runs
from shigen.stock.units import Units, age_label

__all__ = ["convergence", "growth", "indices", "management", "parameters", "predictive_checks"]

_MANAGEMENT = ("msy_t", "bmsy_t", "ssbmsy_t", "fmsy", "last_biomass_t", "b_ratio", "f_ratio")
_TRACKED = {"biomass": "重量", "numbers": "尾数", "ssb": "親魚量"}
_F_PRIORS = {"yearly_f": "年別モデルのF", "monthly_f": "月別モデルのFのトレンド"}


def growth(facts: Facts, units: Units) -> Table:
    """Lay out the growth constants and M of each time step."""
    by_step = {model["step"]: model for model in facts["models"].values()}
    rows = [
        [
            "月別" if step == "month" else "年別",
            *model["growth"].values(),
            "所与" if model["growth_given"] else "成長曲線に当てはめ",
            model["natural_mortality"],
        ]
        for step, model in by_step.items()
    ]
    unit = units.weight_unit
    return Table(
        ["モデル", f"ω（{unit}）", "ρ", f"w0（{unit}）", "求め方", "M（年当たり）"],
        rows,
        left=[0, 4],
    )


def indices(facts: Facts) -> Table:
    """Lay out what each index tracks, and its sigma in each model."""
    models, rows = facts["models"].values(), []
    for name, index in facts["indices"].items():
        spans = [f"{a}～" * (a != b) + age_label(b) for a, b in runs(index["ages"])]
        ages = "、".join(spans) + "以上" * index["and_older"]
        months = (
            "～".join(map(str, dict.fromkeys(index["months"]))) + "月"
            if index["months"]
            else "周年"
        )
        breaks = "、".join(map(str, index["q_breaks"])) or "-"
        sigmas = [model["parameters"][f"sigma_index.{name}"]["median"] for model in models]
        rows.append([index["label"], f"{ages}の{_TRACKED[index['of']]}", months, breaks, *sigmas])
    header = [
        "指標",
        "対象",
        "時期",
        "qの\n変化年",
        *(f"σ\n{model_label(model)}" for model in models),
    ]
    return Table(header, rows, left=[0], notes=convergence_notes(facts["models"]))


def parameters(facts: Facts, units: Units) -> Table:
    """Lay out each parameter's prior and its posterior in each model."""
    models = facts["models"]
    priors = {name: bounds for model in models.values() for name, bounds in model["priors"].items()}
    priors |= {name.partition(".")[0]: bounds for name, bounds in priors.items()}

    def prior(name: str) -> list[Cell]:
        return [priors[name][0], "～", priors[name][1]] if name in priors else ["-"]

    rows = [
        [
            parameter_label(name, units),
            prior(name),
            *(interval(m["parameters"].get(name)) for m in models.values()),
        ]
        for name in present(models)
        if name not in _MANAGEMENT
    ]
    others = [
        ["、", label, "は", *prior(name)] for name, label in _F_PRIORS.items() if name in priors
    ]
    note = [
        "事前分布の範囲は、指標値のσは",
        *prior("sigma_index"),
        *(p for own in others for p in own),
        "とした。",
    ]
    header = ["パラメータ", "事前分布", *map(model_label, models.values())]
    return Table(header, rows, left=[0], notes=[note, *convergence_notes(models)])  # type: ignore[arg-type, list-item]


def management(facts: Facts, units: Units) -> Table:
    """Lay out MSY, the stock's status and the chances of each side of it."""
    models = facts["models"].values()
    rows: list[list[Cell]] = [
        [parameter_label(name, units), *(interval(model["parameters"][name]) for model in models)]
        for name in _MANAGEMENT
    ]
    for key, label in [
        ("p_below_bmsy", "Bmsyを下回る確率（%）"),
        ("p_above_fmsy", "Fmsyを上回る確率（%）"),
        ("msy_of_medians", units.mass_label("パラメータの中央値から\n求めたMSY")),
    ]:
        rows.append([label, *(model[key] for model in models)])
    return Table(
        ["項目", *map(model_label, models)],
        rows,
        left=[0],
        notes=convergence_notes(facts["models"]),
    )


def convergence(facts: Facts) -> Table:
    """Lay out each fit's diagnostics, with those that missed in bold."""
    models = facts["models"].values()
    rows = [
        [
            m["label"],
            m["draws"],
            m["rhat"],
            m["ess"],
            m["divergences"],
            "収束" if m["converged"] else "未収束",
        ]
        for m in models
    ]
    header = [
        "モデル",
        "チェーン当たり\nの標本数",
        "Rhatの\n最大値",
        "ESSの\n最小値",
        "発散（%）",
        "判定",
    ]
    return Table(
        header, rows, left=[0], bold=[n for n, m in enumerate(models) if not m["converged"]]
    )


def predictive_checks(checks: pd.DataFrame, facts: Facts) -> Table:
    """Lay out each series' share within its predictive intervals, and its two p-values."""
    rows: dict[str, list[Cell]] = {}
    for row in checks.fillna({"index": ""}).to_dict("records"):
        index = row["index"]
        made = Origin("delay_difference/predictive_checks.csv", model=row["model"], index=index)
        p = [made(row[key], "ratio") for key in ("p_autocorrelation", "p_largest")]
        own = rows.setdefault(index, [facts["indices"][index]["label"] if index else "漁獲量"])
        own.append([made(row["covered"], "percent"), "% / ", p[0], " / ", p[1]])
    header = ["系列", *map(model_label, facts["models"].values())]
    return Table(header, list(rows.values()), left=[0], notes=convergence_notes(facts["models"]))
