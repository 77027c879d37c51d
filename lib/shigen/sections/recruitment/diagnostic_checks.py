"""Checks on the adopted curve's diagnostics: its rivals, residuals and refits."""

from collections.abc import Iterator

import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.table import Piece
from shigen.sections.recruitment.constant_checks import SIGNIFICANCE
from shigen.sections.recruitment.relationships import Relationship
from shigen.sections.recruitment.saved import Saved, origin
from shigen.stock.spans import describe

SUPPORTED_DELTA_AICC = 4
LARGEST_INFLUENCE = 0.3
_SERIAL_CAVEAT = "加入の良い年や悪い年が続く傾向があるが、再生産関係はこれを十分に表していない。"


def diagnostic_checks(adopted: Relationship, saved: Saved) -> list[Check]:
    return [*_standing(saved), *_residuals(adopted, saved), *_refits(adopted, saved)]


def _standing(saved: Saved) -> Iterator[Check]:
    comparisons = {
        "candidates": ("adopted", "再生産関係の候補", "candidate", msg("Another curve or method")),
        "change_years": (
            "chosen",
            "加入期の切り替え年",
            "change_years",
            msg("Another set of change years"),
        ),
    }
    for name, (flag, subject, key, rival) in comparisons.items():
        table = getattr(saved, name)
        if table[flag].any():
            row = table[table[flag]].iloc[0]
            fact = origin(name, **{key: row[key], flag: True})
            yield Check(
                name,
                f"{subject}の中でのΔAICc",
                [fact(row["delta_aicc"], "aicc"), "（", fact(row["rank"], "count"), "位）"],
                f"{SUPPORTED_DELTA_AICC}以下",
                passed=bool(row["delta_aicc"] <= SUPPORTED_DELTA_AICC),
                message=msg(
                    "{rival} has an AICc lower by {delta_aicc:.1f} (see {name}.csv). The choice "
                    "in stock.yaml stands; give its reasons in the report",
                    rival=rival,
                    delta_aicc=row["delta_aicc"],
                    name=name,
                ),
                caveat=f"{subject}には、採用したものよりデータへの当てはまりが明らかによいものがある。",
            )


def _residuals(model: Relationship, saved: Saved) -> Iterator[Check]:
    if model.fit is None or saved.residual_tests.empty:
        return
    shape = msg("The residuals are not distributed as the fit assumes. Look for outlying years")
    serial = msg("The residuals are serially correlated. See the correlogram and the candidates")
    laplace = model.fit.model.method == "least_absolute"
    tests = {
        "shapiro_p": ("残差の正規性（Shapiro-Wilk検定）", shape),
        "kolmogorov_p": ("残差の分布（Kolmogorov-Smirnov検定）", shape),
        "ljung_box_p": ("残差の独立性（Ljung-Box検定）", serial),
    }
    for column, (label, message) in tests.items():
        p = saved.residual_tests[column].item()
        if pd.notna(p) and not (laplace and column == "shapiro_p"):
            value: list[Piece] = ["p = ", origin("residual_tests")(p, "significant")]
            criterion, passed = f"{SIGNIFICANCE}以上", bool(p >= SIGNIFICANCE)
            name, caveat = column.removesuffix("_p"), _SERIAL_CAVEAT * (message == serial)
            yield Check(name, label, value, criterion, passed, message, caveat=caveat)


def _refits(model: Relationship, saved: Saved) -> Iterator[Check]:
    years = saved.jackknife.loc[~saved.jackknife["ok"], "year"].unique()
    replicates = saved.bootstrap.loc[~saved.bootstrap["ok"], "replicate"].unique()
    failures: list[Piece] = [
        *("ジャックナイフ", origin("jackknife", ok=False)(len(years), "count"), "回、"),
        *("ブートストラップ", origin("bootstrap", ok=False)(len(replicates), "count"), "回"),
    ]
    yield Check(
        "refits",
        "再推定できなかった回数",
        failures,
        "ない",
        passed=not len(years) and not len(replicates),
        message=msg(
            "Some refits failed and are left out (jackknife: {years}; bootstrap: {replicates}). "
            "Add years, or fit fewer parameters",
            years=describe(years) or msg("none"),
            replicates=describe(replicates) or msg("none"),
        ),
    )
    own = saved.influence[saved.influence["regime"] == model.future_regime]
    if len(own):
        row = own.sort_values("change").iloc[-1]
        name, year, change = row["parameter"], row["year"], row["change"]
        fact = origin("influence", regime=row["regime"], parameter=name)(change, "rate")
        yield Check(
            "influence",
            "1年分のデータを除いたときのaとbの最大の変化",
            [fact, f"%（{name}、{year}年）"],
            f"{LARGEST_INFLUENCE:.0%}以下",
            passed=bool(change <= LARGEST_INFLUENCE),
            message=msg(
                "Leaving out {year} changes {name} by {change:.0%}. Check that year's data, and "
                "compare the reference points of a model without it",
                year=year,
                name=name,
                change=change,
            ),
            caveat="再生産関係の推定値は、1年分のデータを除くだけで大きく変わることがある。",
        )
