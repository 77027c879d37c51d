"""Named checks on the cohort analysis, and those on how its fit was found."""

from collections.abc import Iterator, Sequence

from shigen.age_structured.checks import RIVAL_SHORTFALL, copied_catch, unnamed_indices
from shigen.age_structured.diagnostics import Diagnostic
from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.sections.vpa import contrast, fits
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.refit_checks import refit_checks
from shigen.sections.vpa.support_checks import support_checks
from shigen.stock.series_rules import CONTRAST_CRITERION
from shigen.stock.units import listed

_GRADIENT_LIMIT = 1e-3  # as a share of the objective, or of 1 if that is smaller
_CATCH_ERROR_LIMIT = 0.05
_CATCH_ERROR_UNSOUND = 0.5
_SUMMARY = "vpa/summary.csv"


def section_checks(estimate: Estimate, diagnostics: Sequence[Diagnostic]) -> list[Check]:
    """Return the checks that apply to this estimate and its diagnostics."""
    inputs = estimate.inputs
    found = [*_implied_catch(estimate), *copied_catch(inputs.stock), *unnamed_indices(inputs)]
    if estimate.tuned:
        tuning = (_convergence, _restarts, _bounds, _contrast, _autocorrelation)
        found = [check(estimate) for check in tuning] + found
    elif estimate.fit is not None:
        found.insert(0, _single_root(estimate.fit.roots))
    return [*found, *support_checks(estimate), *refit_checks(estimate, diagnostics)]


def _convergence(estimate: Estimate) -> Check:
    fit = fits.tuned_fit(estimate)
    gradient = Origin(_SUMMARY, name="largest_gradient")(fit.gradient, "significant")
    return Check(
        "convergence",
        "チューニングの収束",
        ["最大勾配 ", gradient],
        f"目的関数の{_GRADIENT_LIMIT:g}倍（最小で{_GRADIENT_LIMIT:g}）未満",
        fit.gradient < _GRADIENT_LIMIT * max(abs(fit.objective), 1),
        msg(
            "The minimum is at a corner of the objective (gradient {gradient:.2g}). Compare with "
            "`selectivity_scale: sum`, or a ridge `exponent` of 2.",
            gradient=fit.gradient,
        ),
        caveat="コホート解析のチューニングは、滑らかな最小点には収束していない。",
    )


def _restarts(estimate: Estimate) -> Check:
    table = fits.restarts(estimate)
    agreeing = int(table["at_estimate"].sum())
    rivals = table["converged"] & ~table["at_estimate"] & (table["shortfall"] < RIVAL_SHORTFALL)
    return Check(
        "restarts_agree",
        "初期値を変えたときの解の一致",
        f"{len(table)}通り中{agreeing}通り" + ("（同程度の別解あり）" if rivals.any() else ""),
        "2通り以上が一致し、同程度に当てはまる別解がない",
        agreeing > 1 and not rivals.any(),
        msg(
            "{agreeing} of {count} starts reached the estimate, and {rivals} found other F that "
            "fits about as well (vpa/restarts.csv). Add `vpa.ridge`, or use fewer unknowns.",
            agreeing=agreeing,
            count=len(table),
            rivals=rivals.sum(),
        ),
        caveat="コホート解析の解は初期値によって異なり、直近の資源量は一つに定まっていない。",
    )


def _single_root(roots: Sequence[float]) -> Check:
    return Check(
        "single_solution",
        "最終年の漁獲係数の解の数",
        f"{len(roots)}個",
        "1個",
        len(roots) == 1,
        msg(
            "The untuned analysis is solved by an oldest F of {roots}; the first is used. Try "
            "other `reference_years`, or tune to an index.",
            roots=", ".join(f"{f:.3g}" for f in roots),
        ),
        caveat="コホート解析には複数の解があり、直近の資源量はそのうちの一つによる。",
    )


