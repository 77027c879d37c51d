"""Makes an executed notebook the same on every run, and a page that reviewers can open."""

import html
import re
import sys
from collections.abc import Sequence
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter
from nbconvert.preprocessors import CoalesceStreamsPreprocessor
from pygments.formatters import HtmlFormatter

from shigen.document.scrolling import SCROLLING
from shigen.pipeline.progress import PROGRESS_PREFIX, WARNING_PREFIX

_STYLE = """
html { scroll-padding-top: 3rem; }
body { max-width: 56rem; margin: 0 auto 2rem; padding: 0 1rem; font-family: sans-serif;
  line-height: 1.7; overflow-wrap: break-word; }
header { position: sticky; z-index: 2; top: 0; padding: 0.3em 0; border-bottom: 1px solid #999;
  background: #fff; font-size: 0.85rem; }
.prompt, .anchor-link { display: none; }
.input_area { background: #f5f5f3; padding: 0 1em; }
.input_area, .output_subarea { overflow-x: auto; margin: 0.8em 0; }
table { border-collapse: collapse; border: 0; font-size: 0.85rem; white-space: nowrap; }
td, th { border: 0; border-bottom: 1px solid #ddd; padding: 0.15em 0.6em; text-align: right; }
img, svg { max-width: 100%; height: auto; }
"""
_REPLACED = re.compile(r"(?m)^(stock_id|item) *=.*|^#.*")


def tidy_and_publish(executed: Path, title: str) -> None:
    notebook = nbformat.read(executed, as_version=4)
    parameters = notebook.metadata.pop("papermill", {}).get("parameters", {})
    # Printed text arrives in pieces that differ between runs.
    CoalesceStreamsPreprocessor().preprocess(notebook, {})
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number + 1}"
        cell.metadata = {"tags": tags} if (tags := cell.metadata.get("tags")) else {}
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not _passed_on(output)]
    executed.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    title += f"（{'、'.join(map(str, parameters.values()))}）" if parameters else ""
    results = sorted(
        path.name for path in executed.parent.glob("*.*") if path.stem != executed.stem
    )
    page = _page(_for_readers(notebook, results), title)
    executed.with_suffix(".html").write_text(page, encoding="utf-8", newline="\n")


def _for_readers(notebook: Any, results: Sequence[str]) -> Any:
    """Leave out the default parameters, and mark the place of each result file for links."""
    shown = deepcopy(notebook)
    tags = [cell.metadata.get("tags", ()) for cell in shown.cells]
    if any("injected-parameters" in own for own in tags):
        shown.cells = [
            c for c, own in zip(shown.cells, tags, strict=True) if not _is_default(c, own)
        ]
    places = {file: _place_of(file, shown.cells) for file in results}
    for place in sorted(set(places.values()), reverse=True):
        marks = (f'<a id="{html.escape(f)}"></a>' for f, at in places.items() if at == place)
        mark = nbformat.v4.new_raw_cell("".join(marks), id=f"results-{place}")
        shown.cells.insert(place, mark)
    return shown


def _is_default(cell: Any, tags: Sequence[str]) -> bool:
    """Tell whether a cell holds nothing but values that papermill has replaced."""
    return "parameters" in tags and not _REPLACED.sub("", cell.source).strip()


def _place_of(file: str, cells: Sequence[Any]) -> int:
    """Return the first cell that names a result, or else the first that computes anything.

    The words just before that cell explain it, so they come with it.
    """
    code = [n for n, cell in enumerate(cells) if cell.cell_type == "code"]
    opened = next((n for n in code if "open_section(" in cells[n].source), -1)
    name = re.compile(rf"""[."']{re.escape(file.partition(".")[0])}(?![\w(])""")
    later = [n for n in code if n > opened]
    place = next((n for n in later if name.search(cells[n].source)), min(later, default=0))
    return place - (place > 0 and cells[place - 1].cell_type == "markdown")


def _passed_on(output: Any) -> bool:
    """Take out progress, and send warnings to the build's output: both differ between runs."""
    if output.get("name") == "stdout":
        lines = output.text.splitlines(keepends=True)
        output.text = "".join(line for line in lines if not line.startswith(PROGRESS_PREFIX))
        return not output.text.strip()
    if output.get("name") != "stderr":
        return False
    for line in output.text.splitlines():
        print(f"{WARNING_PREFIX}{line}", file=sys.stderr)
    return True


@cache
def _exporter() -> HTMLExporter:
    # The other templates load scripts from the network.
    return HTMLExporter(template_name="basic", optimistic_validation=True)


def _page(notebook: Any, title: str) -> str:
    body, _ = _exporter().from_notebook_node(notebook)
    style = _STYLE + HtmlFormatter().get_style_defs(".highlight")
    return (
        '<!DOCTYPE html>\n<html lang="ja"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(title)}</title>{SCROLLING}<style>{style}</style></head>\n"
        f"<body><header>{html.escape(title)}</header>{body}</body></html>\n"
    )
