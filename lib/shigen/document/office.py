"""What the Word and PowerPoint files share: bitmaps of figures, and bytes that hold no date."""

import hashlib
import io
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from shigen.atomic import replace_file
from shigen.document.pdf import run_typst


def bitmaps(drawings: Iterable[bytes], document: str, pixels_per_inch: int) -> dict[bytes, bytes]:
    """Return a PNG of each SVG, 150 mm wide, as Office cannot rely on SVG. They are cached."""
    folder = user_cache_path("shigen") / "bitmaps" / str(pixels_per_inch)
    kept = {svg: folder / f"{hashlib.sha256(svg).hexdigest()[:32]}.png" for svg in drawings}
    if new := [svg for svg, bitmap in kept.items() if not bitmap.is_file()]:
        with tempfile.TemporaryDirectory(prefix="shigen-") as scratch:
            for number, svg in enumerate(new):
                Path(scratch, f"{number}.svg").write_bytes(svg)
            pages = "#pagebreak()".join(f'#image("{n}.svg", width: 150mm)' for n in range(len(new)))
            source = f"#set page(width: auto, height: auto, margin: 0pt)\n{pages}"
            drawn = run_typst(source, Path(scratch), document, format="png", ppi=pixels_per_inch)
        for svg, bitmap in zip(new, [drawn] if isinstance(drawn, bytes) else drawn, strict=True):
            replace_file(kept[svg], bitmap)
    return {svg: bitmap.read_bytes() for svg, bitmap in kept.items()}


def packed(document: Any) -> bytes:
    """Return the file, with no date in it, so that the same inputs give the same bytes."""
    saved, output = io.BytesIO(), io.BytesIO()
    document.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(output, "w") as new:
        for name in old.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0  # otherwise it names the machine's
            # PNG files are compressed already.
            method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            new.writestr(entry, old.read(name), method)
    return output.getvalue()
