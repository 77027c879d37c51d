"""The embedded renderer: pandoc and Typst, the two engines inside Quarto."""

import base64
import re
from pathlib import Path
from urllib.parse import unquote

import typst
import uharfbuzz

from shigen import fonts
from shigen.document.assemble import STYLE, STYLE_SHEETS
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
    options = [*_COMMON, "--to", "html", f"--template={STYLE}/page.html"]
    page = run_pandoc(
        [*options, "--mathml", "--toc", "--toc-depth=1"], qmd, file=name, folder=folder
    )
    # pandoc's --embed-resources would take longer than all the rest.
    styles = [_font_face(*font, set(page)) for font in _WEB_FONTS]
    styles += [(folder / STYLE / sheet).read_text("utf-8") for sheet in STYLE_SHEETS]
    page = page.replace("</head>", f"<style>\n{''.join(styles)}</style>\n</head>", 1)

    def embedded(image: re.Match[str]) -> str:
        data = base64.b64encode((folder / unquote(image[1])).read_bytes()).decode()
        return f'<img src="data:image/svg+xml;base64,{data}"'

    return re.sub(r'<img src="(results/[^"]+\.svg)"', embedded, page).encode()


def _font_face(family: str, weight: str, style: str, font: Path, characters: set[str]) -> str:
    wanted = uharfbuzz.SubsetInput()
    wanted.unicode_set.update(uharfbuzz.Set(map(ord, characters)))
    subset = uharfbuzz.subset(uharfbuzz.Face(font.read_bytes()), wanted)
    data = base64.b64encode(subset.blob.data).decode()
    return (
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f"src: url(data:font/otf;base64,{data}); }}\n"
    )
