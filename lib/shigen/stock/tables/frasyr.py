"""The results file that frasyr's `out.vpa` or frasam's `out_sam` writes, in titled blocks."""

from dataclasses import replace

from shigen.messages import msg
from shigen.stock.doubts import Reading
from shigen.stock.tables.grid import Cell, Grid
from shigen.stock.tables.labels import without_brackets
from shigen.stock.tables.numerals import value_of

# Titles with their spaces removed, and the input that each block holds.
_BLOCKS = {
    "catchatage": "catch_at_age",
    "observedcatchatage": "catch_at_age",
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
    "CurrentF": "current_f",
    "totalandspawningbiomass": "own_totals",
}
_HELD_AGAINST = ("current_f", "own_totals")
_NEEDED = {
    "catch_at_age": "catch at age",
    "f_at_age": "fishing mortality at age",
    "numbers_at_age": "numbers at age",
}


def split_blocks(grid: Grid) -> dict[str, Grid]:
    """Return the blocks that hold inputs, by the `data` key that each stands for.

    `current_f` and `own_totals` are no inputs, but what the inputs are held against.
    """
    blocks: dict[str, list[list[Cell]]] = {}
    comments: dict[str, list[Cell]] = {"": []}  # of each block, and at the head of the file
    rows: list[list[Cell]] = []
    own = comments[""]
    for row in grid.rows:
        if not (title := row[0].text).startswith("#"):
            rows.append(row)
            continue
        key = _BLOCKS.get(without_brackets(title).replace("#", "").replace(" ", ""))
        if rows and not key:
            grid.reading.unread.append(title)
        if key or rows:  # a comment right under a title is no new block
            rows, own = [], []
        if key:
            if key in blocks and key not in _HELD_AGAINST:
                raise grid.refuse(
                    row[0].place, msg("this block is repeated"), msg("Keep one of the two")
                )
            blocks[key], comments[key] = rows, own
        own += [cell for cell in row if cell.text]
    for key, title in _NEEDED.items():
        if key not in blocks:
            raise grid.refuse(
                "",
                msg("there is no `# {title}` block", title=title),
                msg("Give a file from `out.vpa`"),
            )
    around = (*comments[""], *grid.around)
    return {
        key: replace(grid, rows=rows, around=(*comments[key], *around), reading=Reading())
        for key, rows in blocks.items()
    }


def is_frasam(grid: Grid) -> bool:
    return any(row[0].text.replace(" ", "") == "#SAMresults" for row in grid.rows)


def with_true_ages(block: Grid, ages: tuple[int, ...]) -> Grid:
    """Head one of frasam's blocks with the stock's ages, where it counts them from 0."""
    counted = [str(k) for k in range(len(ages))]
    for k, (first, *cells) in enumerate(block.rows):
        if ages and [cell.text for cell in cells if cell.text] == counted:
            head = [first, *(replace(c, text=c.text and str(ages[int(c.text)])) for c in cells)]
            return replace(block, rows=[*block.rows[:k], head, *block.rows[k + 1 :]])
    return block


def current_f(block: Grid | None) -> tuple[float, ...]:
    """Return the values of the `Current F` block: a column, with or without ages, or a row."""
    rows = [[c for c in row if c.looks_numeric] for row in (block.rows if block else [])]
    rows = [row for row in rows if row]
    cells = rows[-1] if rows and len(rows[-1]) > max(len(rows), 2) else [row[-1] for row in rows]
    return tuple(value for cell in cells if (value := value_of(cell.text, ".")) is not None)
