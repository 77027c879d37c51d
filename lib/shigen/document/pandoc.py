"""Runs the pandoc that ships in the pypandoc-binary wheel."""

import os
import subprocess
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from shigen.errors import InputError, Problem
from shigen.messages import msg

# Without these, 1960~1975 … 1988~2017 would be a subscript, and (1) would start a list.
READER = (
    "markdown+east_asian_line_breaks-subscript-smart-raw_html-raw_tex-fancy_lists"
    "-implicit_figures-citations"
)

STYLE = "../templates/style"  # from a stock's folder of reports
FILTERS = (f"{STYLE}/layout.lua", f"{STYLE}/word.lua")
LAYOUT = ("--from", READER, "--standalone", "--wrap=none", *(f"--lua-filter={f}" for f in FILTERS))


def run_pandoc(options: Sequence[str], text: str, *, file: str, folder: Path | None = None) -> str:
    """Convert `text`. A warning counts as a failure, since it means that something was dropped."""
    done = subprocess.run(
        [_executable(), "--fail-if-warnings", "--eol=lf", *options],
        input=text.encode(),
        cwd=folder,
        env=os.environ | {"SOURCE_DATE_EPOCH": "0"},
        capture_output=True,
    )
    if done.returncode:
        said = " ".join(done.stderr.decode(errors="replace").split())[:400]
        raise InputError(
            Problem(
                "", msg("pandoc cannot read it: {said}", said=said), msg("Correct that text"), file
            )
        )
    return done.stdout.decode()


def _executable() -> str:
    # pypandoc itself would prefer a newer pandoc on the machine, and pages would then differ.
    spec = find_spec("pypandoc")
    return str(Path(str(spec and spec.origin)).parent / "files" / "pandoc")
