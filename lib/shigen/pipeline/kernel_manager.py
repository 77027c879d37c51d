"""Gives papermill its kernel: in this Python, and with none of the user's own settings."""

import asyncio
import math
import sys
import time
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

import zmq
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner
from traitlets import Unicode

from shigen.messages import msg
from shigen.pipeline.kernel_source import Kernel, kernel_source

_LONGEST_SOCKET_PATH = 100  # bytes; macOS allows 104
_POLL_SECONDS = 0.01


class _Client(AsyncKernelClient):
    """Connects without Jupyter's pauses, which come to a third of a second for each notebook."""

    def start_channels(self, *_: Any, **__: Any) -> None:
        self.context.setsockopt(zmq.RECONNECT_IVL, int(1000 * _POLL_SECONDS))
        super().start_channels()

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        give_up = time.monotonic() + (timeout or math.inf)
        while await self.is_alive() and time.monotonic() < give_up:
            self.kernel_info()
            with suppress(Empty):
                await self.get_shell_msg(timeout=1)
                await self.get_iopub_msg(timeout=0.2)  # so no output will be missed
                return
        raise RuntimeError(msg("it did not start"))


class OwnKernelManager(AsyncKernelManager):
    scratch = Unicode(config=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.connection_file = str(Path(self.scratch) / "kernel.json")
        socket = str(Path(self.scratch) / "k")
        # Sockets in a folder cannot clash as the ports of two kernels can. Windows has only ports.
        if sys.platform != "win32" and socket.isascii() and len(socket) < _LONGEST_SOCKET_PATH:
            self.transport, self.ip = "ipc", socket
        self.client_factory = _Client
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
