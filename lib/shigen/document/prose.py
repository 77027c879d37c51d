"""Authors' prose, read into its paragraphs, headings, lists, equations, tables and exhibits."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from shigen.document.markdown import printable

Lines = list[tuple[int, str]]  # each with its number in the file

_ID = r"(?:\s*\{\s*#(?P<id>[\w/-]+)\s*\})"
_HEADING = re.compile(rf"(?P<marks>#{{1,6}})[ 　]+(?P<title>.+?)(?: +#+)?{_ID}?")
_TYPED_NUMBER = re.compile(
    r"(補足資料\s*\d+[.．:：]?|[（(]?\d{1,2}[）)]|\d{1,2}[.．](?!\d))\s*(?=.)"
)
_UNDERLINE = re.compile("={3,}")
_ITEM = re.compile(r"(?:[-*+][ \t　]+|[・•]\s*|(?P<number>\d+)[.)][ \t]+)(?=\S)")
_RULE = re.compile(r"(?:[-*_] *){3,}")
_TABLE_RULE = re.compile(r"(?=.*\|)\|?\s*:?-+:?\s*(?:\|\s*:?-+:?\s*)*\|?")
_TABLE_CAPTION = re.compile(rf"(?:Table)?: +(?P<title>.+?){_ID}")
_CELL = re.compile(r"((?:\\.|\{\{[^{}]*\}\}|\$(?=[^\s\d$])[^$]*?(?<=\S)\$(?!\d)|[^|])*)\|")
_PLACED = re.compile(r"!\[(?P<title>.*)\]\((?P<file>.+?)\)\s*(?:\{(?P<options>.*)\})?")
_NOTE = re.compile(r"\[\^(?P<key>[^]\s]+)\][:：]\s*(?P<text>.*)")
_DISPLAY = re.compile(
    rf"""(?:(?<!\\)\$\$(?P<dollars>[^$]+)\$\$
    |^\\\[(?P<brackets>(?=[^\n]*[\n=\\^_].*\\\]).+?)\\\]
    |\\begin\{{(?P<name>equation|align|eqnarray)\*?\}}(?P<body>.+?)\\end\{{(?P=name)\*?\}})
    {_ID.replace("#", "[#]")}?""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


@dataclass(frozen=True)
class Paragraph:
    line: int
    text: str


@dataclass(frozen=True)
class Heading:
    line: int
    level: int
    title: str
    id: str = ""


@dataclass(frozen=True)
class Listing:
    items: list[tuple[int, str, Paragraph]]  # depth, marker and text


@dataclass(frozen=True)
class Equation:
    line: int
    tex: str
    id: str


@dataclass(frozen=True)
class PipeTable:
    line: int
    rows: list[tuple[int, list[str]]]  # the header first
    rules: list[str]  # such as `--:`, for each column
    title: str
    id: str


@dataclass(frozen=True)
class Placed:
    """A line that places a file as a table or figure. `under` holds the lines that follow it."""

    line: int
    typed: str
    title: str
    file: str
    options: str
    under: list[Paragraph]


@dataclass(frozen=True)
class Footnote:
    line: int
    key: str
    text: str


Node = Paragraph | Heading | Listing | Equation | PipeTable | Placed | Footnote


def without_comments(text: str, first_line: int = 1) -> Lines:
    """Return the lines that print. One that holds only a comment is left out, not left blank."""
    hidden = re.sub(r"(?s)<!--.*?-->", lambda c: re.sub("(?m)^.*$", "\0", c[0]), printable(text))
    lines = enumerate(hidden.split("\n"), start=first_line)
    return [(n, line.replace("\0", "")) for n, line in lines if set(line.strip()) != {"\0"}]


def untyped(title: str) -> str:
    """Return a heading without a number typed before it, as the document gives the numbers."""
    return title[typed.end() :] if (typed := _TYPED_NUMBER.match(title)) else title


def read_prose(text: str, first_line: int = 1) -> list[Node]:
    lines = without_comments(text, first_line)
    nodes: list[Node] = []
    while lines:
        if lines[0][1].strip():
            found, length = _next_nodes(lines)
            nodes += found
        else:
            length = 1
        lines = lines[length:]
    return nodes


