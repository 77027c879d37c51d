"""Tables that set a stock's models side by side. `facts` are the comparison's."""

from shigen.plots.model_labels import convergence_notes, model_label, parameter_label, present
from shigen.results.facts import Facts
from shigen.results.layouts import interval
from shigen.results.table import Cell, Table
from shigen.stock.units import Units

__all__ = ["by_index", "parameters", "scores", "sensitivity"]

_UNRANKED = {
    "not_converged": "全期間の推定が収束していない",
    "peel_failed": "収束しなかった、または行えなかった再推定がある",
    "no_predictions": "予測できる指標値がない",
    "other_data": "予測した指標値が他のモデルと異なる",
    "alone": "同じ条件で比べられるモデルがない",
}
_SENSITIVE = ("sigma_r", "ssb0_t", "msy_t", "b_ratio", "f_ratio")


def _or_dash(value: Cell) -> Cell:
    return "-" if value is None else value


def scores(facts: Facts, units: Units) -> Table:
    """Lay out each model's status, Mohn's rho, hindcast score and rank, and the truth if known."""
    models, truth = facts["models"].values(), facts["truth"]
    keys = [
        "b_ratio",
        "f_ratio",
        "mohn_rho",
        "hindcast",
        "rank",
        *(["biomass_error"] if truth else []),
    ]
    header = [
        "モデル",
        f"MSY\n（{units.mass_unit}）",
        "B/Bmsy",
        "F/Fmsy",
        "Mohnのρ",
        "予測\nスコア",
        "順位",
    ]
    rows = [
        [model_label(m), *map(_or_dash, [m["parameters"].get("msy_t"), *(m[key] for key in keys)])]
        for m in models
    ]
    if truth:
        header.append("資源量の\n誤差（%）")
        rows.append(["真の値", truth["msy_t"], truth["b_ratio"], truth["f_ratio"], *["-"] * 4])
    reasons = {why: [m["label"] for m in models if m["unranked"] == why] for why in _UNRANKED}
    notes = [
        f"{'、'.join(own)}は、{_UNRANKED[why]}ため順位を付けていない。"
        for why, own in reasons.items()
        if own
    ]
    bold = [len(rows) - 1] if truth else []
    return Table(
        header, rows, left=[0], bold=bold, notes=convergence_notes(facts["models"]) + notes
    )


def parameters(facts: Facts, units: Units) -> Table:
    """Lay out the parameters and reference points that each model has."""
    models = {name: model for name, model in facts["models"].items() if model["parameters"]}
    rows = [
        [
            parameter_label(name, units),
            *(_or_dash(m["parameters"].get(name)) for m in models.values()),
        ]
        for name in present(models)
    ]
    return Table(
        ["項目", *map(model_label, models.values())],
        rows,
        left=[0],
        notes=convergence_notes(models),
    )


def by_index(facts: Facts) -> Table:
    """Lay out the hindcast score of each index in each model."""
    models = facts["models"].values()
    rows = [
        [label, *(_or_dash(m["by_index"].get(name)) for m in models)]
        for name, label in facts["indices"].items()
    ]
    rows.append(["全体", *(_or_dash(model["hindcast"]) for model in models)])
    notes = convergence_notes(facts["models"])
    return Table(
        ["指標", *map(model_label, models)], rows, left=[0], bold=[len(rows) - 1], notes=notes
    )


def sensitivity(facts: Facts, units: Units) -> Table:
    """Lay out each refit with the given sigma R under the fit that estimates it."""
    rows: list[list[Cell]] = []
    shown: dict[str, Facts] = {}
    for name, model in facts["models"].items():
        if model["sensitivity"]:
            refit = {**model["sensitivity"], "label": f"{model['label']}（σR固定）"}
            shown |= {name: model, f"{name}.fixed": refit}
            rows.append([model_label(model), *(model["parameters"][key] for key in _SENSITIVE)])
            rows.append(
                [model_label(refit), *(interval(refit["parameters"][key]) for key in _SENSITIVE)]
            )
    header = ["モデル", *(parameter_label(key, units) for key in _SENSITIVE)]
    return Table(header, rows, left=[0], notes=convergence_notes(shown))
