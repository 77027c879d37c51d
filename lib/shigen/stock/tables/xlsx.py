"""Takes values, number formats and merges out of an .xlsx file, transitional or strict.

openpyxl gives up on a workbook over a font or a print range, and cannot tell a formula that was
never calculated. python-calamine has no formats. So this reads the few parts that matter.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel
from openpyxl.utils.escape import unescape

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.tables.grid import COMMENT, UNCALCULATED, limit_cells
from shigen.stock.tables.saved import BUILT_IN_FORMATS, SAVE_AGAIN, Merge, Rows, Sheet, raised

_OTHER_FORMATS = {
    "xl/workbook.bin": msg("a binary workbook (.xlsb)"),
    "content.xml": msg("an .ods file"),
}
_HEADER_CODES = re.compile(r'&(?:"[^"]*"|K\w{6}|\d+|[A-Z])')
_MERGE = re.compile(rb"""mergeCell\s[^>]*?ref=["'](\w+):?(\w*)""")


class XlsxFile:
    def __init__(self, content: bytes, file: str, unpacked: int) -> None:
        self._file = file
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in self._zip.infolist()) > unpacked:
            cause = msg(
                "it unpacks to more than the limit of {unpacked_bytes:g} MB",
                unpacked_bytes=unpacked / 1e6,
            )
            raise InputError(Problem("", cause, msg("Copy the tables to a new workbook"), file))
        self._names = {name.lower().replace("\\", "/"): name for name in self._zip.namelist()}
        for part, kind in _OTHER_FORMATS.items():
            if part in self._names:
                raise InputError(Problem("", msg("this is {kind}", kind=kind), SAVE_AGAIN, file))
        (main,) = self._linked("", "officeDocument").values()
        book = self._xml(main)
        self.from_1904 = _is_set(book, "workbookPr", "date1904")
        # Programs that cannot calculate save 0 for each formula, and ask Excel to do it.
        self._never_calculated = _is_set(book, "calcPr", "fullCalcOnLoad")
        parts = self._linked(main, "worksheet")
        self._parts, self.is_visible = {}, {}
        for sheet in book.iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            if link in parts:  # and is no chart
                self._parts[name := sheet.attrib["name"]] = parts[link]
                self.is_visible[name] = sheet.get("state", "visible") == "visible"
        self._strings = [_text(s) for part in self._all(main, "sharedStrings") for s in part]
        self._formats = [code for part in self._all(main, "styles") for code in _formats(part)]

    def sheet(self, name: str) -> Sheet:
        content = self._read(self._parts[name])
        limit_cells(content.count(b"</v>"), self._file)  # far quicker than parsing
        cells: dict[tuple[int, int], tuple[str | float, str]] = {}
        words = list(self._floating_words(self._parts[name]))
        for row, own in self._rows(content, words):
            cells |= {(row, column): cell for column, cell in own.items()}
            limit_cells(len(cells), self._file)
        return Sheet(cells, _merges(content), words)

    def rows(self, name: str) -> tuple[Rows, list[Merge]]:
        """Return a sheet's cells row by row, and its merges."""
        content = self._read(self._parts[name])
        return self._rows(content, []), _merges(content)

    def _rows(self, content: bytes, words: list[tuple[str, str]]) -> Rows:
        """Yield the rows, and add the page's header and footer to `words`."""
        # Entities are declared before the root. Past that, the far quicker parser is safe too.
        _, root = next(iterparse(io.BytesIO(content), ["start"]))
        space, row = root.tag.removesuffix("worksheet"), 0
        rows, margins = f"{space}row", (f"{space}oddHeader", f"{space}oddFooter")
        for _, element in ElementTree.iterparse(io.BytesIO(content)):
            if element.tag == rows:
                row = int(element.get("r", row + 1))
                yield row, self._row(element, space)
                element.clear()
            elif element.tag in margins:
                parts = _HEADER_CODES.split(element.text or "")
                words += [(msg("the page's header or footer"), part) for part in parts if part]

    def _row(self, element: Element, space: str) -> dict[int, tuple[str | float, str]]:
        column, cells, only_value = 0, {}, f"{space}v"
        for cell in element.findall(f"{space}c"):
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if len(cell) == 1 and cell[0].tag == only_value:
                value = self._saved(cell.get("t", "n"), cell[0].text)
            else:
                value = self._value(cell)
            if value != "":
                style = int(cell.get("s", 0))
                cells[column] = (
                    value,
                    self._formats[style] if style < len(self._formats) else "General",
                )
        return cells

    def _value(self, cell: Element) -> str | float:
        kind, parts = cell.get("t", "n"), {part.tag.rpartition("}")[2]: part for part in cell}
        saved = (parts["v"].text or "") if "v" in parts else None
        if "is" in parts:
            return _text(parts["is"])
        if "f" in parts:
            is_empty_text = saved == "" and kind == "str"
            if not (saved or is_empty_text) or (saved == "0" and self._never_calculated):
                return UNCALCULATED
        return self._saved(kind, saved)

    def _saved(self, kind: str, saved: str | None) -> str | float:
        if not saved:
            return ""
        if kind == "s":
            return self._strings[int(saved)]
        if kind == "d":
            day = datetime.fromisoformat(saved if "-" in saved else f"1899-12-31T{saved}")
            epoch = MAC_EPOCH if self.from_1904 else WINDOWS_EPOCH
            return float(to_excel(day.replace(tzinfo=None), epoch))
        if kind == "b":
            return str(saved in ("1", "true"))
        return float(saved) if kind == "n" else unescape(saved)

    def _floating_words(self, sheet: str) -> Iterator[tuple[str, str]]:
        for comments in self._all(sheet, "comments"):
            for comment in comments.iterfind(".//{*}comment"):
                lines = "".join(map(_text, comment.iterfind("{*}text"))).splitlines()
                yield from ((COMMENT + str(comment.get("ref")), line) for line in lines)
        for drawing in self._all(sheet, "drawing"):
            yield from (
                (msg("a text box"), _text(p)) for p in drawing.iterfind(".//{*}txBody/{*}p")
            )

    def _linked(self, part: str, kind: str) -> dict[str, str]:
        """Return the parts of one kind that a part names, by their ids."""
        folder, name = posixpath.split(part)
        if (links := posixpath.join(folder, "_rels", f"{name}.rels").lower()) not in self._names:
            return {}
        targets = {
            link.attrib["Id"]: posixpath.join("/", folder, unquote(link.attrib["Target"]))
            for link in self._xml(links)
            if link.attrib["Type"].endswith(f"/{kind}")
        }
        return {key: posixpath.normpath(path).lstrip("/") for key, path in targets.items()}

    def _all(self, part: str, kind: str) -> list[Element]:
        linked = self._linked(part, kind).values()
        return [self._xml(name) for name in linked if name.lower() in self._names]

    def _xml(self, part: str) -> Element:
        root: Element = fromstring(self._read(part))
        return root

    def _read(self, part: str) -> bytes:
        return self._zip.read(self._names[part.lower()])


def _merges(sheet: bytes) -> list[Merge]:
    """They follow the rows in the file, but a long sheet's reader needs them first."""
    corners = _MERGE.findall(sheet, max(sheet.rfind(b"sheetData>"), 0))
    return [
        Merge(*coordinate_to_tuple(first.decode()), *coordinate_to_tuple((last or first).decode()))
        for first, last in corners
    ]


def _is_set(book: Element, tag: str, switch: str) -> bool:
    return any(found.get(switch) in ("1", "true") for found in book.iterfind(f"{{*}}{tag}"))


def _formats(styles: Element) -> list[str]:
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = BUILT_IN_FORMATS | {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in own}
    used = styles.iterfind("{*}cellXfs/{*}xf")
    return [codes.get(int(style.get("numFmtId", 0)), "General") for style in used]


def _text(string: Element) -> str:
    """Return a string's runs, without the furigana that Japanese Excel keeps beside them."""
    runs = []
    for run in (string, *string.iterfind("{*}r")):
        text = unescape(run.findtext("{*}t") or "")
        is_raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
        runs.append(raised(text) if is_raised else text)
    return "".join(runs)
