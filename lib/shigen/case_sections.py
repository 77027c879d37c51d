"""Which sections a case runs again, and which results it shares with the base."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from shigen.mentions import undeclared_settings
from shigen.section import Section, in_running_order, needs_of, setting, turned_on
from shigen.stock.cases import case_changes, case_written, cases_key, without_cases
from shigen.stock.settings.stock import COMMON_KEYS

_COMPUTING_KEYS = [key for key in COMMON_KEYS if key != "display"]


def case_sections(
    available: Collection[Section], written: Mapping[str, Any]
) -> dict[str, dict[str, Section]]:
    """Return, by case and in running order, the sections that the comparison rests on.

    One that would read anything else than in the base has its `case` set. The others are the
    base's own.
    """
    base = turned_on(available, written)
    if (comparing := base.get(cases_key(written))) is None:
        return {}
    found = {}
    for case in case_changes(written):
        before, after = without_cases(written), case_written(written, case)
        on = turned_on(available, after)
        sections: dict[str, Section] = {}
        for name in in_running_order(_behind(comparing, on)):
            needs = needs_of(on[name], on)
            is_shared = (
                name in base
                and set(needs) == set(needs_of(base[name], base))
                and not any(sections[need].case for need in needs)
                and _settings_read(base[name], before) == _settings_read(on[name], after)
            )
            sections[name] = on[name] if is_shared else replace(on[name], case=case)
        found[case] = sections
    return found


def _behind(last: Section, on: Mapping[str, Section]) -> dict[str, Section]:
    """Return the sections that one needs, at any remove."""
    found, waiting = set[str](), needs_of(last, on)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += needs_of(on[name], on)
    return {name: section for name, section in on.items() if name in found}


def _settings_read(section: Section, written: Mapping[str, Any]) -> str:
    keys = [*_COMPUTING_KEYS, *section.settings]
    beside = sorted(section.notebook.parent.glob("*.py"))  # which it may import
    code = [section.code, *(path.read_text("utf-8", errors="replace") for path in beside)]
    mentioned = undeclared_settings("\n".join(code), written, keys)
    # As text, since the order of models or indices can bear on a result.
    return repr([[setting(written, key) for key in keys], mentioned])
