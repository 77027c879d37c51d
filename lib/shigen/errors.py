"""Faults that the user can mend, and how they are worded."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import PurePath

from shigen.messages import joined, msg, recalled, translated, unended

SETTINGS_FILE = "stock.yaml"
SYSTEM_CAUSES = (
    msg("Permission denied"),
    msg("Operation not permitted"),
    msg("No space left on device"),
    msg("Disk quota exceeded"),
    msg("No such file or directory"),
    msg("Is a directory"),
    msg("Not a directory"),
    msg("File exists"),
    msg("File name too long"),
    msg("Read-only file system"),
    msg("Input/output error"),
)


@dataclass(frozen=True)
class Problem:
    """One fault: where it is (a key, row or cell of `file`), its cause and its fix."""

    where: str
    cause: str
    fix: str
    file: str = SETTINGS_FILE

    def __str__(self) -> str:
        said = msg("{cause}. {fix}.", cause=unended(self.cause), fix=unended(self.fix))
        return joined(": ", filter(None, [self.file, self.where, said]))


class InputError(Exception):
    """Input that shigen cannot use. Its message lists every problem, one a line."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(joined("\n", self.problems))

    def inside(self, folder: PurePath) -> "InputError":
        """Return the same problems, with their files named from `folder` down."""
        return InputError(*(replace(p, file=(folder / p.file).as_posix()) for p in self.problems))

    def _render_traceback_(self) -> list[str]:
        # Jupyter shows this in place of a traceback.
        return translated(self).splitlines()


def system_cause(error: OSError) -> str:
    """Return the system's words for an error. Windows has translated some already."""
    return recalled(error.strerror or str(error))


def suggestion(word: str, known: Iterable[object]) -> str:
    """Return a fix for an unknown name: the nearest known one, or else all of them."""
    names = [str(name) for name in known]
    nearest = difflib.get_close_matches(word, names, n=1, cutoff=0.6)
    if nearest:
        return msg("Change it to `{name}`, if that is what you meant", name=nearest[0])
    return msg("Use one of: {names}", names=", ".join(names)) if names else msg("Remove it")
