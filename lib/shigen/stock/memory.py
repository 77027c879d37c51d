"""Refuses a simulation that cannot fit in this machine's memory."""

from collections.abc import Iterator

import psutil

from shigen.errors import Problem


def too_large(key: str, what: str, needed_bytes: float, fix: str) -> Iterator[Problem]:
    installed = psutil.virtual_memory().total
    if needed_bytes > installed:
        cause = (
            f"{what} need about {needed_bytes / 1e9:.0f} GB, "
            f"and this machine has {installed / 1e9:.0f} GB"
        )
        yield Problem(key, cause, fix)


def too_many_replicates(
    section: str, replicates: int, years: int, bytes_a_year: int
) -> Iterator[Problem]:
    """`bytes_a_year` is what one replicate takes, which benchmarks/limits.py shows."""
    what, needed = f"{replicates:,} replicates of {years} years", replicates * years * bytes_a_year
    return too_large(f"{section}.replicates", what, needed, "Use fewer replicates")
