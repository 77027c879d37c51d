"""Links in a stock folder. Builds hash the folder and archives copy it, so none may lead out."""

import os
from pathlib import Path

from shigen.errors import InputError, Problem
from shigen.messages import msg


def refuse_links_out(folder: Path) -> None:
    """Raise InputError if anything in `folder` is a link, or a junction, to outside it."""
    inside = os.path.realpath(folder)
    leaving = [
        path.relative_to(folder).as_posix()
        for path in sorted(folder.rglob("*"))
        if (path.is_symlink() or path.is_dir())
        and not Path(os.path.realpath(path)).is_relative_to(inside)
    ]
    if leaving:
        cause, fix = (
            msg("this is a link to outside the stock folder"),
            msg("Replace it with a copy"),
        )
        raise InputError(*(Problem("", cause, fix, name) for name in leaving))
