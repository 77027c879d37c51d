"""What a template can call: exhibits, references and authors' prose."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import TemplateRuntimeError
from markupsafe import Markup

from shigen.document.authored import Authored
from shigen.document.exhibits import Exhibit, declare, image, table_exhibit
from shigen.document.language import Printer, tidied
from shigen.document.markdown import (
    LINE_BREAK,
    by_authors,
    div,
    escape,
    join_lines,
    pending,
    unmarked,
)
from shigen.document.pictures import embedded_picture, find_picture
from shigen.document.prose import without_comments
from shigen.document.wording import look_up
from shigen.errors import Problem, suggestion
from shigen.messages import msg
from shigen.results.showing import Showing
from shigen.results.store import read_json
from shigen.results.table import Cell, Table
from shigen.stock.files import TEXT_FOLDER
from shigen.stock.stock import Stock

Caller = Callable[[], str] | None
_FUNCTIONS = """document figure figure_again table boxed_table equation picture ref saved cited
    placed once prose has_prose references refuse"""


class Calls:
    """The functions of one document's template, and what they have been told."""

    def __init__(
        self,
        stock: Stock,
        results: Path,
        printer: Printer,
        values: Mapping[str, Any],
        showing: Showing,
    ) -> None:
        self.authored = Authored(stock, printer, self.fact_in_prose)
        self.exhibits = self.authored.exhibits
        self.title = ""
        self.by_section = self.running = False
        self.references_by_part = False
        self._asked: set[str] = set()
        self._stock = stock
        self._results = results
        self._printer = printer
        self._values = values
        self._showing = showing

    def functions(self) -> dict[str, Callable[..., object]]:
        return {name: getattr(self, name) for name in _FUNCTIONS.split()}

    def document(
        self, *title_lines: str, by_section: bool = False, running: bool = False
    ) -> Markup:
        """Print the title. `by_section` numbers （1） and 図3-1; with `running`, （1） and 図1."""
        lines = [_markdown(line) for line in title_lines]
        self.title, self.by_section, self.running = "".join(lines), by_section, running
        return Markup(f"\n{div('title', LINE_BREAK.join(lines))}\n")

    def figure(self, name: str, title: str, caller: Caller = None) -> Markup:
        words = _markdown(title)
        return self._add(Exhibit("figure", name, [self._image(name, words)], words, _body(caller)))

    def figure_again(self, name: str, description: str) -> Markup:
        """Repeat a figure in the text, as a summary does, with no number or caption."""
        blocks = [self._image(name, _markdown(description))]
        return self._add(Exhibit("figure", f"{name}_again", blocks, numbered=False))

    def _image(self, name: str, words: str) -> str:
        path = self._saved_file(name, "figures", ".svg")
        return image(words, quote(path.relative_to(self._results.parent).as_posix()))

    def table(
        self, name: str | Table, title: str = "", *, here: bool = False, caller: Caller = None
    ) -> Markup:
        """Declare a table. One placed `here` stays in the text, and has no number."""
        is_list = isinstance(name, Table)  # the checks and the record of inputs
        if isinstance(name, Table):
            table, name = name, f"unnamed/{len(self.exhibits)}"
        else:
            table = Table(**read_json(self._saved_file(name, "tables", ".json")))
        return self._add_table(name, table, title, here, explanation=_body(caller), is_list=is_list)

    def boxed_table(
        self,
        name: str,
        title: str,
        rows: list[list[Cell]],
        header: list[str] | None = None,
        *,
        here: bool = False,
        **look: Any,
    ) -> Markup:
        """Lay out facts of any sections. `look` is as for `Table`. `here`, the title is a band."""
        band = str(title) if here else ""
        table = Table(header or [""] * len(rows[0]), rows, boxed=True, title=band, **look)
        return self._add_table(name, table, "" if here else title, here)

    def _add_table(self, name: str, table: Table, title: str, here: bool, **more: Any) -> Markup:
        table = self._showing.table(table)
        # Tables keep the stock's units, which their headings name, even in a digest.
        printer = replace(self._printer, units=self._stock.units)
        exhibit = table_exhibit(name, table, printer, _markdown(title), numbered=not here)
        return self._add(replace(exhibit, **more))

    def equation(self, name: str, caller: Caller = None) -> Markup:
        return self._add(Exhibit("equation", name, [f"$${' '.join(_body(caller).split())}$$"]))

    def picture(self, name: str, title: str, wanted: str = "") -> Markup:
        """Declare the authors' text/<name>.png, .jpg or .svg, or else ask for what is `wanted`."""
        if path := find_picture(self._stock.folder, f"{TEXT_FOLDER}/{name}"):
            self.authored.files.add(f"{TEXT_FOLDER}/{path.name}")
            address = embedded_picture(path, self._stock.folder)
            block = div("picture", image(_markdown(title), address))
        elif wanted:
            block = _placeholder(wanted, f"{TEXT_FOLDER}/{name}.png")
        else:
            return Markup()
        return self._add(Exhibit("figure", f"{TEXT_FOLDER}/{name}", [block], _markdown(title)))

    def ref(self, name: str) -> Markup:
        return pending("ref", name)

    def references(self, if_none: str = "", *, by_part: bool = False) -> Markup:
        """List the works cited. With `by_part`, every appendix lists its own."""
        self.references_by_part = by_part
        return Markup(f"\n\n{pending('references', _markdown(if_none))}\n\n")

    def saved(self, name: str) -> bool:
        section, _, stem = name.partition("/")
        files = (f"figures/{stem}.svg", f"tables/{stem}.json")
        return any((self._results / section / file).is_file() for file in files)

    def cited(self, name: str) -> bool:
        """Tell whether the authors' text names an exhibit, which must then be placed."""
        texts = self.authored.all_prose()
        return any(re.search(rf"(?<![\w/]){re.escape(name)}(?![\w-])", t, re.A) for t in texts)

    def placed(self, section: str) -> bool:
        """Tell whether the document has so far placed an exhibit of a section."""
        return any(re.match(rf"{re.escape(section)}[./]", e.name) for e in self.exhibits)

    def once(self, name: str) -> bool:
        """Tell whether this is the first time of asking, for a part that two places include."""
        is_first = name not in self._asked
        self._asked.add(name)
        return is_first

    def has_prose(self, name: str) -> bool:
        lines = without_comments(self.authored.text(f"{TEXT_FOLDER}/{name}.md"))
        return any(line.strip() for _, line in lines)

    def prose(self, name: str, wanted: str = "") -> Markup:
        """Insert text/<name>.md. If there is none, ask for what is `wanted`, if anything."""
        file = f"{TEXT_FOLDER}/{name}.md"
        written = self.authored.markdown(self.authored.text(file), file)
        return written or by_authors(file, wanted and _placeholder(wanted, file))

    def fact_in_prose(self, expression: str) -> str:
        """Print a named value, or raise LookupError with the fix."""
        name, _, filter_name = (part.strip() for part in expression.partition("|"))
        value, filters = look_up(self._values, name), self._printer.filters
        if filter_name not in ("", *filters):
            raise LookupError(suggestion(filter_name, filters))
        try:
            return self._printer.value(filters[filter_name](value) if filter_name else value)
        except (TemplateRuntimeError, TypeError, ValueError, AttributeError, LookupError):
            raise LookupError(
                msg("Name one value, as the section's facts.json lists them")
            ) from None

    def refuse(self, cause: str, fix: str) -> None:
        """Stop, as the stock lacks something that this document cannot do without."""
        raise self.authored.refuse(Problem("documents", cause, fix))

    def _add(self, exhibit: Exhibit) -> Markup:
        if any(other.name == exhibit.name and not other.typed_at for other in self.exhibits):
            raise TemplateRuntimeError(msg("`{name}` is placed twice", name=exhibit.name))
        return declare(self.exhibits, exhibit)

    def _saved_file(self, name: str, folder: str, suffix: str) -> Path:
        section, _, stem = name.partition("/")
        path = self._results / section / folder / f"{stem}{suffix}"
        if not re.fullmatch(r"\w+(\.\w+)?/[\w-]+", name) or not path.is_file():
            raise TemplateRuntimeError(
                msg("no notebook saved `{name}` among its {folder}", name=name, folder=folder)
            )
        return path


def _markdown(text: str) -> str:
    if not isinstance(text, Markup):
        return str(escape(text))
    return join_lines(tidied(unmarked(text)).strip())


def _body(caller: Caller) -> str:
    return tidied(unmarked(caller())) if caller else ""


def _placeholder(wanted: str, file: str) -> str:
    return div("placeholder", f"【執筆者記入】{_markdown(wanted)}（{escape(file)}）")
