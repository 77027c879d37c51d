"""Finds what a reader would see as broken on a PDF page. Typst itself is silent about it."""

from collections import defaultdict
from itertools import pairwise

MARGIN_PT = 25 / 25.4 * 72
# Punctuation may hang into the margin, and is set tighter than its box.
PUNCTUATION = set("、。，．・：（）「」【】.,:;-–)")


def layout_faults(page, margin=MARGIN_PT):
    """Return text that runs off the text block, and digits printed over each other."""
    letters = [c for c in page.chars if c["text"].strip() and c["text"] not in PUNCTUATION]
    letters = [c for c in letters if c["upright"] and c["size"] < 50]
    faults = [
        f"page {page.page_number}: {c['text']} is in the margin"
        for c in letters
        if c["x0"] < margin - 2 or c["x1"] > page.width - margin + 2
    ]
    lines = defaultdict(list)
    for letter in letters:
        if letter["text"].isdecimal():
            lines[round(letter["bottom"])].append(letter)
    for line in lines.values():
        for left, right in pairwise(sorted(line, key=lambda c: c["x0"])):
            if left["x1"] - right["x0"] > 1:
                faults.append(f"page {page.page_number}: {left['text']} overprints {right['text']}")
    return faults
