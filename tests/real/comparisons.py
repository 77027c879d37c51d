"""Real assessments recomputed beside their stored or published results.

The assessments are not ours to distribute, so each stock's folder is made here from the source's
own files. `python -m tests.real.comparisons FOLDER` prints the table of docs/validation.md.
"""

import json
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import shigen
from tests.support import copy_stock, edit_settings, run_sections
from tests.vpa.stocks import FILES, read_table, write_settings

TO_POINTS = ("vpa", "recruitment", "reference_points")
# The diagnostics are not compared, so they need not be long.
QUICK = {"vpa__replicates": 20, "recruitment__replicates": 20}


@dataclass
class Comparison:
    """With no tolerance, a value is reported and not judged. With a unit, that is absolute."""

    quantity: str
    ours: object
    theirs: object
    tolerance: float | None
    unit: str = ""

    @property
    def difference(self):
        """The largest difference. If it is relative, a zero must be matched by a zero."""
        ours, theirs = np.asarray(self.ours, float), np.asarray(self.theirs, float)
        scale = 1 if self.unit else np.maximum(np.abs(theirs), 1e-12)
        return np.max(np.abs(ours - theirs) / scale)


def stored_json(path):
    return json.loads(path.read_text("utf-8"))


def at_age(results, source):
    ours = results.read("vpa/at_age")
    for name, column, file in (("Numbers at age", "numbers", "naa"), ("F at age", "f", "faa")):
        stored = read_table(source / "expected" / f"{file}.csv")
        table = ours.pivot(index="age", columns="year", values=column)[stored.columns]
        yield Comparison(name, table, stored, 1e-3)


def index_fits(results, source):
    stored = pd.read_csv(source / "expected" / "index_fit.csv")[["b", "sigma"]]
    return Comparison("Indices' b and σ", results.read("vpa/indices")[["b", "sigma"]], stored, 1e-3)


def target(results):
    points = results.read("reference_points/points")
    adopted = results.read_facts("reference_points")["adopted"]
    return points.set_index(["model", "point"]).loc[adopted, "target"]


def curve(results, row, name, wanted, tolerance):
    fit = results.read("recruitment/fits").iloc[row]
    for parameter, value in zip(("a", "b", "sd", "rho"), wanted, strict=False):
        yield Comparison(f"{name} {parameter}", fit[parameter], value, tolerance)


def folder_for(source, scratch, **settings):
    return write_settings(copy_stock(source, scratch), **settings)


def gomasaba_east_china_sea(source, scratch):
    results = run_sections(copy_stock(source, scratch, **QUICK), scratch / "out", *TO_POINTS)
    yield from at_age(results, source)
    yield index_fits(results, source)
    yield Comparison("SBmsy (t)", target(results)["ssb_t"], 108_807, 0.03)
    yield Comparison("MSY (t)", target(results)["catch_t"], 75_825, 0.02)


def masaba_pacific(source, scratch):
    results = run_sections(copy_stock(source, scratch, **QUICK), scratch / "out", *TO_POINTS)
    yield from at_age(results, source)
    yield index_fits(results, source)
    yield from curve(results, 0, "Hockey stick", (0.007578, 1_056_300, 0.818, 0.375), 0.01)
    yield Comparison("SBmsy (t)", target(results)["ssb_t"], 1_544_623, 0.05)


def maiwashi_tsushima_history(source, scratch):
    folder = copy_stock(source, scratch, recruitment__replicates=20)
    results = run_sections(folder, scratch / "out", "recruitment")
    yield from curve(results, 0, "Normal regime", (0.02725, 746_400, 0.677), 0.005)
    yield from curve(results, 1, "High regime", (0.06369, 1_481_500, 0.364), 0.005)
    yield from curve(results, 2, "Whole period", (0.03110, 1_206_800, 0.648, 0.519), 0.005)


def suketoudara_japan_sea(source, scratch):
    stored = stored_json(source / "settings.json")["vpa"]
    arguments = stored["arguments"]
    files = {"catch_at_age": "caa_nsk.csv", "weight": "waa_nsk.csv", "indices": "cpue_nsk.csv"}
    folder = folder_for(
        source,
        scratch,
        units={"numbers": "千尾", "weight": "g"},
        data=files | {"maturity": "maa.csv", "natural_mortality": arguments["M"]},
        vpa={
            "terminal_f": "selectivity_update",
            "reference_years": arguments["tf.year"],
            "selectivity_scale": "oldest",
            "given_recruits": dict(zip(arguments["rec.year"], arguments["rec"], strict=True)),
            "indices": {"I1": {"of": "ssb", "timing": 0.5, "fished": 0}},
            "replicates": 20,
        },
    )
    # The source labels ages 2-10 as 0-8 in this one table, which shigen rightly refuses.
    read_table(source / "maa_nsk.csv").rename(lambda row: row + 2).to_csv(folder / "maa.csv")
    results = run_sections(folder, scratch / "out", "vpa")
    yield from at_age(results, source)
    objective = results.read("vpa/summary").set_index("name").loc["objective", "value"]
    yield Comparison("Objective", objective, stored["objective_at_minimum"], 1e-6)


