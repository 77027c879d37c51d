"""Finds English in the library that would reach a user untranslated."""

import ast
import re
from collections.abc import Iterator

from shigen.messages import FIELD

_SMALL_WORD = "the|an?|is|are|was|has|it|its|of|in|to|for|with|and|or|no|not|be|that|than"
_ENGLISH = re.compile(
    rf"(?<![\w`<@.-])({_SMALL_WORD}) [\w`{{]|[\w`}}] ({_SMALL_WORD})(?![\w=.-])"
    r"|^[A-Z][a-z]+ [a-z`]|[a-z]{3} [a-z]{3,} [a-z]{3,}[.,]"
)
_KANA = re.compile("[ぁ-ん]")
_SHOWN_KEYWORDS = ("cause", "fix", "message", "help")
# Their text is code, a name, or for programmers.
_NOT_SHOWN = re.compile(
    r"re\.\w+|.*\.(query|eval|xpath|filterwarnings|split|partition|\w+swith|remove\w+fix)"
    r"|(Attribute|Assertion|ModuleNotFound|NotImplemented)Error|Field"
)
EXEMPT = "# not a message"


def unmarked(source: str) -> Iterator[tuple[int, str]]:
    """Yield each line that needs mending, and why. A statement with EXEMPT is passed over."""
    lines = source.splitlines()
    tree = ast.parse(source)
    simple = [
        node for node in ast.walk(tree) if isinstance(node, ast.stmt) and "body" not in node._fields
    ]
    spans = [range(node.lineno, (node.end_lineno or 0) + 1) for node in simple]
    exempt = {n for span in spans if any(EXEMPT in lines[n - 1] for n in span) for n in span}
    for node, why in _faults(tree, shown=False):
        if node.lineno not in exempt:
            yield node.lineno, why


def _faults(node: ast.AST, *, shown: bool) -> Iterator[tuple[ast.expr, str]]:
    if getattr(node, "name", "") == "__repr__":
        return
    if isinstance(node, ast.Compare) or (isinstance(node, ast.Expr) and _text(node.value)):
        return
    if isinstance(node, ast.Call):
        yield from _in_call(node)
    elif text := _text(node):
        words = re.search(r"(?<![\w./`-])[A-Za-z]{2,}(?![\w./:`-])", text)
        if (shown and words) or (_ENGLISH.search(text) and not _KANA.search(text)):
            yield node, f"write it with `msg`: {text[:60]!r}"
        elif _holds_a_message(node):
            yield node, "an f-string loses the translation: use `msg` or `+`"
    else:
        for child in ast.iter_child_nodes(node):
            passes_on = isinstance(node, ast.IfExp | ast.BoolOp | ast.BinOp)
            yield from _faults(child, shown=shown and passes_on)


def _in_call(call: ast.Call) -> Iterator[tuple[ast.expr, str]]:
    name = ast.unparse(call.func)
    if _NOT_SHOWN.fullmatch(name):
        return
    if name == "print" and not re.search("_PREFIX|prefix|stdin", ast.unparse(call)):  # to a pipe
        yield call, "print it with `tell`"
    elif name.endswith(".join") and _holds_a_message(call):
        yield call, "`str.join` loses the translation: use `joined`"
    elif name == "msg" and not _is_filled_in(call):
        yield call, "`msg` takes a literal, and a value for each placeholder"
    shown = {"Problem": (1, 2), "Check": (5,), "tell": (0,)}.get(name, ())
    yield from _faults(call.func, shown=False)
    for n, argument in list(enumerate(call.args))[name in ("msg", "joined") :]:
        yield from _faults(argument, shown=n in shown)
    for keyword in call.keywords:
        yield from _faults(keyword.value, shown=keyword.arg in _SHOWN_KEYWORDS)


def _text(node: ast.AST) -> str:
    if isinstance(node, ast.JoinedStr):
        return "".join(_text(part) or "{}" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def _holds_a_message(node: ast.AST) -> bool:
    name = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
    return name == "msg" or (
        name != "translated" and any(map(_holds_a_message, ast.iter_child_nodes(node)))
    )


def _is_filled_in(call: ast.Call) -> bool:
    given = {keyword.arg for keyword in call.keywords}
    if not isinstance(call.args[0], ast.Constant):
        return False
    names = {re.split("[!:]", field)[0] for field in FIELD.findall(_text(call.args[0])) if field}
    return None in given or names <= given
