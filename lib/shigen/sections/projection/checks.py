"""What a reviewer would ask of the projections."""

from collections.abc import Iterator, Mapping

import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.replicates import enough_replicates, small_error
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.projection import carried, estimation_error
from shigen.sections.projection.plans import Plan
from shigen.sections.projection.support_checks import support_checks
from shigen.stock.stock import required

LARGEST_SHARE = 0.05


def section_checks(plans: Mapping[str, Plan], results: ReadOnlyResults) -> list[Check]:
    """Return the named checks on every model's projection, from the saved tables."""
    main = next(iter(plans.values()))
    advice, constraints = results.read("projection/abc"), results.read("projection/constraints")
    checks = [enough_replicates("projection", main.settings.replicates)]
    recruitment = required(main.conditions.stock.settings.recruitment, "recruitment")
    for model, plan in plans.items():
        row = Row("projection/abc", advice, model=model)
        # Near the ban level the ABC is almost nil, so its error is set against a hundredth of SB.
        error = row["abc_se_t"] / max(row["abc_t"], row["ssb_t"] / 100)
        label = "算定した漁獲量のモンテカルロ誤差" + recruitment.which(plan.assumptions.label)
        checks.append(small_error("projection", model, label, row.origin, error))
    own = constraints[constraints["model"] == main.conditions.adopted]
    checks += _constraints(main, own) if len(own) else ()
    checks += [*carried.checks(main, results), *estimation_error.checks(main, results)]
    return [*checks, *support_checks(main, results)]


def _constraints(plan: Plan, rows: pd.DataFrame) -> Iterator[Check]:
    def check(
        name: str, column: str, label: str, fault: str, caveat: str, *, critical: bool = False
    ) -> Check:
        (worst,) = rows.nlargest(1, column).to_dict("records")
        year, share = worst["year"], worst[column]
        origin = Origin("projection/constraints.csv", model=worst["model"], year=year)
        return Check(
            name,
            label,
            [origin(share, "rate"), "%"],
            f"どの年も{LARGEST_SHARE:.0%}以下",
            passed=share <= LARGEST_SHARE,
            message=msg(
                "in {year}, {share:.0%} of replicates {fault}", year=year, share=share, fault=fault
            ),
            critical=critical,
            caveat=f"将来予測の{plan.conditions.stock.units.year(year)}には、"
            f"試行の{share:.0%}で{caveat}。",
        )

    early = rows.loc[rows["year"] <= plan.timeline.rule_from, "p_short"]
    yield check(
        "catches_can_be_taken",
        "p_short",
        "指定した漁獲量または下限の漁獲量に届かない試行の割合",
        msg("hold too few fish for the given catch (in tonnes) or the lower limit. Check those"),
        "資源が足りず、指定した漁獲量または下限の漁獲量に届かない",
        critical=bool((early > LARGEST_SHARE).any()),
    )
    yield check(
        "ban_respected",
        "p_fishing_below_ban",
        "禁漁水準以下で漁獲を続ける試行の割合",
        msg(
            "are fished at or below the ban level. Review `catch_t`, `carry_over` or "
            "`catch_change.below_ban`"
        ),
        "親魚量が禁漁水準以下でも漁獲が続く",
    )
    if plan.settings.catch_change and plan.settings.catch_change.upper:
        yield check(
            "fishery_reopens",
            "p_held_at_zero",
            "前年の漁獲量が0のため漁獲を再開できない試行の割合",
            msg(
                "stay closed, as any multiple of a zero catch is zero. Shorten `catch_change.years`"
            ),
            "変動幅の制限のため禁漁から漁獲を再開できない",
        )
