"""Turns the comparison with the archives on, once there is one."""

from shigen.stock.archive import Archive
from shigen.stock.keys import Edits, edited, value_at
from shigen.stock.roles import advising_section
from shigen.stock.stock import Stock

_ADOPTED, _SINCE = ("changes", "adopted"), ("changes", "since")
_POINTS = ("reference_points", "adopted")


def edits(stock: Stock, archive: Archive, pins: Edits | None) -> Edits:
    """Note which assessment set the rule in force. `pins` is None under `--no-pin`."""
    pinned, found = edited(stock.written, pins or {}), Edits()
    has_no_points = advising_section(stock) not in (None, "projection")
    in_force = value_at(pinned, _POINTS) is not None or (pins is not None and has_no_points)
    if _POINTS in (pins or ()) or (in_force and value_at(pinned, _ADOPTED) is None):
        found[_ADOPTED] = archive.year
    elif "changes" not in pinned:
        found[("changes",)] = {}
    if value_at(pinned, _SINCE) is not None:
        found[_SINCE] = None
    return found
