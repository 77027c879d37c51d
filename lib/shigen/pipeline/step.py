"""What a DVC stage's command does, under `shigen build` and plain `dvc repro` alike."""

import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg, tell
from shigen.pipeline import fingerprint, inputs
from shigen.pipeline.cases import refuse_reading_the_base, run_for_case
from shigen.pipeline.execute import run_section
from shigen.pipeline.failures import Overtaken, SectionFailed, until_undisturbed
from shigen.pipeline.kernel_source import kernel_source
from shigen.pipeline.outdated import clear_outdated, mark_outdated, remove_leftovers
from shigen.pipeline.plan import DOCUMENTS, INPUTS, Plan, make_plan
from shigen.pipeline.stages import require_current_stages, watch_traced_files
from shigen.pipeline.stamps import Stamp, require_untouched, stamp, stamp_as_read, stamps, untouched
from shigen.pipeline.tracing import Trace, traced
from shigen.pipeline.unused import results_read, unused_keys
from shigen.registry import section_homes
from shigen.section import Section, matching
from shigen.workspace import Workspace

# Code that this process has imported stays as it was, whatever is saved afterwards.
_LIBRARY = {path: stamp(path) for path in fingerprint.library_files()}
_last_plan: dict[frozenset[tuple[Path, Stamp]], Plan] = {}


def stage(options: Namespace) -> int:
    workspace = Workspace.here()
    workspace.stock_folder(options.id)
    try:
        until_undisturbed(lambda: run_step(workspace, options.id, options.step), tell)
    except (InputError, SectionFailed) as error:
        mark_outdated(workspace, options.id, str(error))
        tell(error, file=sys.stderr)
        return 1
    return 0


def run_step(workspace: Workspace, stock_id: str, step: str) -> None:
    """Run a step, or raise Overtaken if what it read was saved meanwhile."""
    if step == INPUTS:
        with _planned(workspace, stock_id, workspace.templates) as (plan, _):
            require_current_stages(workspace, plan)
            remove_leftovers(workspace, plan)
            inputs.write_inputs(workspace, plan)
    elif step == DOCUMENTS:
        _run_documents(workspace, stock_id)
    else:
        _run_notebook(workspace, stock_id, step)


@contextmanager
def _planned(
    workspace: Workspace, stock_id: str, *others: Path, check_cases: bool = True
) -> Iterator[tuple[Plan, dict[Path, Stamp]]]:
    """Read a stock. It, its notebooks and `others` must stay untouched to the block's end."""
    folder = workspace.stock_folder(stock_id)
    notebooks = stamps(s.notebook for s in workspace.sections(stock_id).values())
    with untouched([folder, *others]) as before:
        # Each notebook's stage asks twice, and is answered from memory while no file is saved.
        state = frozenset((stamps([folder]) | notebooks).items())
        if check_cases or state not in _last_plan:
            _last_plan.clear()
            _last_plan[state] = make_plan(workspace, stock_id, check_cases=check_cases)
        plan = _last_plan[state]
        used = {s.notebook: notebooks.get(s.notebook, ()) for s in plan.runs.values()}
        yield plan, before | used
    require_untouched(used)
    _require_same_library()


def _require_same_library() -> None:
    if any(stamp(path) != before for path, before in _LIBRARY.items()):
        raise SectionFailed(
            msg("shigen's own code changed during the build. Run the command again.")
        )


def _run_documents(workspace: Workspace, stock_id: str) -> None:
    from shigen.document.publish import publish

    with _planned(workspace, stock_id, workspace.templates) as (plan, _):
        require_current_stages(workspace, plan)
        if outrun := [s for s in inputs.outrun_steps(workspace, plan) if s != DOCUMENTS]:
            inputs.expire_inputs(workspace, stock_id)
            raise Overtaken(msg("what {first} reads", first=outrun[0]))
        record = inputs.input_record(workspace, plan, DOCUMENTS)
        with untouched(workspace.results(stock_id) / name for name in plan.sections):
            publish(workspace, plan.stock, plan.sections)
    inputs.save_record(workspace, stock_id, DOCUMENTS, record)
    clear_outdated(workspace, stock_id)


