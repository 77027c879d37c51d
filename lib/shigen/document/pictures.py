"""Pictures that authors supply, such as a distribution map."""

import base64
import io
import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.files import locate, read_bytes

_TYPES = {
    ".png": ("image/png", b"\x89PNG"),
    ".jpg": ("image/jpeg", b"\xff\xd8"),
    ".jpeg": ("image/jpeg", b"\xff\xd8"),
    ".svg": ("image/svg+xml", b"<svg"),
}
PICTURE_SUFFIXES = tuple(_TYPES)
_SIGNATURE_WITHIN = 2000
_LARGEST_BYTES = 50_000_000
_WIDEST_MM, _TALLEST_MM = 150, 190
_LEAST_PIXELS_PER_MM = 96 / 25.4


@dataclass(frozen=True)
class Picture:
    address: str
    attributes: str  # its size, for pandoc


def find_picture(folder: Path, stem: str) -> Path | None:
    names = (f"{stem}{cased}" for suffix in _TYPES for cased in (suffix, suffix.upper()))
    return next((locate(folder, name, name) for name in names if (folder / name).exists()), None)


def embedded_picture(path: Path, folder: Path) -> str:
    """Return a data address, so that the assembled document needs nothing of the stock folder."""
    file = path.relative_to(folder.parents[1]).as_posix()
    return data_address(*_checked(path, file))


def read_picture(path: Path, file: str, percent: int | None) -> Picture:
    """Return a picture at `percent` of the text's width, or else as large as it is sharp."""
    media_type, content = _checked(path, file)
    is_drawing = media_type == "image/svg+xml"
    width, height = _drawing_size(content) if is_drawing else _bitmap_size(content, file)
    sharp = 100 if is_drawing else 100 * width / _LEAST_PIXELS_PER_MM / _WIDEST_MM
    percent = int(min(percent or sharp, 100, 100 * _TALLEST_MM / _WIDEST_MM * width / height))
    attributes = f"width={max(percent, 1)}% data-aspect={width / height:.4f}"
    return Picture(data_address(media_type, content), attributes)


def _bitmap_size(content: bytes, file: str) -> tuple[float, float]:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(content)) as bitmap:
            bitmap.load()
            return bitmap.size
    except (OSError, SyntaxError, Image.DecompressionBombError):
        cause = msg("this image is damaged, or far too large")
        raise InputError(Problem("", cause, msg("Export it again"), file)) from None


def _drawing_size(content: bytes) -> tuple[float, float]:
    root = ElementTree.fromstring(content)
    for stated in (f"{root.get('width')} {root.get('height')}", root.get("viewBox", "")):
        sizes = [float(size) for size in re.findall(r"\d+\.?\d*", stated)][-2:]
        if len(sizes) == 2 and all(sizes) and "%" not in stated:
            return sizes[0], sizes[1]
    return 1.0, 1.0


def _checked(path: Path, file: str) -> tuple[str, bytes]:
    media_type, signature = _TYPES[path.suffix.lower()]
    content = read_bytes(path, file, _LARGEST_BYTES)
    if signature not in content[:_SIGNATURE_WITHIN]:
        raise InputError(
            Problem(
                "",
                msg("this is not a {suffix} image", suffix=path.suffix),
                msg("Export it again"),
                file,
            )
        )
    if media_type == "image/svg+xml":
        _require_self_contained(content, file)
    return media_type, content


def _require_self_contained(drawing: bytes, file: str) -> None:
    """Refuse an SVG that holds a script or draws on other files, which no format would show."""
    fix = msg("Export it again as plain SVG with its images embedded, or as PNG")
    try:
        # Illustrator declares entities, which defusedxml refuses. This parser loads none.
        elements = list(ElementTree.fromstring(drawing).iter())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(
            Problem("", msg("this SVG cannot be read ({error})", error=error), fix, file)
        ) from None
    for element in elements:
        name = element.tag.rpartition("}")[2]
        if name == "script":
            raise InputError(Problem("", msg("this SVG holds a script"), fix, file))
        for attribute, value in element.items():
            if attribute.endswith("href") and name != "a" and not value.startswith(("#", "data:")):
                raise InputError(
                    Problem("", msg("this SVG draws on {value}", value=value[:80]), fix, file)
                )


def data_address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
