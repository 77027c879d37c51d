"""Turns a stock's text/ into Markdown and exhibits. It is data, so nothing in it is evaluated."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from markupsafe import Markup

from shigen.document.edits import Edit, read_edits
from shigen.document.exhibits import Exhibit, declare, image, table_exhibit
from shigen.document.inline import CORRECT_LATEX, Inline, safe_formula
from shigen.document.language import Printer
from shigen.document.markdown import by_authors, escape
from shigen.document.material import Material, file_of, id_of, read_material
from shigen.document.pictures import data_address
from shigen.document.prose import (
    Equation,
    Footnote,
    Heading,
    Listing,
    Node,
    Paragraph,
    PipeTable,
    Placed,
    read_prose,
    untyped,
)
from shigen.errors import InputError, Problem
from shigen.messages import joined, msg
from shigen.results.table import Table
from shigen.stock.files import TEXT_FOLDER, decode, locate, prose_files, read_text
from shigen.stock.stock import Stock
from shigen.stock.tables.numerals import is_numeral

APPENDIX = f"{TEXT_FOLDER}/appendix_"
_UNIT = re.compile(r"[（(][^（(]*(トン|尾|[kｋ]?[gｇ]|[%％]|隻|日|網|回|粒|円)[)）]")


class Authored:
    """What one document takes from the authors. Without a `printer`, it is only being checked."""

    def __init__(
        self, stock: Stock, printer: Printer | None = None, fact: Callable[[str], str] = str.strip
    ) -> None:
        self.stock_id = stock.id
        self.exhibits: list[Exhibit] = []  # the template's too
        self.warnings: list[Problem] = []
        self.files: set[str] = set()  # those that have been placed as exhibits
        self._folder, self._in_memory = stock.folder, stock.contents
        self._printer = printer and replace(printer, units=stock.units)
        self._fact = fact

    def refuse(self, *problems: Problem) -> InputError:
        return InputError(*problems).inside(Path("data", self.stock_id))

    def text(self, file: str) -> str:
        """Return what a file holds, which is nothing if it is absent."""
        try:
            if file in self._in_memory:
                return decode(self._in_memory[file], file)
            exists = (self._folder / file).exists()
            return read_text(locate(self._folder, file, file), file) if exists else ""
        except InputError as error:
            raise self.refuse(*error.problems) from None

    def all_prose(self) -> Iterator[str]:
        """Yield the text of each Markdown file."""
        unsaved = (file for file in self._in_memory if file.endswith(".md"))
        return map(self.text, dict.fromkeys([*prose_files(self._folder), *unsaved]))

    def edits(self, file: str) -> list[Edit]:
        text = self.text(file)
        try:
            return read_edits(text, file)
        except InputError as error:
            raise self.refuse(*error.problems) from None

    def markdown(self, text: str, file: str, first_line: int = 1) -> Markup:
        nodes = read_prose(text, first_line)
        notes = {node.key: node for node in nodes if isinstance(node, Footnote)}
        inline = Inline(file, self._fact, notes)
        blocks: list[str] = []
        problems: list[Problem] = []
        if file.startswith(APPENDIX) and nodes and Heading not in map(type, nodes):
            inline.warnings.append(
                inline.problem(1, msg("it has no title"), msg("Start with `# 題`"))
            )
            nodes.insert(0, Heading(1, 1, Path(file).stem))
        for node in _with_levels(nodes, file):
            try:
                blocks.append(self._block(node, nodes, file, inline))
            except InputError as error:
                problems += error.problems
        if problems:
            raise self.refuse(*problems)
        for note in inline.unused_notes.values():
            cause = msg(
                "the footnote `[^{key}]` is not printed, as nothing refers to it", key=note.key
            )
            inline.warnings.append(
                inline.problem(note.line, cause, msg("Refer to it, or remove it"))
            )
        self.warnings += inline.warnings
        return by_authors(file, *blocks)

    def _block(self, node: Node, nodes: list[Node], file: str, inline: Inline) -> str:
        match node:
            case Paragraph(line, text):
                return inline.markdown(text, line)
            case Heading(line, 0, title):
                return f"**{inline.markdown(title, line)}**"
            case Heading(line, level, title, name):
                title = untyped(title)
                kind = " .appendix" * (level == 1 and file.startswith(APPENDIX))
                return (
                    f"{'#' * level} {inline.markdown(title, line)} {{{name and f'#{name}'}{kind}}}"
                )
            case Listing(items):
                return "\n".join(
                    f"{'    ' * depth}{marker} {inline.markdown(item.text, item.line)}"
                    for depth, marker, item in items
                )
            case Equation():
                return self._equation(node, file, inline)
            case PipeTable():
                return self._pipe_table(node, file, inline)
            case Placed() if node.options or file_of(node, self._folder):
                return self._placed_or_typed(node, nodes, file, inline)
            case Placed():
                text = "\n".join([node.typed, *(under.text for under in node.under)])
                return inline.markdown(text, node.line)
        return ""

    def _as_typed(self, typed: str, name: str, fault: Problem) -> str:
        """Print an exhibit that cannot be made as text, unless some prose needs its number."""
        if name and any(re.search(rf"@{re.escape(name)}[]; ]", text) for text in self.all_prose()):
            raise InputError(fault)
        self.warnings.append(
            replace(fault, cause=msg("{cause}, so it is printed as typed", cause=fault.cause))
        )
        return escape(typed)

    def _placed_or_typed(self, node: Placed, nodes: list[Node], file: str, inline: Inline) -> str:
        try:
            return self._placed(node, nodes, file, inline)
        except InputError as error:
            fault = error.problems[0]
        if fault.file != file:
            cause = joined(": ", filter(None, [fault.file, fault.where, fault.cause]))
            fault = inline.problem(node.line, cause, fault.fix)
        typed = self._as_typed(node.typed, id_of(node), fault)
        return "".join([typed, *(inline.markdown(line.text, line.line) for line in node.under)])

    def _declare(self, exhibit: Exhibit, file: str, line: int) -> str:
        return declare(self.exhibits, replace(exhibit, typed_at=(file, line)))

    def _equation(self, node: Equation, file: str, inline: Inline) -> str:
        if (tex := safe_formula(node.tex)) is None:
            fault = inline.problem(node.line, msg("this formula cannot be set"), CORRECT_LATEX)
            return self._as_typed(f"$${node.tex}$$", node.id, fault)
        name = node.id or f"unnamed/{len(self.exhibits)}"
        equation = Exhibit("equation", name, [f"$${tex}$$"], numbered=bool(node.id))
        return self._declare(equation, file, node.line)

    def _pipe_table(self, node: PipeTable, file: str, inline: Inline) -> str:
        if not any(any(cells) for _, cells in node.rows):
            return self._as_typed(
                "| |",
                node.id,
                inline.problem(node.line, msg("the table is empty"), msg("Fill it in")),
            )
        width = max(len(cells) for _, cells in node.rows)
        typed = [(line, [*cells, *[""] * (width - len(cells))]) for line, cells in node.rows]
        header, *rows = ([inline.markdown(cell, line) for cell in cells] for line, cells in typed)
        title = inline.markdown(node.title, node.line)
        if self._printer is None:
            words = "".join([title, *header, *(cell for row in rows for cell in row)])
            return self._declare(Exhibit("table", node.id, [], words), file, node.line)
        sides = [
            _side("".join(node.rules[n : n + 1]), [cells[n] for _, cells in typed[1:]])
            for n in range(width)
        ]
        left, right = ([n for n in range(width) if sides[n] == s] for s in ("left", "right"))
        table = Table(header, rows, left=left, right=right)
        name = node.id or f"unnamed/{len(self.exhibits)}"
        table = replace(table, boxed=not node.id)  # as tables that stand in the text are
        exhibit = table_exhibit(name, table, self._printer, title, numbered=bool(node.id))
        return self._declare(replace(exhibit, table=None), file, node.line)

    def _placed(self, node: Placed, nodes: list[Node], file: str, inline: Inline) -> str:
        material = read_material(node, file, self._folder)
        self.files.add(file_of(node, self._folder) or "")
        title = inline.markdown(node.title, node.line)
        under = [inline.markdown(line.text, line.line) for line in node.under]
        if self._printer is None:
            exhibit = Exhibit("table", material.name, [], "".join([title, *under]))
        elif material.table and not material.chart:
            notes = [note for note in material.table.notes if str(note) not in node.title]
            table = replace(material.table, notes=[*notes, *under])
            exhibit = table_exhibit(material.name, table, self._printer, title)
        else:
            if material.chart and material.chart.withheld:
                under.append(Markup("秘匿などにより値が示されていない箇所は描いていない。"))
            drawn = _figure(material, node, _unit_of(node, nodes), file)
            exhibit = Exhibit("figure", material.name, [drawn], title, "\n".join(under))
            exhibit = replace(exhibit, table=material.table)
        return self._declare(replace(exhibit, numbered=material.numbered), file, node.line)


def _with_levels(nodes: list[Node], file: str) -> Iterator[Node]:
    """Give headings their levels in the document. Level 0 is a bold line, with no number."""
    is_appendix, name = file.startswith(APPENDIX), Path(file).stem
    title = next((node for node in nodes if isinstance(node, Heading)), None)
    if is_appendix and title:
        yield replace(title, level=1, id=name)
    for node in nodes:
        if not isinstance(node, Heading):
            yield node
        elif not (is_appendix and title):
            has_sections = name.startswith("edits_")
            yield node if 1 - has_sections < node.level <= 3 else replace(node, level=0)
        elif node is not title:
            level = max(2, node.level - title.level + 1)
            yield replace(node, level=level if level <= 3 else 0)


def _side(rule: str, cells: list[str]) -> str:
    if rule.endswith(":"):
        return "centre" if rule.startswith(":") else "right"
    are_numbers = any(cells) and all(is_numeral(cell) for cell in cells if cell)
    return "right" if are_numbers and not rule.startswith(":") else "left"


def _unit_of(figure: Placed, nodes: list[Node]) -> str:
    """Return the unit in a figure's caption, or else in that of a table of the same file."""
    same = (n for n in nodes if isinstance(n, Placed) and n.file == figure.file)
    tables = (n for n in same if "plot=" not in n.options and "sheet=" not in n.options)
    return next((unit[0] for n in (figure, *tables) if (unit := _UNIT.search(n.title))), "")


def _figure(material: Material, node: Placed, unit: str, file: str) -> str:
    words = str(escape(node.title))
    if material.picture:
        return image(words, material.picture.address, material.picture.attributes)
    assert material.chart
    from shigen.document.own_drawing import chart_figure  # matplotlib is slow to import
    from shigen.results.drawing import draw_whole

    labels = material.chart.labels
    if not labels["y"] and "ylabel" not in node.options:
        quantity = re.sub(r"の(推移|経年変化|変化)$", "", _UNIT.sub("", node.title)).split("別")[-1]
        labels = labels | {"y": quantity.removeprefix("の")[-12:] + unit}
    figure = chart_figure(replace(material.chart, labels=labels))
    drawing = draw_whole(figure, msg("line {line}", line=node.line), file)
    return image(words, data_address("image/svg+xml", drawing.text.encode()), "width=100%")
