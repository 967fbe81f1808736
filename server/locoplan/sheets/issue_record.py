"""The small print on Orders, which says from when they were issued and what their labels stood for."""

import re
from typing import NamedTuple

from locoplan.sheets.grid import Grid

# Saved workbooks carry this form.
_RECORD = re.compile(r"locoplan issued now=(-|\d{1,10}) setting=(-|\d{1,10}) labels=(\S*)(?: at=(\S+))?")
_ROWS_LOOKED_AT = 10


class IssueRecord(NamedTuple):
    now: int | None
    """In minutes, as is `setting`."""
    setting: int | None
    """What the Now setting held then. Until that is changed, it yields to `now`."""
    labels: tuple[str, ...]
    made: str = ""
    """When they were issued, in a form that sorts."""

    def __str__(self) -> str:
        now, setting = ("-" if minutes is None else minutes for minutes in self[:2])
        made = self.made and f" at={self.made}"
        return f"locoplan issued now={now} setting={setting} labels={','.join(self.labels)}{made}"


def find_record(grid: Grid) -> tuple[IssueRecord, int, int] | None:
    """With its row and column."""
    for row, cells in enumerate(grid.rows[:_ROWS_LOOKED_AT]):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and (found := _RECORD.fullmatch(cell)):
                now, setting = (None if text == "-" else int(text) for text in found.group(1, 2))
                labels = tuple(filter(None, found[3].split(",")))
                return IssueRecord(now, setting, labels, found[4] or ""), row, column
    return None
