"""The values that documents print about the state-space model."""

from typing import TYPE_CHECKING, Any

from shigen.age_structured.diagnostic_facts import refit_facts
from shigen.age_structured.facts import history_facts, method_basics
from shigen.results.facts import Fact, Kind, Origin
from shigen.results.rows import Row
from shigen.sections.sam import checks, fits
from shigen.sections.sam.estimates import Fitted
from shigen.sections.sam.parameters import COVERAGE
from shigen.sections.sam.residuals import LEVEL

if TYPE_CHECKING:
    from shigen.sections.sam.analysis import SamFit

NAME = "状態空間資源評価モデル"
_RECRUITMENT = {
    "random_walk": "ランダムウォーク",
    "beverton_holt": "ベバートン・ホルト型の再生産関係",
    "ricker": "リッカー型の再生産関係",
    "hockey_stick": "ホッケー・スティック型の再生産関係",
    "mesnil": "折れ点を滑らかにしたホッケー・スティック型の再生産関係",
    "bent_hockey_stick": "折れ点の手前で湾曲するホッケー・スティック型の再生産関係",
    "constant": "中央値が一定の対数正規分布",
    "proportional": "親魚量に比例する関係",
}
_KINDS: dict[str, Kind] = {"biomass": "mass", "ssb": "mass", "recruits": "numbers"}


def section_facts(result: "SamFit") -> dict[str, Any]:
    own = result.estimate
    found = history_facts(own, fits.index_values(own)) | refit_facts(own.inputs, result.diagnostics)
    method = method_basics(own.inputs, NAME)
    if not isinstance(own, Fitted):
        return found | {"method": method}
    year, fit = own.inputs.last_year, Row("sam/fit", result.fit)
    survivors = Row("sam/intervals", result.intervals, quantity="survivors", year=year)
    peels = result.retrospective()
    return found | {
        "method": method | _method(own),
        "fit": {name: fit.fact(name, "aicc") for name in ("log_likelihood", "aic")}
        | {name: fit.fact(name, "count") for name in ("parameters", "states")},
        "at_bound": checks.limit_names(result.parameters),
        "missing_catch": checks.missing_cells(own.inputs),
        "coverage": Origin("shigen", rule="intervals")(COVERAGE, "percent"),
        "intervals": {name: _interval(result, name, year) for name in _KINDS},
        "survivors_sd": survivors["se"] / survivors["likeliest"],
        "restarts": {
            "starts": Origin("sam/restarts.csv")(len(result.restarts), "count"),
            "agreeing": Origin("sam/restarts.csv")(result.restarts["at_estimate"].sum(), "count"),
            "better": bool((result.restarts["gain"] >= checks.SAME_MAXIMUM).any()),
        },
        "residuals": _residuals(result),
        "skipping": [
            own.inputs.index_label(name)
            for name, index in zip(own.inputs.indices, own.setup.indices, strict=True)
            if index.lag_in_peel(peels.attempts) > index.lag
        ],
        "forecast_rho": Row("sam/mohn", peels.summary, quantity="ssb").fact("forecast_rho", "ratio")
        if peels
        else None,
    }


def _interval(result: "SamFit", quantity: str, year: int) -> dict[str, Fact]:
    row = Row("sam/intervals", result.intervals, quantity=quantity, year=year)
    found = {end: row.fact(end, _KINDS[quantity]) for end in ("estimate", "lower", "upper")}
    return found | {"correction": row.origin(row["estimate"] / row["likeliest"], "ratio")}


def _residuals(result: "SamFit") -> dict[str, Any] | None:
    years = result.residuals.dropna(subset="one_step")["year"]
    if years.empty:
        return None
    return {
        "first_year": int(years.min()),
        "tested": not result.residual_tests.empty,
        "failed": checks.series_names(result.residual_tests),
        "level": Origin("shigen", rule="one_step_residuals")(LEVEL, "percent"),
    }


def _method(own: Fitted) -> dict[str, Any]:
    inputs, settings, s = own.inputs, own.inputs.settings, own.setup

    def given(key: str, value: float, kind: Kind = "as_typed") -> Fact:
        return Origin("stock.yaml", key=f"sam.{key}")(value, kind)

    by_age = dict(zip(inputs.stock.ages, inputs.numbers_sd, strict=True))
    indices = inputs.indices.values()
    return {
        "choices": ["Baranovの漁獲方程式", f"加入は{_RECRUITMENT[s.recruitment]}"],
        "recruitment": s.recruitment,
        "recruitment_name": _RECRUITMENT[s.recruitment],
        "autocorrelated": s.autocorrelated,
        "first_predicted_year": inputs.years[s.first_predicted],
        "smoothing": given("smoothing_t", s.smoothing, "count"),
        "break_range": [given("break_point_range_t", t, "count") for t in s.break_range or ()],
        "given_sd": [
            {
                "ages": inputs.age_range([age for age in by_age if by_age[age] == sd]),
                "value": given(
                    "survival_sd" if sd in inputs.numbers_sd[1:] else "recruitment_sd", sd
                ),
            }
            for sd in dict.fromkeys(inputs.numbers_sd)
            if not isinstance(sd, str)
        ],
        "f_correlation": s.f_correlation,
        "f_breaks": sorted(settings.f_breaks),
        "oldest_f_ratio": given("oldest_f_ratio", s.oldest_f_ratio),
        "selectivity_scale": s.selectivity_scale,
        "selected": any(index.selected or index.catch_share for index in indices),
        "by_fleet": any(index.catch_share for index in indices),
        "has_exponents": any(index.exponent != 1 for index in indices),
        "bias_corrected": settings.bias_correction,
    }
