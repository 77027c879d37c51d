"""Refuses a simulation that cannot fit in this machine's memory."""

from collections.abc import Iterator

import psutil

from shigen.errors import Problem


def too_large(key: str, count: int, what: str, needed_bytes: float) -> Iterator[Problem]:
    installed = psutil.virtual_memory().total
    if needed_bytes > installed:
        cause = (
            f"{count:,} {what} need about {needed_bytes / 1e9:.0f} GB, "
            f"and this machine has {installed / 1e9:.0f} GB"
        )
        yield Problem(key, cause, f"Use fewer than {int(count * installed / needed_bytes):,}")
