"""Whatever `shigen check` passes builds, or fails in plain words.

`SEEDS=100-200` tries other stocks, and `FIGURES=1` also makes their figures.
"""

import os
import re
from contextlib import ExitStack, suppress
from copy import deepcopy
from itertools import count
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML

import shigen
from shigen.analysis import Analysis
from shigen.section import turned_on
from shigen.workspace import Workspace
from tests.document.worded import plain
from tests.mse.stocks import Sandbox
from tests.production.stocks import blank_figures
from tests.soundness.stocks import LAST_YEAR, simulate
from tests.support import ROOT, copy_stock

FIRST, LAST = map(int, os.environ.get("SEEDS", "0-2").split("-"))
NEXT = LAST_YEAR + 1


def without_history(s, rng):
    ages = len(s["data"]["weight"])
    s["data"] = {key: s["data"][key] for key in ("weight", "maturity", "natural_mortality")}
    s |= {"ages": f"0-{ages - 1}", "current": {"f": [0.4] * ages}}
    s["recruitment"]["models"]["m"]["given"] = {"a": 0.05, "b": 20_000, "sd": 0.4}
    numbers = {age: 900 * 0.4**age for age in range(rng.integers(2), ages)}
    s["projection"]["start"] = {"year": NEXT, "numbers": numbers}
    del s["vpa"]


def with_scant_history(s, rng):
    without_history(s, rng)
    columns = rng.choice(["ssb_t", "catch_t", "recruits", "biomass_t"], rng.integers(1, 4), False)
    years = range(NEXT - rng.integers(1, 5), NEXT)
    values = {str(column): rng.uniform(500, 9000, len(years)) for column in columns}
    s["data"]["history"] = pd.DataFrame({"year": years, **values})


def pinned(s, rng):
    f = [float(rng.choice([0.02, 0.5, 4]))] * len(s["data"]["weight"])
    target = float(rng.choice([1e2, 5e4, 1e7]))
    levels = {"target_t": target, "limit_t": target / 2, "ban_t": target / 10 * rng.integers(2)}
    s["reference_points"]["adopted"] = {"f_msy": f} | {k: float(t) for k, t in levels.items()}


def few_years(s, rng):
    kept = rng.integers(3, 7)
    for key, table in s["data"].items():
        if isinstance(table, pd.DataFrame):
            s["data"][key] = table.tail(2 * kept) if key == "history" else table.iloc[:, -kept:]


def setting(key, *values):
    def change(s, rng):
        *parents, last = key.split(".")
        for parent in parents:
            s = s[parent]
        s[last] = values[rng.integers(len(values))]

    return change


def without(*keys):
    def change(s, rng):
        for key in keys:
            del s[key]
        s["documents"] = [str(rng.choice(s["documents"]))]

    return change


ANY_AGE = [
    without_history,
    with_scant_history,
    pinned,
    few_years,
    without("projection"),
    without("projection", "reference_points"),
    without("projection", "reference_points", "recruitment"),
    setting("plus_group", False),
    setting("catch_equation", "baranov"),
    setting("current", {"years": "last 1"}, {"selectivity_years": "last 5"}),
    setting("vpa.extra_year", {"recruits": 1}, {"recruits": 5000}),
    setting("vpa.given_recruits", {LAST_YEAR: 3000}),
    setting("vpa.retrospective", {"peels": 0}, {"peels": 12}),
    setting("vpa.terminal_f", "mean", "fixed_selectivity", "all"),
    setting("vpa.ridge", {"lambda": 0.9}),
    setting("recruitment.models.m.form", "beverton_holt", "ricker"),
    setting("recruitment.models.m.autocorrelation", "joint", "two_step"),
    setting("reference_points.ban", {"ssb_t": 0}, {"share_of_sb0": 0.01}),
    setting("projection.beta", 0, 3),
    setting("projection.catch_t", {NEXT: 0}, {f"{NEXT}-{NEXT + 2}": 1e7}, {NEXT + 1: 100}),
    setting("projection.recruits", {NEXT: 0}, {NEXT + 1: [10, 9000]}),
    setting("projection.rule_from", NEXT),
    setting("projection.catch_change", {"lower": 0.9, "upper": 1.1}),
    setting("projection.residuals", {"method": "backward"}, {"method": "resample"}),
]
NO_AGE = [
    few_years,
    setting("production.peels", 0, 12),
    setting("production.b0_over_k", 1),
    setting("production.r_range", [0.3, 0.3], [1.5, 3]),
    setting("catch_rule", {"rule": "type3"}, {"rule": "old2-2"}),
    setting("catch_rule.rule", "old2-1"),
    setting("catch_rule.smoothing", "latest", "series"),
    setting("catch_rule.distribution", "empirical", "range"),
]


