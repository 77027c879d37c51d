"""Pictures that authors supply, such as a distribution map."""

import base64
from pathlib import Path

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
    if signature not in content[:_SIGNATURE_WITHIN]:
        file = path.relative_to(folder.parents[1]).as_posix()
        raise InputError(Problem("", f"this is not a {path.suffix} image", "Export it again", file))
    return data_address(media_type, content)


def data_address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
