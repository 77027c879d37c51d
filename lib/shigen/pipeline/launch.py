"""How `shigen build` starts, before anything slow is imported."""

import atexit
import gc
import os
from argparse import Namespace
from pathlib import Path

from shigen.messages import tell
from shigen.pipeline.settled import Settled
from shigen.pipeline.worker_pool import worker_pool
from shigen.registry import workspace_root

# For the build's processes, unless the user has set them.
_TUNING = {
    "PYDANTIC_DISABLE_PLUGINS": "__all__",  # looking for them reads every package's metadata
    # Otherwise glibc gives each large array back to the system, and has the next cleared anew.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(256 << 20),
    "MALLOC_TOP_PAD_": str(16 << 20),
}


def build(options: Namespace) -> int:
    root = workspace_root(Path.cwd())
    settled = Settled(root or Path.cwd())
    if options.engine == "embedded" and (words := settled.words(options.ids)) is not None:
        for line in words:
            tell(line)
        return 0
    with worker_pool(root or Path.cwd()) as workers:
        if root and options.is_the_command:
            os.environ.update(_TUNING | dict(os.environ))
            atexit.register(gc.freeze)  # or Python would search all its objects as it ends
            # Its imports and ours then run side by side.
            workers.start_one(with_kernel=settled.may_run_a_notebook)
        from shigen.pipeline.build_command import build_with

        return build_with(options, workers, settled)
