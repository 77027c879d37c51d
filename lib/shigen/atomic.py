"""Writing that never leaves half a file."""

import os
import shutil
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial as bind
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")
_PAUSES = (0.05, 0.2, 0.5)  # seconds


def replace_file(path: Path, content: bytes) -> None:
    """Give `path` this content at a stroke, and leave it untouched if it already has it."""
    replace_files({path: content})


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """Replace all of these files or, if the disk is full or one is held open, none."""
    before = {path: patiently(path.read_bytes) if path.is_file() else None for path in contents}
    partials = {
        path: path.with_name(f".{path.name}.{os.getpid()}-{threading.get_native_id()}.partial")
        for path, content in contents.items()
        if before[path] != content
    }
    moved = []
    try:
        for path, partial in partials.items():
            with _named(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                _write_through(partial, contents[path])
        for path, partial in partials.items():
            with _named(path):
                patiently(bind(partial.replace, path))
            moved.append(path)
    except OSError:
        for path in moved:
            with suppress(OSError):
                path.unlink() if (old := before[path]) is None else replace_file(path, old)
        raise
    finally:
        for partial in partials.values():
            partial.unlink(missing_ok=True)


def remove_partial_files(folder: Path) -> None:
    """Delete what a killed process was writing."""
    for partial in folder.glob(".*.partial"):
        with suppress(OSError):  # it is in no one's way, and the next build tries again
            if partial.is_dir():
                shutil.rmtree(partial)
            elif partial.match(".*.[0-9]*-[0-9]*.partial"):
                partial.unlink()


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


def patiently(action: Callable[[], Result]) -> Result:
    """Try a few times. Windows refuses to touch a file that a virus scanner has open briefly."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def create_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Make a new folder with all these files, or with none. They are on the disk on return."""
    partial = folder.with_name(f".{folder.name}.partial")
    shutil.rmtree(partial, ignore_errors=True)  # left by a run that was killed
    try:
        for name, content in files.items():
            (partial / name).parent.mkdir(parents=True, exist_ok=True)
            _write_through(partial / name, content)
        patiently(bind(partial.rename, folder))
    finally:
        shutil.rmtree(partial, ignore_errors=True)
