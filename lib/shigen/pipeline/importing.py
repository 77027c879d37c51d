"""`shigen import-word`: shows co-authors' edits of a Word file, asks, and writes them to text/."""

import re
import sys
import zipfile
from argparse import Namespace
from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import count
from pathlib import Path

import docx

from shigen.atomic import create_folder, replace_files
from shigen.document.assemble import assemble
from shigen.document.material import text_digest
from shigen.document.revisions.baseline import Baseline, baseline_of
from shigen.document.revisions.proposal import Change, Proposal, propose
from shigen.document.revisions.reading import (
    CELL_END,
    FOOTNOTE,
    NOT_TEXT,
    PICTURE,
    Reading,
    read_word,
)
from shigen.document.revisions.rewriting import TOKEN
from shigen.errors import InputError, Problem
from shigen.messages import msg, tell, translated
from shigen.pipeline.plan import Plan, make_plan
from shigen.pipeline.rewording import filled_document
from shigen.workspace import Workspace

KEPT = "text_before_word"
_LARGEST = 500e6  # bytes, unpacked
_CONTEXT = 12  # characters on each side of a change


def import_word(options: Namespace) -> int:
    workspace = Workspace.here()
    plan = make_plan(workspace, options.id)
    built, reading = _read(options.file, options.id)
    digest = text_digest(plan.stock.folder)
    filled = filled_document(workspace, plan, built.document, naming=True)
    proposal = propose(filled, built, reading.passages, digest)
    lines = list(_described(proposal, reading))
    for line in lines:
        tell(line)
    if proposal.conflicts and not options.partial:
        cause = msg("text/ has changed since this was built, in places that were edited here too")
        fix = msg("Add --partial to import the other edits, and make these by hand")
        raise InputError(Problem("", cause, fix, str(options.file)))
    if not proposal.files:
        tell(msg("There is nothing to import, so nothing was changed."))
        return 0
    _require_buildable(workspace, plan, built.document, proposal.files)
    if not _agreed(sorted(proposal.files)):
        tell(msg("Nothing was changed."))
        return 0
    if text_digest(plan.stock.folder) != digest:
        cause = msg("it was changed while shigen waited for your answer")
        raise InputError(
            Problem("", cause, msg("Run the command again"), f"data/{options.id}/text")
        )
    kept = workspace.relative(_write(plan.stock.folder, proposal.files, lines))
    tell(msg("Imported. The old files and this list are in {folder}.", folder=kept))
    tell(msg("Run `shigen build {stock_id}`", stock_id=options.id))
    return 0


def _read(file: Path, stock_id: str) -> tuple[Baseline, Reading]:
    def refusal(cause: str, fix: str) -> InputError:
        return InputError(Problem("", cause, fix, str(file)))

    if not file.is_file():
        raise refusal(msg("there is no such file"), msg("Give the path of the revised Word file"))
    try:
        with zipfile.ZipFile(file) as packed:
            if sum(entry.file_size for entry in packed.infolist()) > _LARGEST:
                raise refusal(msg("it is too large to be a report"), msg("Remove its pictures"))
        word = docx.Document(str(file))
        built, reading = baseline_of(word), read_word(word)
    except (InputError, OSError):
        raise
    except Exception:  # damaged files fail in the zip, XML and Word libraries in many ways
        fix = msg("Open it in Word, and save it as .docx with no password")
        raise refusal(msg("it cannot be read as a Word file"), fix) from None
    if built is None:
        cause = msg("it does not carry the record of its own words that shigen builds into it")
        fix = msg("Build again, and have the edits made in that file, with Word or LibreOffice")
        raise refusal(cause, fix)
    if built.stock_id != stock_id:
        cause = msg("it was built for the stock {stock_id}", stock_id=built.stock_id)
        raise refusal(cause, msg("Name that stock, or give another file"))
    return built, reading


