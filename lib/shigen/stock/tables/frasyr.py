"""The results file that frasyr's `out.vpa` writes: titled blocks in one CSV."""

from dataclasses import replace

from shigen.stock.tables.grid import Cell, Grid

# Titles with their spaces removed, and the input that each block holds.
_BLOCKS = {
    "catchatage": "catch_at_age",
    "maturityatage": "maturity",
    "weightatageforbiomasscalculation": "weight",
    "weightatage": "weight",
    "weightatageforcatchcalculation": "catch_weight",
    "Matage": "natural_mortality",
    "fishingmortalityatage": "f_at_age",
    "numbersatage": "numbers_at_age",
    "releasealivedat": "survivors",
    "releasedat": "survivors",
    "releasealldat": "released",
    "releasealiveratedat": "survival",
}
_NEEDED = {
    "catch_at_age": "catch at age",
    "f_at_age": "fishing mortality at age",
    "numbers_at_age": "numbers at age",
}


def split_blocks(grid: Grid) -> dict[str, Grid]:
    """Return the blocks that hold inputs, by the `data` key that each stands for."""
    blocks: dict[str, list[list[Cell]]] = {}
    rows: list[list[Cell]] = []
    for row in grid.rows:
        if not row[0].text.startswith("#"):
            rows.append(row)
            continue
        key = _BLOCKS.get(row[0].text.replace("#", "").replace(" ", ""))
        if key or rows:  # a comment right under a title is no new block
            rows = []
        if key:
            if key in blocks:
                raise grid.refuse(row[0].place, "this block is repeated", "Keep one of the two")
            blocks[key] = rows
    for key, title in _NEEDED.items():
        if key not in blocks:
            raise grid.refuse("", f"there is no `# {title}` block", "Give a file from `out.vpa`")
    return {key: replace(grid, rows=rows) for key, rows in blocks.items()}
