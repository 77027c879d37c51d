"""The section's checks: of the series, of each model, of the stock index and of the advice."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from shigen.messages import joined, msg
from shigen.results import replicates, support
from shigen.results.catches import uses_latest_catch
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.sections.spict import inputs
from shigen.sections.spict.acceptance import Acceptance
from shigen.sections.spict.model.grid import CATCH
from shigen.sections.spict.settings import SpictSettings
from shigen.sections.spict.words import MODEL
from shigen.stock.series_rules import CONTRAST_CRITERION, lacks_contrast
from shigen.stock.spans import describe

if TYPE_CHECKING:
    from shigen.sections.spict.analysis import SpictFit

LARGEST_SPREAD = 0.2
WIDEST_SCALE_PRIOR = 1.0
MOST_DISCARDED = 0.1


def section_checks(fit: "SpictFit") -> list[Check]:
    settings = inputs.own_settings(fit.stock)
    found = [*_series(fit), *(c for name in settings.models for c in Acceptance(fit, name))]
    found += [_trends_agree(fit.by_year, fit.index)] if len(fit.kept) > 1 else []
    advice = [] if fit.abc is None else list(_advice(fit))
    if fit.stock.settings.advice not in (None, "spict"):  # its ABC is only for reference
        advice = [check.for_reference() for check in advice]
    return found + advice


def gaps(values: "pd.Series[float]") -> list[int]:
    """Return the years without a value, between the first and the last that have one."""
    known = values.dropna().index
    return [year for year in range(known[0], known[-1]) if year not in known]


def _series(fit: "SpictFit") -> Iterator[Check]:
    stock, table = fit.stock, fit.series.set_index("year")
    labels = {CATCH: "漁獲量", **inputs.index_labels(stock)}
    ends = {name: int(inputs.positive(table[name]).index[-1]) for name in table}
    yield uses_latest_catch(stock, "spict", ends[CATCH])
    latest = max(year for name, year in ends.items() if name != CATCH)
    yield support.last_year_informed(latest, ends[CATCH], stock.units)
    zeros = {name: list(table.index[table[name] == 0]) for name in table}
    yield _unused(
        "zeros",
        "0のため除いた値",
        zeros,
        labels,
        msg("Each 0 was treated as unknown, not as none. If it is true, give a small value"),
        f"{MODEL}では、0であった値を欠測として扱った。",
    )
    catch = table[CATCH].loc[: ends[CATCH]]
    missing = {name: gaps(table[name]) for name in table} | {CATCH: list(catch.index[catch.isna()])}
    yield _unused(
        "gaps",
        "期間内の欠測",
        missing,
        labels,
        msg("The model bridges these gaps. Fill them in if the values are known"),
        f"{MODEL}では、漁獲量が不明な年の漁獲を推定で補った。" if missing[CATCH] else "",
    )
    flat = [n for n in table if n != CATCH and lacks_contrast(inputs.positive(table[n]))]
    every = len(flat) == len(labels) - 1
    yield Check(
        "contrast",
        "短い、または変動の乏しい資源量指標値",
        "、".join(labels[name] for name in flat) or "なし",
        CONTRAST_CRITERION,
        passed=not flat,
        message=msg(
            "{names}: too short or too flat to say much about the stock. Extend the series, or "
            "add an index with more contrast",
            names=", ".join(flat),
        ),
        critical=every,
        caveat=f"{MODEL}に用いた資源量指標値は情報に乏しく、推定値は事前分布に強く依存する。"
        * every,
    )


def _unused(
    name: str, label: str, years: dict[str, list[int]], labels: dict[str, str], fix: str, note: str
) -> Check:
    found = {series: describe(own) for series, own in years.items() if own}
    where = joined("; ", (msg("`{name}` in {years}", name=n, years=y) for n, y in found.items()))
    value = "、".join(f"{labels[series]}（{own}）" for series, own in found.items()) or "なし"
    message = msg("{where}. {fix}", where=where, fix=fix)
    return Check(name, label, value, "なし", not found, message, caveat=note)


def index_spread(by_year: pd.DataFrame, index: pd.DataFrame) -> float:
    """Return how far any model's relative biomass is from the stock index, as a share of it."""
    both = by_year.merge(index[["year", "value"]])
    return float((both["relative_biomass"] / both["value"] - 1).abs().max())


def _trends_agree(by_year: pd.DataFrame, index: pd.DataFrame) -> Check:
    spread = index_spread(by_year, index)
    return Check(
        "trends_agree",
        "資源量の相対値のモデル間の差（平均からの最大の差）",
        [Origin("spict/by_year.csv")(spread, "percent"), "%"],
        f"{LARGEST_SPREAD:.0%}以下",
        passed=spread <= LARGEST_SPREAD,
        message=msg(
            "The models' relative biomass differs from their mean by up to {spread:.0%}, so the "
            "trend depends on the priors. Keep only the models that pass their checks",
            spread=spread,
        ),
        caveat=f"{MODEL}による資源量の相対値の推移は、モデルによって大きく異なる。",
    )


def knows_scale(settings: SpictSettings, model: str) -> bool:
    """Tell whether anything but the catch informs a model of the stock's absolute size."""
    fitted = inputs.model_indices(settings, model)
    keys = {("k_t", ""), *(("q", settings.indices[n].same_q_as or n) for n in fitted)}
    priors = inputs.laid_over(settings, model, "priors")
    narrow = {key for key, prior in priors.items() if prior.sd_log <= WIDEST_SCALE_PRIOR}
    return bool(keys & (narrow | set(inputs.laid_over(settings, model, "fixed"))))


def _advice(fit: "SpictFit") -> Iterator[Check]:
    settings, origin = inputs.own_settings(fit.stock), Origin("spict/abc.csv")
    (abc,) = fit.abc.to_dict("records")
    known = all(knows_scale(settings, model) for model in fit.kept)
    yield Check(
        "absolute_scale",
        "資源量の絶対値についての事前情報",
        "あり" if known else "なし",
        f"Kまたはqの事前分布（SDが{WIDEST_SCALE_PRIOR:g}以下）",
        passed=known,
        message=msg(
            "The type-1 rule needs trustworthy information on absolute biomass. Give a prior on "
            "`k_t` or on one index's `q`, or use `catch_rule: {{rule: type2, index: spict}}`"
        ),
        caveat="資源量の絶対値についての事前情報がなく、1系の規則を適用する条件を満たしていない。",
    )
    yield from support.within_past_catch(abc["abc_t"], fit.catch["catch_t"], origin)
    fix = msg("Add data or well-founded priors, or use the type-2 rule")
    yield support.advice_precision(abc["abc_t"], abc["one_error_below_t"], origin, fix)
    yield Check(
        "discarded_draws",
        "管理基準値が正にならず除いた試行の割合",
        [origin(abc["discarded_share"], "rate"), "%"],
        f"{MOST_DISCARDED:.0%}以下",
        passed=bool(abc["discarded_share"] <= MOST_DISCARDED),
        message=msg(
            "{share:.0%} of the draws had no positive reference points, and were discarded, so "
            "the ABC may be biased. Narrow the prior on `r`, or use the deterministic ones",
            share=abc["discarded_share"],
        ),
        caveat="管理基準値が求まらない試行を多く除いたため、ABCは偏っている可能性がある。",
    )
    asked = inputs.projection_settings(fit.stock)
    yield replicates.enough_replicates("spict.projection", asked.replicates if asked else 0)
    error = support.ratio(abc["abc_se"], abc["abc_t"])
    yield replicates.small_error("spict.projection", "abc", "ABCのモンテカルロ誤差", origin, error)
