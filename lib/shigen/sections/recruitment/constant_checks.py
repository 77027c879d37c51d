"""Checks that past recruitment is as independent as constant recruitment assumes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.sections.recruitment.model.residuals import EXACT_FIT_SD
from shigen.sections.recruitment.relationships import Relationship
from shigen.sections.recruitment.saved import origin

SIGNIFICANCE = 0.05
LARGEST_SHIFT = 0.2
_FEWEST_YEARS = 5


def constant_checks(model: Relationship, residuals: pd.DataFrame) -> Iterator[Check]:
    """Check the adopted model against the `residuals` of its chosen years."""
    from scipy.stats import kendalltau

    fact, errors = origin("residuals", model=model.name, used=True), residuals["residual"]
    if model.settings.given:
        ratio = float(np.exp(errors.mean()))
        yield Check(
            f"given_{model.name}",
            "対象期間の加入量の幾何平均の、与えた加入量に対する比",
            fact(ratio, "ratio"),
            f"{1 - LARGEST_SHIFT:g}～{1 + LARGEST_SHIFT:g}",
            passed=abs(ratio - 1) <= LARGEST_SHIFT,
            message=msg(
                "Recruitment in the years of `{name}` averages {ratio:.2f} times the given a × b. "
                "That is used as given; consider a refit",
                name=model.name,
                ratio=ratio,
            ),
            caveat=f"最新の推定による加入量の幾何平均は、仮定した加入量の{ratio:.2f}倍である。",
        )
    if len(errors) < _FEWEST_YEARS or errors.std() < EXACT_FIT_SD:
        return
    if residuals["ssb_t"].nunique() > 1:
        p = kendalltau(residuals["ssb_t"], errors, alternative="greater").pvalue
        yield Check(
            "independent_of_ssb",
            "親魚量と加入量の正の相関（Kendallの順位相関の片側検定）",
            ["p = ", fact(p, "significant")],
            f"{SIGNIFICANCE}以上",
            passed=bool(p >= SIGNIFICANCE),
            message=msg(
                "Recruitment has been lower when SSB was low, which constant recruitment ignores. "
                "Fit a curve beside it, or give the reason for rule 1B in the report"
            ),
            caveat="過去には親魚量が少ない年ほど加入量が少ない傾向があり、"
            "加入量を一定とした予測は、親魚量が少ないときに楽観的となるおそれがある。",
        )
    p = kendalltau(residuals["year"], errors).pvalue
    yield Check(
        "no_trend",
        "加入量の経年的な増減（Mann-Kendall検定）",
        ["p = ", fact(p, "significant")],
        f"{SIGNIFICANCE}以上",
        passed=bool(p >= SIGNIFICANCE),
        message=msg(
            "Recruitment has a trend over the years that are averaged. Choose later `years`, or "
            "start from recent recruitment with `projection.residuals: backward`"
        ),
        caveat="加入量には経年的な増減の傾向があり、対象期間の平均は将来の水準を表さないおそれがある。",
    )
