"""Carries what a dispatcher typed beside a line into the next run.

A note is tied to what its line says, never to where it stands. So sorting, another scenario or another
language does not move it, and a note that was kept below the table goes back if its line returns.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from locoplan.clock import to_minutes
from locoplan.report.page import HEADER_ROW
from locoplan.report.table import Holds, Table
from locoplan.sheets.grid import Cell, Grid, Unsaved
from locoplan.sheets.sheet import Value
from locoplan.texts import LANGUAGES, Language, say, say_time


@dataclass(frozen=True, slots=True)
class Identity:
    """The columns that say which line this is."""

    keys: tuple[str, ...]
    detail: str
    """Tells apart lines with the same keys. It may change where there is only one."""


_TIMES = ("when", "departs", "arrives")

# Notes in saved workbooks are found by these columns.
MOVES: dict[str, Holds] = {
    "train": "text", "kind": "text", "from": "text", "departs": "time", "to": "text", "arrives": "time",
    "via": "prose", "type": "text", "count": "count", "locomotives": "prose", "cost": "money",
    "row": "row", "warning": "prose",
}  # fmt: skip
HANDLING = "handling"
"""The column that follows those, where there is a Handling cost."""
UNMET: dict[str, Holds] = {
    "train": "text", "yard": "text", "when": "time", "hp_asked": "hp", "hp_missing": "hp",
    "units": "count", "priority": "count", "row": "row", "reason": "prose",
}  # fmt: skip
NOTED = {
    "moves": (MOVES, Identity(("train", "from", "departs", "to", "type"), "arrives")),
    "unmet": (UNMET, Identity(("train", "yard", "when"), "hp_asked")),
}
"""The kinds of sheet that take notes, with their columns."""


@dataclass(frozen=True, slots=True)
class Line:
    cells: dict[str, Value]
    note: Value


def carry(
    grid: Grid | None, table: Table, identity: Identity, language: Language
) -> tuple[list[Value], list[Line]]:
    """The note for each row of the table, and the old lines whose notes have no row now."""
    keys = [str(column.key) for column in table.columns]
    notes: list[Value] = [None] * len(table.rows)
    old = _read(grid, [key for key in keys if key != HANDLING], language) if grid else []
    if all(line.note is None for line in old):
        return notes, []
    new = [dict(zip(keys, row, strict=True)) for row in table.rows]
    left_old, left_new = dict(enumerate(old)), dict(enumerate(new))
    twins = {
        mark
        for lines in (new, [line.cells for line in old])
        for mark, count in Counter(_mark(cells, identity.keys) for cells in lines).items()
        if count > 1
    }
    # Lines with no note are matched too, or a twin that has gone would hand its note to the one that stays.
    for columns in (
        (*identity.keys, identity.detail, "row"),
        (*identity.keys, identity.detail),
        identity.keys,
    ):
        waiting: dict[Hashable, list[int]] = {}
        for index, cells in reversed(left_new.items()):
            waiting.setdefault(_mark(cells, columns), []).append(index)
        for index, line in list(left_old.items()):
            mark = _mark(line.cells, columns)
            if waiting.get(mark) and not (columns == identity.keys and mark in twins):
                row = waiting[mark].pop()
                notes[row] = line.note
                del left_old[index], left_new[row]
    return notes, [line for line in left_old.values() if line.note is not None]


def noted_lines(grid: Grid | None, kind: str, language: Language) -> list[Line]:
    lines = _read(grid, list(NOTED[kind][0]), language) if grid else []
    return [line for line in lines if line.note is not None]


def all_within(grid: Grid | None, other: Grid | None, kind: str) -> bool:
    """Whether the other sheet has each of this one's notes, on the same line."""
    keys = NOTED[kind][1].keys
    ours, theirs = (
        {(_mark(line.cells, keys), line.note) for line in noted_lines(sheet, kind, "en")}
        for sheet in (grid, other)
    )
    return ours <= theirs


def note_places(grid: Grid, kind: str | None) -> set[tuple[int, int]]:
    """The row and column of each cell whose text a run would carry over."""
    if kind not in NOTED:
        return set()
    return {(row, column) for row, _, typed in _split(grid, list(NOTED[kind][0])) for column in typed}


def _read(grid: Grid, keys: Sequence[str], language: Language) -> list[Line]:
    return [
        Line(
            {key: _value(grid.rows[row][place], language) for key, place in own.items()},
            _note((grid.rows[row][place] for place in typed), language),
        )
        for row, own, typed in _split(grid, keys)
    ]


def _split(grid: Grid, keys: Sequence[str]) -> Iterator[tuple[int, dict[str, int], list[int]]]:
    """Each row with the columns of the plan's own line, and those of its note: whatever stands outside."""
    header, places = find_columns(grid, keys)
    handling = {say(spoken, f"heading.{HANDLING}") for spoken in LANGUAGES}
    labels = grid.rows[header] if header < len(grid.rows) else ()
    own = {*places.values(), *(place for place, label in enumerate(labels) if label in handling)}
    times = [places[key] for key in _TIMES if key in places]
    headings = {say(spoken, "sheet.orphans") for spoken in LANGUAGES}
    for index, row in enumerate(grid.rows):
        if index == header:
            continue
        if index < header:
            yield index, {}, list(range(1, len(row)))
        elif times and not any(
            isinstance(c, datetime | int | float) for p, c in enumerate(row) if p in times
        ):
            yield index, {}, [place for place, cell in enumerate(row) if cell not in headings]
        else:
            line = {key: place for key, place in places.items() if place < len(row)}
            yield index, line, [place for place in range(len(row)) if place not in own]


def find_columns(grid: Grid, keys: Sequence[str]) -> tuple[int, dict[str, int]]:
    """By their headers, since a user may have added or removed rows and columns."""
    key_of = {say(language, f"heading.{key}"): key for language in LANGUAGES for key in keys}
    for index, row in enumerate(grid.rows):
        places: dict[str, int] = {}
        for place, cell in enumerate(row):
            if isinstance(cell, str) and cell in key_of:
                places.setdefault(key_of[cell], place)
        if len(places) > len(keys) // 2:
            if all(keys[place : place + 1] == [key] for key, place in places.items()) and len(row) > len(
                keys
            ):
                # Nothing has moved, so a header that was typed over still stands for its column.
                return index, {key: place for place, key in enumerate(keys)}
            return index, places
    return HEADER_ROW - 1, {key: place for place, key in enumerate(keys)}


def _note(cells: Iterable[Cell], language: Language) -> Value:
    typed = [_value(cell, language) for cell in cells if cell is not None and str(cell).strip()]
    words = [say_time(language, value) if isinstance(value, datetime) else _plain(value) for value in typed]
    return " | ".join(words) or None


def _value(cell: Cell, language: Language) -> Value:
    if isinstance(cell, Unsaved):
        return say(language, "sheet.unsaved_note")
    if isinstance(cell, time):
        return cell.isoformat("minutes")
    if isinstance(cell, timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return cell


def _plain(value: Value) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _mark(cells: dict[str, Value], columns: Sequence[str]) -> Hashable:
    """What is left of these cells once a trip through Excel can no longer change them."""
    marks: list[Hashable] = []
    for key in columns:
        value = cells.get(key)
        if key in _TIMES and (
            isinstance(value, datetime) or (isinstance(value, int | float) and abs(value) < 1e9)
        ):
            marks.append(to_minutes(value))
        else:
            marks.append("" if value is None else _plain(value).strip().casefold())
    return tuple(marks)
