"""`shigen doctor`: checks this computer and the workspace, and names each remedy."""

import shutil
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from shigen.errors import InputError, Problem
from shigen.messages import msg, tell
from shigen.pipeline import computer, starter
from shigen.pipeline.failures import system_fault
from shigen.pipeline.places import clock_lag, path_problems
from shigen.pipeline.stamps import LITTER, tree
from shigen.workspace import Workspace

_LEAST_SPACE = 500e6  # bytes
_LARGEST_LAG = 30  # seconds
_SYNCED = ("onedrive", "dropbox", "google drive", "googledrive", "マイドライブ", "mobile documents")


def doctor(_: Namespace) -> int:
    tell(msg("This computer"))
    sound = [_try(name, trial) for name, trial in computer.trials().items()]
    if workspace := Workspace.around(Path.cwd()):
        tell(msg("The workspace {root}", root=workspace.root))
        trials: dict[str, Callable[[], Iterable[object]]] = {
            msg("its path"): partial(path_problems, workspace.root),
            msg("room to write"): partial(_room, workspace),
            msg("files that other programs hold"): partial(_held, workspace),
            msg("the stocks"): partial(_stocks, workspace),
        }
        sound += [_try(name, trial) for name, trial in trials.items()]
        for note in _notes(workspace) if all(sound) else ():
            tell(msg("note: {note}", note=note), indent=2)
    else:
        tell(msg("Run it in a workspace to check that too."))
    failed = sound.count(False)
    tell(msg("To mend: {failed}.", failed=failed) if failed else msg("Nothing to mend."))
    return int(failed > 0)


def _try(name: str, trial: Callable[[], Iterable[object] | None]) -> bool:
    found: list[object]
    try:
        found = list(trial() or ())
    except InputError as error:
        found = [error]
    except OSError as error:
        found = [system_fault(error)]
    except ImportError as error:
        found = [msg("It cannot be tried until the above is mended: {error}", error=error)]
    tell(msg("FAILED: {name}", name=name) if found else msg("ok: {name}", name=name), indent=2)
    for problem in found:
        tell(problem, indent=4)
    return not found


def _room(workspace: Workspace) -> Iterator[Problem]:
    clock_lag(workspace.root)  # which writes a file
    if (free := shutil.disk_usage(workspace.root).free) < _LEAST_SPACE:
        cause = msg("only {free:,.0f} MB are free", free=free / 1e6)
        yield Problem("", cause, msg("Run `shigen clean`, or free other space"), "")


def _held(workspace: Workspace) -> Iterator[str]:
    """A build reads all of a stock's folder, and replaces its documents."""
    sources = [*tree(workspace.root / "data"), *tree(workspace.root / "notebooks")]
    reports = (path for id_ in workspace.stock_ids() for path in workspace.reports(id_).glob("*"))
    documents = (path for path in reports if not path.name.startswith(LITTER))
    for paths, mode in ((sources, "rb"), (documents, "r+b")):
        for path in filter(Path.is_file, paths):
            try:
                path.open(mode).close()
            except OSError as error:
                yield system_fault(error)


def _stocks(workspace: Workspace) -> Iterator[Problem]:
    from shigen.pipeline.build import check

    for stock_id in check(workspace, workspace.stock_ids()).failures:
        fix = msg("Run `shigen check {stock_id}` to see why", stock_id=stock_id)
        yield Problem("", msg("it cannot be built"), fix, f"data/{stock_id}")


def _notes(workspace: Workspace) -> Iterator[str]:
    """Yield what stops no build, but may surprise."""
    from shigen.pipeline.cleaning import cache_advice

    if starter.awaits_update(workspace):
        yield msg("shigen has newer notebooks or templates. Run `shigen init --update`.")
    if any(word in str(workspace.root).lower() for word in _SYNCED):
        yield msg(
            "The workspace is in a folder that is synchronised, which holds files and slows "
            "builds. Pause the synchronising while you build, or move the workspace."
        )
    if abs(lag := clock_lag(workspace.root)) > _LARGEST_LAG:
        yield msg(
            "The file server's clock is {seconds:.0f} s off this computer's, so the times of "
            "files will look wrong. Have one of them set.",
            seconds=abs(lag),
        )
    if advice := cache_advice(workspace):
        yield advice
    if not shutil.which("shigen"):
        yield msg("`dvc repro` needs shigen on the PATH. Activate its environment first.")
