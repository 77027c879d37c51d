"""Builds a stock's documents, and replaces the old ones only once all are made."""

import os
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
    folder.mkdir(parents=True, exist_ok=True)
    sources, renders = {}, {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for document in sorted(set(stock.settings.documents)):
            path = folder / f"{document}.qmd"
            qmd = assemble(workspace, stock, sections, document)
            sources[path] = qmd.encode()
            for suffix, render in ((".pdf", render_pdf), (".html", render_html)):
                job = pool.submit(render, qmd, folder, workspace.relative(path))
                renders[path.with_suffix(suffix)] = job
    for path, content in ({path: job.result() for path, job in renders.items()} | sources).items():
        replace_file(path, content)
