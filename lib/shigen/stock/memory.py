"""Refuses a simulation that cannot fit in this machine's memory."""

from collections.abc import Iterator

import psutil

from shigen.errors import Problem
from shigen.messages import msg


def too_large(key: str, what: str, needed_bytes: float, fix: str) -> Iterator[Problem]:
    installed = psutil.virtual_memory().total
    if needed_bytes > installed:
        cause = msg(
            "{what} need about {needed_bytes:.0f} GB, and this machine has {installed:.0f} GB",
            what=what,
            needed_bytes=needed_bytes / 1e9,
            installed=installed / 1e9,
        )
        yield Problem(key, cause, fix)


def too_many_replicates(
    section: str, replicates: int, years: int, bytes_a_year: int
) -> Iterator[Problem]:
    """`bytes_a_year` is what one replicate takes, which benchmarks/limits.py shows."""
    what, needed = (
        msg("{replicates:,} replicates of {years} years", replicates=replicates, years=years),
        replicates * years * bytes_a_year,
    )
    return too_large(f"{section}.replicates", what, needed, msg("Use fewer replicates"))
