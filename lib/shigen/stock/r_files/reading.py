"""Opens .rda, .RData and .rds files."""

import bz2
import gzip
import lzma
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock import limits
from shigen.stock.r_files.items import FormatError, LimitError, Parser
from shigen.stock.r_files.values import RValue

_SUFFIXES = (".rda", ".rdata", ".rds")
_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_SAVE_AGAIN = msg("In R, save the result alone, like `saveRDS(result, 'result.rds')`")


def is_r_file(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES and path.is_file()


def read_objects(path: Path) -> dict[str, RValue]:
    """Return a file's objects by name. That of an .rds takes the file's name."""
    try:
        content = memoryview(_unpacked(path))
        if content[:7] in (b"RDX2\nX\n", b"RDX3\nX\n"):
            return dict(Parser(content[7:]).item().items())
        if content[:2] == b"X\n":
            return {path.stem: Parser(content[2:]).item()}
        cause = msg("this is not in the format that R's `save` and `saveRDS` use by default")
    except (FormatError, ValueError):
        cause = msg("this R file is damaged or cut short")
    except (LimitError, RecursionError, MemoryError):
        cause = msg("this R file is too large, or too deeply nested")
    raise InputError(Problem("", cause, _SAVE_AGAIN, str(path)))


def _unpacked(path: Path) -> bytearray:
    content = bytearray()
    with path.open("rb") as file:
        start = file.peek(8)
        opener = next((own for mark, own in _OPENERS.items() if start.startswith(mark)), None)
        stream = opener(file) if opener else file
        try:
            while block := stream.read(1 << 20):
                content += block
                if len(content) > limits.R_BYTES:
                    raise LimitError
        except (OSError, EOFError, zlib.error, lzma.LZMAError):
            raise FormatError from None
    return content
