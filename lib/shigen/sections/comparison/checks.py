"""Named checks on the comparison."""

import pandas as pd

from shigen.messages import joined, msg, recalled
from shigen.results.checks import Check
from shigen.results.store import ReadOnlyResults
from shigen.sections.comparison.facts import origin
from shigen.sections.comparison.rules import compared_models
from shigen.sections.delay_difference.checks import CONVERGENCE_FIX, convergence_check
from shigen.stock.roles import FittedModel
from shigen.stock.stock import Stock


def section_checks(stock: Stock, results: ReadOnlyResults) -> list[Check]:
    """Check that every refit converged, and whether the models agree on the stock's status."""
    peels, refits = results.read("comparison/peels"), results.read("comparison/sensitivity")
    models = {own.name: own for own in compared_models(stock)}
    checks = [_peels(own, peels[peels["model"] == name]) for name, own in models.items()]
    for row in refits.drop_duplicates("model").to_dict("records"):
        name, worst = row["model"], {**row, "rhat": row["worst_rhat"], "ess": row["least_ess"]}
        label, made = f"{models[name].label}、σR固定", origin("sensitivity", model=name)
        checks.append(convergence_check(f"{name}_fixed_sigma_r", label, worst, made))
    status = results.read("comparison/models").query("converged").dropna(subset="b_ratio")
    return [*checks, _agreement(status)] if len(status) > 1 else checks


def _peels(listed: FittedModel, peels: pd.DataFrame) -> Check:
    failed = peels[~peels["converged"]]
    causes = failed["failure"].astype("object").fillna(msg("its sampling did not converge"))
    listing = joined(
        "; ",
        (
            msg("peel {n}: {cause}", n=n, cause=recalled(cause))
            for n, cause in zip(failed["peel"], causes, strict=True)
        ),
    )
    fix = CONVERGENCE_FIX if failed["failure"].isna().any() else msg("Try fewer `comparison.peels`")
    return Check(
        f"peels_{listed.name}",
        f"直近のデータを除いた再推定（{listed.label}）",
        f"{len(peels)}回中{len(peels) - len(failed)}回が収束",
        "すべて収束する",
        passed=failed.empty,
        message=msg(
            "`{name}` is not ranked, and its scores leave out {listing}. {fix}",
            name=listed.name,
            listing=listing,
            fix=fix,
        ),
    )


def _agreement(status: pd.DataFrame) -> Check:
    sides = {"B/Bmsy": status["b_ratio"] < 1, "F/Fmsy": status["f_ratio"] > 1}
    split = [name for name, side in sides.items() if side.nunique() > 1]
    return Check(
        "status_agrees",
        "資源状態の判定のモデル間での一致",
        f"{'と'.join(split)}の判定が分かれる" if split else "一致する",
        "B/BmsyとF/Fmsyが1のどちら側にあるかが一致する",
        passed=not split,
        message=msg(
            "The models disagree on which side of 1 {split} lies. Say so wherever the stock's "
            "status is quoted",
            split=joined(" and ", split),
        ),
    )
