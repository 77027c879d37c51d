"""The embedded renderer: pandoc and Typst, the two engines inside Quarto."""

import base64
import re
from pathlib import Path

import typst
import uharfbuzz

from shigen import fonts
from shigen.document.assemble import STYLE
from shigen.document.pandoc import READER, run_pandoc
from shigen.errors import InputError, Problem

_COMMON = ("--from", READER, "--standalone", "--wrap=none", f"--lua-filter={STYLE}/layout.lua")
_WEB_FONTS = (
    ("shigen latin", "normal", "normal", fonts.LATIN),
    ("shigen latin", "normal", "italic", fonts.LATIN_ITALIC),
    ("shigen latin", "bold", "normal", fonts.LATIN_BOLD),
    ("shigen mincho", "normal", "normal", fonts.MINCHO),
    ("shigen gothic", "normal", "normal", fonts.GOTHIC),
    ("shigen gothic", "bold", "normal", fonts.GOTHIC_BOLD),
)


def render_pdf(qmd: str, folder: Path, name: str) -> bytes:
    """Return the PDF. Images are found from `folder`, and messages call the source `name`."""
    options = [*_COMMON, "--to", "typst", f"--template={STYLE}/page.typ"]
    source = run_pandoc(options, qmd, file=name, folder=folder)
    try:
        # PDF/A makes a missing glyph an error, where Typst would otherwise print a box.
        pdf: bytes = typst.compile(  # type: ignore[misc]
            source.encode(),
            root=str(folder),
            font_paths=[str(path) for path in fonts.FOLDERS],
            ignore_system_fonts=True,
            pdf_standards=["a-2b"],
            timestamp=0,  # PDF/A needs a date, and a real one would change the bytes
        )
    except typst.TypstError as error:
        fix = "If it names a character, write the text without it"
        raise InputError(Problem("", f"Typst cannot set it: {error}", fix, name)) from None
    return pdf


def render_html(qmd: str, folder: Path, name: str) -> bytes:
    """Return a page that holds its own figures, styles and fonts."""
    options = [*_COMMON, "--to", "html", f"--template={STYLE}/page.html", f"--css={STYLE}/page.css"]
    options += [f"--css={STYLE}/digest.css"]
    options += ["--embed-resources", "--mathml", "--toc", "--toc-depth=1"]
    page = run_pandoc(options, qmd, file=name, folder=folder)
    characters = set(re.sub(r'"data:[^"]*"', "", page))
    faces = "".join(_font_face(*font, characters) for font in _WEB_FONTS)
    return page.replace("</head>", f"<style>\n{faces}</style>\n</head>", 1).encode()


def _font_face(family: str, weight: str, style: str, font: Path, characters: set[str]) -> str:
    wanted = uharfbuzz.SubsetInput()
    wanted.unicode_set.update(uharfbuzz.Set(map(ord, characters)))
    subset = uharfbuzz.subset(uharfbuzz.Face(font.read_bytes()), wanted)
    data = base64.b64encode(subset.blob.data).decode()
    return (
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f"src: url(data:font/otf;base64,{data}); }}\n"
    )
