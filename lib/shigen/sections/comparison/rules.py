"""Comparisons that cannot be made, found without fitting."""

from collections.abc import Iterator
from typing import Any

from shigen.declaration import Declaration
from shigen.errors import Problem, suggestion
from shigen.messages import msg
from shigen.registry import declared_by
from shigen.sections.comparison.settings import TRUE_COLUMNS
from shigen.stock.roles import FittedModel, age_structured_section
from shigen.stock.series import index_label
from shigen.stock.settings.base import FORM_LETTERS
from shigen.stock.stock import Stock, required


def compared_models(stock: Stock) -> list[FittedModel]:
    """Return every fitted model. One with numbers at age counts once for each recruitment curve."""
    found: list[FittedModel] = []
    for own in declared_by(stock.written, "assessment"):
        found += own.load(own.models)(stock) if own.models else _with_each_curve(stock, own)
    return sorted(found, key=lambda model: model.section != "delay_difference")


def _curves(stock: Stock) -> dict[str, Any]:
    """Constant recruitment is no curve, and implies no MSY to compare."""
    models = stock.settings.recruitment.models if stock.settings.recruitment else {}
    return {name: model for name, model in models.items() if not model.constant}


def _with_each_curve(stock: Stock, declared: Declaration) -> Iterator[FittedModel]:
    section, label = declared.name, declared.label or declared.name
    indices = getattr(getattr(stock.settings, section), "indices", {})
    labels = {
        name: index_label(stock, name, getattr(indices[name], "label", None))
        for name in indices
        if isinstance(indices, dict)
    }
    # The curves were fitted to one model's recruitment, and say nothing of another's.
    curves = _curves(stock) if section == age_structured_section(stock) else {}
    forms = [curve.form for curve in curves.values()]
    for name, curve in curves.items():
        short = FORM_LETTERS[curve.form] if forms.count(curve.form) == 1 else name
        yield FittedModel(f"{section}_{name}", f"{label}-{short}", section, name, section, labels)
    if not curves:
        yield FittedModel(section, label, section, "", section, labels)


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with `comparison`."""
    settings, own = stock.settings, required(stock.settings.comparison, "comparison")
    names = [listed.name for listed in compared_models(stock)]
    if len(names) < 2:
        fix = msg("Add models under `delay_difference`, `recruitment` or `production`")
        yield Problem("comparison", msg("the stock has fewer than two models to compare"), fix)
    for name in sorted({name for name in names if names.count(name) > 1}):
        cause = msg("the comparison gives this name to another model")
        yield Problem(f"delay_difference.models.{name}", cause, msg("Rename it"))
    known = settings.delay_difference.models if settings.delay_difference else {}
    for name in own.sensitivity:
        if name not in known:
            cause = msg("there is no delay-difference model `{name}`", name=name)
            yield Problem("comparison.sensitivity", cause, suggestion(name, known))
    if own.sensitivity and not (age_structured_section(stock) and _curves(stock)):
        cause = msg("that sigma R comes from `vpa` or `sam`, and from `recruitment`")
        yield Problem("comparison.sensitivity", cause, msg("Add them, or remove this key"))
    history = stock.data.history
    if own.truth and (history is None or not set(TRUE_COLUMNS) <= set(history.columns)):
        fix = msg(
            "Give `data.history` the columns {true_columns}", true_columns=", ".join(TRUE_COLUMNS)
        )
        yield Problem("comparison.truth", msg("the true history is missing"), fix)
