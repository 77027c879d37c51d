"""Reads PDF pages, and finds what a reader would see as broken. Typst itself is silent."""

from collections import defaultdict
from itertools import pairwise

import pypdfium2

# Punctuation may hang into the margin, and is set tighter than its box.
PUNCTUATION = set("、。，．・：（）「」【】.,:;-–)")
LINE_END_HYPHEN = "\ufffe"  # as PDFium reads it


def page_texts(path):
    pages = pypdfium2.PdfDocument(path.read_bytes())
    return [page.get_textpage().get_text_range() for page in pages]


def printed(path):
    """Return each page's text, with no white space."""
    return ["".join(text.split()).replace(LINE_END_HYPHEN, "-") for text in page_texts(path)]


def layout_faults(path, margin_mm=30):
    """Return text that runs off the text block, and digits printed over each other."""
    faults, margin = [], margin_mm / 25.4 * 72
    for number, page in enumerate(pypdfium2.PdfDocument(path.read_bytes()), start=1):
        text, width, digits = page.get_textpage(), page.get_width(), defaultdict(list)
        for index in range(text.count_chars()):
            letter = chr(pypdfium2.raw.FPDFText_GetUnicode(text, index))
            if not letter.strip() or letter in PUNCTUATION or not letter.isprintable():
                continue
            left, bottom, right, _ = text.get_charbox(index)
            if left < margin - 2 or right > width - margin + 2:
                faults.append(f"page {number}: {letter} is in the margin")
            if letter.isdecimal():
                digits[round(bottom)].append((left, right))
        for line in digits.values():
            if any(a[1] - b[0] > 1 for a, b in pairwise(sorted(line))):
                faults.append(f"page {number}: digits overprint")
    return faults
