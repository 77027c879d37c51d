"""A filled template as a list of headings, paragraphs and exhibits."""

import re
from dataclasses import dataclass

from shigen.document.markdown import AUTHORS, BLOCK_MARK, join_lines

_HEADING = re.compile(r"(#{1,3}) +(.*?)(?: *(?<!\\)\{([^{}]*)\})?")
_LIST_ITEM = re.compile(r"(?:[-*]|\d+\.) ")
_NAME = re.compile(r"\{#([\w-]+)\}")


@dataclass(eq=False)
class Block:
    """One block of Markdown, or a fence of a div."""

    text: str
    file: str = ""  # the authors' file that it comes from
    name: str = ""  # of a paragraph under a `{#name}` line
    within: tuple[str, ...] = ()  # the divs around it
    level: int = 0  # of a heading, whose `text` is then its title
    attributes: tuple[str, ...] = ()

    @property
    def exhibit(self) -> int | None:
        """Its place in the list of exhibits, if it stands for one."""
        return int(self.text[1:]) if self.text.startswith(BLOCK_MARK) else None

    @property
    def anchor(self) -> str:
        return next((a[1:] for a in self.attributes if a.startswith("#")), "")


def split_blocks(filled: str) -> list[Block]:
    """Split text into blocks, with each paragraph and list item on one line."""
    blocks: list[Block] = []
    for number, stretch in enumerate(filled.split(AUTHORS)):
        if number % 2:
            file, *finished = stretch.split("\n\n")
            blocks += [Block(text.strip("\n"), file) for text in finished if text.strip()]
        else:
            blocks += _generated(stretch)
    divs: list[str] = []
    for block in blocks:
        if block.text.startswith(":::") and block.text.strip(":") and "\n" not in block.text:
            divs.append(name[1] if (name := re.search(r"shigen-([\w-]+)", block.text)) else "")
        block.within = tuple(divs)
        if not block.text.strip(":"):
            divs = divs[:-1]
        elif heading := _HEADING.fullmatch(block.text):
            _make_heading(block, heading)
    return blocks


def _make_heading(block: Block, heading: re.Match[str]) -> None:
    if block.file and block.within:  # as on a digest's page, which has no subsections
        block.text = f"**{heading[2]}**"
    else:
        block.level, block.text = len(heading[1]), heading[2]
        block.attributes = tuple((heading[3] or "").split())


def _generated(text: str) -> list[Block]:
    blocks: list[Block] = []
    open_kind = name = ""
    for line in map(str.strip, text.split("\n")):
        if named := _NAME.fullmatch(line):
            open_kind, name = "", named[1]
            continue
        kind = _kind_of(line)
        if kind == "text" and open_kind in ("text", "item"):
            earlier, break_, last = blocks[-1].text.rpartition("\n")
            blocks[-1].text = earlier + break_ + join_lines(f"{last}\n{line}")
            continue
        if kind == open_kind and kind in ("item", "row"):
            blocks[-1].text += f"\n{line}"
        elif line:
            blocks.append(Block(line, name=name))
        open_kind, name = kind, ""
    return blocks


def _kind_of(line: str) -> str:
    if not line or line.startswith((BLOCK_MARK, ":::")) or _HEADING.fullmatch(line):
        return "alone"
    return "row" if line.startswith("|") else "item" if _LIST_ITEM.match(line) else "text"
