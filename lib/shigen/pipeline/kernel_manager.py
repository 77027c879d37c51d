"""Gives papermill its kernel: in this Python, and with none of the user's own settings."""

import asyncio
import sys
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner
from traitlets import Unicode

from shigen.pipeline.kernel_source import Kernel, kernel_source

_LONGEST_SOCKET_PATH = 100  # bytes; macOS allows 104
_POLL_SECONDS = 0.01


class OwnKernelManager(AsyncKernelManager):
    scratch = Unicode(config=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.connection_file = str(Path(self.scratch) / "kernel.json")
        socket = str(Path(self.scratch) / "k")
        # Sockets in a folder cannot clash as the ports of two kernels can. Windows has only ports.
        if sys.platform != "win32" and socket.isascii() and len(socket) < _LONGEST_SOCKET_PATH:
            self.transport, self.ip = "ipc", socket
        self.provisioner = _Provisioner(parent=self, kernel_spec=self.kernel_spec)

    @property
    def kernel_spec(self) -> KernelSpec:
        return KernelSpec(argv=["{connection_file}"], language="python")


class _Provisioner(LocalProvisioner):
    """Takes the kernel from `kernel_source`, where Jupyter would start a process."""

    _kernel: Kernel | None = None

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        folder = Path(options.get("cwd") or "").absolute()
        self._kernel = kernel_source.start_kernel(folder, Path(cmd[0]))
        return self.connection_info

    @property
    def has_process(self) -> bool:
        return self._kernel is not None

    async def poll(self) -> int | None:
        return None if self._kernel and self._kernel.is_running else 0

    async def wait(self) -> int:
        while await self.poll() is None:
            await asyncio.sleep(_POLL_SECONDS)
        self._kernel = None
        return 0

    async def send_signal(self, signum: int) -> None:
        """Do nothing: a stage only ever interrupts a kernel on the way to killing it."""

    async def kill(self, restart: bool = False) -> None:
        if self._kernel:
            self._kernel.kill()
        await self.wait()

    terminate = kill
