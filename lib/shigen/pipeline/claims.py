"""The claims that DVC's processes lay on files while a stage runs."""

import json
from pathlib import Path

import psutil

from shigen.atomic import replace_file
from shigen.pipeline.places import clock_lag

_COARSEST_TIME = 2  # seconds, of a file system's times


def release_dead_claims(claims_file: Path) -> None:
    """Drop what killed builds claimed. DVC takes any process with the same number for them."""
    if not claims_file.exists():
        return
    written = claims_file.stat().st_mtime + clock_lag(claims_file.parent)
    try:
        claims = json.loads(claims_file.read_bytes())
    except ValueError:  # cut short
        claims_file.unlink()
        return
    writers, readers = claims.get("write", {}), claims.get("read", {})
    live = {
        "write": {path: one for path, one in writers.items() if _lives(one["pid"], written)},
        "read": {
            path: alive
            for path, several in readers.items()
            if (alive := [one for one in several if _lives(one["pid"], written)])
        },
    }
    if (live["write"], live["read"]) != (writers, readers):
        replace_file(claims_file, json.dumps(live).encode())


def _lives(pid: int, since: float) -> bool:
    try:
        process = psutil.Process(pid)
        return (
            process.status() != psutil.STATUS_ZOMBIE
            and process.create_time() <= since + _COARSEST_TIME
        )
    except psutil.Error:
        return False
