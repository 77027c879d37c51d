"""Names the parts of a filled template, so that a stock can address them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from shigen.document.blocks import Block
from shigen.document.exhibits import Exhibit
from shigen.document.markdown import OPEN, plain
from shigen.document.wording import as_prose
from shigen.errors import suggestion
from shigen.messages import joined, msg
from shigen.stock.tables.grid import squeezed

# Divs of running text. What any other holds, such as a warning, cannot be addressed.
_OPEN_DIVS = {"sheet", "beside", "flow", "headline", "footer"}


@dataclass(frozen=True)
class Part:
    name: str
    kind: Literal["heading", "paragraph", "exhibit", "prose"]
    block: Block  # its first
    depth: int
    wording: str  # as an author would type it


def name_parts(blocks: Sequence[Block], exhibits: Sequence[Exhibit]) -> list[Part]:
    """Name a heading by its id or title, and a paragraph `<heading>/<name or number>`."""
    parts: dict[str, Part] = {}
    above: list[Part] = []
    counts: Counter[str] = Counter()

    def add(part: Part) -> Part:
        return parts.setdefault(_key(part.name), part)

    for block in blocks:
        if ".back" in block.attributes:
            break  # the checks and the record of inputs are not the authors' to edit
        if block.level:
            above = [part for part in above if part.block.level < block.level]
            name = _heading_name(block, above, parts)
            above.append(add(Part(name, "heading", block, len(above), as_prose(block.text))))
        elif not _OPEN_DIVS.issuperset(block.within):
            continue
        elif block.file and not block.file.startswith("text/appendix_"):
            add(Part(block.file, "prose", block, len(above), ""))
        if block.exhibit is not None:
            exhibit = exhibits[block.exhibit]
            caption = as_prose(f"{exhibit.title}\n\n{exhibit.explanation.strip()}".strip())
            if not exhibit.name.startswith("unnamed/"):
                add(Part(exhibit.name, "exhibit", block, len(above), caption))
        elif not (block.level or block.file or block.text.startswith((":::", f"{OPEN}references"))):
            heading = above[-1].name if above else "front"
            counts[heading] += not block.name
            name = f"{heading}/{block.name or counts[heading]}"
            add(Part(name, "paragraph", block, len(above), as_prose(block.text)))
    return list(parts.values())


def _heading_name(block: Block, above: Sequence[Part], taken: dict[str, Part]) -> str:
    name = block.anchor or "".join(plain(block.text).split())
    if _key(name) in taken and above:
        name = f"{above[-1].name}/{name}"
    while _key(name) in taken:
        name += "+"
    return name


def _key(name: str) -> str:
    """Next year's 2027年のABC is the same part as this year's 2026年のABC."""
    return re.sub(r"\d{4}(?=年|漁期)", "", squeezed(name))


def find_part(parts: Sequence[Part], name: str) -> Part:
    """Return the part of that name, or raise LookupError with the fix."""
    for part in parts:
        if _key(part.name) == _key(name):
            return part
    nearest = suggestion(name, [part.name for part in parts])
    listing = msg("`shigen parts` lists the names")
    raise LookupError(joined(". ", [nearest, listing]) if nearest.startswith("Change") else listing)


def extent(blocks: Sequence[Block], part: Part) -> list[Block]:
    """Return a part's blocks as they now stand: a heading has all that is under it."""
    if part.kind == "prose":
        return [block for block in blocks if block.file == part.block.file]
    if part.block not in blocks:
        return []
    start = blocks.index(part.block)
    if part.kind != "heading":
        return [part.block]
    ends = (n for n in range(start + 1, len(blocks)) if 0 < blocks[n].level <= part.block.level)
    return list(blocks[start : next(ends, None)])


def subsections_last(blocks: Sequence[Block]) -> list[Block]:
    """Hold the authors' subsections back, so that no generated text falls under their headings."""
    placed: list[Block] = []
    held: list[Block] = []
    for block in blocks:
        if block.file and (block.level or (held and held[-1].file == block.file)):
            held.append(block)
            continue
        if held and 0 < block.level <= held[0].level:
            placed, held = placed + held, []
        placed.append(block)
    return placed + held
