"""Makes an executed notebook the same on every run, and a page that reviewers can open."""

import html
import sys
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter
from nbconvert.preprocessors import CoalesceStreamsPreprocessor
from pygments.formatters import HtmlFormatter

from shigen.pipeline.progress import PROGRESS_PREFIX, WARNING_PREFIX

_STYLE = """
body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem; font-family: sans-serif;
  line-height: 1.7; }
.prompt, .anchor-link { display: none; }
.input_area { background: #f5f5f3; padding: 0 1em; }
.input_area, .output_subarea { overflow-x: auto; margin: 0.8em 0; }
table { border-collapse: collapse; border: 0; font-size: 0.85rem; white-space: nowrap; }
td, th { border: 0; border-bottom: 1px solid #ddd; padding: 0.15em 0.6em; text-align: right; }
img, svg { max-width: 100%; height: auto; }
"""


def tidy_and_publish(executed: Path, title: str) -> None:
    notebook = nbformat.read(executed, as_version=4)
    notebook.metadata.pop("papermill", None)
    # Printed text arrives in pieces that differ between runs.
    CoalesceStreamsPreprocessor().preprocess(notebook, {})
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number + 1}"
        cell.metadata = {"tags": tags} if (tags := cell.metadata.get("tags")) else {}
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not _passed_on(output)]
    executed.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    executed.with_suffix(".html").write_text(_page(notebook, title), encoding="utf-8", newline="\n")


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
        f"<title>{html.escape(title)}</title><style>{style}</style></head>\n"
        f"<body>{body}</body></html>\n"
    )
