"""Numbers and lengths of time typed as text, in English or Brazilian style."""

import math
import re
from datetime import datetime, time, timedelta
from typing import NamedTuple

from locoplan.names import fold
from locoplan.schema import Holds
from locoplan.sheets.grid import Cell
from locoplan.texts import Text
from locoplan.workbook.parse.entry import Unreadable, quoted
from locoplan.workbook.parse.vocabulary import PERIODS, UNITS

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
HORSEPOWER = {"kilowatts": 1.34102209, "megawatts": 1341.02209}

_LONGEST = 60
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_CURRENCY = r"r\$|us\$|u\$|\$|€|£|brl|usd|eur|gbp|pln|zł|reais|real"
_UNITS = {
    "hp": r"hp|h\.p\.?|cv|bhp|horsepower",
    "count": r"x|×|units?|un\.?|unid\.?|unidades?|locos?|locomotiv[ae]s?",
    "money": _CURRENCY,
}
_AMOUNTS = {
    holds: re.compile(
        rf"([-+−]?) ?(?:(?:{units}) ?)?([-−]?)([\d.,' ’]+?)(e[-+]?\d{{1,3}})? ?(?:{units})?", re.ASCII
    )
    for holds, units in {**_UNITS, "": "(?!)"}.items()
}
_PLAIN = re.compile(r"(\d*)(?:([.,])(\d*))?")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ’])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?")
_CLOCK_SPAN = re.compile(r"(\d+) ?(?::|h) ?([0-5]\d)(?::([0-5]\d))? ?(?:h|hs|hrs?|m|min)?", re.ASCII)
_PERIOD = re.compile(r"(?:(?:every|each|a cada|cada|tod[oa]) )?([\d.,]*) ?([a-z]+)", re.ASCII)
_SPAN_PART = re.compile(r"([\d.,]+) ?([a-z]+)\.?(?:,? (?:and |e )?)?", re.ASCII)


class Amount(NamedTuple):
    value: float
    grouping: str | None = None
    """The mark that was read as separating thousands."""
    decimal: str | None = None
    as_decimal: float | None = None
    """The other reading of `3.600` or `3,600`, whose one mark could be either."""


def parse_number(cell: Cell, holds: Holds | None = None) -> Amount:
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300:
        return Amount(cell)
    if isinstance(cell, str) and len(cell) <= _LONGEST:
        found = _AMOUNTS.get(holds or "", _AMOUNTS[""]).fullmatch(
            cell.translate(_FULL_WIDTH).lower().removeprefix("'")
        )
        if found and (amount := _digits(found[3].strip(), found[4] or "")):
            if (found[1] + found[2]).strip("+"):
                return Amount(-amount.value)
            return amount
    if isinstance(cell, datetime | time | timedelta):
        raise Unreadable(Text("read.number_is_time", value=quoted(cell)))
    raise Unreadable(Text("read.not_a_number", value=quoted(cell)))


def figure_in(cell: Cell) -> float | None:
    """A cell's number, for judging a row before it is read."""
    try:
        return None if cell is None else parse_number(split_power(cell, None)[0], "hp").value
    except Unreadable:
        return None


def split_power(cell: Cell, unit: str | None) -> tuple[Cell, str | None]:
    """A figure and its unit. One typed in the cell, as in `2,700 kW`, outweighs that of the column."""
    if not isinstance(cell, str):
        return cell, unit
    if (typed := UNITS.get(cell[-2:].lower())) in HORSEPOWER:
        return cell[:-2].strip(), typed
    return cell, None if cell[-1:].isalpha() else unit


def _digits(text: str, exponent: str) -> Amount | None:
    plain = _PLAIN.fullmatch(text)
    decimal = float(f"0{plain[1]}.{plain[3] or 0}{exponent}") if plain and (plain[1] or plain[3]) else None
    if not exponent and (grouped := _GROUPED.fullmatch(text)):
        value = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
        return Amount(value, grouped[2], grouped[3], decimal)
    if plain and decimal is not None and math.isfinite(decimal):
        return Amount(decimal, None, plain[2])
    return None


def parse_span(cell: Cell, unit: str) -> float:
    """A length of time in seconds. A bare number counts in `unit`, and 2:30 is two and a half hours."""
    if isinstance(cell, datetime) and (span := as_span(cell)) is not None:
        cell = span
    if isinstance(cell, time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, str) and len(cell) <= _LONGEST:
        text = cell.translate(_FULL_WIDTH).lower()
        if clock := _CLOCK_SPAN.fullmatch(text):
            return int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)
        parts = _SPAN_PART.findall(text)
        if parts and not _SPAN_PART.sub("", text):
            # After hours, `m` can only be minutes.
            units = [UNITS.get(word, "minutes" if word == "m" else "") for _, word in parts]
            if set(units) <= SECONDS.keys() and len(set(units)) == len(units):
                return sum(_decimal(part[0], cell) * SECONDS[u] for part, u in zip(parts, units, strict=True))
    return _decimal(cell, cell, thousands=unit in ("seconds", "minutes")) * SECONDS[unit]


def period_in(cell: Cell) -> float | None:
    """The days in `weekly`, `every 2 weeks` or `a cada 3 dias`."""
    found = _PERIOD.fullmatch(fold(cell)) if isinstance(cell, str) and len(cell) <= _LONGEST else None
    if not found or found[2] not in PERIODS:
        return None
    return PERIODS[found[2]] * (_decimal(found[1], cell) if found[1] else 1)


def _decimal(part: Cell, cell: Cell, thousands: bool = False) -> float:
    try:
        amount = parse_number(part)
    except Unreadable:
        raise Unreadable(Text("read.not_a_span", value=quoted(cell))) from None
    return amount.value if thousands or amount.as_decimal is None else amount.as_decimal


def as_span(moment: datetime) -> timedelta | None:
    """A cell shown as a time of day or a small day number reaches the add-in as a date near Excel's first."""
    if moment.year in (1899, 1900):
        return moment.replace(tzinfo=None) - datetime(1899, 12, 30)
    return moment.replace(tzinfo=None) - datetime(1904, 1, 1) if moment.year == 1904 else None