def katakuchi(source, scratch):
    data = {key: file for key, file in FILES.items() if key != "indices"}
    folder = folder_for(source, scratch, plus_group=False, data=data, vpa={})
    yield from at_age(run_sections(folder, scratch / "out", "vpa"), source)


def katakuchi_setouchi_2025(source, scratch):
    """The folder is read as it is. The report prints whole 千トン and whole per cent."""

    def printed(name):
        return pd.read_csv(source / "expected" / f"{name}.csv", index_col=0)

    fit = shigen.fit_vpa(shigen.read_stock(source))
    by_year, recruits = fit.by_year.set_index("year"), printed("naa").loc[0, "2024"]
    yield Comparison("SSB by year", by_year["ssb_t"], printed("totals")["ssb_t"], 0.002)
    yield Comparison("2024 recruitment (millions)", by_year.loc[2024, "recruits"], recruits, 0.001)
    rho, stated = (
        fit.retrospective().summary.set_index("quantity")["rho"],
        printed("vpa_fit")["value"],
    )
    for name, words in (("ssb", "SSB"), ("biomass", "biomass"), ("recruits", "recruitment")):
        yield Comparison(f"Mohn's ρ of {words}", rho[name], stated[f"mohn_rho_{name}"], 0.005, " ")
    yield Comparison("Mohn's ρ of F", rho["f"], stated["mohn_rho_f"], None, " ")
    found = shigen.project(fit)
    abc = printed("reference_points_and_abc").loc["abc_2026_kt", "value"]
    assert 44_000 <= found.abc_t <= 45_200  # three Monte Carlo errors or so, either side
    yield Comparison("2026 ABC (kt)", found.abc_t / 1e3, abc, None, " kt")
    rows = pd.concat([found.by_beta[::-1], found.current_f.assign(beta="current_f")])
    rows = rows.astype({"beta": str, "year": str}).set_index(["beta", "year"])
    for words, column, table in [
        ("Mean catch", "mean_catch_t", "mean_catch_kt"),
        ("Mean SSB", "mean_ssb_t", "mean_ssb_kt"),
        ("Chance above the target", "p_above_target", "prob_above_target_percent"),
        ("Chance above the limit", "p_above_limit", "prob_above_limit_percent"),
    ]:
        theirs = printed(f"beta_{table}").stack()
        scale, *allowed = (1e-3, 1, " kt") if table.endswith("kt") else (100, 2, " points")
        ours = (scale * rows.loc[theirs.index, column]).round()
        yield Comparison(f"{words} by β and year, as printed", ours, theirs, *allowed)
    theirs = printed("beta_2026")
    first = found.first_year.set_index(
        found.first_year["beta"].map(str).replace("nan", "current_f")
    )
    ours, bounds = first.loc[theirs.index], ["lower_90_kt", "upper_90_kt"]
    limits = ours[["catch_q05_t", "catch_q95_t"]] / 1e3
    yield Comparison("90% interval of the 2026 catch by β", limits, theirs[bounds], None, " kt")
    ratios = ours["f_to_current"], theirs["f_over_f_current"]
    yield Comparison("2026 F over current F by β", *ratios, None, " ")


def maaji_pacific_vpa_output(source, scratch):
    folder = folder_for(source, scratch, data={"frasyr_results": "vpa.csv"}, vpa={})
    lines = (source / "vpa.csv").read_text("utf-8").splitlines()
    (row,) = (line for line in lines if line.startswith("Spawning biomass"))
    stored = [float(cell) for cell in row.split(",")[1:] if cell]
    ours = run_sections(folder, scratch / "out", "vpa").read("vpa/by_year")["ssb_t"]
    yield Comparison("SSB by year", ours, stored, 1e-6)