def _described(proposal: Proposal, reading: Reading) -> Iterator[str]:
    if reading.revisers:
        yield msg(
            "Tracked changes are taken as accepted: {names}", names=", ".join(reading.revisers)
        )
    struck = [Change("", words, "") for words in reading.struck]
    for heading, changes in [
        (msg("Edits, with [-removed-] and {{+added+}} words:"), proposal.changes),
        (
            msg("Results that were typed over. They stay live, and the typed number is not taken:"),
            proposal.overtyped,
        ),
        (
            msg("Check these typed numbers. They replace results, and will not follow the data:"),
            proposal.typed,
        ),
        (
            msg("Not imported, as this is not text that authors write. Change its source by hand:"),
            proposal.left_out,
        ),
        (msg("Not imported, as these words are crossed out but not deleted:"), struck),
        (msg("Not imported, as these have changed in text/ too:"), proposal.conflicts),
    ]:
        yield from [heading] * bool(changes)
        yield from (f"  {f'{c.place}: ' * bool(c.place)}{_difference(c)}" for c in changes)
    yield from [msg("Comments, which are not imported:")] * bool(reading.comments)
    for comment in reading.comments:
        about = comment.about[: 2 * _CONTEXT]
        yield _one_line(f"  {comment.author} ({about}…): {comment.text}")


def _difference(change: Change) -> str:
    old, new = TOKEN.findall(change.before), TOKEN.findall(change.after)
    matcher = SequenceMatcher(None, old, new, autojunk=False)
    whole = [("replace", 0, len(old), 0, len(new))]
    parts = []
    for how, a, b, c, d in matcher.get_opcodes() if matcher.ratio() > 0.8 else whole:
        gone, added = "".join(old[a:b]), "".join(new[c:d])
        if how != "equal":
            parts += [f"[-{gone}-]" * bool(gone), f"{{+{added}+}}" * bool(added)]
        else:
            parts.append(re.sub(f"(?s)^(.{{{_CONTEXT}}}).{{2,}}(.{{{_CONTEXT}}})$", r"\1…\2", gone))
    return _one_line("".join(parts))


def _one_line(text: str) -> str:
    names = {PICTURE: "〔図〕", FOOTNOTE: "〔脚注〕"}
    named = NOT_TEXT.sub(lambda sign: names.get(sign[0], "〔式〕"), text)
    return named.replace(CELL_END, " | ").replace("\n", "")


def _require_buildable(
    workspace: Workspace, plan: Plan, name: str, files: Mapping[str, str]
) -> None:
    """Try the new text in memory, so that no import leaves a stock that cannot be built."""
    on_trial = replace(plan.stock, contents={file: text.encode() for file, text in files.items()})
    try:
        assemble(workspace, on_trial, plan.sections, name)
    except InputError as error:
        cause = msg("with these edits the document could not be built, so none was imported")
        fix = msg("Undo the edit that causes the following in the Word file")
        raise InputError(Problem("", cause, fix, ""), *error.problems) from None


def _agreed(files: list[str]) -> bool:
    tell(msg("Write these edits to {files}? [y/n]", files=", ".join(files)))
    return sys.stdin is not None and sys.stdin.readline().strip().lower() in ("y", "yes", "ｙ")


def _write(folder: Path, files: Mapping[str, str], listed: list[str]) -> Path:
    """Keep the old files, and then replace them. Importing again finishes an interrupted run."""
    old = {file: (folder / file).read_bytes() for file in files if (folder / file).is_file()}
    kept = next(path for n in count(1) if not (path := folder / KEPT / str(n)).exists())
    record = "".join(f"{translated(line)}\n" for line in listed).encode("utf-8-sig")
    create_folder(kept, {Path(file).name: own for file, own in old.items()} | {"edits.txt": record})
    ends = {file: "\r\n" if b"\r\n" in old.get(file, b"") else "\n" for file in files}
    replace_files({folder / f: text.replace("\n", ends[f]).encode() for f, text in files.items()})
    return kept
