"""The settings that a notebook's code names, beyond those that it declares."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from shigen.section import setting

_PART = re.compile(r"""(?:\.get\(|\[)\s*["']([^"'.]+)["'](?:\]|[^()]*\))|\.(\w+)""")
_CHAIN = re.compile(rf"(\w*)\.(?:settings|written)\b((?:{_PART.pattern})*)")


def undeclared_settings(
    code: str, written: Mapping[str, Any], declared: Sequence[str]
) -> dict[str, Any]:
    """Return the values of the top-level keys that code may read without declaring them.

    >>> code = 'stock.settings.name, stock.written["fit"]["a"], stock.written.get("vpa", {})'
    >>> undeclared_settings(code, {"name": "x", "fit": {"a": 1}, "mse": {}}, ["fit.a"])
    {'name': 'x'}
    """
    keys = {key.partition(".")[0] for key in _named(code, written) if not _covered(key, declared)}
    return {key: value for key in sorted(keys) if (value := setting(written, key)) is not None}


def _named(code: str, written: Mapping[str, Any]) -> Iterator[str]:
    for found in _CHAIN.finditer(code):
        parts = [quoted or plain for quoted, plain in _PART.findall(found[2])]
        if parts and parts[0] not in ("get", "items", "values", "keys", "model_dump"):
            yield ".".join(parts)
        elif found[1] == "stock":  # handed on whole, so that any key may be read
            yield from map(str, written)


def _covered(key: str, declared: Sequence[str]) -> bool:
    return any(f"{key}.".startswith(f"{d}.") or d.startswith(f"{key}.") for d in declared)
