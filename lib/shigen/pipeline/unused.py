"""What all sections may read, but some are declared to do without."""

from shigen.pipeline.plan import Plan
from shigen.registry import declarations
from shigen.section import Section
from shigen.stock.data import StockData
from shigen.stock.stock import Stock
from shigen.stock.units import Units

DISPLAY = "display"


def unused_keys(section: Section, stock: Stock) -> set[str]:
    """Return `display` if a section prints nothing, and the tables that it does not read."""
    everyone, name = declarations().values(), section.notebook.stem
    rare = {table for own in everyone for table in own.tables}
    for own in everyone:
        if name in own.data_only:
            return {DISPLAY, *(own.load(own.unread)(stock) if own.unread else ())}
        if name == own.name and not own.calls:
            return rare - set(own.tables)
    return set()


def attributes_behind(key: str) -> list[tuple[type, str]]:
    """Return where code finds one of those keys' values."""
    return [(Units, "mass_unit"), (Units, "number_unit")] if key == DISPLAY else [(StockData, key)]


def results_read(plan: Plan, step: str) -> list[str]:
    """Return what a section reads of each earlier one's results: some files, or else the folder."""
    section = plan.runs[step]
    notebook = section.notebook.stem
    files = [file for own in declarations().values() for file in own.data_only.get(notebook, ())]
    listed = {
        need.folder: [f.removeprefix(need.name) for f in files if f.startswith(f"{need.name}/")]
        for need in plan.before(section)
    }
    return [folder + file for folder, own in listed.items() for file in own or [""]]
