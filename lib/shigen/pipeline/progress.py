"""Tells the user what each stock's build is doing."""

import sys
import threading
import time

# How a stage's own process reports to the build that started it.
PROGRESS_PREFIX = "progress: "
WARNING_PREFIX = "warning: "

_QUIET_SECONDS = 10


class Progress:
    """Prints a line as each step starts, and another whenever a long one has been quiet."""

    def __init__(self) -> None:
        self.changed: set[str] = set()  # the stocks that had anything to do
        self._lock = threading.Lock()
        self._steps: dict[str, tuple[str, float]] = {}
        self._reached: dict[str, str] = {}
        self._last_line: dict[str, float] = {}

    def start(self, stock_id: str, step: str) -> None:
        self.changed.add(stock_id)
        self._steps[stock_id] = step, time.monotonic()
        self._reached.pop(stock_id, None)
        self.note(stock_id, f"running {step}")

    def restore(self, stock_id: str, step: str) -> None:
        self.changed.add(stock_id)
        self.note(stock_id, f"{step} restored from the cache")

    def reach(self, stock_id: str, place: str) -> None:
        self._reached[stock_id] = place

    def finish(self, stock_id: str) -> None:
        self._steps.pop(stock_id, None)

    def note(self, stock_id: str, text: str) -> None:
        with self._lock:
            self._last_line[stock_id] = time.monotonic()
            print(f"{stock_id}: {text}", file=sys.stdout, flush=True)

    def remind(self) -> None:
        now = time.monotonic()
        for stock_id, (step, started) in list(self._steps.items()):
            if now - self._last_line.get(stock_id, now) >= _QUIET_SECONDS:
                place = f", {self._reached[stock_id]}" if stock_id in self._reached else ""
                self.note(stock_id, f"  still in {step} ({now - started:.0f} s{place})")
