"""What a reviewer would ask of an index: of its rows, its model and its intervals."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.replicates import enough_replicates
from shigen.sections.cpue import fitting, residuals
from shigen.sections.cpue.model.families import LARGEST_THETA
from shigen.sections.cpue.model.terms import written
from shigen.sections.cpue.row_checks import row_checks
from shigen.sections.cpue.settings import stage_of

if TYPE_CHECKING:
    from shigen.sections.cpue.one_index import CpueIndex

_MOST_DISPERSION = 1.5
_MOST_MONTHLY_SPREAD = 2
_MOST_FAILED = 0.05
_MOST_DEPARTURE = 0.05
_KOLMOGOROV = 1.63  # over √rows, what chance exceeds once in 100 times


def index_checks(found: "CpueIndex", monthly_spread: float) -> list[Check]:
    """Return the checks that apply to this model."""
    of_model = (_estimable, _converged, _separation, _variances, _dispersion, _shape, _bootstrap)
    checks = [*row_checks(found), *(check for each in of_model for check in each(found))]
    return checks + ([] if np.isnan(monthly_spread) else [_independence(found, monthly_spread)])


def _estimable(found: "CpueIndex") -> Iterator[Check]:
    years = found.model.years_without
    named = found.stock.units.years(years)
    yield Check(
        name="estimable",
        label="指標値を推定できない年",
        value=named or "なし",
        criterion="なし",
        passed=not years,
        message=msg(
            "there is no index for {years}, as {why}. {remedies}",
            years=", ".join(map(str, years)),
            why=fitting.why_missing(found.model),
            remedies=fitting.remedies(found.model),
        )
        if years
        else "",
        caveat=f"{found.label}は、{named}の値を推定できなかった。",
    )


def _converged(found: "CpueIndex") -> Iterator[Check]:
    stuck = [fit for fit in found.model.fits if not fit.converged]
    if any(fit.runs_away for fit in stuck):
        message = msg(
            "the coefficients run to infinity, as the terms together tell the rows with no catch "
            "from the others (separation). Drop a covariate or a term, or merge levels"
        )
    else:
        message = msg("the fit did not converge. Drop terms, or merge levels")
    yield Check(
        name="converged",
        label="モデルの収束",
        value="収束しない" if stuck else "収束した",
        criterion="収束する",
        passed=not stuck,
        message=message,
        critical=True,
        caveat=f"{found.label}のモデルは収束していない。",
    )
    if (table := found.selection) is not None:
        failed = table["terms"][table["loglik"].isna()].tolist()
        yield Check(
            name="candidates",
            label="推定できなかった候補モデル",
            value=[Origin(f"{stage_of(found.item)}/selection.csv")(len(failed), "count"), "個"],
            criterion="なし",
            passed=not failed,
            message=msg(
                "{count} candidates could not be fitted and were left out, such as `{terms}`. Drop "
                "terms, or merge levels",
                count=len(failed),
                terms="".join(failed[:1]),
            ),
        )


def _separation(found: "CpueIndex") -> Iterator[Check]:
    if found.inputs.settings.filter != "all":
        return
    cells = found.separated_cells
    kinds = {msg("all positive"): cells["all_positive"], msg("all zero"): ~cells["all_positive"]}
    named = (kind + ": " + fitting.listed(cells[own]) for kind, own in kinds.items() if own.any())
    yield Check(
        name="separation",
        label="全行が有漁またはゼロの水準（完全分離）",
        value=found.words.cells(cells["term"], cells["cell"]) or "なし",
        criterion="なし",
        passed=cells.empty,
        message=msg(
            "some levels have no finite coefficient (separation): {cells}. Their chance of a catch "
            "is held at 1 or 0, which the intervals take as certain, and an averaged factor's mean "
            "leaves them out. Merge them with other levels, or drop the term",
            cells=joined("; ", named),
        ),
    )


def _variances(found: "CpueIndex") -> Iterator[Check]:
    if random := found.model.fits[-1].random:
        none = [written(term) for term, own in random.items() if own.sd == 0]
        yield Check(
            name="zero_variance",
            label="分散が0と推定された変量効果",
            value=found.words.terms(none) or "なし",
            criterion="なし",
            passed=not none,
            message=msg(
                "the variance of `{terms}` is estimated as zero. The index is valid, and is that "
                "of the model without it, so it can be removed from `random`",
                terms="`, `".join(none),
            ),
        )


def _dispersion(found: "CpueIndex") -> Iterator[Check]:
    fit = found.model.fits[-1]
    origin = Origin(f"{stage_of(found.item)}/fit.csv", name="pearson_over_df")
    if fit.family in ("poisson", "negative_binomial"):
        yield Check(
            name="dispersion",
            label="過分散（ピアソン残差の平方和/自由度）",
            value=origin(fit.dispersion, "ratio"),
            criterion=f"{_MOST_DISPERSION}以下",
            passed=fit.dispersion <= _MOST_DISPERSION,
            message=msg(
                "the counts vary {times:.1f} times as much as the model allows, so the intervals "
                "are too narrow. Use `family: negative_binomial`, or `intervals: bootstrap`",
                times=fit.dispersion,
            ),
        )
    if fit.theta == LARGEST_THETA:
        yield Check(
            name="theta",
            label="負の二項分布のθ",
            value="探索範囲の上限",
            criterion="探索範囲の内側",
            passed=False,
            message=msg(
                "the counts have no extra variance, so θ is infinite. Use `family: poisson`"
            ),
        )


def _shape(found: "CpueIndex") -> Iterator[Check]:
    table = found.residual_quantiles
    own = table[table["family"] == found.model.fits[-1].family]
    gap = residuals.departure(own)
    most = round(max(_MOST_DEPARTURE, _KOLMOGOROV / own["rows"].sum() ** 0.5), 2)
    if not np.isnan(gap):
        yield Check(
            name="distribution",
            label="残差の分布と正規分布の差（累積割合）",
            value=Origin(f"{stage_of(found.item)}/checks.json")(gap, "f_fine"),
            criterion=f"{most}以下",
            passed=bool(gap <= most),
            message=msg(
                "the residuals do not follow the assumed distribution. Look at their Q-Q plot, "
                "and try another `family`"
            ),
        )


def _bootstrap(found: "CpueIndex") -> Iterator[Check]:
    if (spread := found.bootstrap) is None:
        return
    replicates = found.inputs.settings.replicates
    failed = 1 - spread["used"].max() / replicates
    yield enough_replicates(found.inputs.key, replicates)
    yield Check(
        name="bootstrap_failures",
        label="推定できなかったブートストラップ標本",
        value=[Origin(f"{stage_of(found.item)}/bootstrap.csv")(failed, "rate"), "%"],
        criterion=f"{_MOST_FAILED:.0%}以下",
        passed=bool(failed <= _MOST_FAILED),
        message=msg(
            "{share:.0%} of the replicates failed or left a year without an index, and the "
            "intervals leave them out. Merge levels that have few rows, or use `intervals: delta`",
            share=failed,
        ),
    )


def _independence(found: "CpueIndex", spread: float) -> Check:
    return Check(
        name="independence",
        label="残差の分散比（年×月の間/内）",
        value=Origin(f"{stage_of(found.item)}/checks.json")(spread, "ratio"),
        criterion=f"{_MOST_MONTHLY_SPREAD}以下",
        passed=spread <= _MOST_MONTHLY_SPREAD,
        message=msg(
            "catches of the same month move together (variance ratio {ratio:.1f}), so the "
            'intervals are too narrow. In a lognormal model, add "year:month" to `random`',
            ratio=spread,
        ),
    )
