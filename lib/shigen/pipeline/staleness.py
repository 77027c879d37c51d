"""What a build would rerun, and why. Nothing here writes to the workspace."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from shigen.messages import joined, msg
from shigen.pipeline.dvc_runner import Changes, stage_changes
from shigen.pipeline.inputs import (
    TRACED,
    as_saved,
    input_record,
    saved_record,
    section_record,
    steps,
)
from shigen.pipeline.outdated import leftovers
from shigen.pipeline.plan import INPUTS, Plan
from shigen.pipeline.stage_files import split_stage_name
from shigen.pipeline.stages import recorded_stages, stock_stages
from shigen.pipeline.unused import unused_keys
from shigen.stock.archive import ARCHIVES
from shigen.stock.keys import differences
from shigen.workspace import Workspace


@dataclass(frozen=True)
class Reason:
    text: str
    # Whether the results still belong to the stock's inputs, as after an upgrade.
    harmless: bool = False


_MOVED = msg("its place in the pipeline changed")
_NOT_BUILT = Reason(msg("not built yet"))
_FOLDER = Reason(msg("the stock's text, settings or tables changed"))


def stale_steps(workspace: Workspace, plan: Plan) -> dict[str, list[Reason]]:
    """Return the sections that are out of date, then the documents, each with its reasons."""
    stock_id, wanted = plan.stock.id, stock_stages(workspace, plan)
    recorded = recorded_stages(workspace, stock_id)
    changes = stage_changes(workspace, stock_id) if recorded else {}
    stale: dict[str, list[Reason]] = {}
    for name, stage in wanted.items():
        if (step := split_stage_name(name)[1]) == INPUTS:
            continue
        if not any((workspace.root / path).exists() for path in _outputs(stage)):
            stale[step] = [_NOT_BUILT]
            continue
        reasons = [
            *_from_record(workspace, plan, step),
            *_from_dvc(stock_id, changes.get(step, Changes())),
        ]
        if not reasons and recorded.get(name) != stage:
            reasons = [Reason(_MOVED)]
        needed = plan.before(plan.runs[step]) if step in plan.runs else plan.sections.values()
        earlier = [one.step for one in needed if one.step in stale]
        if not reasons and earlier:
            reasons = [Reason(msg("it follows {first}", first=earlier[0]), harmless=True)]
        if reasons:
            stale[step] = list(dict.fromkeys(reasons))
    if left := leftovers(workspace, plan):
        stale[INPUTS] = [
            Reason(
                msg("{relative} is no longer made", relative=workspace.relative(left[0])),
                harmless=True,
            )
        ]
    return stale


def _outputs(stage: Mapping[str, Any]) -> list[str]:
    return [out if isinstance(out, str) else next(iter(out)) for out in stage["outs"]]


def _from_record(workspace: Workspace, plan: Plan, step: str) -> Iterator[Reason]:
    if not (before := saved_record(workspace, plan.stock.id, step)):
        yield Reason(msg("there is no record of what it read"))
        return
    now = input_record(workspace, plan, step)
    # An earlier release recorded fewer kinds of thing, and every table, whether it was used or not.
    if (section := plan.sections.get(step)) and "notebook" not in before:
        now = section_record(workspace, plan, section, used=unused_keys(section, plan.stock))
    now = json.loads(as_saved(now))
    keys = [key for key, *_ in differences(before, now) if key[0] in before]
    own = ("settings", "mentioned", "files", TRACED)
    if names := dict.fromkeys(_named(*key) for key in keys if key[0] in own):
        yield Reason(msg("{names} changed", names=", ".join(names)))
    if ("folder",) in keys:
        yield _FOLDER
    if ("notebook",) in keys:
        yield Reason(
            msg("{notebook} changed", notebook=workspace.relative(plan.runs[step].notebook)),
            harmless=True,
        )
    if ("templates",) in keys:
        yield Reason(msg("reports/templates changed"), harmless=True)
    if ("library",) in keys:
        yield Reason(msg("shigen or a package changed"), harmless=True)


def _named(kind: str, *key: str) -> str:
    """Name a setting by its first two parts, and a file by its name or its archive's."""
    if kind == "files" and key and key[0].startswith(f"{ARCHIVES}/"):
        return "/".join(key[0].split("/")[:2])
    return ".".join(key[:2]) or kind


def _from_dvc(stock_id: str, changes: Changes) -> Iterator[Reason]:
    if any(how == "new" and f"/{INPUTS}/" in path for path, how in changes.deps.items()):
        yield Reason(msg("no finished run of it is recorded"))
        return
    for path, how in changes.deps.items():
        if how == "new":
            yield Reason(_MOVED, harmless=True)
        elif path == f"data/{stock_id}":
            yield _FOLDER
        elif path.startswith(f"reports/{stock_id}/{INPUTS}/"):
            yield Reason(msg("its inputs changed, and no build has finished it since"))
        else:
            software = path.startswith(("notebooks/", "reports/templates"))
            yield Reason(msg("{path} changed", path=path), harmless=software)
    for path, how in changes.outs.items():
        if how in ("modified", "deleted"):
            is_document = not path.startswith(f"reports/{stock_id}/results/")
            yield Reason(
                msg("{path} was modified after the build", path=path)
                if how == "modified"
                else msg("{path} was deleted after the build", path=path),
                harmless=is_document,
            )


def describe_stale(stale: Mapping[str, Sequence[Reason]]) -> list[str]:
    """Return a line for each run of steps that share their reasons."""
    alike: dict[str, list[str]] = {}
    for step, reasons in stale.items():
        alike.setdefault(joined("; ", (reason.text for reason in reasons)), []).append(step)
    return [f"{', '.join(names)}: " + why for why, names in alike.items()]


def is_unbuilt(plan: Plan, stale: Mapping[str, Sequence[Reason]]) -> bool:
    return bool(steps(plan)) and all(stale.get(step) == [_NOT_BUILT] for step in steps(plan))
