"""Figures, tables and equations as a template declares them, and their Markdown."""

import re
from dataclasses import dataclass
from typing import Literal

from markupsafe import Markup

from shigen.document.language import Printer
from shigen.document.markdown import BLOCK_MARK, div, join_lines
from shigen.document.tables import table_blocks
from shigen.results.table import Table

Kind = Literal["figure", "table", "equation"]
# A table with more lines may run on to the next page. A list, such as of checks, loses less by it.
_LONG_TABLE_LINES, _LONG_LIST_LINES, _PAGE_LINES = 24, 10, 36


@dataclass(frozen=True)
class Exhibit:
    """`blocks` holds the image, the table's blocks or the formula, as Markdown."""

    kind: Kind
    name: str
    blocks: list[str]
    title: str = ""
    explanation: str = ""
    notes: tuple[str, ...] = ()
    numbered: bool = True
    table: Table | None = None
    is_list: bool = False
    typed_at: tuple[str, int] | None = None  # the authors' file and line

    @property
    def anchor(self) -> str:
        # Quarto would renumber an id that began with fig- or tbl-.
        return f"{self.kind}-{re.sub(r'[^-_0-9A-Za-z]', _coded, self.name)}"

    def markdown(self, label: str, *, packed: bool = False) -> str:
        """Write the exhibit under its label, such as 図1. A `packed` figure is one of a run."""
        if self.kind == "equation":
            number = label.removeprefix("式") or "[]{}"
            return div("equation", *self.blocks, number, anchor=self.anchor)
        heading = f"[{label}.]{{.shigen-label}} {self.title}" if label else self.title
        caption = heading and div("caption", heading, join_lines(self.explanation.strip()))
        if self.kind == "figure":
            in_run = {"packed": "true"} if packed else {}
            return div("figure", *self.blocks, caption or "[]{}", anchor=self.anchor, **in_run)
        continued = div("caption", f"[{label}.]{{.shigen-label}} （続き）" if label else "（続き）")
        notes = div("notes", *self.notes) if self.notes else ""
        last, long = len(self.blocks) - 1, _LONG_LIST_LINES if self.is_list else _LONG_TABLE_LINES
        if self.table and self.table.boxed:  # kept whole if a page can hold it
            long = _PAGE_LINES
        return "\n\n".join(
            div(
                "long-table" if block.count("\n") > long else "table",
                continued if place else caption,
                block,
                notes if place == last else "",
                anchor="" if place else self.anchor,
            )
            for place, block in enumerate(self.blocks)
        )


def table_exhibit(
    name: str, table: Table, printer: Printer, title: str, *, numbered: bool = True
) -> Exhibit:
    notes = tuple(map(printer.cell, table.notes))
    return Exhibit("table", name, table_blocks(table, printer), title, "", notes, numbered, table)


def image(words: str, address: str, attributes: str = "") -> str:
    # Quarto would caption and number an image that was alone in its paragraph.
    return f"![{words}]({address}){attributes and f'{{{attributes}}}'}[]{{}}"


def declare(exhibits: list[Exhibit], exhibit: Exhibit) -> Markup:
    """Add an exhibit to a document's list, and return the line that stands for it."""
    exhibits.append(exhibit)
    return Markup(f"\n{BLOCK_MARK}{len(exhibits) - 1}\n")


def _coded(match: re.Match[str]) -> str:
    return "-" if match[0] == "/" else f"u{ord(match[0]):x}"
