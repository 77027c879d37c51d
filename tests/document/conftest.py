import io
import re
import shutil
import zipfile

import pdfplumber
import pytest

import shigen
from shigen.document.assemble import assemble
from shigen.document.markdown import plain
from shigen.document.publish import publish
from shigen.document.text_checks import built_warnings, check_text
from shigen.section import Section
from shigen.workspace import Workspace
from tests.support import ROOT

SETTINGS = """format: 1
name: 試験系群
assessment_year: 2020
documents: [meeting]
data: {}
"""


class Sandbox:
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

    def set_template(self, body, by_section="false"):
        """Write the template, and return what the document is made from."""
        title = f"{{{{ document(stock.name, by_section={by_section}) }}}}\n\n"
        (self.workspace.templates / "meeting.qmd").write_text(title + body, "utf-8")
        demo = Section("demo", self.workspace.root, "試験", "demo", (), ())
        return self.workspace, shigen.read_stock(self.folder), {"demo": demo}

    def publish(self, body, *, by_section="false"):
        publish(*self.set_template(body, by_section))

    def assemble(self, body):
        """Return the .qmd's body as plain lines, which is far quicker than publishing."""
        qmd = assemble(*self.set_template(body), "meeting").qmd
        self.output.mkdir(parents=True, exist_ok=True)
        (self.output / "meeting.qmd").write_text(qmd, "utf-8")
        lines = re.sub(r"\]\([^)]*\)", "]", qmd.partition("\n---\n")[2]).split("\n")
        return [plain(line).strip() for line in lines if line and not line.startswith(":::")][1:]

    def check(self):
        return check_text(self.workspace, shigen.read_stock(self.folder))

    @property
    def warnings(self):
        return built_warnings(self.workspace, shigen.read_stock(self.folder))

    @property
    def word(self):
        with zipfile.ZipFile(self.output / "meeting.docx") as word:
            names = ("document", "footnotes")
            return "".join(word.read(f"word/{name}.xml").decode() for name in names)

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
def sandbox(tmp_path):
    return Sandbox(tmp_path)
