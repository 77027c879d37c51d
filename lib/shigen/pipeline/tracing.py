"""Finds out what a notebook really reads, whether or not it says so.

The kernel logs each file as it is opened, looked for or listed. The stage then reads the log.
"""

import json
import os
import re
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial, wraps
from pathlib import Path
from tempfile import TemporaryDirectory
from types import FrameType
from typing import Any

from shigen.pipeline.stamps import Stamp, stamp, stamp_as_read

_MIXED = (-1,)  # the stamp of a file that was read in two states, which matches no other
ORDERS = "SHIGEN_TRACE"  # in the kernel's environment: the log, the workspace and the unused keys
_SOFTWARE = (sys.prefix, sys.base_prefix, Path(os.__file__).parent, Path(__file__).parents[1])
_SOFTWARE_FOLDERS = {"site-packages", "dist-packages", "matplotlib", "Caches", "AppData"}
_METADATA = (".dist-info", ".egg-info")
# Outside the workspace, only these can be told from the system's own files.
_DATA = re.compile(
    r"\.(csv|tsv|txt|dat|xls.?|json|ya?ml|parquet|pkl|np.|nc|rd.|sqlite|db|py)$", re.I
)
# These read for every notebook alike, and the stage's record already stands for it.
_BOOKKEEPING = {"shigen.workspace", "shigen.registry", "shigen.stock.links"}
_VALIDATING = {"shigen.notebook", "shigen.stock.folder"}  # these look at everything


@dataclass
class Trace:
    """Each file with its stamp as it was read."""

    read: dict[Path, Stamp] = field(default_factory=dict)
    loaded: dict[Path, Stamp] = field(default_factory=dict)  # by `open_section` or `read_stock`
    used: set[str] = field(default_factory=set)  # of the keys that it was thought to do without


@contextmanager
def traced(root: Path, unused: Iterable[str] = ()) -> Iterator[Trace]:
    """Trace the kernels that start in the block. The result is filled in as the block ends."""
    trace = Trace()
    with TemporaryDirectory(prefix="shigen-", ignore_cleanup_errors=True) as scratch:
        log = Path(scratch) / "reads"
        log.touch()
        os.environ[ORDERS] = json.dumps([str(log), str(root), sorted(unused)])
        try:
            yield trace
        finally:
            del os.environ[ORDERS]
            _read_log(log, root, trace)


def _read_log(log: Path, root: Path, trace: Trace) -> None:
    entries = [json.loads(line) for line in log.read_text("ascii").split("\n")[:-1]]
    # What a notebook writes is not its input, or one that keeps notes would never be up to date.
    written = {path for how, path, _ in entries if how == "written"}
    for how, path, seen in entries:
        temporary = seen and not stamp(path) and not Path(path).is_relative_to(root)
        if how == "used":
            trace.used.add(path)
        elif path not in written and not temporary:
            files = getattr(trace, how)
            if files.setdefault(Path(path), tuple(seen)) != tuple(seen):
                files[Path(path)] = _MIXED


def start() -> None:
    """Trace this process, if a stage started it."""
    if orders := os.environ.get(ORDERS):
        log, root, unused = json.loads(orders)
        tracer = _Tracer(log, root)
        for key in unused:
            tracer.watch(key)
        sys.addaudithook(tracer.hear)
        os.stat = tracer.noting(os.stat)  # Python does not announce a look for a file


