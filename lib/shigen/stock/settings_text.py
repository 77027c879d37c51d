"""Edits stock.yaml as text, so that its comments and layout stay as their author left them."""

import io
import re
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.keys import Edits, Key, differences, edited, value_at

_WIDTH = 100
_COMMENT = re.compile(r"(?<!\S)#.*")


def edit_text(text: str, edits: Edits, comments: dict[Key, str]) -> str:
    """Make the edits. A key that is added to a block gets its entry in `comments` above it."""
    text = text.rstrip("\n") + "\n"
    intended = _loaded(text)
    for key, value in edits.items():
        if value == value_at(intended, key):
            continue
        intended = edited(intended, {key: value})
        try:
            text = _edit(text, key, value, comments.get(key, ""))
            faithful = not any(differences(_loaded(text), intended))
        except YAMLError:
            faithful = False
        if not faithful:
            cause = msg("this key cannot be rewritten alone, as it is written")
            fix = msg("Write it out in full, without YAML's anchors and aliases")
            raise InputError(Problem(".".join(key), cause, fix))
    return text


def inline(value: Any) -> str:
    """Write a value on one line.

    >>> inline({"years": ["1960-1975", 1990], "b": 2.5e-05})
    '{years: [1960-1975, 1990], b: 2.5e-05}'
    """
    yaml, text = YAML(), io.StringIO()
    yaml.default_flow_style, yaml.width = True, 100_000
    yaml.dump([value], text)
    written = text.getvalue().strip()[1:-1]
    # A list's only mapping of one key is written without its braces.
    return f"{{{written}}}" if isinstance(value, dict) and written[0] != "{" else written


def _loaded(text: str) -> Any:
    return YAML(typ="safe", pure=True).load(text)


def _edit(text: str, key: Key, value: Any, comment: str) -> str:
    parent: Any = None
    name, node = None, YAML(typ="safe", pure=True).compose(text)
    for depth, part in enumerate(key):
        entries = node.value if isinstance(node, MappingNode) else []
        entry = next((entry for entry in entries if entry[0].value == part), None)
        if entry is None and isinstance(value, dict) and _is_one_line_in_a_block(parent, node):
            return _edit(_unfolded(text, name, node), key, value, comment)
        if entry is None:
            for inner in reversed(key[depth + 1 :]):
                value = {inner: value}
            return _add(text, name, node, part, value, comment)
        parent, (name, node) = node, entry
    if value is None:
        return _remove(text, parent, name, node)
    return _replace(text, parent, name, node, value)


def _is_one_line_in_a_block(parent: Any, node: Any) -> bool:
    if parent is None or parent.flow_style or not isinstance(node, MappingNode):
        return False
    return bool(node.flow_style and node.value) and node.start_mark.line == node.end_mark.line


def _unfolded(text: str, name: Any, node: Any) -> str:
    """Put each key of `{a: 1, b: 2}` on a line of its own, to make room for a long one."""
    margin, line_end = " " * (name.start_mark.column + 2), text.index("\n", node.end_mark.index)
    entries = (text[key.start_mark.index : _entry_end(text, key, v)] for key, v in node.value)
    head = text[: _after_colon(text, name)] + text[node.end_mark.index : line_end]
    return head + "".join(f"\n{margin}{entry}" for entry in entries) + text[line_end:]


def _end(text: str, node: Any) -> int:
    """Where a value's own text stops. A block's mark runs on over the comments after it."""
    if isinstance(node, ScalarNode) or node.flow_style:
        return len(text[: node.end_mark.index].rstrip())
    last = node.value[-1]
    return _entry_end(text, *last) if isinstance(node, MappingNode) else _end(text, last)


def _entry_end(text: str, name: Any, node: Node) -> int:
    return _after_colon(text, name) if _is_blank(node) else _end(text, node)


def _is_blank(node: Node) -> bool:
    return isinstance(node, ScalarNode) and node.value == "" and not node.style


def _after_colon(text: str, name: Any) -> int:
    return text.index(":", name.end_mark.index) + 1


def _add(text: str, name: Any, node: Any, key: str, value: Any, comment: str) -> str:
    if isinstance(node, MappingNode) and node.flow_style and node.value:
        end = _entry_end(text, *node.value[-1])
        return f"{text[:end]}, {key}: {inline(value)}{text[end:]}"
    if isinstance(node, MappingNode) and node.value:
        end, indent = _end(text, node), node.value[0][0].start_mark.column
    else:  # `{}`, or nothing after the colon
        end, indent = _after_colon(text, name), name.start_mark.column + 2
        text = text[:end] + text[_entry_end(text, name, node) :]
    lines = [f"{' ' * indent}# {line}" for line in comment.splitlines()]
    block = "\n".join([*lines, *_lines(key, value, indent)])
    if name is None:
        return f"{text}\n{block}\n"
    end = text.index("\n", end)
    return f"{text[:end]}\n{block}{text[end:]}"


def _lines(key: str, value: Any, indent: int) -> list[str]:
    margin = " " * indent
    if _is_list_of_text(value) and not indent:
        return [f"{key}:", *(f"  - {inline(item)}" for item in value)]
    line = f"{margin}{key}: {inline(value)}"
    if not isinstance(value, dict) or not value or (indent and len(line) <= _WIDTH):
        return [line]
    return [f"{margin}{key}:", *(x for k, v in value.items() for x in _lines(k, v, indent + 2))]


def _is_list_of_text(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(x, str) for x in value)


def _comments_in(text: str, name: Any, node: Node) -> list[str]:
    return _COMMENT.findall(text[name.end_mark.index : _entry_end(text, name, node)])


def _replace(text: str, parent: Any, name: Any, node: Node, value: Any) -> str:
    start, end, indent = name.start_mark.index, _entry_end(text, name, node), name.start_mark.column
    written = text[start : _after_colon(text, name) - 1]
    if parent.flow_style:
        return f"{text[:start]}{written}: {inline(value)}{text[end:]}"
    kept = "".join(f"{comment}\n{' ' * indent}" for comment in _comments_in(text, name, node))
    block = "\n".join(_lines(written, value, indent)).lstrip()
    return f"{text[:start]}{kept}{block}{text[end:]}"


def _remove(text: str, parent: Any, name: Any, node: Node) -> str:
    start, end = name.start_mark.index, _entry_end(text, name, node)
    if parent.flow_style:
        if following := re.match(r"\s*,[ ]*", text[end:]):
            return text[:start] + text[end + following.end() :]
        return re.sub(r",[ ]*$", "", text[:start]) + text[end:]
    margin, line_end = " " * name.start_mark.column, text.index("\n", end) + 1
    kept = [*_comments_in(text, name, node), *_COMMENT.findall(text[end:line_end])]
    kept += ["{}"] * (len(parent.value) == 1)
    return text[: start - len(margin)] + "".join(f"{margin}{x}\n" for x in kept) + text[line_end:]
