"""Hands an assembled .qmd to an installed Quarto."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from shigen import fonts
from shigen.atomic import replace_file
from shigen.document.pandoc import STYLE
from shigen.errors import InputError, Problem
from shigen.messages import msg

_SUFFIXES = {"typst": ".pdf", "html": ".html"}


def find_quarto() -> str:
    if (quarto := shutil.which("quarto")) is None:
        fix = msg("Install it (environment.yml does), or leave out `--engine quarto`")
        raise InputError(Problem("", msg("Quarto is not on the PATH"), fix, ""))
    return quarto


def render_with_quarto(quarto: str, qmd: Path) -> None:
    """Replace the PDF and HTML beside `qmd` with Quarto's, if it makes both."""
    from shigen.document.html import with_styles  # slow to import, and few commands need it

    # Quarto writes beside its input, so it gets a copy under another name.
    copy = qmd.with_stem(f"{qmd.stem}-quarto")
    try:
        shutil.copyfile(qmd, copy)
        pdf, page = (_rendered(quarto, copy, target, qmd.name) for target in _SUFFIXES)
        page = with_styles(page.decode(), qmd.parent / STYLE).encode()  # adds the fonts
        replace_file(qmd.with_suffix(".pdf"), pdf)
        replace_file(qmd.with_suffix(".html"), page)
    finally:
        for leftover in [*qmd.parent.glob(f"{copy.stem}*"), *qmd.parent.glob(".quarto")]:
            shutil.rmtree(leftover) if leftover.is_dir() else leftover.unlink()


def _rendered(quarto: str, qmd: Path, target: str, shown_as: str) -> bytes:
    our_fonts = {
        "TYPST_FONT_PATHS": os.pathsep.join(str(folder) for folder in fonts.FOLDERS),
        "TYPST_IGNORE_SYSTEM_FONTS": "true",
    }
    done = subprocess.run(
        [quarto, "render", qmd.name, "--to", target],
        cwd=qmd.parent,
        env=os.environ | our_fonts | {"NO_COLOR": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    made = qmd.with_suffix(_SUFFIXES[target])
    if done.returncode or not made.is_file():
        cause = msg("Quarto could not render it: {stderr}", stderr=_first_error(done.stderr))
        fix = msg(
            "If conda installed it, activate that environment. Or leave out `--engine quarto`"
        )
        raise InputError(Problem("", cause, fix, shown_as))
    return made.read_bytes()


def _first_error(said: str) -> str:
    """Quarto echoes its settings before an error, and a long trace after it."""
    error = re.search(r"(?ims)^error.*", said)
    return " ".join((error[0][:400] if error else said[-400:]).split())
