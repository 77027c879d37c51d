"""The PowerPoint file: each topic on the layout of style/slides.pptx that shows it best."""

import copy
import io
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import pptx
from PIL import Image
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.exc import PythonPptxError
from pptx.shapes.placeholder import PicturePlaceholder
from pptx.util import Pt

from shigen.document.assemble import UNSOUND, Assembled
from shigen.document.markdown import printable
from shigen.document.office import bitmaps, packed
from shigen.document.pandoc import STYLE
from shigen.document.slides_content import Paragraph, Run, Shown, Topic, read_topics
from shigen.document.slides_tables import grids, write_table
from shigen.document.slides_text import Frame
from shigen.errors import InputError, Problem
from shigen.messages import msg

MASTER = "slides.pptx"
_TITLE, _BODY, _EXHIBIT = range(3)  # placeholders, by their index
_COVER, _TEXT, _BELOW, _BESIDE = "表紙", "本文", "図表と下の本文", "図表と横の本文"
_HOLDERS = {_COVER: 2, _TEXT: 2, _BELOW: 3, _BESIDE: 3}
_PIXELS_PER_INCH = 300  # of the printed figure, which a slide enlarges up to twice
# The points that text may lose before it runs on to another slide.
_BODY_SHRINK, _TITLE_SHRINK, _ONE_LINE_SHRINK = 4, 10, 3
_BELOW_WORTH = 1.05  # text reads better in long lines, for which a picture may be a little smaller
_GAP_PT = 6
_MOST_TEXT = 0.45  # of the height that it shares with an exhibit


def render_slides(document: Assembled) -> bytes:
    cover, *topics = read_topics(document)
    contents = [shown.content for topic in (cover, *topics) for shown in topic.exhibits]
    drawings = [c for c in contents if isinstance(c, bytes) and not _is_bitmap(c)]
    deck = _Deck(document, bitmaps(drawings, document.name, _PIXELS_PER_INCH))
    deck.add_text(cover.title, cover.paragraphs, _COVER)
    if cover.exhibits:
        deck.add(replace(cover, paragraphs=[]))
    for topic in topics:
        deck.add(topic)
    properties = deck.file.core_properties
    properties.title, properties.language = cover.title.text.replace("\n", "")[:255], "ja-JP"
    properties.created = properties.modified = datetime(1980, 1, 1)
    return packed(deck.file)


def _is_bitmap(picture: bytes) -> bool:
    return picture.startswith((b"\x89PNG", b"\xff\xd8"))


def _open_master(document: Assembled) -> Any:
    """Open the file of layouts, without any slides that its editor left in it."""
    fix = msg("Delete it if it is there, and run `shigen init --update` to restore it")
    name = f"reports/templates/style/{MASTER}"
    try:
        file: Any = pptx.Presentation(io.BytesIO((document.folder / STYLE / MASTER).read_bytes()))
    except (OSError, KeyError, ValueError, SyntaxError, zipfile.BadZipFile, PythonPptxError):
        cause = msg("this is missing, or is not a PowerPoint file")
        raise InputError(Problem("", cause, fix, name)) from None
    for wanted, count in _HOLDERS.items():
        layout = file.slide_layouts.get_by_name(wanted)
        if layout is None or not _holders(layout).keys() >= set(range(count)):
            cause = msg("the layout {name} is missing, or has lost a placeholder", name=wanted)
            raise InputError(Problem("", cause, fix, name))
    for entry in file.element.xpath("p:sldIdLst/p:sldId"):
        file.part.drop_rel(entry.rId)
        entry.getparent().remove(entry)
    return file


def _holders(page: Any) -> dict[int, Any]:
    return {holder.placeholder_format.idx: holder for holder in page.placeholders}


def _continued(title: Paragraph) -> Paragraph:
    mark = Run("（続き）")
    return title if mark in title.runs else replace(title, runs=[*title.runs, mark])


def _write_line(holder: Any, model: Any, line: Paragraph) -> None:
    """Write a title or footer, which is cut short if it does not fit at its smallest."""
    frame = Frame.of(model)
    # A little smaller reads better than a second line of a few letters.
    single = replace(frame, height=frame.needs([Paragraph([])])).fitted([line], _ONE_LINE_SHRINK)
    frame = single if single.holds([line]) else frame.fitted([line], _TITLE_SHRINK)
    if not frame.holds([line]):
        (line,), _ = frame.split([line])
        line = replace(line, runs=[*line.runs[:-2], Run("…")])
    frame.write(holder, [line])


