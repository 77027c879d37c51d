"""Starts a stage's kernel, in this Python and with none of the user's own settings."""

import os
import sys
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from traitlets import Unicode

from shigen.section import IN_PIPELINE

_ENVIRONMENT = {
    IN_PIPELINE: "1",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    # Threaded linear algebra adds in an order that depends on the number of cores.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}
_LONGEST_SOCKET_PATH = 100  # bytes; macOS allows 104


class OwnKernelManager(AsyncKernelManager):
    scratch = Unicode(config=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.connection_file = str(Path(self.scratch) / "kernel.json")
        socket = str(Path(self.scratch) / "k")
        # Sockets in a folder cannot clash as the ports of two kernels can. Windows has only ports.
        if sys.platform != "win32" and socket.isascii() and len(socket) < _LONGEST_SOCKET_PATH:
            self.transport, self.ip = "ipc", socket

    @property
    def kernel_spec(self) -> KernelSpec:
        launcher = [sys.executable, "-P", "-m", "shigen.pipeline.kernel", str(os.getpid())]
        return KernelSpec(
            argv=[*launcher, "-f", "{connection_file}", "--HistoryManager.enabled=False"],
            env=_ENVIRONMENT | {"IPYTHONDIR": self.scratch},
            language="python",
        )
