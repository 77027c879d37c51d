"""Tells whether files were saved while something read them, even if they were then put back."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from shigen.pipeline.failures import Overtaken

Stamp = tuple[int, ...]  # empty where there is no file
# What editors, Office, Python and the system leave beside the user's files.
LITTER = (".", "~$", "__pycache__", "Thumbs.db", "desktop.ini")


def stamp(path: str | Path) -> Stamp:
    try:
        found = os.stat(path)  # noqa: PTH116 (quicker, for thousands of files)
    except (OSError, ValueError):
        return ()
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino


def stamp_as_read(path: str | Path) -> Stamp:
    """Stamp a folder by its names, so that files which come and go in it do not count."""
    return tuple(digest(Path(path)).encode()) if os.path.isdir(path) else stamp(path)  # noqa: PTH112


def _names(folder: Path) -> list[str]:
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith(LITTER))


def tree(top: Path) -> Iterator[Path]:
    """Yield a path and all that is under it, without litter."""
    yield top
    for name in _names(top) if top.is_dir() else ():
        yield from [top / name] if (top / name).is_symlink() else tree(top / name)


def stamps(tops: Iterable[Path]) -> dict[Path, Stamp]:
    return {path: stamp(path) for top in tops for path in tree(top)}


def require_untouched(before: Mapping[Path, Stamp], of: Callable[[Path], Stamp] = stamp) -> None:
    # A file says more than its folder, which comes before it.
    for path in reversed(list(before)):
        if of(path) != before[path]:
            raise Overtaken(path)


@contextmanager
def untouched(tops: Iterable[Path]) -> Iterator[dict[Path, Stamp]]:
    """Raise Overtaken if anything at or under these paths is saved during the block."""
    before = stamps(tops)
    yield before
    require_untouched(before)


def digest(path: Path) -> str:
    """Return the SHA-256 of a file's bytes or of a folder's names, or else `absent`."""
    try:
        if path.is_dir():
            return hashlib.sha256(os.fsencode("/".join(_names(path)))).hexdigest()
        return _file_digest(path, stamp(path))
    except OSError:
        return "absent"


@cache
def _file_digest(path: Path, _: Stamp) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digests(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """Return the digest of each file at or under these names, by its name from `folder`."""
    paths = (path for name in names for path in tree(folder / name) if path.is_file())
    return {path.relative_to(folder).as_posix(): digest(path) for path in paths}
