import io
import shutil

import pdfplumber
import pytest

import shigen
from shigen.document.publish import publish
from shigen.section import Section
from shigen.workspace import Workspace
from tests.support import ROOT

SETTINGS = """format: 1
name: 試験系群
assessment_year: 2020
documents: [meeting]
data: {}
"""


class Desk:
    """A workspace with one made-up section, `demo`, and whatever template a test writes."""

    def __init__(self, root):
        self.workspace = Workspace(root)
        self.folder = root / "data" / "test"
        (self.folder / "text").mkdir(parents=True)
        (root / "notebooks").mkdir()
        (self.folder / "stock.yaml").write_text(SETTINGS, "utf-8")
        shutil.copytree(ROOT / "reports" / "templates", self.workspace.templates)
        units = shigen.read_stock(self.folder).units
        self.results = shigen.Results(self.workspace.results("test"), "demo", units)
        self.output = self.workspace.reports("test")

    def save_figure(self, name):
        self.results.save_figure(name, shigen.new_figure(height_mm=30)[0])

    def write_prose(self, name, text):
        (self.folder / "text" / name).write_text(text, "utf-8")

    def publish(self, body, *, by_section="false"):
        title = f"{{{{ document(stock.name, by_section={by_section}) }}}}\n\n"
        (self.workspace.templates / "meeting.qmd").write_text(title + body, "utf-8")
        demo = Section("demo", self.workspace.root, "試験", "demo", (), ())
        publish(self.workspace, shigen.read_stock(self.folder), {"demo": demo})

    @property
    def pages(self):
        return pdfplumber.open(io.BytesIO((self.output / "meeting.pdf").read_bytes())).pages

    @property
    def printed(self):
        """The PDF's text, with no white space."""
        return "".join("".join(page.extract_text().split()) for page in self.pages)

    @property
    def html(self):
        return (self.output / "meeting.html").read_text("utf-8")


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
