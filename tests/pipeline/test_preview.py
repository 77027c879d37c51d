"""`shigen preview`, in a browser, on a small stock whose files are saved meanwhile."""

import re
import shutil
import subprocess
import sys
from http.client import HTTPConnection

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from shigen.pipeline.processes import kill_tree
from tests.browser import CHROMIUM, needs_chromium
from tests.support import ROOT

pytestmark = [pytest.mark.slow, needs_chromium]

STOCK = """format: 1
name: 試験系群
assessment_year: 2020
documents: [annual]
data: {history: history.csv}
catch_rule: {rule: type3}
"""
HISTORY = "year,catch_t\n" + "".join(f"{2010 + n},{900 + 37 * (n * n % 7)}\n" for n in range(10))
PATIENCE = 180_000  # ms; the speed is a benchmark's to measure


@pytest.fixture(scope="module")
def previewed(tmp_path_factory):
    root = tmp_path_factory.mktemp("preview")
    for part in ("notebooks", "reports/templates"):
        shutil.copytree(ROOT / part, root / part)
    (folder := root / "data/試験/text").mkdir(parents=True)
    (folder.parent / "stock.yaml").write_text(STOCK, "utf-8")
    (folder.parent / "history.csv").write_text(HISTORY)
    command = [sys.executable, "-u", "-m", "shigen", "preview", "試験"]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            port = int(re.search(r"127\.0\.0\.1:(\d+)", process.stdout.readline())[1])
            yield folder.parent, port, process
        finally:
            kill_tree(process.pid)


def test_the_page_follows_words_errors_and_data_and_keeps_its_place(previewed):
    folder, port, _ = previewed
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=CHROMIUM).new_page()
        body, banner = page.locator("body"), page.locator("#shigen-preview")

        def shows(part, words):
            expect(part).to_contain_text(words, timeout=PATIENCE)

        page.goto(f"http://127.0.0.1:{port}/")
        shows(body, "試験系群の資源評価")
        heading = page.locator("h1", has_text="その他")
        heading.evaluate("heading => heading.scrollIntoView({behavior: 'instant'})")

        (folder / "text/fishery.md").write_text("長い段落である。" * 300, "utf-8")
        shows(body, "長い段落である。")
        page.wait_for_function("scrollY > 0")
        page.wait_for_load_state()
        expect(heading).to_be_in_viewport()

        (folder / "text/fishery.md").write_text("<b>{{ nothing.here }}", "utf-8")
        shows(banner, "text/fishery.md: line 1: {{ nothing.here }}")
        shows(body, "長い段落である。")

        (folder / "text/fishery.md").write_text("直した。", "utf-8")
        (folder / "history.csv").write_text(HISTORY.replace("2012,1048", "2012,1234"))
        shows(body, "1,234")
        shows(body, "直した。")
        expect(banner).to_be_hidden()


def test_only_this_computer_is_served_and_only_with_the_reports(previewed):
    folder, port, process = previewed

    def status(path, host="localhost"):
        connection = HTTPConnection("127.0.0.1", port)
        connection.request("GET", path, headers={"Host": f"{host}:{port}"})
        return connection.getresponse().status

    (folder.parents[1] / "reports/linked.csv").symlink_to(folder / "history.csv")
    listening = [c for c in psutil.Process(process.pid).net_connections() if c.status == "LISTEN"]
    assert [connection.laddr.ip for connection in listening] == ["127.0.0.1"]
    assert status("/templates/style/page.css") == 200
    assert status("/templates/style/page.css", host="example.org") == 403
    assert {status(path) for path in ("/../notebooks/vpa.ipynb", "/linked.csv", "/templates/")} == {
        404
    }