class _Tracer:
    def __init__(self, log: str, root: str) -> None:
        self._log, self._root = os.open(log, os.O_WRONLY | os.O_APPEND), f"{root}{os.sep}"
        self._software = tuple(
            f"{folder}{os.sep}" for folder in _SOFTWARE if not Path(root).is_relative_to(folder)
        )
        self._seen: set[tuple[str, str, Stamp]] = set()
        self._state = threading.local()
        self._events: dict[str, Callable[..., None]] = {
            "open": self._opened,
            "os.listdir": self._looked_at,
            "os.scandir": self._looked_at,
            "os.rename": lambda _, target, *__: self._note("written", self._watched(target)),
            "os.remove": self._removed,
            "sqlite3.connect": lambda path: self._note("read", self._watched(path)),
            "subprocess.Popen": self._started,
        }

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in self._events:
            self._handle(self._events[event], *arguments)

    def noting(self, stat: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(stat)
        def noted(path: Any, **options: Any) -> Any:
            self._handle(self._looked_for, path)
            return stat(path, **options)

        for able in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
            if stat in able:
                able.add(noted)
        return noted

    def watch(self, key: str) -> None:
        """Log any use of a setting or a table."""
        from shigen.pipeline.unused import attributes_behind

        def getter(name: str, holder: Any) -> Any:
            if ("used", key, ()) not in self._seen:
                callers = [caller for caller in _callers() if caller != __name__]
                if callers[0] != "dataclasses" and _VALIDATING.isdisjoint(callers):
                    self._note("used", key)
            return vars(holder)[name]

        def setter(name: str, holder: Any, value: Any) -> None:
            vars(holder)[name] = value

        for owner, name in attributes_behind(key):
            setattr(owner, name, property(partial(getter, name), partial(setter, name)))

    def _handle(self, handler: Callable[..., None], *arguments: Any) -> None:
        if not getattr(self._state, "busy", False):
            self._state.busy = True
            try:
                handler(*arguments)
            finally:
                self._state.busy = False

    def _opened(self, file: Any, _: Any, flags: int) -> None:
        if not (path := self._watched(file)):
            return
        if flags & (os.O_WRONLY | os.O_RDWR):
            self._note("written", path)
        elif "__pycache__" in path:
            raise FileNotFoundError(path)  # so that Python reads the source, which may be newer
        elif _BOOKKEEPING.isdisjoint(callers := set(_callers())):
            # Such as the cache of fonts, which a library reads as it is imported.
            a_librarys = "importlib._bootstrap" in callers and not self._is_the_notebooks_wish()
            if path.startswith(self._root) or path.endswith(".py") or not a_librarys:
                self._note("loaded" if "shigen.notebook" in callers else "read", path)

    def _removed(self, file: Any, folder_descriptor: int) -> None:
        if folder_descriptor < 0:
            self._note("written", self._watched(file))

    def _looked_for(self, file: Any) -> None:
        if (path := self._watched(file)) and not Path(path).is_dir():
            self._looked_at(path)

    def _looked_at(self, file: Any) -> None:
        if (path := self._watched(file or ".", folder_too=True)) and self._is_the_notebooks_wish():
            self._note("read", path)

    def _started(self, _: Any, command: Any, folder: Any, __: Any) -> None:
        """Another program cannot be traced, but it is likely to read the files that it is given."""
        for part in command if isinstance(command, list | tuple) else [command]:
            for word in {os.fsdecode(part), *os.fsdecode(part).split()}:
                if os.path.isfile(file := Path(folder or "", word)):  # noqa: PTH113 (never raises)
                    self._note("read", self._watched(file))

    def _is_the_notebooks_wish(self) -> bool:
        """Libraries look for plugins and settings everywhere, which says nothing of the result."""
        for name in _callers():
            if name.startswith(("importlib", "_frozen_importlib")):
                return False
            if name != __name__ and name.partition(".")[0] not in sys.stdlib_module_names:
                file = getattr(sys.modules.get(name), "__file__", None)
                return name in ("__main__", "shigen.results.store") or bool(self._watched(file))
        return False

    def _watched(self, file: Any, *, folder_too: bool = False) -> str:
        """Return the whole path of a user's file, and nothing for any other."""
        with suppress(TypeError, ValueError, OSError):  # such as a file descriptor
            path = os.path.abspath(os.fsdecode(file))  # noqa: PTH100 (links are not followed)
            parts = path.removeprefix(self._root).split(os.sep)  # noqa: PTH206
            # Libraries read every package's metadata, wherever it is installed, to find plugins.
            if path.startswith(self._software) or any(part.endswith(_METADATA) for part in parts):
                return ""
            # A traceback looks for its cell under a name in ipykernel_<pid>.
            if "site-packages" in parts or any(p.startswith((".", "ipykernel_")) for p in parts):
                return ""
            if path.startswith(self._root):
                return path
            is_data = _DATA.search(path) or (folder_too and Path(path).is_dir())
            return path if is_data and _SOFTWARE_FOLDERS.isdisjoint(parts) else ""
        return ""

    def _note(self, how: str, path: str) -> None:
        if path and (entry := (how, path, stamp_as_read(path))) not in self._seen:
            self._seen.add(entry)
            os.write(self._log, f"{json.dumps(entry)}\n".encode())


def _callers() -> Iterator[str]:
    """Yield the module of each call in progress, from the innermost out."""
    frame: FrameType | None = sys._getframe()
    while frame:
        yield str(frame.f_globals.get("__name__"))
        frame = frame.f_back
