"""Builds a stock's documents, and replaces the old ones only once all are made."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

from shigen.atomic import replace_file
from shigen.document.assemble import assemble
from shigen.document.render import render_html, render_pdf
from shigen.section import Section
from shigen.stock.stock import Stock
from shigen.workspace import Workspace


def publish(workspace: Workspace, stock: Stock, sections: Mapping[str, Section]) -> None:
    folder = workspace.reports(stock.id)
    sources = {
        folder / f"{document}.qmd": assemble(workspace, stock, sections, document)
        for document in stock.settings.documents
    }
    folder.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(2) as pool:
        renders = {
            path.with_suffix(suffix): pool.submit(render, qmd, folder, workspace.relative(path))
            for suffix, render in ((".pdf", render_pdf), (".html", render_html))
            for path, qmd in sources.items()
        }
    files = {path: render.result() for path, render in renders.items()}
    for path, content in (files | {path: qmd.encode() for path, qmd in sources.items()}).items():
        replace_file(path, content)
