"""The HTML page: one file that holds its own figures, styles, fonts and script."""

import re
from pathlib import Path
from urllib.parse import quote, unquote

import uharfbuzz

from shigen import fonts
from shigen.document.assemble import STYLE_SHEETS, Assembled
from shigen.document.downloads import placed_tables, written_tables
from shigen.document.pandoc import LAYOUT, STYLE, run_pandoc
from shigen.document.pictures import data_address
from shigen.document.scrolling import SCROLLING
from shigen.document.sheets import PlacedTable, table_csv

_WEB_FONTS = (
    ("shigen latin", "normal", "normal", fonts.LATIN),
    ("shigen latin", "normal", "italic", fonts.LATIN_ITALIC),
    ("shigen latin", "bold", "normal", fonts.LATIN_BOLD),
    ("shigen mincho", "normal", "normal", fonts.MINCHO),
    ("shigen gothic", "normal", "normal", fonts.GOTHIC),
    ("shigen gothic", "bold", "normal", fonts.GOTHIC_BOLD),
)
_FIGURE = re.compile(r'<img src="(results/[^"]+)\.svg"([^>]*)>')
_TABLE = re.compile(r'(<div class="shigen-grid[^>]*>\s*)?<table\b.*?</table>', re.DOTALL)
_OFFER = '<a class="data" download="{name}.csv" href="{address}">データ（CSV）</a>'


def render_html(document: Assembled) -> bytes:
    folder, tracer = document.folder, document.tracer
    options = [*LAYOUT, "--to", "html", f"--template={STYLE}/page.html"]
    options += ["--mathml", "--toc", "--toc-depth=1"]
    page = run_pandoc(options, tracer.for_html(document.traced), file=document.name, folder=folder)
    script = (folder / STYLE / "tracing.js").read_text("utf-8")
    page = tracer.add_to(page).replace("</body>", f"<script>\n{script}</script>\n</body>", 1)
    page = _with_table_data(page, document)
    page = with_styles(page, folder / STYLE)

    # pandoc's --embed-resources would take longer than all the rest.
    def embedded(image: re.Match[str]) -> str:
        source = data_address("image/svg+xml", (folder / f"{unquote(image[1])}.svg").read_bytes())
        offer = _OFFER.format(name=image[1].rpartition("/")[2], address=f"{image[1]}.csv")
        return f'<img src="{source}"{image[2]}>{offer}'

    return _FIGURE.sub(embedded, page).encode()


def _with_table_data(page: str, document: Assembled) -> str:
    def offer(placed: PlacedTable) -> str:
        address = data_address("text/csv", table_csv(placed.table, document.units))
        return _OFFER.format(name=quote(placed.name.replace("/", "-")), address=address)

    offers = {anchor: offer(placed) for anchor, placed in placed_tables(document).items()}
    written = list(map(offer, written_tables(document)))
    if len(written) == sum(not grid for grid in _TABLE.findall(page)):  # so they pair off
        page = _TABLE.sub(lambda table: table[0] + ("" if table[1] else written.pop(0)), page)
    return re.sub(r'<div id="([^"]+)"[^>]*>', lambda div: div[0] + offers.get(div[1], ""), page)


def with_styles(page: str, style_folder: Path) -> str:
    """Add the scrolling, the style sheets, and just those glyphs of each font that are used."""
    page = page.replace("</head>", f"{SCROLLING}</head>", 1)
    characters = set(page)
    styles = [_font_face(*font, characters) for font in _WEB_FONTS]
    styles += [(style_folder / sheet).read_text("utf-8") for sheet in STYLE_SHEETS]
    return page.replace("</head>", f"<style>\n{''.join(styles)}</style>\n</head>", 1)


def _font_face(family: str, weight: str, style: str, font: Path, characters: set[str]) -> str:
    wanted = uharfbuzz.SubsetInput()
    wanted.unicode_set.update(uharfbuzz.Set(map(ord, characters)))
    subset = uharfbuzz.subset(uharfbuzz.Face(font.read_bytes()), wanted)
    return (
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f"src: url({data_address('font/otf', subset.blob.data)}); }}\n"
    )