def _next_nodes(lines: Lines) -> tuple[list[Node], int]:
    """Return what starts on the first line, and the number of lines that it takes."""
    number, first = lines[0][0], lines[0][1].strip()
    if heading := _HEADING.fullmatch(first):
        return [Heading(number, len(heading["marks"]), heading["title"], heading["id"] or "")], 1
    if len(lines) > 1 and _UNDERLINE.fullmatch(lines[1][1].strip()):
        return [Heading(number, 1, first)], 2
    if _starts_table(lines):
        return _table(lines)
    if _is_item(first):
        return _listing(lines)
    length = _paragraph_length(lines)
    if placed := _PLACED.fullmatch(first):
        under = [Paragraph(n, line.strip()) for n, line in lines[1:length]]
        options = placed["options"] or ""
        return [Placed(number, first, placed["title"], placed["file"], options, under)], length
    text = "\n".join(line.strip() for _, line in lines[:length])
    if note := _NOTE.match(text):
        return [Footnote(number, note["key"], text[note.start("text") :])], length
    return list(_with_equations(number, text)), length


def _paragraph_length(lines: Lines) -> int:
    is_maths = False
    for length in range(1, len(lines)):
        opening, line = lines[length - 1][1], lines[length][1]
        is_maths ^= len(re.findall(r"\$\$|^\\[][]$|\\(?:begin|end)\{", opening)) % 2 == 1
        text = line.strip()
        # Japanese starts a paragraph with a wide space.
        is_new = (
            line.startswith("　") or _is_item(text) or _starts_table(lines[length : length + 2])
        )
        is_new = is_new or any(form.fullmatch(text) for form in (_HEADING, _PLACED, _NOTE))
        if not text or (is_new and not is_maths):
            return length
    return len(lines)


def _with_equations(number: int, text: str) -> Iterator[Node]:
    def words(start: int, end: int) -> list[Paragraph]:
        start += len(text[start:end]) - len(text[start:end].lstrip())
        line = number + text.count("\n", 0, start)
        return [Paragraph(line, text[start:end].rstrip())] if start < end else []

    position = 0
    for match in _DISPLAY.finditer(text):
        yield from words(position, match.start())
        tex = match["dollars"] or match["brackets"] or match["body"]
        if match["name"] in ("align", "eqnarray"):
            tex = rf"\begin{{aligned}}{tex}\end{{aligned}}"
        line = number + text.count("\n", 0, match.start())
        yield Equation(line, " ".join(tex.split()), match["id"] or "")
        position = match.end()
    yield from words(position, len(text))


def _is_item(text: str) -> bool:
    return bool(_ITEM.match(text)) and not _RULE.fullmatch(text) and not text.startswith("・・")


def _listing(lines: Lines) -> tuple[list[Node], int]:
    items: list[tuple[int, str, Paragraph]] = []
    indents: list[int] = []
    taken = 0
    while taken < len(lines) and _is_item(lines[taken][1].strip()):
        number, line = lines[taken]
        indent = len(line.expandtabs(4)) - len(line.expandtabs(4).lstrip())
        indents = [*(outer for outer in indents if outer < indent), indent]
        length = _paragraph_length(lines[taken:])
        text = "\n".join(line.strip() for _, line in lines[taken : taken + length])
        item = _ITEM.match(text)
        marker = f"{item['number']}." if item and item["number"] else "-"
        items.append((len(indents) - 1, marker, Paragraph(number, _ITEM.sub("", text, count=1))))
        taken += length
    return [Listing(items)], taken


def _starts_table(lines: Lines) -> bool:
    return (
        len(lines) > 1 and "|" in lines[0][1] and bool(_TABLE_RULE.fullmatch(lines[1][1].strip()))
    )


def _table(lines: Lines) -> tuple[list[Node], int]:
    header, (_, rules), *rows = (
        (number, _cells(line.strip())) for number, line in takewhile(lambda x: "|" in x[1], lines)
    )
    length = len(rows) + 2
    after = next((n for n in range(length, len(lines)) if lines[n][1].strip()), 0)
    if after and (caption := _TABLE_CAPTION.fullmatch(lines[after][1].strip())):
        return [PipeTable(header[0], [header, *rows], rules, *caption.groups())], after + 1
    return [PipeTable(header[0], [header, *rows], rules, "", "")], length


def _cells(line: str) -> list[str]:
    closed = line if re.search(r"(?<!\\)\|$", line) else f"{line}|"
    return [cell.strip() for cell in _CELL.findall(closed.removeprefix("|"))]
