"""Checks on how far the estimate moves when it is refitted."""

from collections.abc import Iterator, Sequence

from shigen.age_structured.checks import refits_succeeded, retrospective_checks, ssb_precision
from shigen.age_structured.diagnostics import Diagnostic
from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.rows import Row
from shigen.sections.vpa.estimates import Estimate

OFF_CENTRE_LIMIT = 1.25


def refit_checks(estimate: Estimate, diagnostics: Sequence[Diagnostic]) -> Iterator[Check]:
    by_name = {diagnostic.name: diagnostic for diagnostic in diagnostics}
    if peels := by_name.get("retrospective"):
        ridge = msg("tune with `ridge: {{lambda: retrospective}}`")
        yield from retrospective_checks("vpa", peels, ridge)
    if intervals := by_name.get("bootstrap"):
        ssb = Row(
            "vpa/bootstrap", intervals.by_year, quantity="ssb", year=estimate.inputs.last_year
        )
        yield ssb_precision(ssb)
        yield _centred(ssb)
    if any(diagnostic.attempts for diagnostic in diagnostics):
        yield refits_succeeded("vpa", msg("a ridge penalty or fewer unknowns"), diagnostics)


def is_centred(row: Row) -> bool:
    """Tell whether an interval holds its estimate, and has its median near it."""
    estimate, margin = row["estimate"], 1e-9 * row["estimate"]
    near = estimate / OFF_CENTRE_LIMIT <= row["median"] <= estimate * OFF_CENTRE_LIMIT
    return bool(near and row["lower"] - margin <= estimate <= row["upper"] + margin)


def _centred(ssb: Row) -> Check:
    shift = ssb["median"] / ssb["estimate"]
    outside = not ssb["lower"] <= ssb["estimate"] <= ssb["upper"]
    return Check(
        "bootstrap_centred",
        "最終年の親魚量のブートストラップ中央値の推定値に対する比",
        [ssb.origin(shift, "ratio"), "（推定値は区間の外）" * outside],
        f"{1 / OFF_CENTRE_LIMIT:g}～{OFF_CENTRE_LIMIT:g}で、推定値が信頼区間の中にある",
        is_centred(ssb),
        msg(
            "The bootstrap's median SSB in {year} is {shift:.2f} times the estimate{outside}. A "
            "ridge penalty does this, as it shrinks each refit again. Compare with a smaller "
            "`ridge.lambda`, or fewer unknowns.",
            year=ssb["year"],
            shift=shift,
            outside=msg(", which lies outside its own interval") * outside,
        ),
        caveat=f"最終年の親魚量のブートストラップ中央値は推定値の{shift:.2f}倍であり、"
        "信頼区間は推定値の誤差を正しく表していない。",
    )
