"""Writing that never leaves half a file."""

import os
import shutil
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

_PAUSES = (0.05, 0.2, 0.5)  # seconds


def replace_file(path: Path, content: bytes) -> None:
    """Give `path` this content at a stroke, and leave it untouched if it already has it."""
    replace_files({path: content})


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """Replace files, but only once all are written: a full disk then changes none."""
    partials = {
        path: path.with_name(f".{path.name}.{os.getpid()}-{threading.get_native_id()}.partial")
        for path, content in contents.items()
        if not (path.is_file() and path.read_bytes() == content)
    }
    try:
        for path, partial in partials.items():
            with _named(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                _write_through(partial, contents[path])
        for path, partial in partials.items():
            with _named(path):
                _move_over(partial, path)
    finally:
        for partial in partials.values():
            partial.unlink(missing_ok=True)


def remove_partial_files(folder: Path) -> None:
    """Delete what a killed process was writing."""
    for partial in folder.glob(".*.partial"):
        if partial.is_dir():
            shutil.rmtree(partial)
        elif partial.match(".*.[0-9]*-[0-9]*.partial"):
            partial.unlink(missing_ok=True)


@contextmanager
def _named(path: Path) -> Iterator[None]:
    """Blame the file that the user knows, and not its temporary twin."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _write_through(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _move_over(partial: Path, path: Path) -> None:
    # Windows refuses while another program has the file open, which a virus scanner has briefly.
    for pause in _PAUSES:
        with suppress(PermissionError):
            partial.replace(path)
            return
        time.sleep(pause)
    partial.replace(path)


def create_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Make a new folder with all these files, or with none. They are on the disk on return."""
    partial = folder.with_name(f".{folder.name}.partial")
    shutil.rmtree(partial, ignore_errors=True)  # left by a run that was killed
    try:
        for name, content in files.items():
            (partial / name).parent.mkdir(parents=True, exist_ok=True)
            _write_through(partial / name, content)
        partial.rename(folder)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
