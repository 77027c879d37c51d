"""Pictures that authors supply, such as a distribution map."""

import base64
from pathlib import Path
from xml.etree import ElementTree

from shigen.errors import InputError, Problem
from shigen.stock.files import locate

_TYPES = {
    ".png": ("image/png", b"\x89PNG"),
    ".jpg": ("image/jpeg", b"\xff\xd8"),
    ".jpeg": ("image/jpeg", b"\xff\xd8"),
    ".svg": ("image/svg+xml", b"<svg"),
}
_SIGNATURE_WITHIN = 2000


def find_picture(folder: Path, stem: str) -> Path | None:
    names = (f"{stem}{cased}" for suffix in _TYPES for cased in (suffix, suffix.upper()))
    return next((locate(folder, name, name) for name in names if (folder / name).exists()), None)


def embedded_picture(path: Path, folder: Path) -> str:
    """Return a data address, so that the assembled document needs nothing of the stock folder."""
    media_type, signature = _TYPES[path.suffix.lower()]
    content = path.read_bytes()
    file = path.relative_to(folder.parents[1]).as_posix()
    if signature not in content[:_SIGNATURE_WITHIN]:
        raise InputError(Problem("", f"this is not a {path.suffix} image", "Export it again", file))
    if media_type == "image/svg+xml":
        _require_self_contained(content, file)
    return data_address(media_type, content)


def _require_self_contained(drawing: bytes, file: str) -> None:
    """Refuse an SVG that holds a script or draws on other files, which no format would show."""
    fix = "Export it again as plain SVG with its images embedded, or as PNG"
    try:
        # Illustrator declares entities, which defusedxml refuses. This parser loads none.
        elements = list(ElementTree.fromstring(drawing).iter())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(Problem("", f"this SVG cannot be read ({error})", fix, file)) from None
    for element in elements:
        name = element.tag.rpartition("}")[2]
        if name == "script":
            raise InputError(Problem("", "this SVG holds a script", fix, file))
        for attribute, value in element.items():
            if attribute.endswith("href") and name != "a" and not value.startswith(("#", "data:")):
                raise InputError(Problem("", f"this SVG draws on {value[:80]}", fix, file))


def data_address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