class _Deck:
    def __init__(self, document: Assembled, drawn: dict[bytes, bytes]) -> None:
        self.file = _open_master(document)
        self._layouts = {name: self.file.slide_layouts.get_by_name(name) for name in _HOLDERS}
        self._drawn, self._units = drawn, document.units
        footer = " ".join(printable(f"{document.header}　{document.stock_name}").splitlines())
        self._footer = Paragraph([Run(footer.strip())], warns=UNSOUND in footer)

    def add(self, topic: Topic) -> None:
        """Add a slide for each exhibit. The text starts on the first, and runs on as it must."""
        title, left = topic.title, topic.paragraphs
        if not self._frame(_TEXT, _TITLE).fitted([title], _TITLE_SHRINK).holds([title]):
            left = [title, *left]
        for shown in topic.exhibits:
            add = self._add_picture if isinstance(shown.content, bytes) else self._add_table
            left, title = add(title, shown, left), _continued(title)
        if left or not (topic.exhibits or topic.optional):
            self.add_text(title, left)

    def add_text(self, title: Paragraph, text: Sequence[Paragraph], layout: str = _TEXT) -> None:
        frame = self._frame(layout).fitted(text, _BODY_SHRINK)
        here, left = frame.split(text)
        self._slide(layout, title, frame, here)
        if left:
            self.add_text(_continued(title), left)

    def _add_picture(
        self, title: Paragraph, shown: Shown, text: list[Paragraph]
    ) -> list[Paragraph]:
        content: Any = shown.content
        picture = io.BytesIO(self._drawn.get(content, content))
        across, down = Image.open(picture).size

        def merit(layout: str) -> tuple[int, float]:
            frame, _, left = self._share(layout, shown, text)
            width, height = self._room(layout, frame)
            scale = min(width / across, height / down)
            return -len(left), scale * (_BELOW_WORTH if layout == _BELOW else 1)

        layout = max((_BELOW, _BESIDE), key=merit)
        frame, here, left = self._share(layout, shown, text)
        width, height = self._room(layout, frame)
        scale = min(width / across, height / down)
        holders = self._slide(layout, title, frame, here)
        holder = holders[_EXHIBIT]
        x = holder.left + Pt((width - across * scale) / 2)
        y = holder.top + Pt((height - down * scale) / 2)
        place: Any = PicturePlaceholder(holder.element, holder._parent)
        shape = place.insert_picture(picture)
        shape.crop_left = shape.crop_right = shape.crop_top = shape.crop_bottom = 0
        shape.left, shape.top, shape.width, shape.height = (
            x,
            y,
            Pt(across * scale),
            Pt(down * scale),
        )
        _finish(shape, shown.description or title.text, holders if layout == _BELOW else {})
        return left

    def _add_table(self, title: Paragraph, shown: Shown, text: list[Paragraph]) -> list[Paragraph]:
        table: Any = shown.content
        frame, here, left = self._share(_BELOW, shown, text)
        for grid in grids(table, self._units, *self._room(_BELOW, frame)):
            holders = self._slide(_BELOW, title, frame, here)
            shape = write_table(holders[_EXHIBIT], grid)
            _finish(shape, shown.description or title.text, holders)
            title, here = _continued(title), [p for p in here if p in shown.captions]
        return left

    def _frame(self, layout: str, holder: int = _BODY) -> Frame:
        return Frame.of(_holders(self._layouts[layout])[holder])

    def _share(
        self, layout: str, shown: Shown, text: list[Paragraph]
    ) -> tuple[Frame, list[Paragraph], list[Paragraph]]:
        """Return the frame of the text that goes with an exhibit, that text, and what is left."""
        whole = [*shown.captions, *text]
        frame = self._frame(layout).fitted(whole, _BODY_SHRINK)
        if layout == _BESIDE:
            here, left = frame.split(whole)
            return frame, sorted(here, key=lambda p: p in shown.captions), left
        here, left = replace(frame, height=_MOST_TEXT * self._shared_height()).split(whole)
        return replace(frame, height=frame.needs(here)), here, left

    def _shared_height(self) -> float:
        holders = _holders(self._layouts[_BELOW])
        return float(holders[_BODY].top + holders[_BODY].height - holders[_EXHIBIT].top) / Pt(1)

    def _room(self, layout: str, text: Frame) -> tuple[float, float]:
        """Return the width and height that an exhibit may take, in points."""
        holder = _holders(self._layouts[layout])[_EXHIBIT]
        if layout == _BELOW:
            return holder.width / Pt(1), self._shared_height() - text.height - _GAP_PT
        return holder.width / Pt(1), holder.height / Pt(1)

    def _slide(
        self, name: str, title: Paragraph, frame: Frame, text: Sequence[Paragraph]
    ) -> dict[int, Any]:
        """Add a slide with its words, footer and number, and return its placeholders."""
        layout = self._layouts[name]
        slide = self.file.slides.add_slide(layout)
        holders = _holders(slide)
        _write_line(holders[_TITLE], _holders(layout)[_TITLE], title)
        frame.write(holders[_BODY], text)
        if not text:
            slide.shapes.element.remove(holders.pop(_BODY).element)
        for model in layout.placeholders:
            kind = model.placeholder_format.type
            if kind in (PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER):
                slide.shapes.clone_placeholder(model)
                holder = slide.shapes[-1]
                paragraph = holder.text_frame.paragraphs[0]._p
                if kind == PP_PLACEHOLDER.FOOTER:
                    _write_line(holder, model, self._footer)
                else:
                    paragraph.extend(map(copy.deepcopy, model.element.xpath(".//a:fld")))
        return holders


def _finish(shape: Any, description: str, under: dict[int, Any]) -> None:
    """Give an exhibit its alternative text, and bring the body that is `under` it up to it."""
    shape.element.xpath(".//p:cNvPr")[0].set("descr", printable(description))
    if (body := under.get(_BODY)) is not None:
        left, width, bottom = body.left, body.width, body.top + body.height
        top = shape.top + shape.height + Pt(_GAP_PT)
        body.left, body.top, body.width, body.height = left, top, width, bottom - top
