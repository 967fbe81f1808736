"""The checksum that ends a result sheet's byline, and tells whether its cells were edited since.

It covers values alone, as that is all that Excel's clients send. Notes, the out-of-date stamp and the
order of the lines are left out. So are the clock's readings, so that equal plans give equal sheets.
"""

import hashlib
import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta

from locoplan.report.notes import note_places
from locoplan.report.page import HEADER_ROW, STAMP_ROW
from locoplan.sheets.grid import Cell, Grid
from locoplan.sheets.mark import kind_of
from locoplan.sheets.sheet import Sheet
from locoplan.texts import LANGUAGES, say

# Saved workbooks carry this form.
_CHECKSUM = re.compile(r" #([0-9a-f]{8})\Z")
_MOMENT = re.compile(r"\d[\d/-]{9} \d\d:\d\d")
_STAMPS = ("stale.faults", "stale.plan", "stale.comparison", "stale.fleet_size")


def with_checksum(sheet: Sheet) -> Sheet:
    grid, rows = Grid(sheet.name, sheet.rows), list(sheet.rows)
    byline, *beside = rows[_byline_row(grid)]
    rows[_byline_row(grid)] = [f"{byline} #{_checksum(grid)}", *beside]
    return replace(sheet, rows=rows)


def is_unedited(grid: Grid) -> bool:
    """False too for a sheet that has no checksum."""
    found = _CHECKSUM.search(_byline(grid))
    return found is not None and found[1] == _checksum(grid)


def planned(grid: Grid) -> str | None:
    """When the sheet says that its plan was made, if its second row is at hand."""
    moments: list[str] = _MOMENT.findall(_byline(grid))
    return moments[-1] if moments else None


def _byline_row(grid: Grid) -> int:
    """Fleet size has its answer first."""
    return 2 if kind_of(grid.title) == "fleet_size" else 1


def _byline(grid: Grid) -> str:
    row = _byline_row(grid)
    byline = grid.rows[row][0] if len(grid.rows) > row and grid.rows[row] else None
    return byline if isinstance(byline, str) else ""


def _checksum(grid: Grid) -> str:
    skipped = note_places(grid, kind_of(grid.title)) | _seconds_places(grid)
    stamps = {say(language, key) for language in LANGUAGES for key in _STAMPS}
    moment, byline_row = planned(grid) or "", _byline_row(grid)
    spelt: dict[Cell, str] = {}
    lines = []
    for row, cells in enumerate(grid.rows):
        if row == byline_row:
            cells = [_CHECKSUM.sub("", _byline(grid)).replace(moment, ""), *cells[1:]]
        words = [
            f"{column}:{spelt.get(cell) or spelt.setdefault(cell, _spelling(cell))}"
            for column, cell in enumerate(cells)
            if cell not in (None, "", moment)
            and (row, column) not in skipped
            and not (row == STAMP_ROW and cell in stamps)
        ]
        if words:
            lines.append("\t".join(words))
    return hashlib.sha256("\n".join(sorted(lines)).encode("utf-8", "replace")).hexdigest()[:8]


def _seconds_places(grid: Grid) -> set[tuple[int, int]]:
    """Beside their label on Summary, and in the last columns of Comparison."""
    kind, rows = kind_of(grid.title), list(enumerate(grid.rows))
    if kind == "summary":
        labels = {say(language, "summary.figure.seconds") for language in LANGUAGES}
        return {(row, 1) for row, cells in rows if cells and cells[0] in labels}
    if kind == "comparison" and len(rows) > HEADER_ROW:
        labels = {say(language, "compared.figure.seconds") for language in LANGUAGES}
        firsts = [column for column, cell in enumerate(grid.rows[HEADER_ROW]) if cell in labels]
        columns = [column for first in firsts for column in (first, first + 1)]
        return {
            (row, column)
            for row, cells in rows
            for column in columns
            if column < len(cells) and isinstance(cells[column], int | float)
        }
    return set()


def _spelling(cell: Cell) -> str:
    """What is left of a value once a trip through Excel and any of its clients can no longer change it."""
    if isinstance(cell, datetime):
        return (cell + timedelta(seconds=30)).isoformat(timespec="minutes")
    if isinstance(cell, str | int | float):
        # xlwings' client sends a text of digits as a number.
        with suppress(ValueError):
            return f"{round(float(cell), 6) + 0.0:.14g}"
    return " ".join(str(cell).split())
