"""The PDF, by pandoc and Typst: the two engines inside Quarto."""

from pathlib import Path
from typing import Any

import typst

from shigen import fonts
from shigen.document.assemble import Assembled
from shigen.document.pandoc import LAYOUT, STYLE, run_pandoc
from shigen.errors import InputError, Problem
from shigen.messages import msg

_REMEMBERED_COMPILATIONS = 10  # by the `typst` package, which has no setting for it


def render_pdf(document: Assembled) -> bytes:
    options = [*LAYOUT, "--to", "typst", f"--template={STYLE}/page.typ"]
    source = run_pandoc(options, document.qmd, file=document.name, folder=document.folder)
    # PDF/A makes a missing glyph an error. It needs a date, and a real one would change the bytes.
    pdf: bytes = run_typst(
        source, document.folder, document.name, pdf_standards=["a-2b"], timestamp=0
    )
    return pdf


def run_typst(source: str, root: Path, name: str, **options: Any) -> Any:
    try:
        return typst.compile(  # type: ignore[misc]
            source.encode(),
            root=str(root),
            font_paths=[str(path) for path in fonts.FOLDERS],
            ignore_system_fonts=True,
            **options,
        )
    except typst.TypstError as error:
        fix = msg("If it names a character, write the text without it")
        raise InputError(
            Problem("", msg("Typst cannot set it: {error}", error=error), fix, name)
        ) from None


def empty_typst_cache() -> None:
    """Free the layouts that Typst keeps for the whole process, some 100 MB for each report.

    Only further compilations push them out. Call it between documents: one that is being set
    would lose its own.
    """
    none = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False)
    for _ in range(_REMEMBERED_COMPILATIONS + 1):
        typst.compile(b" ", font_paths=none, format="svg")
