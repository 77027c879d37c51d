"""The kernel that a stage's notebook runs in: `python -m shigen.pipeline.kernel PID …`."""

import sys

from shigen.pipeline import tracing
from shigen.pipeline.processes import collect_garbage_rarely, end_with


def main() -> None:
    end_with(int(sys.argv.pop(1)))
    collect_garbage_rarely()
    for interactive in ("debugpy", "jedi"):  # slow to import, and of use only at a keyboard
        sys.modules[interactive] = None  # type: ignore[assignment]
    from ipykernel.kernelapp import IPKernelApp

    kernel = IPKernelApp.instance()
    kernel.initialize()
    sys.path.append("")  # a notebook may import the files beside it, as in JupyterLab
    tracing.start()
    kernel.start()


if __name__ == "__main__":
    main()
