"""`shigen status`: what is out of date and why, what failed, and what waits for an author."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from shigen.document.text_checks import built_warnings
from shigen.document.typed_numbers import typed_number_warnings
from shigen.errors import InputError
from shigen.messages import msg, tell
from shigen.pipeline.outdated import did_not_finish
from shigen.pipeline.plan import DOCUMENTS, Plan, make_plan
from shigen.pipeline.staleness import describe_stale, is_unbuilt, stale_steps
from shigen.results.store import read_checks
from shigen.stock.archive import earlier_archives
from shigen.stock.cells import files_behind
from shigen.stock.folder import read_tables
from shigen.stock.settings_file import read_written
from shigen.workspace import Workspace


def status(options: Namespace) -> int:
    workspace = Workspace.here()
    folders = [workspace.stock_folder(id_) for id_ in options.ids or workspace.stock_ids()]
    for folder in dict.fromkeys(folders):
        stock_id = folder.name
        try:
            verdict, *lines = _of_plan(workspace, make_plan(workspace, stock_id))
        except InputError as error:
            verdict, lines = msg("cannot be built"), [str(error)]
        tell(f"{stock_id}: " + verdict)
        for line in [*lines, *_left_to_do(folder)]:
            tell(line, indent=2)
    return 0


def _of_plan(workspace: Workspace, plan: Plan) -> Iterator[str]:
    """Yield the verdict, and then the details."""
    stock, stale = plan.stock, stale_steps(workspace, plan)
    on_request = msg(" (built on request)") * stock.settings.on_request
    if is_unbuilt(plan, stale):
        yield msg("not built yet{on_request}", on_request=on_request)
        return
    yield (msg("out of date") if stale else msg("up to date")) + on_request
    yield from describe_stale(stale)
    if stale and did_not_finish(workspace, stock.id):
        yield msg(
            "the last build did not finish: see reports/{stock_id}/OUT_OF_DATE.txt",
            stock_id=stock.id,
        )
    try:
        for section in plan.sections:
            earlier = msg(" (in the last build)") * (section in stale)
            for check in read_checks(workspace.results(stock.id) / section):
                if not check.passed:
                    weight = msg("critical check") if check.critical else msg("check")
                    yield msg(
                        "{weight} failed{earlier}, {section}/{name}: {message}",
                        weight=weight,
                        earlier=earlier,
                        section=section,
                        name=check.name,
                        message=check.message,
                    )
        of_text = [] if DOCUMENTS in stale else built_warnings(workspace, stock)
        for warning in [*typed_number_warnings(stock, workspace.results(stock.id)), *of_text]:
            yield msg("warning: {warning}", warning=warning)
    except (ValueError, TypeError, KeyError):
        yield msg("a result file is damaged: run `shigen build {stock_id}`", stock_id=stock.id)


def _left_to_do(folder: Path) -> Iterator[str]:
    """What `next-year` left open. The stock need not be valid yet, as its data may be missing."""
    try:
        written = read_written(folder)
        if isinstance(carried := written.get("carried_over"), list) and carried:
            yield msg(
                "carried over, to be reviewed and then deleted from `carried_over` in stock.yaml:"
            )
            yield from (f"  {item}" for item in carried)
        year = written.get("assessment_year")
        if isinstance(year, int) and (archives := earlier_archives(folder, year)):
            settings, data = read_tables(folder, written)
            behind = files_behind(settings.data, data, archives[-1].years_wanted(year))
            for needed in sorted(set(behind.values())):
                files = [file for file in behind if behind[file] == needed]
                yield msg("waiting for {needed} in {files}", needed=needed, files=", ".join(files))
    except InputError:
        return  # the stock's problems have been listed
