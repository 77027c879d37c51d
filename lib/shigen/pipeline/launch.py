"""How `shigen build` starts, before anything slow is imported."""

from argparse import Namespace
from pathlib import Path

from shigen.messages import tell
from shigen.pipeline.settled import Settled
from shigen.pipeline.worker_pool import worker_pool
from shigen.registry import workspace_root


def build(options: Namespace) -> int:
    root = workspace_root(Path.cwd())
    settled = Settled(root or Path.cwd())
    if options.engine == "embedded" and (words := settled.words(options.ids)) is not None:
        for line in words:
            tell(line)
        return 0
    with worker_pool(root or Path.cwd()) as workers:
        if root and options.is_the_command:  # its imports and ours then run side by side
            workers.start_one(with_kernel=settled.may_run_a_notebook)
        from shigen.pipeline.build_command import build_with

        return build_with(options, workers, settled)
