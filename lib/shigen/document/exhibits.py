"""Figures, tables and equations as a template declares them, and their Markdown."""

import re
from dataclasses import dataclass
from typing import Literal

from shigen.document.markdown import div, join_lines
from shigen.results.table import Table

Kind = Literal["figure", "table", "equation"]
# A table with more lines may run on to the next page. A list, such as of checks, loses less by it.
_LONG_TABLE_LINES, _LONG_LIST_LINES = 24, 10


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

    @property
    def anchor(self) -> str:
        # Quarto would renumber an id that began with fig- or tbl-.
        return f"{self.kind}-{re.sub(r'[^-_0-9A-Za-z]', _coded, self.name)}"

    def markdown(self, label: str, *, packed: bool = False) -> str:
        """Write the exhibit under its label, such as 図1. A `packed` figure is one of a run."""
        if self.kind == "equation":
            return div("equation", *self.blocks, label.removeprefix("式"), anchor=self.anchor)
        heading = f"[{label}.]{{.shigen-label}} {self.title}" if label else self.title
        caption = heading and div("caption", heading, join_lines(self.explanation.strip()))
        if self.kind == "figure":
            in_run = {"packed": "true"} if packed else {}
            return div("figure", *self.blocks, caption, anchor=self.anchor, **in_run)
        continued = div("caption", f"[{label}.]{{.shigen-label}} （続き）") if label else ""
        notes = div("notes", *self.notes) if self.notes else ""
        last, long = len(self.blocks) - 1, _LONG_LIST_LINES if self.is_list else _LONG_TABLE_LINES
        return "\n\n".join(
            div(
                "long-table" if block.count("\n") > long else "table",
                continued if number else caption,
                block,
                notes if number == last else "",
                anchor="" if number else self.anchor,
            )
            for number, block in enumerate(self.blocks)
        )


def _coded(match: re.Match[str]) -> str:
    return "-" if match[0] == "/" else f"u{ord(match[0]):x}"
