"""Words why a command, or one stock's part in it, failed."""

import errno
import os
import re
import signal
import sqlite3
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType

from shigen.errors import InputError, Problem, system_cause
from shigen.messages import msg

_ATTEMPTS = 5
_TRY_AGAIN = msg("Mend that, and run the command again")
_FREE_SPACE = msg("Free some space, and run the command again")
_FIXES = {
    errno.ENOSPC: _FREE_SPACE,
    errno.EDQUOT: _FREE_SPACE,
    errno.EACCES: msg("If another program has it open, close it there, and run the command again"),
}


class SectionFailed(Exception):
    """A notebook stopped. The message says why, and where to look."""


@dataclass
class Blocked(Exception):
    """A step could not read, write or delete a file. DVC may meet that before the step starts."""

    step: str
    error: OSError


class NotebookFailed(SectionFailed):
    """`crashed` if its kernel died, which is not the inputs' doing and may not happen again."""

    def __init__(self, cause: str, executed: str, *, crashed: bool) -> None:
        super().__init__(msg("{cause}\nSee {executed}.", cause=cause, executed=executed))
        self.cause, self.crashed = cause, crashed


class Overtaken(Exception):
    """What a stage read was saved while it ran, so that its result is of no use."""


def until_undisturbed(attempt: Callable[[], None], warn: Callable[[str], None]) -> None:
    """Try again for as long as there is hope that nothing will be saved meanwhile."""
    said = ""
    for _ in range(_ATTEMPTS):
        try:
            return attempt()
        except Overtaken as changed:
            if said != (said := msg("{file} changed during the build", file=_from_here(changed))):
                warn(said)
    raise SectionFailed(msg("{said}. Build again once all is saved.", said=said))


def _from_here(file: object) -> str:
    name, here = str(file), f"{os.getcwd()}{os.sep}"  # noqa: PTH109
    return name.removeprefix(here) if name.startswith(here) else name


@contextmanager
def interrupts_kept() -> Iterator[None]:
    """Keep Ctrl-C a KeyboardInterrupt. Compiled libraries turn it into errors of their own."""
    handler, pressed = signal.getsignal(signal.SIGINT), threading.Event()
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def noting(number: int, frame: FrameType | None) -> None:
        pressed.set()
        handler(number, frame)

    signal.signal(signal.SIGINT, noting)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if pressed.is_set():
            raise KeyboardInterrupt


def missing_runtime(said: str) -> str:
    """Return the remedy, if these are the words of a library that Windows could not load."""
    if not re.search(r"DLL load failed|llvmlite\.dll", said):
        return ""
    return msg("Install the Microsoft Visual C++ Redistributable (x64)")


def describe_failure(error: Exception) -> str:
    if isinstance(error, InputError | SectionFailed):
        return str(error)
    if isinstance(error, OSError):
        return system_fault(error)
    if isinstance(error, sqlite3.Error):
        return msg(
            "DVC cannot keep its notes: {error}. {try_again}.", error=error, try_again=_TRY_AGAIN
        )
    return msg(
        "This is a fault in shigen.\n{error}", error="".join(traceback.format_exception(error))
    )


def system_fault(error: OSError) -> str:
    """Return the file, the cause and the fix.

    >>> system_fault(OSError(errno.ENOSPC, "No space left on device", "a.pdf"))
    'a.pdf: No space left on device. Free some space, and run the command again.'
    """
    file = _from_here(error.filename or "")
    fix = _FIXES.get(error.errno or 0, _TRY_AGAIN)
    return str(Problem("", system_cause(error), fix, file))
