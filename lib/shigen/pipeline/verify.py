"""`shigen verify`: builds a stock again from nothing, elsewhere, and compares the two builds."""

import shutil
import sys
import tempfile
from argparse import Namespace
from itertools import groupby
from pathlib import Path

from shigen.atomic import replace_file
from shigen.errors import InputError, Problem
from shigen.messages import msg, tell
from shigen.pipeline import build as building
from shigen.pipeline.comparing import Comparison, compare_builds
from shigen.pipeline.inputs import traced_files
from shigen.pipeline.plan import Plan, make_plan
from shigen.pipeline.staleness import describe_stale, is_unbuilt, stale_steps
from shigen.pipeline.stamps import LITTER
from shigen.pipeline.worker_pool import worker_pool
from shigen.registry import IN_WORKSPACE
from shigen.workspace import Workspace

_MOST_UNPRINTED = 10  # lines for a file; printed numbers are always all listed


def verify(options: Namespace) -> int:
    workspace = Workspace.here()
    plan = make_plan(workspace, options.id)
    stock = plan.stock
    with building.alone_in(workspace), tempfile.TemporaryDirectory(prefix="shigen-") as scratch:
        stale = stale_steps(workspace, plan)
        if is_unbuilt(plan, stale):
            fix = msg("Run `shigen build {stock_id}` first", stock_id=stock.id)
            raise InputError(
                Problem("", msg("there is nothing to verify"), fix, f"reports/{stock.id}")
            )
        fresh = _copy_sources(workspace, plan, Path(scratch).resolve())
        tell(msg("{stock_id}: recomputing in a temporary folder", stock_id=stock.id))
        outcome = building.check(fresh, [stock.id])
        with worker_pool(fresh.root) as workers:
            building.build(fresh, outcome, workers, jobs=1)
        if failure := outcome.failures.get(stock.id):
            tell(
                msg(
                    "{failure}\n{stock_id}: NOT verified, as it failed to build.",
                    failure=failure,
                    stock_id=stock.id,
                ),
                file=sys.stderr,
            )
            return 1
        comparison = compare_builds(
            workspace.reports(stock.id), fresh.reports(stock.id), stock.units
        )
    if not comparison.differences:
        counts = msg(
            "{numbers:,} printed numbers and {files} files",
            numbers=comparison.numbers,
            files=comparison.files,
        )
        tell(
            msg(
                "{stock_id}: verified. {counts} are as recomputed.",
                stock_id=stock.id,
                counts=counts,
            )
        )
        return 0
    _print_differences(comparison, shorten=not options.all)
    tell(
        msg(
            "{stock_id}: NOT verified. Differences: {count:,}.",
            stock_id=stock.id,
            count=len(comparison.differences),
        )
    )
    for line in describe_stale(stale):
        tell(msg("  out of date, {line}", line=line))
    return 1


def _copy_sources(workspace: Workspace, plan: Plan, root: Path) -> Workspace:
    """Return a workspace of one stock, with no results and no cache."""
    code = [workspace.root / name for name in ("notebooks", IN_WORKSPACE)]
    for folder in (plan.stock.folder, *code, workspace.templates):
        if folder.is_dir():
            hidden = shutil.ignore_patterns(*(f"{start}*" for start in LITTER))
            shutil.copytree(folder, root / workspace.relative(folder), ignore=hidden)
    for path in traced_files(workspace, plan.stock.id):
        own = path.is_relative_to(workspace.reports(plan.stock.id))
        if path.is_file() and path.is_relative_to(workspace.root) and not own:
            replace_file(root / workspace.relative(path), path.read_bytes())
    return Workspace(root)


def _print_differences(comparison: Comparison, *, shorten: bool) -> None:
    for file, group in groupby(comparison.differences, key=lambda found: found.file):
        found = list(group)
        unprinted = [one for one in found if not one.printed]
        hidden = set(unprinted[_MOST_UNPRINTED:] if shorten else ())
        tell(f"{file}:")
        for one in found:
            if one not in hidden:
                tell(one.text, indent=2)
        if hidden:
            tell(msg("  and {count:,} more, which --all lists", count=len(hidden)))
