"""Writing that never leaves half a file."""

import os
from pathlib import Path


def replace_file(path: Path, content: bytes) -> None:
    """Give `path` this content at a stroke, and leave it untouched if it already has it."""
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
