"""An executed notebook as a page that loads nothing. nbconvert would add a second to each build."""

import html
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import mistune
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from shigen.document.pictures import data_address
from shigen.document.scrolling import SCROLLING

_STYLE = """
html { scroll-padding-top: 3rem; }
body { max-width: 56rem; margin: 0 auto 2rem; padding: 0 1rem; font-family: sans-serif;
  line-height: 1.7; overflow-wrap: break-word; }
header { position: sticky; z-index: 2; top: 0; padding: 0.3em 0; border-bottom: 1px solid #999;
  background: #fff; font-size: 0.85rem; }
.input_area { background: #f5f5f3; padding: 0 1em; }
.input_area, .output_subarea { overflow-x: auto; margin: 0.8em 0; }
table { border-collapse: collapse; border: 0; font-size: 0.85rem; white-space: nowrap; }
td, th { border: 0; border-bottom: 1px solid #ddd; padding: 0.15em 0.6em; text-align: right; }
img, svg { max-width: 100%; height: auto; }
"""
_PICTURES = ("image/png", "image/jpeg", "image/gif")  # a notebook holds these in base 64
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
# A notebook is a program, so its own HTML and addresses, such as `attachment:`, are trusted.
_markdown = mistune.create_markdown(
    renderer=mistune.HTMLRenderer(escape=False, allow_harmful_protocols=True),
    plugins=["table", "math", "strikethrough", "url"],
)


def notebook_page(cells: Sequence[Any], title: str) -> str:
    formatter = HtmlFormatter()
    body = "\n".join(part for cell in cells for part in _parts(cell, formatter))
    style = _STYLE + formatter.get_style_defs(".highlight")
    return (
        '<!DOCTYPE html>\n<html lang="ja"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(title)}</title>{SCROLLING}<style>{style}</style></head>\n"
        f"<body><header>{html.escape(title)}</header>{body}</body></html>\n"
    )


def _parts(cell: Any, formatter: "HtmlFormatter[str]") -> Iterator[str]:
    if cell.cell_type == "raw":
        yield cell.source
    elif cell.cell_type == "markdown":
        page = str(_markdown(cell.source))
        for name, forms in cell.get("attachments", {}).items():  # pictures pasted into the cell
            kind, data = next(iter(forms.items()))
            page = page.replace(f"attachment:{mistune.escape_url(name)}", _address(kind, data))
        yield page
    elif cell.source.strip():
        yield f'<div class="input_area">{highlight(cell.source, PythonLexer(), formatter)}</div>'
        for output in cell.outputs:
            forms = output.get("data") or {"text/plain": output.get("text", "")}
            yield f'<div class="output_subarea">{_richest(forms)}</div>'


def _richest(forms: Mapping[str, Any]) -> str:
    if "text/html" in forms:
        return str(forms["text/html"])
    if "text/markdown" in forms:
        return str(_markdown(forms["text/markdown"]))
    for kind in ("image/svg+xml", *_PICTURES):
        if kind in forms:
            return f'<img alt="図" src="{_address(kind, forms[kind])}">'
    return f"<pre>{html.escape(_COLOUR_CODE.sub('', forms.get('text/plain', '')))}</pre>"


def _address(kind: str, data: str) -> str:
    if data.lstrip().startswith("<"):
        return data_address(kind, data.encode())
    return html.escape(f"data:{kind};base64,{''.join(data.split())}")
