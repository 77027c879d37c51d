"""The PDF, by pandoc and Typst: the two engines inside Quarto."""

from pathlib import Path
from typing import Any

import typst

from shigen import fonts
from shigen.document.assemble import Assembled
from shigen.document.pandoc import LAYOUT, STYLE, run_pandoc
from shigen.errors import InputError, Problem
from shigen.messages import msg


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
