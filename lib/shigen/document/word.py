"""The Word file, for co-authors to revise."""

import base64
import hashlib
import io
import re
import tempfile
import zipfile
from pathlib import Path
from urllib.parse import unquote
from xml.sax.saxutils import escape

from platformdirs import user_cache_path

from shigen.atomic import replace_file
from shigen.document.assemble import Assembled
from shigen.document.markdown import printable
from shigen.document.pandoc import LAYOUT, STYLE, run_pandoc
from shigen.document.pdf import run_typst

_IMAGE = re.compile(r"(?<!\\)\]\((?:(results/[^)]+\.svg)|data:image/(\w+)[^,)]*,([^)]+))\)")
_HEADER_SLOT = b"[header]"  # in the page header of reference.docx
_PIXELS_PER_INCH = 200


def render_word(document: Assembled) -> bytes:
    with tempfile.TemporaryDirectory(prefix="shigen-") as name:
        scratch = Path(name)
        text = _with_bitmaps(document, scratch)
        options = [*LAYOUT, "--to", "docx", f"--reference-doc={STYLE}/reference.docx"]
        options += [f"--resource-path={scratch}", f"--output={scratch / 'made.docx'}"]
        run_pandoc(options, text, file=document.name, folder=document.folder)
        return _with_header(scratch / "made.docx", document.header)


def _with_bitmaps(document: Assembled, scratch: Path) -> str:
    """Word cannot rely on SVG, so each figure gets a PNG. They are kept, being slow to draw."""
    drawings: list[Path] = []

    def named(image: re.Match[str]) -> str:
        path, kind, data = image.groups()
        content = (document.folder / unquote(path)).read_bytes() if path else base64.b64decode(data)
        file = scratch / f"{hashlib.sha256(content).hexdigest()[:32]}.{kind or 'svg'}"
        file.write_bytes(content)
        if file.suffix != ".svg":
            return f"]({file.name})"
        drawings.append(file)
        return f"]({file.stem}.png)"

    text = _IMAGE.sub(named, document.qmd)
    kept = {
        drawing: user_cache_path("shigen") / "bitmaps" / f"{drawing.stem}.png"
        for drawing in drawings
    }
    if new := [drawing for drawing, bitmap in kept.items() if not bitmap.is_file()]:
        pages = "#pagebreak()".join(f'#image("{drawing.name}", width: 150mm)' for drawing in new)
        source = f"#set page(width: auto, height: auto, margin: 0pt)\n{pages}"
        drawn = run_typst(source, scratch, document.name, format="png", ppi=_PIXELS_PER_INCH)
        for drawing, bitmap in zip(
            new, [drawn] if isinstance(drawn, bytes) else drawn, strict=True
        ):
            replace_file(kept[drawing], bitmap)
    for bitmap_path in kept.values():
        (scratch / bitmap_path.name).write_bytes(bitmap_path.read_bytes())
    return text


def _with_header(made: Path, header: str) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(made) as old, zipfile.ZipFile(output, "w") as new:
        for entry in old.infolist():
            content = old.read(entry)
            if entry.filename.startswith("word/header"):
                content = content.replace(_HEADER_SLOT, escape(printable(header)).encode())
            # PNG files are compressed already.
            stored = entry.filename.endswith(".png")
            new.writestr(entry, content, zipfile.ZIP_STORED if stored else zipfile.ZIP_DEFLATED)
    return output.getvalue()
