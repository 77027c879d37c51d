"""Goes through built pages as a reviewer would, and returns what is wrong with them."""

import json
import re
from functools import cache
from html import unescape
from pathlib import Path
from urllib.parse import unquote

WIDTHS = (390, 1024, 1280)

_MEASURES = Path(__file__).with_suffix(".js").read_text("utf-8")


def _measure(page, call):
    return page.evaluate(f"{_MEASURES}.{call}")


def scrolling_faults(page):
    """Return the faults of every table and figure, and how many tables had to be scrolled."""
    found = _measure(page, "scrolling()")
    return found["faults"], found["scrolled"]


def trace_box_faults(page):
    """Open the box on numbers of every table. It must leave the next five rows in sight."""
    return _measure(page, "covered(5)")


def follow_contents(page):
    """From the middle of the page, go to its last chapter. Tell whether that is then in sight."""
    page.evaluate("scrollTo(0, document.body.scrollHeight / 2)")
    link = page.get_by_role("navigation", name="目次", include_hidden=True).locator("a").last
    if not link.is_visible():
        page.get_by_role("button", name="目次").click()
    link.click()
    return _measure(page, "targetInSight()")


def links_of(path):
    """Return a page's links, with those that its numbers offer."""
    page = path.read_text("utf-8")
    links = set(map(unescape, re.findall(r'<a [^>]*href="([^"]+)"', page)))
    for traced in re.findall(r'id="facts">(.*?)</script>', page):
        for source in json.loads(traced)["sources"]:
            if "file" in source:
                links |= {source["file"], f"{source['notebook']}#{source['cell']}"}
    return {link for link in links if not link.startswith(("http", "data:"))}


def broken_links(reports, pages):
    """Return the links that lead nowhere for a reader who has `reports` and nothing else."""

    @cache
    def places(path):
        return set(map(unquote, re.findall(r' id="([^"]+)"', path.read_text("utf-8"))))

    def leads(path, link):
        file, _, place = map(unquote, link.partition("#"))
        target = (path.parent / file).resolve() if file else path.resolve()
        found = target.is_relative_to(reports.resolve()) and target.is_file()
        return found and (not place or place in places(target))

    return [(path.name, link) for path in pages for link in links_of(path) if not leads(path, link)]
