"""The arguments of frasyr's `vpa`, as keys of stock.yaml."""

from typing import Any

import numpy as np

from shigen.sections.vpa.frasyr import indices
from shigen.sections.vpa.frasyr.saved import BIOLOGY, STOCKING, Saved
from shigen.sections.vpa.frasyr.writing import rounded, span

# They steer frasyr's search or its plots, or set results that are not kept.
_IDLE = {
    *("dat", "p.init", "add.p.ini", "scale", "maxit", "d", "max.dd", "max.iter", "optimizer"),
    *("hessian", "sdreport", "TMB", "TMB.compile", "tmb.file", "plot", "plot.year", "rps.year"),
}
_READ_LATER = {"fc.year", "rec.new"}
# Idle without tuning, and then unless another argument calls on them.
_OF_TUNING = {
    *("term.F", "sel.update", "sel.f", "sel.def", "ave_S", "madara", "est.method", "tf.mat"),
    *("lambda", "beta", "penalty", "eta", "eta.age", "p_by_age", "penalty_age", "no_eta_age"),
    *("use.index", "abund", "min.age", "max.age", "af", "p.m", "omega", "index.w", "link", "base"),
    *("b.est", "b.fix", "est.constraint", "q.const", "b.const", "sigma.const", "sigma.constraint"),
}
_ONLY_WHEN_TUNED = {"q.fix", "remove.abund", "fixed.index.var", "add.p.est", "sel.rank"}
# Of the arguments that shigen lacks. Any other is taken to be off at NULL, NA, FALSE or 0.
_DEFAULTS = {
    "stat.tf": "mean",
    "ssb.def": "i",
    "use.equ": "new",
    "min.caa": "0.001",
    "Lower": "-inf",
    "Upper": "inf",
}
_TABLES = {"caa", "index", "maa.tune", "catch.prop", *BIOLOGY.values(), *STOCKING}
_OFF_AT_NULL = {"add.p.est", "p.fix"}
_FITS = {"ls": "least_squares", "ml": "likelihood", "ls_nolog": "least_squares_unlogged"}
_SCALES = {"max": "max", "maxage": "oldest", "mean": "sum"}
_PENALTIES = {"p": "f", "f": "f_change", "s": "selectivity_change"}


def common_settings(saved: Saved) -> dict[str, Any]:
    """Return the top-level keys."""
    is_pope, timing = saved.is_on("Pope", True), saved.number("p.pope", 0.5)
    return {
        "plus_group": saved.is_on("plus.group", True),
        "catch_equation": "pope" if is_pope else "baranov",
        **({"catch_timing": timing} if is_pope and timing != 0.5 else {}),
    }


def vpa_settings(saved: Saved) -> dict[str, Any]:
    """Return the `vpa` key, but for its extra year."""
    is_tuned = saved.is_on("tune")
    own: dict[str, Any] = _terminal_f(saved) if is_tuned else {"terminal_f": "mean"}
    ridge = _ridge(saved) if is_tuned else {}
    follows = own["terminal_f"] not in ("all", "fixed_selectivity")
    years = saved.years_of("tf.year", saved.catch_years[:-1])
    if years and (follows or "penalty" in ridge):
        own["reference_years"] = span(years)
    if own["terminal_f"].startswith("selectivity") or ridge.get("penalty") == "selectivity_change":
        own.setdefault("selectivity_scale", saved.choice("sel.def", _SCALES))
    if follows and (mean_f := _mean_f(saved, is_tuned)):
        own["mean_f"] = mean_f
    if not follows and "penalty" not in ridge:
        saved.read.add("stat.tf")
    if (alpha := saved.number("alpha", 1)) != 1:
        own["oldest_f_ratio"] = rounded(alpha)
    if given := _given_recruits(saved):
        own["given_recruits"] = given
    if is_tuned:
        own["fit"] = saved.choice("est.method", _FITS)
        own |= {"ridge": ridge} if ridge else {}
        own["indices"] = indices.settings(saved, own["fit"])
        if any(index.get("selected") for index in own["indices"].values()):
            own.setdefault("selectivity_scale", saved.choice("sel.def", _SCALES))
    return own


