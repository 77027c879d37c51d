"""Settings as plain data, read and changed by the path to a key."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

Key = tuple[str, ...]
# New values by key. None removes the key.
Edits = dict[Key, Any]


def value_at(written: Mapping[str, Any], key: Key) -> Any:
    """Return the value under a key, or None."""
    node: Any = written
    for part in key:
        node = node.get(_own(node, part)) if isinstance(node, Mapping) else None
    return node


def matching_keys(node: Any, pattern: str) -> Iterator[Key]:
    """Yield the written keys that fit a dotted pattern, in which `*` is any name."""
    first, _, rest = pattern.partition(".")
    for name, value in node.items() if isinstance(node, Mapping) else ():
        if first in ("*", str(name)) and value is not None:
            for inner in matching_keys(value, rest) if rest else [()]:
                yield (str(name), *inner)


def fits(key: Key, pattern: str) -> bool:
    """Tell whether a key fits a dotted pattern, in which `*` is any name."""
    parts = pattern.split(".")
    return len(parts) == len(key) and all(p in ("*", k) for p, k in zip(parts, key, strict=True))


def edited(written: Mapping[str, Any], edits: Edits) -> dict[str, Any]:
    """Return a copy with the edits made."""
    result = deepcopy(dict(written))
    for (*parents, last), value in edits.items():
        if value is None and value_at(result, (*parents, last)) is None:
            continue
        node = result
        for part in parents:
            name = _own(node, part)
            node[name] = dict(node.get(name) or {})  # a copy, as YAML's aliases share one mapping
            node = node[name]
        if value is None:
            del node[_own(node, last)]
        else:
            node[_own(node, last)] = deepcopy(value)
    return result


def merged(
    written: Mapping[Any, Any], over: Mapping[Any, Any], *, keep_none: bool = False
) -> dict[Any, Any]:
    """Return settings with others laid over them. Mappings merge, and None removes a key.

    With `keep_none` the result is itself to be laid over something, so None stays in it.

    >>> merged({"a": {"b": 1, "c": 2}, "d": [3]}, {"a": {"b": None, "e": 4}, "d": [5]})
    {'a': {'c': 2, 'e': 4}, 'd': [5]}
    """
    result = deepcopy(dict(written))
    for key, value in over.items():
        name = _own(result, str(key)) if str(key) in map(str, result) else key
        if value is None and not keep_none:
            result.pop(name, None)
        elif isinstance(value, Mapping):
            under = result.get(name)
            result[name] = merged(
                under if isinstance(under, Mapping) else {}, value, keep_none=keep_none
            )
        else:
            result[name] = deepcopy(value)
    return result


def overlay(under: Any, wanted: Any) -> Any:
    """Return the least that, laid over one value, gives another.

    >>> overlay({"a": 1, "b": {"c": 2, "d": 3}}, {"a": 1, "b": {"c": 4}})
    {'b': {'c': 4, 'd': None}}
    """
    if not (isinstance(under, Mapping) and isinstance(wanted, Mapping)):
        return wanted
    names = [name for name in {**wanted, **under} if under.get(name) != wanted.get(name)]
    return {name: overlay(under.get(name), wanted.get(name)) for name in names}


def differences(before: Any, after: Any, key: Key = ()) -> Iterator[tuple[Key, Any, Any]]:
    """Yield each innermost key whose value differs, with both values.

    >>> list(differences({"a": {"b": 1, "c": 2}}, {"a": {"b": 1.0}, "d": {}}))
    [(('a', 'c'), 2, None), (('d',), None, {})]
    """
    if (before or after) and all(x is None or isinstance(x, Mapping) for x in (before, after)):
        before, after = before or {}, after or {}
        for name in dict.fromkeys(map(str, [*before, *after])):
            values = value_at(before, (name,)), value_at(after, (name,))
            yield from differences(*values, (*key, name))
    elif before != after:
        yield key, before, after


def _own(node: Mapping[Any, Any], part: str) -> Any:
    # YAML reads an index named 1, or a year, as a number.
    return next((name for name in node if str(name) == part), part)
