"""Settings and data of `production` that cannot work, found without fitting."""

from collections.abc import Iterator

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.sections.production.inputs import production_data
from shigen.sections.production.settings import ProductionSettings
from shigen.stock.memory import too_many_replicates
from shigen.stock.roles import FittedModel
from shigen.stock.series import NotMadeYet, index_label
from shigen.stock.series_rules import catch_problems, index_problems
from shigen.stock.spans import describe
from shigen.stock.stock import Stock, required

# Twice the number of parameters.
FEWEST_VALUES = 8


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with the `production` key."""
    settings = required(stock.settings.production, "production")
    yield from _settings(settings)
    for name, scenario in settings.scenarios.items():
        try:
            data = production_data(stock, name)
        except NotMadeYet:
            continue
        except InputError as error:
            yield from error.problems
            continue
        key = f"production.scenarios.{name}.index"
        yield from too_many_replicates("production", settings.replicates, len(data), 150)
        yield from catch_problems(data["catch_t"], "production")
        yield from index_problems(data["index"], scenario.index, key, fewest=FEWEST_VALUES)
        if zeros := list(data.index[data["index"] == 0]):
            cause = msg(
                "`{index}` is 0 in {years}, which has no logarithm",
                index=scenario.index,
                years=describe(zeros),
            )
            fix = msg("Leave the cell blank to treat it as missing, or give a small positive value")
            yield Problem(key, cause, fix)


def _settings(settings: ProductionSettings) -> Iterator[Problem]:
    names = list(settings.scenarios)
    if settings.adopted is None and len(names) > 1:
        cause = msg("there are several scenarios, and none is adopted")
        yield Problem(
            "production.adopted", cause, msg("Name one of: {names}", names=", ".join(names))
        )
    elif settings.adopted_name not in names:
        cause = msg("there is no scenario `{adopted}`", adopted=settings.adopted)
        yield Problem("production.adopted", cause, suggestion(settings.adopted_name, names))
    if len({name.upper() for name in names}) < len(names):
        cause = msg("two names differ only in case, and documents print them in capitals")
        yield Problem("production.scenarios", cause, msg("Rename one"))
    if settings.r_range[0] > settings.r_range[1]:
        yield Problem(
            "production.r_range", msg("it runs backwards"), msg("Put the smaller value first")
        )


def models(stock: Stock) -> Iterator[FittedModel]:
    """Yield each scenario, to be listed beside the stock's other models."""
    scenarios = required(stock.settings.production, "production").scenarios
    for name, own in scenarios.items():
        label = "プロダクション" + (f"（{name}）" if len(scenarios) > 1 else "")
        labels = {own.index: index_label(stock, own.index, own.label)}
        yield FittedModel(f"production_{name}", label, "production", name, "production", labels)
