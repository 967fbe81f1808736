"""A cell's value on the wire, and back."""

import re
from datetime import datetime, timedelta
from typing import Any

from locoplan.excel.read.stored import LONGEST_TEXT, number_cell
from locoplan.sheets.grid import Cell

# VBA's Format puts the PC's own separators in place of ":" and ".".
_STAMP = re.compile(r"(\d{4})-(\d\d)-(\d\d)T(\d\d)[:.](\d\d)[:.](\d\d)(?:[.,](\d{3}))?Z", re.ASCII)
_DAY_ZERO = datetime(1899, 12, 30)
_DAY_ZERO_1904 = datetime(1904, 1, 1)
_FIRST_YEAR_END = datetime(1901, 1, 1)


def read_cell(value: Any, *, stamps: bool) -> Cell:
    """Raises ValueError for what no cell can hold. With `stamps`, text in xlwings' date form is a date."""
    if value is None or value == "":
        return None
    if isinstance(value, str):
        if stamps and value[-1] == "Z" and (found := _STAMP.fullmatch(value)):
            return _from_stamp(found)
        return sound_text(value[:LONGEST_TEXT])
    if isinstance(value, int | float) and abs(value) < 1.7e308:
        return value if isinstance(value, bool) else number_cell(float(value), "number", False)
    raise ValueError("no cell holds this")


def sound_text(text: str) -> str:
    """Without half characters, which JSON can spell and UTF-8 cannot."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode("utf-8")


def _from_stamp(found: re.Match[str]) -> Cell:
    """All three of xlwings' clients send the time as the cell shows it, whatever the Z says."""
    year, month, day, hour, minute, second, milli = (int(part or 0) for part in found.groups())
    try:
        moment = datetime(year, month, day, hour, minute, second, milli * 1000)
    except ValueError:
        return found[0]
    # A time of day, or a span such as 26:30, comes as a date at the start of the calendar.
    return number_cell(to_serial(moment), "date", False) if _DAY_ZERO <= moment < _FIRST_YEAR_END else moment


def to_serial(moment: datetime, *, date1904: bool = False) -> float:
    return (moment.replace(tzinfo=None) - (_DAY_ZERO_1904 if date1904 else _DAY_ZERO)) / timedelta(days=1)


def to_stamp(moment: datetime) -> str:
    return moment.replace(tzinfo=None).isoformat(timespec="seconds") + ".000Z"