def note_unread(saved: Saved) -> None:
    """Note each argument that nothing has read, unless it is idle or at its default."""
    idle = _IDLE | _READ_LATER | _OF_TUNING | (set() if saved.is_on("tune") else _ONLY_WHEN_TUNED)
    for name, value in saved.result["input"].items():
        if name in saved.read or name in idle or not value:
            continue
        off = {_DEFAULTS[name]} if name in _DEFAULTS else {"NA", "0"}
        is_vector = value.kind in ("number", "text")
        if name in _OFF_AT_NULL or not (is_vector and set(saved.texts(name)) <= off):
            saved.lacks(name)
    for name, value in saved.dat.items():
        if value and name not in _TABLES:
            saved.lacks(f"dat${name}")


def _terminal_f(saved: Saved) -> dict[str, Any]:
    if saved.is_on("sel.update"):
        by_ratios = saved.is_on("ave_S", True)
        return {"terminal_f": "selectivity_update" if by_ratios else "selectivity_of_mean_f"}
    if saved.choice("term.F", {"max": "one", "all": "all"}) == "all":
        return {"terminal_f": "all"}
    if saved.is_on("madara"):
        return {"terminal_f": "selectivity_of_mean_f", "selectivity_scale": "oldest"}
    if given := saved.numbers("sel.f")[: len(saved.last_ages)]:
        return {"terminal_f": "fixed_selectivity", "selectivity": [rounded(x or 0) for x in given]}
    return {"terminal_f": "mean"}


def _mean_f(saved: Saved, is_tuned: bool) -> dict[int, Any]:
    is_update = is_tuned and saved.is_on("sel.update")
    is_ignored = not saved.is_on("Pope", True) or (is_tuned and saved.is_on("madara"))
    if not saved.argument("tf.mat") or (is_ignored and not is_update):
        return {}
    marks = saved.at_age(saved.argument("tf.mat"), "tf.mat").notna()
    earlier = [year for year in saved.catch_years[:-1] if year in marks.columns]
    ages = saved.last_ages[:-1]
    years = {age: [year for year in earlier if marks.at[age, year]] for age in ages}
    if is_update and ages and years.pop(ages[-1]):
        saved.lacks("tf.mat")
    return {age: span(own) for age, own in years.items() if own}


def _given_recruits(saved: Saved) -> dict[int, float]:
    given = zip(saved.numbers("rec.year"), saved.numbers("rec"), strict=False)
    return {int(year): rounded(n) for year, n in given if n and year in saved.catch_years}


def _ridge(saved: Saved) -> dict[str, Any]:
    if not (weight := saved.number("lambda", 0)):
        return {}
    ridge: dict[str, Any] = {"lambda": rounded(weight)}
    if (exponent := saved.number("beta", 2)) != 2:
        ridge["exponent"] = rounded(exponent)
    if (penalty := saved.choice("penalty", _PENALTIES)) != "f":
        return ridge | {"penalty": penalty}
    eta = saved.number("eta")
    if eta is not None:
        rows = [int(row) for row in saved.numbers("eta.age") if row is not None] or [0]
        ridge |= {"eta": rounded(eta), "eta_ages": span(np.add(rows, saved.ages[0]))}
    if saved.is_on("p_by_age") and saved.is_on("sel.update"):
        return ridge | _penalty_by_age(saved, has_eta=eta is not None)
    if not saved.is_on("sel.update") and saved.texts("term.F") == ["all"]:
        return ridge
    return {key: value for key, value in ridge.items() if not key.startswith("eta")}


def _penalty_by_age(saved: Saved, *, has_eta: bool) -> dict[str, Any]:
    """Return the weights that put the penalty on the named ages, which are below the oldest."""
    below = set(range(len(saved.last_ages) - 1))
    if has_eta:
        if {*saved.numbers("eta.age"), *saved.numbers("no_eta_age")} != below:
            saved.lacks("no_eta_age")
        return {}
    if not (rows := set(saved.numbers("penalty_age"))) or rows - below:
        saved.lacks("penalty_age")
        return {}
    return {"eta": 1, "eta_ages": span(saved.ages[int(row)] for row in rows)}