def _bounds(estimate: Estimate) -> Check:
    fit, ages = fits.tuned_fit(estimate), estimate.inputs.stock.ages
    held = [age for age, bound in zip(fit.model.unknown_ages, fit.at_bound, strict=True) if bound]
    fishery = estimate.fishery
    japanese = listed("全年齢" if age is None else f"{ages[age]}歳" for age in held)
    english = joined(
        ", ",
        (msg("every age") if age is None else msg("age {ages}", ages=ages[age]) for age in held),
    )
    return Check(
        "f_within_bounds",
        "探索範囲の端に達した漁獲係数",
        japanese or "なし",
        f"なし（範囲は{fishery.f_bounds[0]:.5f}～{fishery.f_bounds[1]:g}）",
        not held,
        msg(
            "The last year's F ran to its bound at {english}, so the indices do not fix it. Add "
            "`vpa.ridge` or another index, or use `terminal_f: selectivity_update`.",
            english=english,
        ),
        critical=not held or bool(fit.undetermined.any()),
        caveat=f"最終年の{japanese}の漁獲係数は探索範囲の端に達しており、データからは定まっていない。",
    )


def _contrast(estimate: Estimate) -> Check:
    inputs = estimate.inputs
    flat = contrast.lacking_contrast(inputs)
    fitted = sum(index.weight > 0 for index in inputs.settings.indices.values())
    return Check(
        "index_contrast",
        "期間または変動の足りない指標値",
        listed(map(inputs.index_label, flat)) or "なし",
        CONTRAST_CRITERION,
        not flat,
        msg(
            "Too short or too flat to inform F: {flat}. {contrast_fix}.",
            flat=", ".join(flat),
            contrast_fix=contrast.CONTRAST_FIX,
        ),
        critical=len(flat) == fitted,
        caveat=f"{listed(map(inputs.index_label, flat))}は期間が短いか変動が小さく、"
        "直近の資源量を定める情報に乏しい。",
    )


def autocorrelated(estimate: Estimate) -> list[str]:
    """Return the fitted indices whose residuals' lag-1 autocorrelation is beyond its limit."""
    table = fits.index_parameters(estimate).drop_duplicates("index")
    beyond = table["autocorrelation"].abs() > table["autocorrelation_limit"]
    return table.loc[beyond & (table["weight"] > 0), "index"].tolist()


def _autocorrelation(estimate: Estimate) -> Check:
    names = autocorrelated(estimate)
    return Check(
        "residual_autocorrelation",
        "残差に自己相関のある指標値",
        listed(map(estimate.inputs.index_label, names)) or "なし",
        "なし（1次の自己相関係数が±1.96/√n以内）",
        not names,
        msg(
            "The residuals are autocorrelated for {names}, so the bootstrap intervals may be too "
            "narrow. Try `exponent: estimate` or `q_breaks`.",
            names=", ".join(names),
        ),
    )


def _implied_catch(estimate: Estimate) -> Iterator[Check]:
    error = fits.summary_values(estimate)["implied_catch_error"]
    passed, fishery = error <= _CATCH_ERROR_LIMIT, estimate.fishery
    if estimate.fit is None:
        # A state-space model does not reproduce the catch, which it takes to have errors.
        if estimate.inputs.stock.data.catch_at_age is None or estimate.inputs.smoothed:
            return
        label, what = "資源尾数と漁獲係数から求めた漁獲量の誤差", msg("a year's catch")
        fix = msg("Check `catch_equation`, `catch_timing`, M and the units against their source.")
    else:
        if passed and (fishery.oldest_f_ratio == 1 or fishery.baranov or not fishery.plus_group):
            return
        label, what = "推定値から求めた最高齢の漁獲尾数の誤差", msg("the oldest age's catch")
        fix = msg("Pope's plus group is approximate here; `catch_equation: baranov` is exact.")
    yield Check(
        "implied_catch",
        label,
        ["最大 ", Origin(_SUMMARY, name="implied_catch_error")(error, "rate"), "%"],
        f"{_CATCH_ERROR_LIMIT:.0%}以下",
        passed,
        msg(
            "Numbers and F miss {what} by up to {error:.1%}. {fix}", what=what, error=error, fix=fix
        ),
        critical=estimate.fit is None and error > _CATCH_ERROR_UNSOUND,
        caveat=f"資源尾数と漁獲係数から求めた漁獲は、実際の漁獲と最大で{error:.0%}食い違う。",
    )
