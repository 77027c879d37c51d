"""Named checks on the stock-recruit models."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.store import ReadOnlyResults
from shigen.results.table import Piece
from shigen.sections.recruitment.constant_checks import constant_checks
from shigen.sections.recruitment.diagnostic_checks import diagnostic_checks
from shigen.sections.recruitment.relationships import Relationship, section_settings
from shigen.sections.recruitment.saved import SAME_VALUE, Saved, origin, tied_parameters
from shigen.stock.spans import describe
from shigen.stock.stock import Stock

FEWEST_PAIRS = 10

_BOUNDS = {
    "no_density_dependence": ("密度効果が認められない", msg("recruitment is proportional to SSB")),
    "no_stock_dependence": (
        "低親魚量での減少が認められない",
        msg("recruitment does not fall with SSB"),
    ),
}
_BOUND_CAVEATS = {
    "no_density_dependence": "親魚量が多い年にも加入量の頭打ちが見られないため、"
    "目標管理基準値とMSYはデータからは十分に定まらない。",
    "no_stock_dependence": "親魚量が少ない年にも加入量の減少が見られないため、"
    "親魚量が減った場合の加入量はデータからは定まらない。",
}
# The 95% likelihood region of a and b. A pinned curve is never quite the next year's optimum.
_PLAUSIBLE_SHORTFALL = 3.0


def section_checks(
    stock: Stock, pairs: pd.DataFrame, models: Mapping[str, Relationship], results: ReadOnlyResults
) -> list[Check]:
    """Check every model's parameters and the adopted model's diagnostics, from the saved tables.

    A check is critical, or has a caveat, only if it concerns the curve that the advice rests on.
    """
    saved, adopted = Saved.read(results), models[section_settings(stock).adopted]
    checks: list[Check] = []
    for model in models.values():
        if model.settings.constant:
            continue
        own = [*_replacement(model, saved)]
        own += _given(model) if model.settings.given else [_bound(model, saved), _tie(model, saved)]
        own = [replace(c, label=c.label + section_settings(stock).which(model.label)) for c in own]
        checks += own if model is adopted else [c.for_reference() for c in own]
    if adopted.settings.constant and (residuals := _chosen_years(adopted, results)) is not None:
        checks += [*_data(stock, pairs, adopted), *constant_checks(adopted, residuals)]
    if adopted.fit:
        checks += _data(stock, pairs, adopted)
        checks += diagnostic_checks(adopted, saved)
    return checks


def _chosen_years(model: Relationship, results: ReadOnlyResults) -> pd.DataFrame | None:
    residuals = results.read("recruitment/residuals")
    rows = residuals[(residuals["model"] == model.name) & residuals["used"]]
    return rows if len(rows) else None


def _replacement(model: Relationship, saved: Saved) -> Iterator[Check]:
    ssb = saved.fits.loc[(saved.fits["model"] == model.name) & saved.fits["future"], "sb0_t"].item()
    if pd.notna(ssb):
        yield Check(
            f"replacement_{model.name}",
            "漁獲がない場合の資源の存続",
            "存続する" if ssb > 0 else "存続しない",
            "aと加入量当たり親魚量の積が1を上回る",
            passed=bool(ssb > 0),
            message=msg(
                "Under `{name}` the stock dies out even without fishing. Check a against `units`, "
                "and the weights, maturity and M",
                name=model.name,
            ),
            critical=True,
            caveat="採用した再生産関係の下では、漁獲がなくても資源が存続しない。",
        )


def _given(model: Relationship) -> Iterator[Check]:
    if model.fit and model.shortfall is not None:
        curve = model.fit.curve
        yield Check(
            f"given_{model.name}",
            "与えたパラメータと最適解の対数尤度の差",
            origin("optima", model=model.name)(model.shortfall, "aicc"),
            f"{_PLAUSIBLE_SHORTFALL}以下",
            passed=model.shortfall <= _PLAUSIBLE_SHORTFALL,
            message=msg(
                "The given parameters of `{name}` no longer fit today's pairs (a {a:.4g}, b "
                "{b:.7g} by {method}, better by {shortfall:.2f} in log-likelihood). They "
                "are used as given; consider a refit",
                name=model.name,
                a=curve.a[0],
                b=curve.b[0],
                method=model.fit.model.method,
                shortfall=model.shortfall,
            ),
            caveat="所与の再生産関係は、最新の親魚量と加入量のデータによく当てはまらない。",
        )


def _bound(model: Relationship, saved: Saved) -> Check:
    rows = saved.optima[(saved.optima["model"] == model.name) & (saved.optima["bound"] != "none")]
    found = dict(zip(rows["regime"], rows["bound"], strict=True))
    words = [_in_regime(model, regime) + _BOUNDS[bound][0] for regime, bound in found.items()]
    causes = [
        _BOUNDS[bound][1] + (msg(" in `{regime}`", regime=regime) if model.settings.regimes else "")
        for regime, bound in found.items()
    ]
    # A hockey stick held within the data still gives finite reference points; the others do not.
    unbounded = model.settings.form != "hockey_stick"
    return Check(
        f"bound_{model.name}",
        "bの推定値",
        "、".join(words) or "範囲の内側",
        "探索範囲の端にない",
        passed=not found,
        message=msg(
            "b of `{name}` is at its bound, because {causes}. Reference points then rest on the "
            "bound, not on the data; ",
            name=model.name,
            causes=joined(" and ", causes),
        )
        + (msg("try `hockey_stick`") if unbounded else msg("say so in the report")),
        critical=unbounded and model.future_regime in found,
        caveat=_BOUND_CAVEATS.get(found.get(model.future_regime, ""), ""),
    )


def _tie(model: Relationship, saved: Saved) -> Check:
    rows = saved.optima[saved.optima["model"] == model.name]
    tied = [row for _, row in rows.iterrows() if row["tied"]]
    value: list[Piece] = []
    for row in tied:
        fact = origin("optima", model=model.name, regime=row["regime"])
        value.append(("\n" if value else "") + _in_regime(model, row["regime"]))
        for number, name in enumerate(tied_parameters(row)):
            low, high = (fact(row[f"{name}_{end}"], "significant") for end in ("low", "high"))
            value += [f"{'、' * number}{name} = ", low, "～", high]
    ranges = joined(
        "; ",
        (
            msg(
                "{name} {low:.6g} to {high:.6g}",
                name=name,
                low=row[f"{name}_low"],
                high=row[f"{name}_high"],
            )
            for row in tied
            for name in tied_parameters(row)
        ),
    )
    return Check(
        f"tie_{model.name}",
        "最適解の一意性",
        value or "一意",
        f"尤度の等しい解の幅が{SAME_VALUE:.0%}以内",
        passed=not tied,
        message=msg(
            "Many values fit `{name}` equally well ({ranges}). The middle on the log scale is "
            "used; to choose another, put it in `given`",
            name=model.name,
            ranges=ranges,
        ),
        caveat="データに同程度に当てはまる再生産関係が複数あり、管理基準値はその選び方によって変わる。"
        if any(row["regime"] == model.future_regime for row in tied)
        else "",
    )


def _data(stock: Stock, pairs: pd.DataFrame, model: Relationship) -> Iterator[Check]:
    used = pairs[pairs["year"].isin([year for years in model.years.values() for year in years])]
    count = int(used["year"].isin(model.years[model.future_regime]).sum())
    term = section_settings(stock).term
    yield Check(
        "pairs",
        f"将来予測に用いる{term}のデータ数",
        origin("residuals", model=model.name, regime=model.future_regime, used=True)(
            count, "count"
        ),
        f"{FEWEST_PAIRS}以上",
        passed=count >= FEWEST_PAIRS,
        message=msg(
            "The adopted recruitment is the mean of only {count} years. Add years", count=count
        )
        if model.settings.constant
        else msg(
            "The adopted curve has only {count} pairs. Add years, or share parameters between "
            "regimes",
            count=count,
        ),
        caveat=f"将来予測に用いた{term}は、{count}年分のデータだけに基づいている。",
    )
    if stock.data.stocked is not None:
        years = used.loc[used["all_stocked"], "year"].tolist()
        yield Check(
            "wild_recruits",
            "放流魚が加入量以上となる年",
            stock.units.years(years) or "なし",
            "ない",
            passed=not years,
            message=msg(
                "Stocked fish account for every recruit in {years}, which distorts the fit. Check "
                "`data.stocked`, or leave those years out",
                years=describe(years),
            ),
            critical=model.settings.given is None,
            caveat=f"{stock.units.years(years)}は放流魚が加入量以上となっており、"
            f"{term}の推定がゆがめられている。",
        )


def _in_regime(model: Relationship, regime: str) -> str:
    return f"{model.regime_label(regime)}：" if model.settings.regimes else ""
