"""The Word file: pandoc writes it with style/word.lua, and the word_* modules finish it."""

import base64
import hashlib
import re
import tempfile
from pathlib import Path
from urllib.parse import unquote

import docx
from docx.document import Document

from shigen.document.assemble import Assembled
from shigen.document.office import bitmaps, packed
from shigen.document.pandoc import LAYOUT, STYLE, run_pandoc
from shigen.document.revisions.baseline import add_baseline
from shigen.document.word_equations import set_equations
from shigen.document.word_pages import fill_margins, fit_figures, set_paragraphs
from shigen.document.word_tables import set_tables
from shigen.document.word_xml import element, take_marks

_IMAGE = re.compile(r"(?<!\\)\]\((?:(results/[^)]+\.svg)|data:image/(\w+)[^,)]*,([^)]+))\)")
_PIXELS_PER_INCH = 200
# Without this, Word opens the file in Compatibility Mode.
_CURRENT_WORD = (
    '<w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>'
)
_AFTER_COMPATIBILITY = ("w:docVars", "w:rsids", "m:mathPr", "w:themeFontLang", "w:clrSchemeMapping")


def render_word(document: Assembled) -> bytes:
    with tempfile.TemporaryDirectory(prefix="shigen-") as name:
        scratch = Path(name)
        text = _with_bitmaps(document, scratch)
        options = [*LAYOUT, "--to", "docx", f"--reference-doc={_reference(document)}"]
        options += [f"--resource-path={scratch}", f"--output={scratch / 'made.docx'}"]
        run_pandoc(options, text, file=document.name, folder=document.folder)
        word = docx.Document(str(scratch / "made.docx"))
    marks = take_marks(word)
    set_tables(word, marks)
    set_equations(word)
    set_paragraphs(word, marks)
    fill_margins(word, {"[header]": document.header, "[stock]": document.stock_name})
    fit_figures(word, marks)
    _set_compatibility(word)
    add_baseline(word, document.folder.name, Path(document.name).stem, document.text_digest)
    return packed(word)


def _reference(document: Assembled) -> str:
    """Return the file of styles: the document's own, such as digest.docx, if it has one."""
    own = f"{STYLE}/{Path(document.name).stem}.docx"
    return own if (document.folder / own).is_file() else f"{STYLE}/reference.docx"


def _set_compatibility(word: Document) -> None:
    settings = word.settings.element
    for old in settings.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        old.getparent().remove(old)
    if not settings.xpath("w:compat"):
        settings.insert_element_before(element("compat"), *_AFTER_COMPATIBILITY)
    settings.xpath("w:compat")[0].extend(element("compat", _CURRENT_WORD))


def _with_bitmaps(document: Assembled, scratch: Path) -> str:
    """Return the text with each picture as a file in `scratch`, and each SVG as a PNG."""
    drawings: dict[str, bytes] = {}

    def named(image: re.Match[str]) -> str:
        path, kind, data = image.groups()
        content = (document.folder / unquote(path)).read_bytes() if path else base64.b64decode(data)
        file = scratch / f"{hashlib.sha256(content).hexdigest()[:32]}.{kind or 'svg'}"
        if file.suffix != ".svg":
            file.write_bytes(content)
            return f"]({file.name})"
        drawings[f"{file.stem}.png"] = content
        return f"]({file.stem}.png)"

    text = _IMAGE.sub(named, document.qmd)
    drawn = bitmaps(drawings.values(), document.name, _PIXELS_PER_INCH)
    for name, drawing in drawings.items():
        (scratch / name).write_bytes(drawn[drawing])
    return text
