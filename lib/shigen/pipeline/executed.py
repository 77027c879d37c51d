"""Makes an executed notebook the same on every run, and a page that reviewers can open."""

import html
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat

from shigen.pipeline.notebook_page import notebook_page
from shigen.pipeline.progress import PROGRESS_PREFIX, WARNING_PREFIX

_OVERWRITTEN = re.compile(r".*\r(?=[^\n])")  # as by a progress bar
_REPLACED = re.compile(r"(?m)^(stock_id|item) *=.*|^#.*")


def tidy_and_publish(executed: Path, title: str) -> None:
    # papermill has just validated it, which takes longer than all that follows.
    notebook = nbformat.v4.reads(executed.read_bytes())
    parameters = notebook.metadata.pop("papermill", {}).get("parameters", {})
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number + 1}"
        cell.metadata = {"tags": tags} if (tags := cell.metadata.get("tags")) else {}
        if cell.cell_type == "code":
            cell.outputs = [out for out in _joined_streams(cell.outputs) if not _passed_on(out)]
    executed.write_text(nbformat.v4.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    title += f"（{'、'.join(map(str, parameters.values()))}）" if parameters else ""
    results = sorted(
        path.name for path in executed.parent.glob("*.*") if path.stem != executed.stem
    )
    page = notebook_page(_for_readers(notebook.cells, results), title)
    executed.with_suffix(".html").write_text(page, encoding="utf-8", newline="\n")


def _for_readers(cells: Sequence[Any], results: Sequence[str]) -> list[Any]:
    """Leave out the default parameters, and mark the place of each result file for links."""
    tags = [cell.metadata.get("tags", ()) for cell in cells]
    injected = any("injected-parameters" in own for own in tags)
    shown = [
        c for c, own in zip(cells, tags, strict=True) if not (injected and _is_default(c, own))
    ]
    places = {file: _place_of(file, shown) for file in results}
    for place in sorted(set(places.values()), reverse=True):
        marks = (f'<a id="{html.escape(f)}"></a>' for f, at in places.items() if at == place)
        shown.insert(place, nbformat.from_dict({"cell_type": "raw", "source": "".join(marks)}))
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


def _joined_streams(outputs: Sequence[Any]) -> list[Any]:
    """Join printed text, which arrives in pieces that differ between runs."""
    joined: list[Any] = []
    streams: dict[str, Any] = {}
    for output in outputs:
        if output.output_type == "stream" and streams.setdefault(output.name, output) is not output:
            streams[output.name].text += output.text
        else:
            joined.append(output)
    for stream in streams.values():
        stream.text = _OVERWRITTEN.sub("", stream.text)
    return joined
