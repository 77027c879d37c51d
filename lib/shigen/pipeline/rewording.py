"""`shigen parts` and `shigen reword`: a document's parts, and an author's own wording of one."""

from argparse import Namespace
from contextlib import suppress

from shigen.atomic import replace_file
from shigen.document.assemble import Filled, fill
from shigen.document.edits import edits_file, with_record
from shigen.document.parts import find_part
from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg, tell
from shigen.pipeline.plan import Plan, make_plan
from shigen.workspace import Workspace

_SHOWN_CHARACTERS = 40


def parts(options: Namespace) -> int:
    filled, _ = _filled(Workspace.here(), options, naming=False)
    for part in filled.editor.parts:
        words = "" if part.wording == part.name else part.wording.partition("\n")[0]
        more = "…" * (len(words) > _SHOWN_CHARACTERS)
        tell(f"{'  ' * part.depth}{part.name}    {words[:_SHOWN_CHARACTERS]}{more}".rstrip())
    return 0


def reword(options: Namespace) -> int:
    workspace = Workspace.here()
    filled, file = _filled(workspace, options, naming=True)
    try:
        part = find_part(filled.editor.parts, options.name)
    except LookupError as fix:
        raise InputError(
            Problem("", msg("there is no part `{name}`", name=options.name), str(fix), "")
        ) from None
    if part.block.file:
        raise InputError(
            Problem("", msg("this is your own text"), msg("Edit {file}", file=part.block.file), "")
        )
    earlier = None
    for edit in filled.edits:
        with suppress(InputError):  # another edit's fault is for the build to word
            earlier = (
                edit if edit.verb == "reword" and filled.editor.part_of(edit) is part else earlier
            )
    path = workspace.stock_folder(options.id) / file
    text = with_record(filled.calls.authored.text(file), earlier, part.name, part.wording)
    path.parent.mkdir(exist_ok=True)
    replace_file(path, text.encode())
    if earlier and earlier.replaces not in (None, part.wording):
        tell(
            msg(
                """\
It was:
{replaces}

It is now:""",
                replaces=earlier.replaces,
            )
        )
    what = msg("Check your wording against this") if earlier else msg("Reword it")
    tell(
        msg(
            "{wording}\n\n{what} in {path}, under `@reword {name}`.",
            wording=part.wording,
            what=what,
            path=workspace.relative(path),
            name=part.name,
        )
    )
    return 0


def _filled(workspace: Workspace, options: Namespace, *, naming: bool) -> tuple[Filled, str]:
    plan = make_plan(workspace, options.id)
    documents = plan.stock.settings.documents
    document = options.document or (
        "annual" if "annual" in documents else next(iter(documents), "annual")
    )
    return filled_document(workspace, plan, document, naming=naming), edits_file(document)


def filled_document(workspace: Workspace, plan: Plan, document: str, *, naming: bool) -> Filled:
    """Fill one of a stock's documents, or say why it cannot be."""
    stock_id, documents = plan.stock.id, plan.stock.settings.documents
    if document not in documents:
        fix = suggestion(document, documents) if documents else msg("Add it to `documents`")
        raise InputError(
            Problem(
                "",
                msg(
                    "{stock_id} has no document `{document}`",
                    stock_id=stock_id,
                    document=document,
                ),
                fix,
                "",
            )
        )
    if not all((workspace.results(stock_id) / name).is_dir() for name in plan.sections):
        cause = msg(
            "the parts follow from the results, and {stock_id} has none yet", stock_id=stock_id
        )
        raise InputError(
            Problem("", cause, msg("Run `shigen build {stock_id}`", stock_id=stock_id), "")
        )
    return fill(workspace, plan.stock, plan.sections, document, naming=naming)
