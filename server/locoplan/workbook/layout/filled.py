"""One tab's filled cells, ready to be searched."""

from bisect import bisect_right
from functools import cached_property
from itertools import islice

from locoplan.sheets.grid import Cell, Grid
from locoplan.workbook.parse.entry import Entry, clean

_SAMPLE = 200


class Sheet:
    """A tab's filled cells, with their text tidied."""

    def __init__(self, grid: Grid, turned: bool = False) -> None:
        """`turned` says that the grid's rows are the tab's columns."""
        self.name = grid.name
        self.turned = turned
        self.grid = grid
        tidied: dict[str, Cell] = {}
        self.rows: dict[int, dict[int, Cell]] = {}
        for number, row in enumerate(grid.rows):
            cells: dict[int, Cell] = {}
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    cell = tidied[cell] if cell in tidied else tidied.setdefault(cell, clean(cell))
                if cell is not None:
                    cells[column] = cell
            if cells:
                self.rows[number] = cells
        self.numbers = list(self.rows)

    def turn(self, top: int) -> "Sheet":
        """With rows for columns, from the row `top` down."""
        rows: list[list[Cell]] = [[] for _ in range(max(map(max, self.rows.values())) + 1)]
        for number in self.after(top - 1):
            for column, cell in self.rows[number].items():
                rows[column] += [*[None] * (number - len(rows[column])), cell]
        grid = Grid(
            self.name,
            rows,
            struck=frozenset((column, row) for row, column in self.grid.struck),
            uncalculated=frozenset((column, row) for row, column in self.grid.uncalculated),
            suffixes={(column, row): text for (row, column), text in self.grid.suffixes.items()},
        )
        return Sheet(grid, turned=True)

    def on_tab(self, entry: Entry) -> Entry:
        """The entry at the place where the user sees it."""
        return entry._replace(row=entry.column, column=entry.row) if self.turned else entry

    def entries(self, row: int) -> dict[int, Entry]:
        return {column: Entry(cell, self.name, row, column) for column, cell in self.rows[row].items()}

    def after(self, row: int, most: int | None = None) -> list[int]:
        start = bisect_right(self.numbers, row)
        return self.numbers[start : None if most is None else start + most]

    def below(self, row: int, column: int) -> list[Cell]:
        cells = (self.rows[number].get(column) for number in self.after(row))
        return list(islice((cell for cell in cells if cell is not None), _SAMPLE))

    @cached_property
    def merges(self) -> dict[int, list[tuple[int, int, int]]]:
        """By column, each merged block's top row, bottom row and left column, from the top down."""
        width = max((max(cells) for cells in self.rows.values()), default=0) + 1
        found: dict[int, list[tuple[int, int, int]]] = {}
        for area in sorted(self.grid.merged, key=lambda area: area.top):
            if area.left in self.rows.get(area.top, ()):
                for column in range(area.left, min(area.right + 1, width)):
                    found.setdefault(column, []).append((area.top, area.bottom, area.left))
        return found

    def merged_into(self, row: int, column: int) -> Entry | None:
        """The filled cell whose merged block covers this one."""
        blocks = self.merges.get(column)
        index = bisect_right(blocks, row, key=lambda block: block[0]) if blocks else 0
        if blocks and index and row <= blocks[index - 1][1]:
            top, _, left = blocks[index - 1]
            return Entry(self.rows[top][left], self.name, top, left)
        return None
