"""Small stocks taken through the MSE, and their documents."""

import shutil
from contextlib import ExitStack
from unittest import mock

import shigen
from shigen.document.assemble import assemble
from shigen.document.language import Printer, make_environment
from shigen.document.tracing import Tracer, untraced
from shigen.section import turned_on
from shigen.sections.mse import figures as mse_figures
from shigen.workspace import Workspace
from tests.projection.stocks import CURVE, Built, write_stock
from tests.support import ROOT, run_sections

SECTIONS = ("reference_points", "projection", "mse")
POORER = {"form": "hockey_stick", "label": "低加入", "given": CURVE | {"b": 150_000}}
PAIRS = [{"truth": "poor", "assumed": "m"}, {"truth": "m", "assumed": "poor"}]


def two_models(parent, **changes):
    usual = {"recruitment__models__poor": POORER, "mse": {"pairs": PAIRS, "replicates": 200}}
    return write_stock(parent, **(usual | changes))


def evaluated(folder, root):
    with ExitStack() as patches:
        for name in mse_figures.__all__:
            patches.enter_context(mock.patch.object(mse_figures, name))
        return Built(folder, root, sections=SECTIONS)


class Sandbox:
    """A workspace in which a stock's sections have run, with every exhibit."""

    def __init__(self, root, folder, *sections):
        for part in ("notebooks", "reports/templates"):
            shutil.copytree(ROOT / part, root / part)
        self.workspace = Workspace(root)
        self.stock = shigen.read_stock(shutil.copytree(folder, root / "data" / "stock"))
        self.results = run_sections(self.stock.folder, self.workspace.results("stock"), *sections)

    def assembled(self, document):
        sections = turned_on(self.workspace.sections("stock").values(), self.stock.written)
        return assemble(self.workspace, self.stock, sections, document)


def sentences(built, macro, *arguments):
    """Return what a macro of the MSE's appendix says."""
    printer = Printer(built.stock.units, Tracer("stock", []))
    environment = make_environment(ROOT / "reports" / "templates", printer)
    environment.globals.update({section: built.facts(section) for section in SECTIONS})
    module = environment.get_template("meeting/mse_sentences.qmd").module
    return "".join(untraced(str(getattr(module, macro)(*arguments))).replace("\\", "").split())