def maiwashi_pacific_2024(source, scratch):
    by_age = pd.read_csv(source / "projection_parameters.csv").to_dict("list")
    stated = stored_json(source / "expected" / "reference_points_and_abc.json")
    plan, fit = stored_json(source / "settings.json")["projection"], stated["stock_recruitment"]
    levels = {f"{point}_t": stated[f"SB{point}_t"] for point in ("target", "limit", "ban")}
    pressure = {"f_msy": stated["Fmsy"], "spr_percent": stated["percent_SPR_at_Fmsy"]}
    given = {"a": fit["a"], "b": fit["b_t"], "sd": fit["sd"]}
    folder = folder_for(
        source,
        scratch,
        data={key: FILES[key] for key in ("weight", "maturity", "natural_mortality")}
        | {"numbers_at_age": "expected/naa.csv", "f_at_age": "expected/faa.csv"},
        vpa={},
        current={"years": "last 3", "weight": by_age["waa_g_from_2026"], "maturity": by_age["maa"]},
        recruitment={
            "adopted": "m",
            "models": {"m": {"form": "hockey_stick", "given": given}},
            "replicates": 20,
        },
        reference_points={"selectivity": by_age["selectivity"], "adopted": levels | pressure},
        projection={
            "beta": plan["beta_from_2026"],
            "beta_by_year": {2025: plan["beta_2025"]},
            "biology": {"2024-2025": {"weight": by_age["waa_g_2024_2025"]}},
        },
    )
    results = run_sections(folder, scratch / "out", *TO_POINTS, "projection")
    published = pd.read_csv(source / "expected" / "summary.csv")["f_over_fmsy"]
    yield Comparison("F/Fmsy", results.read("reference_points/kobe")["f_ratio"], published, 0.03)
    for method, residuals in (("lognormal", None), ("backward resampling", "1988-2023")):
        if residuals:
            edit_settings(folder, projection__residuals={"method": "backward", "years": residuals})
            results = run_sections(folder, scratch / "out", "projection")
        abc = results.read("projection/abc")["abc_t"].item()
        yield Comparison(f"2025 ABC (t), {method}", abc, stated["ABC_2025_t"], None)


def yariika_pacific_2025(source, scratch):
    stock = shigen.read_stock(source).replace(data={"past_assessments": "past_assessments.csv"})
    found, printed = (
        shigen.apply_catch_rule(stock),
        pd.read_csv(source / "expected/abc_by_area.csv"),
    )
    assert [own["now"]["grade"] for own in found.facts["areas"].values()] == list(printed["level"])
    assert [own["now"]["direction"] for own in found.facts["areas"].values()] == list(
        printed["trend"]
    )
    for area, ours, theirs in zip(
        found.by_area["area"], found.by_area["abc_t"], printed["abc_limit_t"], strict=True
    ):
        yield Comparison(f"ABClimit, {area} (t)", ours, theirs, 0.01)
    yield Comparison("ABClimit (t)", found.abc_t, 3560, 1e-6)
    yield Comparison("ABCtarget (t)", found.abc["abc_target_t"].item(), 2850, 1e-6)
    again = found.reassessment.query("assessment_year == 2025").set_index("year")["abc_t"]
    yield Comparison("2025 ABClimit (t), reassessed", again[2025], 3870, 1e-6)
    yield Comparison("2024 ABClimit (t), reassessed", again[2024], 3100, None)


def urume_pacific_2025(source, scratch):
    stock = shigen.read_stock(source)
    fit = shigen.fit_spict(stock)
    objectives = [133.486464, 133.594720, 135.486729]
    yield Comparison("Objectives, against spict's", fit.fits["objective"], objectives, 1e-4, " ")
    printed = pd.read_csv(source / "expected" / "stock_index.csv")["stock_index"]
    yield Comparison("Stock index", fit.index["value"], printed, 0.006, " ")
    yield Comparison("算定漁獲量 (t)", shigen.apply_catch_rule(fit).abc_t, 22_141, 0.006)
    damped = shigen.apply_catch_rule(fit, **stock.written["cases"]["damped"]["catch_rule"])
    yield Comparison("The same, damped", damped.abc_t, 23_328, 0.006)


STOCKS = [
    gomasaba_east_china_sea,
    masaba_pacific,
    maiwashi_tsushima_history,
    suketoudara_japan_sea,
    katakuchi,
    katakuchi_setouchi_2025,
    maaji_pacific_vpa_output,
    maiwashi_pacific_2024,
    yariika_pacific_2025,
    urume_pacific_2025,
]


def table_row(stock, found):
    values = [
        (f"{v:,.0f}" if v > 1000 else f"{v:.4g}") if np.ndim(v) == 0 else f"{np.size(v)} values"
        for v in (found.ours, found.theirs)
    ]
    scale, unit = (1, found.unit.rstrip()) if found.unit else (100, "%")
    allowed = "" if found.tolerance is None else f"{scale * found.tolerance:g}{unit}"
    difference = scale * found.difference
    shown = f"{difference:.2g}" if difference >= 0.001 else "< 0.001"
    return f"| {stock} | {found.quantity} | {' | '.join(values)} | {shown}{unit} | {allowed} |"


def main(real):
    rows = []
    for stock in STOCKS:
        scratch = Path(tempfile.mkdtemp())
        rows += [table_row(stock.__name__, c) for c in stock(real / stock.__name__, scratch)]
        shutil.rmtree(scratch)
    print("| Stock | Quantity | shigen | Source | Largest difference | Allowed |")
    print("|---|---|---|---|---|---|", *rows, sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
