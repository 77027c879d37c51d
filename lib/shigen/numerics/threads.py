"""How many threads to share work between. No result depends on the answer."""

import os


def cores(most: int) -> int:
    """Return the number of cores that this process may use, up to `most`."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, most)
