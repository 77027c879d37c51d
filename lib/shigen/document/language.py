"""The template language: Jinja, sandboxed, printing facts and escaping everything else."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader, StrictUndefined, TemplateRuntimeError, Undefined, nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.ext import Extension
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from shigen.document.compiled import CompiledTemplates
from shigen.document.markdown import BLOCK_MARK, LINE_BREAK, NOTHING, escape
from shigen.document.tracing import Tracer
from shigen.messages import msg
from shigen.results.facts import DOUBTED, Fact
from shigen.results.rounding import MISSING, number_text, unit_text
from shigen.results.table import Cell, pieces, signs
from shigen.stock.units import Units, listed

_TAGS_ALONE = re.compile(r"^[ \t]*((?:\{%(?:(?!%\}).)*%\}[ \t]*)+)\n", re.MULTILINE)
_COMMENT_ALONE = re.compile(r"^[ \t]*(\{##(?:(?!##\}).)*)##\}[ \t]*\n", re.MULTILINE | re.DOTALL)
# The first of the two warnings in 61［要検証］～90千トン［要検証］, between the tracer's marks.
_DOUBTED_TWICE = re.compile(f"{DOUBTED.words}(?=[\ufdd0-\ufdef]*～[^、。（～\n]*{DOUBTED.words})")


class _SilentTagLines(Extension):
    """Drops lines that hold only tags. `trim_blocks` would also join a sentence to the next."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        # The newline moves inside the tag, so that errors keep their line numbers.
        source = _COMMENT_ALONE.sub(lambda m: f"{m[1]}\n##}}", source)
        return _TAGS_ALONE.sub(lambda m: re.sub(r"(-?%\})$", r"\n\1", m[1].rstrip()), source)


def _joined(items: Iterable[Any], separator: Any = "") -> str:
    """Join text to finished Markdown. Jinja would escape it for HTML, and call it finished too."""
    parts = [separator, *items]
    if not any(isinstance(part, Markup) for part in parts):
        return str(separator).join(map(str, parts[1:]))
    between, *finished = (p if isinstance(p, Markup) else escape(str(p)) for p in parts)
    return between.join(finished)


class _Compiler(CodeGenerator):
    """Makes `a ~ b` mean `[a, b] | join`."""

    def visit_Concat(self, node: nodes.Concat, frame: Frame) -> None:
        self.write("environment.filters['join'](")
        self.visit(nodes.List(node.nodes), frame)
        self.write(")")


class _Environment(SandboxedEnvironment):
    code_generator_class = _Compiler

    def getattr(self, obj: Any, attribute: str) -> Any:
        # A fact may be called `values` or `items`.
        if isinstance(obj, dict) and attribute in obj:
            return obj[attribute]
        return super().getattr(obj, attribute)


@dataclass(frozen=True)
class Printer:
    """Writes values as Markdown."""

    units: Units
    tracer: Tracer

    def value(self, value: Any) -> Markup:
        if isinstance(value, Markup):
            # A macro's last line end would otherwise join the next one, and end the paragraph.
            return value if "\n\n" in value or BLOCK_MARK in value else value.strip() or NOTHING
        if isinstance(value, Fact):
            words = [unit_text(value, self.units), *(mark.words for mark in value.marks)]
            return self._digits(value) + escape("".join(words))
        if isinstance(value, bool) or not isinstance(value, str | int | Undefined):
            raise TemplateRuntimeError(msg("{value!r} is not a fact, a year or text", value=value))
        return escape(str(value))

    def bare(self, fact: Fact) -> Markup:
        """Write a fact without its unit, as one end of a range."""
        return self._digits(fact, "".join(mark.words for mark in fact.marks))

    def _digits(self, fact: Fact, after: str = "") -> Markup:
        if not math.isfinite(fact.value):
            raise TemplateRuntimeError(
                msg("a fact from {source} ({row}) has no value", source=fact.source, row=fact.row)
            )
        return self.tracer.mark(fact, self.units, escape(number_text(fact, self.units) + after))

    def listed(self, items: Iterable[Any]) -> Markup:
        return Markup(listed(map(self.value, items)))

    def cell(self, cell: Cell) -> str:
        """Write a table's cell, in which a missing value is a dash."""
        written: list[str] = []
        for piece in pieces(cell):
            if isinstance(piece, Markup):  # from prose
                written.append(piece)
            elif not isinstance(piece, Fact):
                written.append(LINE_BREAK.join(map(escape, str(piece).split("\n"))))
            elif math.isfinite(piece.value):
                written.append(self._digits(piece, signs(piece)))
            else:
                written.append(escape(MISSING))
        return "".join(written)

    @property
    def filters(self) -> dict[str, Callable[[Any], Any]]:
        return {
            "bare": self.bare,
            "listed": self.listed,
            "year": self.units.year,
            "years": self.units.years,
            "times": "{:,}回".format,
        }


def make_environment(templates: Path, printer: Printer) -> SandboxedEnvironment:
    environment = _Environment(
        loader=FileSystemLoader(templates, encoding="utf-8-sig"),
        undefined=StrictUndefined,
        extensions=[_SilentTagLines],
        comment_start_string="{##",
        comment_end_string="##}",
        keep_trailing_newline=True,
        bytecode_cache=CompiledTemplates(printer.units.fishing_years),
        autoescape=True,  # marks macros' output as finished Markdown
        finalize=printer.value,
    )
    environment.filters.update(printer.filters, join=_joined)
    return environment


def tidied(filled: str) -> str:
    """Drop the lines whose only expression printed nothing, and warn of a range only once."""
    lines = re.sub(f"(?m)^[ \t]*{NOTHING}+[ \t]*\n|{NOTHING}", "", filled)
    return _DOUBTED_TWICE.sub("", lines)
