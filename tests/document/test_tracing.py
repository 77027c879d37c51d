"""Any number in the HTML says where it came from."""

import pytest
from playwright.sync_api import expect

from shigen import Origin, Table
from tests.browser import needs_chromium, opened

pytestmark = [needs_chromium, pytest.mark.slow]


@pytest.fixture
def page(sandbox):
    fact = Origin("demo/data.csv", label="</script><b>")
    sandbox.results.save_facts({"ssb": fact(1_092_345.678, "mass", se=4321)})
    rows = [[year, fact(year / 1e4, "percent"), fact(year, "count")] for year in (2018, 2019)]
    sandbox.results.save_table("t", Table(["年", "確率", "数"], rows))
    (sandbox.output / "results/demo/notebook.html").write_text("<title>notebook</title>")
    sandbox.publish(
        "親魚量は{{ demo.ssb }}、$x = {{ demo.ssb | bare }}$。{{ table('demo/t', '題') }}"
    )
    with opened(sandbox.output / "meeting.html") as page:
        yield page


def test_by_mouse(page):
    box = page.locator("#trace")
    page.locator(".fact").first.hover()
    for words in ("1,092.345678千トン", "±4.3千トン", "demo/data.csv", "label=</script><b>"):
        expect(box).to_contain_text(words)
    box.get_by_text("ノートブックを開く").click()
    expect(page).to_have_title("notebook")
    assert page.url.endswith("results/demo/notebook.html#data.csv")


def test_by_keyboard(page):
    box = page.locator("#trace")
    page.locator(".fact").first.focus()
    expect(box).to_contain_text("1,092.345678")
    for key in ("Tab", "Tab"):  # past the table's data link
        page.keyboard.press(key)
    expect(box).to_contain_text("20.18%")
    expect(box).not_to_contain_text("モンテカルロ誤差")
    page.keyboard.press("ArrowDown")
    expect(box).to_contain_text("20.19%")
    page.keyboard.press("Enter")
    expect(box.get_by_text("demo/data.csv")).to_be_focused()
    page.keyboard.press("Escape")
    expect(box).to_be_hidden()
    expect(page.locator("td .fact").nth(2)).to_be_focused()
