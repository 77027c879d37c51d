"""Builds a stock's documents, and replaces the old ones only once all are made."""

import os
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor

from shigen.atomic import replace_files
from shigen.document.assemble import Assembled, assemble
from shigen.document.downloads import placed_tables, written_tables
from shigen.document.html import render_html
from shigen.document.outputs import DATA_BOOK, formats
from shigen.document.pdf import render_pdf
from shigen.document.sheets import PlacedTable, data_book
from shigen.document.word import render_word
from shigen.results.caveats import read_verdicts
from shigen.section import Section
from shigen.stock.stock import Stock
from shigen.workspace import Workspace


def _render_slides(document: Assembled) -> bytes:
    from shigen.document.slides import render_slides  # slow to import, and most stocks have none

    return render_slides(document)


# The slowest is first, so that it is not left to run alone.
_RENDERERS = {"docx": render_word, "pdf": render_pdf, "html": render_html, "pptx": _render_slides}


def publish(workspace: Workspace, stock: Stock, sections: Mapping[str, Section]) -> None:
    folder = workspace.reports(stock.id)
    folder.mkdir(parents=True, exist_ok=True)
    files: dict[str, bytes] = {}
    tables: dict[str, list[PlacedTable]] = {}
    renders: dict[str, Future[bytes]] = {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for name in sorted(set(stock.settings.documents)):
            document = assemble(workspace, stock, sections, name)
            renders |= {
                f"{name}.{s}": pool.submit(render, document)
                for s, render in _RENDERERS.items()
                if s in formats(name)
            }
            files[f"{name}.qmd"] = document.qmd.encode()
            tables[name] = [*placed_tables(document).values(), *written_tables(document)]
        caveats = read_verdicts(stock, workspace.results(stock.id), sections).caveats
        notice = "".join([stock.settings.notice or "", *(caveat.text for caveat in caveats)])
        files[DATA_BOOK] = data_book(stock.settings.name, notice, tables, stock.units)
    files |= {file: job.result() for file, job in renders.items()}
    replace_files({folder / file: content for file, content in files.items()})
