"""Checks that every simulating section makes."""

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.facts import Origin

DRAFT_BELOW = 1000  # replicates
LARGEST_ERROR = 0.03


def enough_replicates(section: str, replicates: int) -> Check:
    return Check(
        name="replicates",
        label="シミュレーションの回数",
        value=[Origin("stock.yaml")(replicates, "count"), "回"],
        criterion=f"{DRAFT_BELOW:,}回以上",
        passed=replicates >= DRAFT_BELOW,
        message=msg(
            "{replicates} replicates make a draft. Raise `{section}.replicates` to publish",
            replicates=replicates,
            section=section,
        ),
    )


def small_error(section: str, model: str, label: str, origin: Origin, relative: float) -> Check:
    return Check(
        name=f"monte_carlo_error_{model}",
        label=label,
        value=[origin(relative, "rate"), "%"],
        criterion=f"推定値の{LARGEST_ERROR:.0%}以下",
        passed=bool(relative <= LARGEST_ERROR),
        message=(
            msg(
                "model `{model}` has a Monte Carlo error of {relative:.1%}. Raise "
                "`{section}.replicates`",
                model=model,
                relative=relative,
                section=section,
            )
        ),
    )