def _run_notebook(workspace: Workspace, stock_id: str, step: str) -> None:
    results = workspace.results(stock_id)
    with _planned(workspace, stock_id, check_cases=False) as (plan, before):
        if (section := plan.runs.get(step)) is None:
            require_current_stages(workspace, plan)
            fix = suggestion(step, [INPUTS, *plan.runs, DOCUMENTS])
            raise InputError(
                Problem(
                    "",
                    msg("{stock_id} has no step `{step}`", stock_id=stock_id, step=step),
                    fix,
                    "",
                )
            )
        declared = [section.notebook, *(plan.stock.folder / name for name in section.reads)]
        declared += [results / name for name in results_read(plan, step)]
        stock = plan.stock_for(section)
        held, unused = stamps(declared), unused_keys(section, stock)
        narrow = inputs.section_record(workspace, plan, section)
        whole = inputs.section_record(workspace, plan, section, used=unused)
    kernel_source.more_follow = step != list(plan.runs)[-1]
    shutil.rmtree(results / section.folder, ignore_errors=True)  # of an attempt that was overtaken
    try:
        with traced(workspace.root, unused) as trace:
            if section.case:
                run_for_case(workspace, plan, section, run_section)
            else:
                run_section(workspace, stock_id, section)
        refuse_reading_the_base(workspace, plan, section, trace.read)
    finally:  # a failure too may come of a file that was being saved, or is yet to be built
        # Once the stock has been read, a save matters only if it changes the record.
        for path, seen in [*trace.loaded.items(), *trace.read.items()]:
            if before.get(path, seen) != seen and not path.is_dir():
                raise Overtaken(path)
        tables = [stock.folder / name for name in inputs.table_files(stock, section, unused)]
        others = _undeclared(workspace, plan, section, trace, [*declared, *tables])
        _record(workspace, stock_id, step, whole if trace.used else narrow, others)
        require_untouched(held)
        require_untouched(others, stamp_as_read)


def _undeclared(
    workspace: Workspace, plan: Plan, section: Section, trace: Trace, declared: list[Path]
) -> dict[Path, Stamp]:
    """Return what a notebook read that its record would not cover."""
    results = (workspace.results(plan.stock.id) / section.folder).parent
    on = plan.cases[section.case] if section.case else plan.sections

    def is_covered(path: Path) -> bool:
        if path.is_relative_to(results) and path != results:
            owner = path.relative_to(results).parts[0]
            # Turning on a section that it needs "if the stock has it" changes the stages.
            awaited = owner not in on and any(matching(n, [owner]) for n in section.needs)
            if awaited or owner == section.name:
                return True
        is_library = path.suffix == ".py" and any(map(path.is_relative_to, section_homes()))
        return is_library or any(map(path.is_relative_to, declared))

    foreign = {p: s for p, s in trace.loaded.items() if not p.is_relative_to(plan.stock.folder)}
    return {path: seen for path, seen in (foreign | trace.read).items() if not is_covered(path)}


def _record(
    workspace: Workspace,
    stock_id: str,
    step: str,
    expected: inputs.Record,
    others: dict[Path, Stamp],
) -> None:
    """File a section's result under what it read."""
    root = workspace.root
    names = [(p.relative_to(root) if p.is_relative_to(root) else p).as_posix() for p in others]
    with _planned(workspace, stock_id, check_cases=False) as (plan, _):
        section, used = plan.runs.get(step), expected.get(inputs.USED, ())
        if not section or inputs.section_record(workspace, plan, section, (), used) != expected:
            raise Overtaken(msg("what {step} reads", step=step))
        record = inputs.section_record(workspace, plan, section, names, used)
        inputs.save_record(workspace, stock_id, step, record)
        # DVC knows nothing of a later section that reads these results without saying so.
        for later in list(plan.runs)[list(plan.runs).index(step) + 1 :]:
            if inputs.TRACED in inputs.saved_record(workspace, stock_id, later):
                record = inputs.input_record(workspace, plan, later)
                inputs.save_record(workspace, stock_id, later, record)
    watch_traced_files(workspace, plan)
