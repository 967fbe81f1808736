"""An xls, xlsb, ods or zip of CSV files as a new xlsx: every tab's values, without formulas or formats."""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from itertools import count

from locoplan.excel.read.load import load_book
from locoplan.excel.xlsx.rows import Cells
from locoplan.excel.xlsx.styles import Styles
from locoplan.excel.xlsx.workbook import Workbook
from locoplan.excel.xlsx.worksheet import refill
from locoplan.limits import Limits
from locoplan.sheets.grid import Area, Cell, Grid, Unsaved
from locoplan.sheets.sheet import Look, Sheet, Styled, Value

_LONGEST_NAME = 31
_FORMATS: dict[type, str] = {time: "hh:mm", timedelta: "[h]:mm"}


def as_xlsx(data: bytes) -> Workbook:
    book = load_book(data, Limits.from_environment(), lambda titles: [name for name, _ in titles])
    # Dates kept as bare serial numbers mean the same only in the same calendar.
    workbook = Workbook(None, date1904=book.date1904)
    cells = Cells(Styles(workbook), workbook.date1904)
    taken = {grid.name.lower() for grid in book.grids}
    for grid in book.grids:
        tab = workbook.add_tab(_legal_name(grid.name, taken))
        refill(workbook, tab, _sheet(grid), cells, None)
    return workbook


def _sheet(grid: Grid) -> Sheet:
    formats: dict[str, list[Area]] = {}
    widths = [9.0] * max(map(len, grid.rows), default=0)
    rows: list[Sequence[Value]] = []
    for row, cells in enumerate(grid.rows):
        rows.append([_value(cell) for cell in cells])
        for column, cell in enumerate(cells):
            if type(cell) in _FORMATS:
                formats.setdefault(_FORMATS[type(cell)], []).append(Area(row, column, row, column))
            elif suffix := grid.suffixes.get((row, column), "").replace('"', ""):
                # Without its kW or min, the copy would be planned with other figures.
                formats.setdefault(f'General" {suffix}"', []).append(Area(row, column, row, column))
            elif isinstance(cell, str | datetime):
                widths[column] = max(widths[column], min(len(str(cell)) + 1, 40))
    styles = [Styled(Look(number_format=code), areas) for code, areas in formats.items()]
    return Sheet(grid.name, rows, styles, widths, merged=grid.merged)


def _value(cell: Cell) -> Value:
    if isinstance(cell, time):
        cell = datetime.combine(datetime.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        return cell / timedelta(days=1)
    return None if isinstance(cell, Unsaved) else cell


def _legal_name(name: str, taken: set[str]) -> str:
    """An ods allows longer names than Excel does."""
    legal = re.sub(r"[\[\]:*?/\\]", "_", name)[:_LONGEST_NAME].strip("'") or "_"
    if legal != name:
        others = (f"{legal[: _LONGEST_NAME - len(str(n)) - 1]}~{n}" for n in count(2))
        while legal.lower() in taken:
            legal = next(others)
        taken.add(legal.lower())
    return legal
