"""What a template can call: exhibits, references and authors' prose."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import TemplateRuntimeError
from markupsafe import Markup

from shigen.document.exhibits import Exhibit
from shigen.document.language import Printer, without_empty_lines
from shigen.document.markdown import BLOCK_MARK, LINE_BREAK, div, escape, join_lines, pending
from shigen.document.pictures import embedded_picture, find_picture
from shigen.document.prose import as_markdown
from shigen.document.tables import table_blocks
from shigen.errors import InputError, Problem, suggestion
from shigen.results.showing import Showing
from shigen.results.store import read_json
from shigen.results.table import Table
from shigen.stock.files import TEXT_FOLDER, locate, read_text
from shigen.stock.stock import Stock

Caller = Callable[[], str] | None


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
        self.exhibits: list[Exhibit] = []
        self.title = ""
        self.by_section = False
        self._stock = stock
        self._results = results
        self._printer = printer
        self._values = values
        self._showing = showing

    def functions(self) -> dict[str, Callable[..., object]]:
        names = "document figure table equation picture ref saved prose has_prose references refuse"
        return {name: getattr(self, name) for name in names.split()}

    def document(self, *title_lines: str, by_section: bool = False) -> Markup:
        """Print the title. `by_section` numbers exhibits 図3-1 in place of 図1."""
        lines = [_markdown(line) for line in title_lines]
        self.title, self.by_section = "".join(lines), by_section
        return Markup(f"\n{div('title', LINE_BREAK.join(lines))}\n")

    def figure(self, name: str, title: str, caller: Caller = None) -> Markup:
        path = self._saved_file(name, "figures", ".svg")
        address = quote(path.relative_to(self._results.parent).as_posix())
        image = _image(title, address)
        return self._add(Exhibit("figure", name, [image], _markdown(title), _body(caller)))

    def table(
        self, name: str | Table, title: str = "", *, here: bool = False, caller: Caller = None
    ) -> Markup:
        """Declare a table. One placed `here` stays in the text, and has no number."""
        is_list = isinstance(name, Table)  # the checks and the record of inputs
        if isinstance(name, Table):
            table, name = name, f"unnamed/{len(self.exhibits)}"
        else:
            table = Table(**read_json(self._saved_file(name, "tables", ".json")))
        table = self._showing.table(table)
        # Tables keep the stock's units, which their headings name, even in a digest.
        printer = replace(self._printer, units=self._stock.units)
        notes = tuple(map(printer.cell, table.notes))
        blocks, caption = table_blocks(table, printer), (_markdown(title), _body(caller))
        return self._add(Exhibit("table", name, blocks, *caption, notes, not here, table, is_list))

    def equation(self, name: str, caller: Caller = None) -> Markup:
        return self._add(Exhibit("equation", name, [f"$${' '.join(_body(caller).split())}$$"]))

    def picture(self, name: str, title: str, wanted: str) -> Markup:
        """Declare the authors' own figure, text/<name>.png, .jpg or .svg, or else ask for it."""
        if path := find_picture(self._stock.folder, f"{TEXT_FOLDER}/{name}"):
            block = div("picture", _image(title, embedded_picture(path, self._stock.folder)))
        else:
            block = _placeholder(wanted, f"{TEXT_FOLDER}/{name}.png")
        return self._add(Exhibit("figure", f"{TEXT_FOLDER}/{name}", [block], _markdown(title)))

    def ref(self, name: str) -> Markup:
        return pending("ref", name)

    def references(self, if_none: str = "") -> Markup:
        return Markup(f"\n\n{pending('references', _markdown(if_none))}\n\n")

    def saved(self, name: str) -> bool:
        section, _, stem = name.partition("/")
        files = (f"figures/{stem}.svg", f"tables/{stem}.json")
        return any((self._results / section / file).is_file() for file in files)

    def has_prose(self, name: str) -> bool:
        return bool(self.prose(name))

    def prose(self, name: str, wanted: str = "") -> Markup:
        """Insert text/<name>.md. If there is none, ask for what is `wanted`, if anything."""
        file = f"{TEXT_FOLDER}/{name}.md"
        if (self._stock.folder / file).exists():
            try:
                text = read_text(locate(self._stock.folder, file, file), file)
                written = as_markdown(text, file, partial(self._fact_in_prose, file))
            except InputError as error:
                raise error.inside(Path("data", self._stock.id)) from None
            if written:
                return Markup(f"\n\n{written}\n\n")
        return Markup(f"\n\n{_placeholder(wanted, file)}\n\n" if wanted else "")

    def _fact_in_prose(self, file: str, expression: str) -> str:
        """Look a name up. Prose is data, so nothing in it is evaluated."""
        name, _, filter_name = (part.strip() for part in expression.partition("|"))
        value: Any = self._values
        try:
            for part in name.split("."):
                known = value if isinstance(value, dict) else {}
                if part not in known or known[part] is None:
                    raise LookupError(suggestion(part, [k for k in known if known[k] is not None]))
                value = known[part]
            if filter_name not in ("", *self._printer.filters):
                raise LookupError(suggestion(filter_name, self._printer.filters))
            return self._printer.value(
                self._printer.filters[filter_name](value) if filter_name else value
            )
        except LookupError as error:
            fix = str(error)
        except (TemplateRuntimeError, TypeError, ValueError, AttributeError):
            fix = "Name one value, as the section's facts.json lists them"
        raise InputError(Problem(f"{{{{{expression}}}}}", "there is no such fact", fix, file))

    def refuse(self, cause: str, fix: str) -> None:
        """Stop, as the stock lacks something that this document cannot do without."""
        raise InputError(Problem("documents", cause, fix)).inside(Path("data", self._stock.id))

    def _add(self, exhibit: Exhibit) -> Markup:
        if any(other.name == exhibit.name for other in self.exhibits):
            raise TemplateRuntimeError(f"`{exhibit.name}` is placed twice")
        self.exhibits.append(exhibit)
        return Markup(f"\n{BLOCK_MARK}{len(self.exhibits) - 1}\n")

    def _saved_file(self, name: str, folder: str, suffix: str) -> Path:
        section, _, stem = name.partition("/")
        path = self._results / section / folder / f"{stem}{suffix}"
        if not re.fullmatch(r"\w+(\.\w+)?/[\w-]+", name) or not path.is_file():
            raise TemplateRuntimeError(f"no notebook saved `{name}` among its {folder}")
        return path


def _markdown(text: str) -> str:
    if not isinstance(text, Markup):
        return str(escape(text))
    return join_lines(without_empty_lines(text).strip())


def _image(title: str, address: str) -> str:
    # Quarto would caption and number an image that was alone in its paragraph.
    return f"![{_markdown(title)}]({address})[]{{}}"


def _body(caller: Caller) -> str:
    return without_empty_lines(caller()) if caller else ""


def _placeholder(wanted: str, file: str) -> str:
    return div("placeholder", f"【執筆者記入】{_markdown(wanted)}（{escape(file)}）")
