"""What the core knows of `current`."""

from shigen.declaration import Declaration
from shigen.messages import msg
from shigen.sections.current.settings import CurrentSettings
from shigen.stock.roll_forward import RECENT_YEARS
from shigen.stock.skeletons import Starter

_STARTER = msg("""
current:
  years: last 3  # the years that current F and future biology average
""")

SECTION = Declaration(
    settings=CurrentSettings,
    has_notebook=False,
    order=20,
    moves={f"current.{key}years": RECENT_YEARS for key in ("", "selectivity_", "biology_")},
    one_year=("current.f",),
    starters={"numbers_at_age": Starter(_STARTER)},
    doubts="file_f.doubts",
)
