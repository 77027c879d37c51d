"""Carries out a stock's edits on the parts of a document."""

import re
from collections.abc import Sequence
from dataclasses import replace

from shigen.document.authored import Authored
from shigen.document.blocks import Block, split_blocks
from shigen.document.edits import Edit
from shigen.document.markdown import CLOSE, OPEN, div, plain
from shigen.document.parts import Part, extent, find_part, name_parts
from shigen.errors import InputError, Problem
from shigen.messages import msg

# What these divs say stays, even where the part around them is dropped.
_KEPT_DIVS = {"warning", "notice", "caveats"}
_AND = "(?:、|と|および)"


class Editor:
    def __init__(self, blocks: Sequence[Block], authored: Authored, file: str) -> None:
        self.parts = name_parts(blocks, authored.exhibits)
        self._blocks = list(blocks)
        self._authored = authored
        self._file = file

    def apply(self, edits: Sequence[Edit]) -> list[Block]:
        """Return the blocks as edited. Every name is that of the unedited document."""
        before = self._labels()
        for edit in edits:
            part = self.part_of(edit)
            if edit.verb == "reword":
                self._reword(edit, part)
            elif edit.verb == "drop":
                gone = [b for b in extent(self._blocks, part) if _KEPT_DIVS.isdisjoint(b.within)]
                self._remove(gone)
            elif edit.verb == "move":
                self._remove(moved := self._present(edit, part))
                self._insert(moved, edit.side, self._present(edit, self._named(edit, edit.target)))
            else:
                self._insert(added := self._written(edit), edit.verb, self._present(edit, part))
                new = name_parts(added, self._authored.exhibits)
                self.parts += [part for part in new if part.kind in ("heading", "exhibit")]
        if dropped := before - self._labels():
            self._forget(dropped)
        return self._blocks

    def part_of(self, edit: Edit) -> Part:
        """Return the part that an edit names, following a paragraph whose number has changed."""
        heading = edit.name.rpartition("/")[0]
        for part in self.parts:
            is_near = part.kind == "paragraph" and part.name.rpartition("/")[0] == heading
            if edit.verb == "reword" and is_near and part.wording == edit.replaces:
                return part
        return self._named(edit, edit.name)

    def _named(self, edit: Edit, name: str) -> Part:
        try:
            return find_part(self.parts, name)
        except LookupError as fix:
            raise self._fault(
                edit, msg("the document has no part `{name}`", name=name), str(fix)
            ) from None

    def _present(self, edit: Edit, part: Part) -> list[Block]:
        if blocks := extent(self._blocks, part):
            return blocks
        cause = msg("`{name}` has been dropped, or is inside what is being moved", name=part.name)
        raise self._fault(edit, cause, msg("Name another part, or remove this edit"))

    def _fault(self, edit: Edit, cause: str, fix: str) -> InputError:
        return self._authored.refuse(
            Problem(msg("line {line}", line=edit.line), cause, fix, self._file)
        )

    def _written(self, edit: Edit) -> list[Block]:
        return split_blocks(self._authored.markdown(edit.text, self._file, edit.line + 1))

    def _remove(self, gone: Sequence[Block]) -> None:
        self._blocks = [block for block in self._blocks if block not in gone]

    def _insert(self, new: Sequence[Block], side: str, target: Sequence[Block]) -> None:
        index = self._blocks.index
        place = index(target[0]) if side == "before" else index(target[-1]) + 1
        self._blocks[place:place] = new

    def _reword(self, edit: Edit, part: Part) -> None:
        block, written = self._present(edit, part)[0], self._written(edit)
        if part.kind == "paragraph":
            self._insert(written, "after", [block])
            block.text = ""  # it stays, for later edits to stand beside
        elif block.file or not written or any(new.exhibit is not None for new in written):
            cause = msg("only generated text can be reworded, and a heading or caption needs words")
            raise self._fault(edit, cause, msg("Write the words under this line, or use `@drop`"))
        elif block.exhibit is None:
            block.text = "".join(new.text for new in written)
        else:
            title, *rest = (new.text for new in written)
            exhibits = self._authored.exhibits
            exhibits[block.exhibit] = replace(
                exhibits[block.exhibit], title=title, explanation="\n".join(rest)
            )
        is_new_title = part.kind == "heading" and edit.replaces is None
        if edit.replaces != part.wording and not is_new_title:
            self._flag(edit, part)

    def _flag(self, edit: Edit, part: Part) -> None:
        document = self._file.removesuffix(".md").rpartition("_")[2]
        command = f"`shigen reword {self._authored.stock_id} {part.name} --document {document}`"
        if edit.replaces is None:
            cause = msg(
                "shigen has no record of the wording that you replaced in `{name}`", name=part.name
            )
            fix = msg("Run {command}, so that it can tell you when that changes", command=command)
        else:
            cause = msg(
                "the generated wording of `{name}` changed since you reworded it", name=part.name
            )
            fix = msg(
                "Run {command} to record the new one, and revise yours to agree with it",
                command=command,
            )
            words = (
                f"【要確認】書き換えた箇所の元になる文が変わった（{self._file}、{edit.line}行目）。"
            )
            box = Block(div("warning", words.replace("_", r"\_")), within=("warning",))
            self._insert([box], "after", [part.block])
        self._authored.warnings.append(
            Problem(msg("line {line}", line=edit.line), cause, fix, self._file)
        )

    def _labels(self) -> set[str]:
        exhibits = self._authored.exhibits
        return {b.anchor if b.exhibit is None else exhibits[b.exhibit].name for b in self._blocks}

    def _forget(self, dropped: set[str]) -> None:
        """Take references to dropped parts out of generated text, where the rest can stand."""
        gone = f"{OPEN}ref:(?:{'|'.join(map(re.escape, dropped))}){CLOSE}"
        pointer = rf"(?:^|(?<=。))[^。、\n{OPEN}]*を{gone}に示す。"
        for block in self._blocks:
            text = re.sub(f"{gone}{_AND}(?={OPEN})", "", block.text)
            text = re.sub(f"(?<={CLOSE}){_AND}{gone}", "", text)
            block.text = re.sub(f"（{gone}）|{pointer}", "", text)
            if left := re.search(gone, block.text):
                name = next((p.name for p in self.parts if p.block is block), plain(block.text))
                cause = msg(
                    "`{first}` is dropped, but `{name}` refers to it",
                    first=left[0][5:-1],
                    name=name,
                )
                fix = msg("Reword or drop that paragraph too")
                raise self._authored.refuse(Problem("", cause, fix, self._file))
