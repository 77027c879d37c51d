"""Tells the user what each stock's build is doing."""

import threading
import time

from shigen.messages import from_line, joined, msg, tell

# How a worker reports to the build that started it.
RUNNING_PREFIX = "running: "
RESTORED_PREFIX = "restored: "
ANSWER_PREFIX = "answer: "
PROGRESS_PREFIX = "progress: "
WARNING_PREFIX = "warning: "
WITH_KERNEL = "--with-kernel"  # a worker's option: a notebook is likely to run
ERROR_MESSAGE = "application/vnd.shigen.message+json"  # a kernel's output, beside its error

_QUIET_SECONDS = 10


class Progress:
    """Prints a line as each step starts, and another whenever a long one has been quiet."""

    def __init__(self) -> None:
        self.changed: set[str] = set()  # the stocks that had anything to do
        self._lock = threading.Lock()
        self._steps: dict[str, tuple[str, float]] = {}
        self._reached: dict[str, str] = {}
        self._last_line: dict[str, float] = {}

    def hear(self, stock_id: str, line: str) -> bool:
        """Take in a line that a worker printed, and tell whether it was a report."""
        text = from_line(line.partition(": ")[2])
        if line.startswith(RUNNING_PREFIX):
            self.changed.add(stock_id)
            self._steps[stock_id] = text, time.monotonic()
            self._reached.pop(stock_id, None)
            self.note(stock_id, msg("running {text}", text=text))
        elif line.startswith(RESTORED_PREFIX):
            self.changed.add(stock_id)
            self.note(stock_id, msg("{text} restored from the cache", text=text))
        elif line.startswith(PROGRESS_PREFIX):
            self._reached[stock_id] = text
        elif line.startswith(WARNING_PREFIX):
            self.note(stock_id, msg("warning: {warning}", warning=text))
        else:
            return False
        return True

    def finish(self, stock_id: str) -> str:
        """Return the last step that started, if any did."""
        return self._steps.pop(stock_id, ("",))[0]

    def note(self, stock_id: str, text: str) -> None:
        with self._lock:
            self._last_line[stock_id] = time.monotonic()
            tell(f"{stock_id}: " + text)

    def remind(self) -> None:
        now = time.monotonic()
        for stock_id, (step, started) in list(self._steps.items()):
            if now - self._last_line.get(stock_id, now) >= _QUIET_SECONDS:
                place = (
                    joined(", ", ["", self._reached[stock_id]]) if stock_id in self._reached else ""
                )
                self.note(
                    stock_id,
                    msg(
                        "  still in {step} ({seconds:.0f} s{place})",
                        step=step,
                        seconds=now - started,
                        place=place,
                    ),
                )