def passes_check(settings):
    try:
        shigen.make_stock(**settings)
    except shigen.InputError:
        return False
    return True


def odd_settings(seed):
    """Return an awkward stock with up to three unusual settings, which the check passes."""
    rng = np.random.default_rng(seed)
    s = next(filter(passes_check, (simulate(n).settings for n in count(2 * seed + 1, 1400))))
    s["documents"] = ["annual", "digest"] + ["meeting"] * ("vpa" in s)
    for change in rng.choice(ANY_AGE if "vpa" in s else NO_AGE, 3, replace=False):
        with suppress(KeyError):  # it does not apply to this stock
            change(changed := deepcopy(s), rng)
            s = changed if passes_check(changed) else s
    return s


def write_odd_stock(folder, seed):
    s = {"format": 1} | odd_settings(seed)
    folder.mkdir()
    for key, table in s["data"].items():
        if isinstance(table, pd.DataFrame):
            table.to_csv(folder / f"{key}.csv", index=key != "history")
            s["data"][key] = f"{key}.csv"
    YAML().dump(s, folder / "stock.yaml")
    return folder


def built(root, folder):
    """Run the stock's notebooks and fill its templates. Return each document's text."""
    written = shigen.read_stock(folder).written
    order = ["vpa", "recruitment", "reference_points", "projection", "production", "catch_rule"]
    on = turned_on(Workspace(ROOT).sections("stock").values(), written)
    with blank_figures(), ExitStack() as patches:
        if not os.environ.get("FIGURES"):
            patches.enter_context(mock.patch.object(Analysis, "save", save_undrawn))
        sandbox = Sandbox(root, folder, *(name for name in [*order, "digest"] if name in on))
    return {name: plain(sandbox.assembled(name)) for name in written["documents"]}


def save_undrawn(analysis, results, save=Analysis.save):
    names = [name for name, _ in analysis._figures()]
    with mock.patch.object(analysis, "_figures", lambda: ((name, list) for name in names)):
        save(analysis, results)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_a_stock_that_passes_the_check_builds_or_is_refused_in_plain_words(tmp_path, seed):
    try:
        documents = built(tmp_path, write_odd_stock(tmp_path / "odd", seed))
    except shigen.InputError as refusal:
        # A fault of a template is ours, and no message that an assessor could act on.
        assert all(p.cause and p.fix and "templates" not in p.file for p in refusal.problems), (
            refusal
        )
    else:
        for text in documents.values():
            assert not re.findall(
                r".{0,30}(?<![A-Za-z_-])(?:nan|inf|None)(?![A-Za-z_-]).{0,30}", text
            )


@pytest.mark.slow
def test_a_stock_without_any_history_builds_without_a_kobe_plot(tmp_path):

    source = Path(__file__).parent / "cases" / "no_history"
    folder = copy_stock(source, tmp_path, documents=["meeting", "digest"])
    documents = built(tmp_path / "workspace", folder)
    assert not any(re.search(r"kobe\w*\.svg", text) for text in documents.values())
    assert "仮定値である2023年の資源尾数" in documents["digest"]
