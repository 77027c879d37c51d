"""`shigen clean`: frees the space that earlier builds' results take in DVC's cache."""

from argparse import Namespace
from pathlib import Path

from shigen.messages import msg, tell
from shigen.pipeline.build import alone_in
from shigen.pipeline.starter import write_support_files
from shigen.workspace import Workspace

_LARGE_CACHE = 500e6  # bytes


def clean(_: Namespace) -> int:
    from shigen.pipeline.dvc_runner import drop_unused

    workspace = Workspace.here()
    with alone_in(workspace):
        before = _size(workspace.root / ".dvc" / "cache")
        write_support_files(workspace)
        drop_unused(workspace)
        after = _size(workspace.root / ".dvc" / "cache")
    tell(
        msg(
            "Freed {before:,.1f} MB. Today's results take {after:,.1f} MB.",
            before=(before - after) / 1e6,
            after=after / 1e6,
        )
    )
    return 0


def cache_advice(workspace: Workspace) -> str:
    """Return a reminder if the cache is large, and mostly of earlier results."""
    size = _size(workspace.root / ".dvc" / "cache")
    if size < _LARGE_CACHE or size < 2 * _size(workspace.root / "reports"):
        return ""
    return msg(
        "The cache has grown to {size:,.0f} MB. `shigen clean` drops earlier results.",
        size=size / 1e6,
    )


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
