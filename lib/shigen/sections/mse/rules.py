"""Settings of `mse` that cannot work, found without simulating."""

from collections import Counter
from collections.abc import Iterator

from shigen.errors import Problem, suggestion
from shigen.messages import msg
from shigen.sections.current import rules as shared
from shigen.sections.current.timeline import timeline
from shigen.sections.mse.settings import MseSettings
from shigen.stock.roles import age_structured_section
from shigen.stock.stock import Stock, required


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `mse` key."""
    settings, projection = required(stock.settings.mse, "mse"), stock.settings.projection
    if projection is None:
        yield Problem(
            "projection", msg("`mse` builds on the projection"), msg("Add `projection: {{}}`")
        )
        return
    if stock.settings.recruitment is None or stock.settings.reference_points is None:
        return  # the rules of those keys name what is missing
    yield from _pairs(settings, list(stock.settings.recruitment.models))
    if projection.start or (age_structured_section(stock) and stock.data.catch_years):
        years, variation = timeline(stock), projection.over(stock.settings.reference_points)
        length = years.until - years.first + 2
        # Beside a projection's paths, a manager keeps the residuals seen, and any pool of them.
        pool = len(shared.pair_years(stock)) + length
        length += length // 2 + (0 if variation.residuals.method == "lognormal" else pool // 2)
        yield from shared.memory("mse", variation, stock, length, settings.replicates)


def _pairs(settings: MseSettings, models: list[str]) -> Iterator[Problem]:
    names = [name for pair in settings.pairs for name in (pair.truth, pair.assumed)]
    for name in dict.fromkeys(names):
        if name not in models:
            cause = msg("no recruitment model is named `{name}`", name=name)
            yield Problem("mse.pairs", cause, suggestion(name, models))
    for pair, count in Counter(settings.pairs).items():
        if count > 1:
            cause = msg(
                "truth `{truth}` with assumed `{assumed}` is listed twice",
                truth=pair.truth,
                assumed=pair.assumed,
            )
            yield Problem("mse.pairs", cause, msg("Keep one"))
