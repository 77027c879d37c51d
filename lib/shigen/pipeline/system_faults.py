"""Words what the operating system refused."""

import errno
import os

from shigen.errors import Problem

_FREE_SPACE = "Free some space, and run the command again"
_FIXES = {
    errno.ENOSPC: _FREE_SPACE,
    errno.EDQUOT: _FREE_SPACE,
    errno.EACCES: "If another program has it open, close it there, and run the command again",
}


def system_fault(error: OSError) -> str:
    """Return the file, the cause and the fix.

    >>> system_fault(OSError(errno.ENOSPC, "No space left on device", "a.pdf"))
    'a.pdf: No space left on device. Free some space, and run the command again.'
    """
    file = str(error.filename or "").removeprefix(f"{os.getcwd()}{os.sep}")  # noqa: PTH109
    fix = _FIXES.get(error.errno or 0, "Mend that, and run the command again")
    return str(Problem("", error.strerror or str(error), fix, file))
