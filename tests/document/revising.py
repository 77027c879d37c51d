"""Edits a Word file as a co-author would, with or without tracked changes."""

import io
from copy import deepcopy

import docx
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from shigen.document.word_xml import PARAGRAPH, element


class Reviser:
    def __init__(self, content, *, tracking=False):
        self.word, self._tracking, self._count = docx.Document(io.BytesIO(content)), tracking, 7000

    def paragraph(self, words):
        """Return the first paragraph that holds some words."""
        return next(p for p in self.word.element.body.iter(PARAGRAPH) if words in _text(p))

    def replace(self, before, old, new, **look):
        """Put `new` in place of the `old` that follows `before`."""
        paragraph = self.paragraph(before + old)
        start = _text(paragraph).index(before + old) + len(before)
        runs = _runs_between(paragraph, start, start + len(old))
        last = runs[-1] if runs else _runs_between(paragraph, start - 1, start)[0]
        while last.getparent() is not paragraph:
            last = last.getparent()
        if new:
            last.addnext(self._inserted(new, **look))
        for run in runs:
            self._delete(run)

    def add(self, after, text, style="BodyText"):
        self.paragraph(after).addnext(
            new := element("p", f'<w:pPr><w:pStyle w:val="{style}"/></w:pPr>')
        )
        new.append(self._inserted(text))
        self._mark(new, "ins")

    def remove(self, words):
        paragraph = self.paragraph(words)
        if not self._tracking:
            return paragraph.getparent().remove(paragraph)
        for run in paragraph.xpath(".//w:r"):
            self._delete(run)
        return self._mark(paragraph, "del")

    def comment(self, words, text):
        runs = Paragraph(self.paragraph(words), self.word._body).runs
        self.word.add_comment(runs, text, author="共著者")

    def save(self, path):
        self.word.save(path)
        return path

    def _tracked(self, tag):
        self._count += 1
        return element(tag, id=self._count, author="共著者", date="2020-01-01T00:00:00Z")

    def _mark(self, paragraph, tag):
        if self._tracking:
            paragraph.get_or_add_pPr().append(properties := element("rPr"))
            properties.append(self._tracked(tag))

    def _inserted(self, text, **look):
        run = Run(element("r"), None)
        run.text = text
        for name, value in look.items():
            setattr(run.font, name, value)
        if not self._tracking:
            return run._r
        (holder := self._tracked("ins")).append(run._r)
        return holder

    def _delete(self, run):
        if not self._tracking:
            return run.getparent().remove(run)
        run.addprevious(holder := self._tracked("del"))
        for text in list(run.iter(qn("w:t"))):
            text.tag = qn("w:delText")
        return holder.append(run)


def _text(holder):
    return "".join(text.text or "" for text in holder.iter(qn("w:t")))


def _runs_between(paragraph, start, end):
    """Split runs at two places, and return those between."""
    for cut in (start, end):
        position = 0
        for run in paragraph.xpath(".//w:r[w:t]"):
            text = _text(run)
            if position < cut < position + len(text):
                run.addnext(rest := deepcopy(run))
                run.text, rest.text = text[: cut - position], text[cut - position :]
            position += len(text)
    position, between = 0, []
    for run in paragraph.xpath(".//w:r[w:t]"):
        between += [run] * (start <= position < end)
        position += len(_text(run))
    return between
