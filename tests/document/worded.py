"""The words of a small stock's documents, without the cost of their figures."""

import re
from contextlib import ExitStack
from importlib import import_module
from unittest import mock

from tests.mse.stocks import Sandbox
from tests.production.stocks import blank_figures
from tests.projection.stocks import write_stock

SECTIONS = ["vpa", "recruitment", "reference_points", "projection", "digest"]
DOCUMENTS = ["annual", "meeting", "digest"]
# All are imported before any is patched, as they import one another's functions.
FIGURES = [import_module(f"shigen.exhibits.{name}_figures") for name in SECTIONS]
FIGURES += [
    import_module(f"shigen.{home}.annual_figures")
    for home in ("age_structured", "sections.reference_points")
]


def run_without_figures(root, folder, *sections):
    with blank_figures(), ExitStack() as patches:
        for module in FIGURES:
            patches.enter_context(
                mock.patch.multiple(module, **dict.fromkeys(module.__all__, mock.DEFAULT))
            )
        return Sandbox(root, folder, *sections)


def worded(root, *more_sections, **changes):
    folder = write_stock(root, documents=DOCUMENTS, recruitment__replicates=20, **changes)
    return run_without_figures(root, folder, *SECTIONS, *more_sections)


def plain(document):
    return re.sub(r"\\(.)|[\u2060\u00a0]", r"\1", document.qmd)
