"""Keeps released import paths working, wherever their code now lives."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

STEPS = "steps"  # the module whose names a section's package offers as its own
_MOVED = {
    "exhibits.catch_rule_figures": "sections.catch_rule.figures",
    "exhibits.catch_rule_tables": "sections.catch_rule.tables",
    "exhibits.changes_figures": "sections.changes.figures",
    "exhibits.changes_labels": "sections.changes.labels",
    "exhibits.changes_tables": "sections.changes.tables",
    "exhibits.comparison_figures": "sections.comparison.figures",
    "exhibits.comparison_tables": "sections.comparison.tables",
    "exhibits.delay_difference_diagnostic_figures": "sections.delay_difference.diagnostic_figures",
    "exhibits.delay_difference_figures": "sections.delay_difference.figures",
    "exhibits.delay_difference_labels": "plots.model_labels",
    "exhibits.delay_difference_panels": "plots.panels",
    "exhibits.delay_difference_tables": "sections.delay_difference.tables",
    "exhibits.digest_figures": "sections.digest.figures",
    "exhibits.digest_tables": "sections.digest.tables",
    "exhibits.effort_figures": "sections.effort.figures",
    "exhibits.effort_labels": "sections.effort.labels",
    "exhibits.effort_tables": "sections.effort.tables",
    "exhibits.lines": "plots.lines",
    "exhibits.mse_figures": "sections.mse.figures",
    "exhibits.mse_tables": "sections.mse.tables",
    "exhibits.overview_figures": "plots.kobe",
    "exhibits.point_labels": "plots.point_labels",
    "exhibits.production_diagnostic_figures": "sections.production.diagnostic_figures",
    "exhibits.production_figures": "sections.production.figures",
    "exhibits.production_tables": "sections.production.tables",
    "exhibits.projection_figures": "sections.projection.figures",
    "exhibits.projection_tables": "sections.projection.tables",
    "exhibits.recruitment_diagnostic_figures": "sections.recruitment.diagnostic_figures",
    "exhibits.recruitment_figures": "sections.recruitment.figures",
    "exhibits.recruitment_tables": "sections.recruitment.tables",
    "exhibits.reference_points_figures": "sections.reference_points.figures",
    "exhibits.reference_points_tables": "sections.reference_points.tables",
    "exhibits.style": "plots.style",
    "exhibits.vpa_diagnostic_figures": "sections.vpa.diagnostic_figures",
    "exhibits.vpa_figures": "age_structured.figures",
    "exhibits.vpa_labels": "age_structured.labels",
    "exhibits.vpa_tables": "sections.vpa.tables",
    "sections.catches": "results.catches",
    "sections.comparison_peels": "sections.delay_difference.peels",
    "sections.delay_difference_fit": "sections.delay_difference.fit",
}
_EXHIBITS = "shigen.exhibits"


def current_name(module: str) -> str:
    """Return the name that a module has now.

    >>> current_name("shigen.exhibits.vpa_tables")
    'shigen.sections.vpa.tables'
    """
    inner = module.removeprefix("shigen.")
    return f"shigen.{_MOVED[inner]}" if inner != module and inner in _MOVED else module


class MovedModules:
    """An importer that answers an old name with the very module that has the new one."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name != _EXHIBITS and current_name(name) == name:
            return None
        return ModuleSpec(name, self, is_package=name == _EXHIBITS)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ != _EXHIBITS:
            sys.modules[module.__name__] = import_module(current_name(module.__name__))


def steps_of(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a section's `__getattr__` and `__dir__`, which import its steps on first use.

    Reading settings imports every section's package, and must not wait for numba.
    """

    def get(name: str) -> Any:
        if name != "__all__" and (name.startswith("_") or find_spec(f"{package}.{name}")):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{STEPS}"), name)

    return get, lambda: get("__all__")
