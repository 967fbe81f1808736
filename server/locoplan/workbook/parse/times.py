"""One cell to a time, in every form that people type. What depends on other cells is left open."""

import re
from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

from locoplan.clock import DAY, to_minutes
from locoplan.names import fold
from locoplan.sheets.grid import Cell
from locoplan.texts import Text
from locoplan.workbook.parse.entry import Unreadable, quoted
from locoplan.workbook.parse.numbers import as_span
from locoplan.workbook.parse.vocabulary import word_set

FIRST_SERIAL = 20_000
"""From here on a number is Excel's count of days (this one falls in 1954), not a day of the plan."""

LONGEST_CLOCK = 3 * DAY
"""A timetable's clock may count on past midnight, as in 25:30, up to here."""

_LAST_SERIAL = 2_958_466
_LONGEST = 80
_MONTHS = {
    spelling: number
    for number, names in enumerate(
        [
            "january janeiro", "february fevereiro", "march marco", "april abril", "may maio", "june junho",
            "july julho", "august agosto", "september setembro sept", "october outubro", "november novembro",
            "december dezembro",
        ],
        1,
    )
    for name in names.split()
    for spelling in (name, name[:3])
}  # fmt: skip
WEEKDAYS = {
    spelling: number
    for number, names in enumerate(
        [
            "monday segunda", "tuesday tues terca", "wednesday quarta", "thursday thur thurs quinta",
            "friday sexta", "saturday sabado", "sunday domingo",
        ]
    )
    for name in names.split()
    for spelling in (name, name[:3])
}  # fmt: skip
_FILLERS = word_set("de do of the at as a t feira st nd rd th o")
_DECIMAL = re.compile(r"-?(?:\d+(?:[.,]\d*)?|[.,]\d+)", re.ASCII)
_GROUPED_SERIAL = re.compile(r"(\d\d)([., ])(\d{3})(?!\2)[.,](\d+)", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[t ]?(\d\d):?(\d\d)(?::?(\d\d))?z?)?", re.ASCII)
_ZONE = re.compile(r"(\d{4}-\d\d-\d\d[t ]\d\d:\d\d[\d:.,]*) ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)", re.ASCII)
ZONES = {"z": "+0000", "utc": "+0000", "gmt": "+0000", "brt": "-0300"}
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?)"
    r"(?:(?: ?: ?|h ?(?=\d\d(?![\d/.-]))|\.(?=\d\d ?(?:h|[ap]\.? ?m)))(?P<minute>\d\d)"
    r"(?:(?::|m|min)(?P<second>\d\d)(?:[.,]\d+)?s?)?(?: ?(?:min|m|horas|hrs?|hs?))?"
    r"| ?(?:horas?|hrs?|hs?)|(?= ?[ap]\.? ?m))"
    r"(?: ?(?P<half>[ap])(?:\.? ?m\.?)?(?![a-z]))?(?![a-z\d:])",
    re.ASCII,
)
_DAYS_LATER = re.compile(r"\(?(?:d ?)?\+ ?(\d) ?(?:d|days?|dias?)?\)?", re.ASCII)
_DAY = re.compile(
    r"(?:(?:day|dia|d)\.? ?)?(\d{1,4}(?:[.,]\d+)?)(?:o|°|st|nd|rd|th)?"
    r"(?: (?:day|dia))?(?:,? ?(?:at|as|-))?,?",
    re.ASCII,
)
_TOKENS = re.compile(r"\d+|[a-z]+|[^\s/.,()°'@-]", re.ASCII)


class Stamp(NamedTuple):
    """A time in minutes, as `clock.to_minutes` counts them. A bare clock counts from its midnight."""

    kind: Literal["date", "day", "clock"]
    day_first: int | None
    """None where the text is no date when read that way."""
    month_first: int | None
    form: Literal["cell", "serial", "text", "ordered", "zoned", "weekday"] = "cell"
    """`ordered` is text whose day and month are both numbers. A `weekday` is a day number, Monday being 1."""
    year_added: bool = False
    zone: str = ""

    @property
    def is_within_a_day(self) -> bool:
        """A time of day, or the fraction that one becomes without its format."""
        return self.kind == "clock" or (self.kind == "day" and (self.day_first or 0) < DAY)


def parse_time(cell: Cell, date1904: bool = False, near: date | None = None) -> Stamp:
    """A date with no year gets the one that puts it closest to `near`."""
    stamp = None
    if isinstance(cell, datetime) and (span := as_span(cell)) is not None:
        cell = span
    if isinstance(cell, datetime):
        stamp = _sure("date", to_minutes(cell))
    elif isinstance(cell, time):
        stamp = _sure("clock", cell.hour * 60 + cell.minute + (cell.second >= 30))
    elif isinstance(cell, timedelta) and cell.days >= 0:
        stamp = _sure("day" if cell.days else "clock", int(cell.total_seconds() / 60 + 0.5))
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        stamp = _from_number(cell, date1904)
    elif isinstance(cell, str) and len(cell) <= _LONGEST:
        stamp = _from_text(fold(cell).removeprefix("'"), date1904, near, cell)
    if stamp is None:
        raise Unreadable(Text("read.not_a_time", value=quoted(cell)))
    return stamp


def parse_clock(cell: Cell, numbers: Literal["hours", "hhmm", "fractions"]) -> Stamp:
    """A cell of a column that holds the time of day. `numbers` says what a whole number is there."""
    number = float(cell) if isinstance(cell, str) and re.fullmatch(r"[0-9]{1,4}", cell) else cell
    if isinstance(cell, str) and re.fullmatch(r"[0-9]{1,2}\.[0-5][0-9]", cell) and not cell.startswith("0."):
        number = cell.replace(".", ":")
    if isinstance(number, int | float) and not isinstance(number, bool) and 1 <= number < 4800:
        hour, minute = divmod(number, 100) if numbers == "hhmm" or number > 24 else (number, 0)
        minutes = DAY if number == 1 and numbers == "fractions" else int(hour * 60 + minute)
        if number % 1 == 0 and minute < 60:
            return _sure("clock", minutes)
    else:
        try:
            stamp = parse_time(number)
        except Unreadable:
            pass
        else:
            if stamp.kind != "day":
                return stamp
            latest = DAY if isinstance(number, int | float | str) else LONGEST_CLOCK - 1
            if stamp.form != "weekday" and stamp.day_first is not None and stamp.day_first <= latest:
                return stamp._replace(kind="clock")
    raise Unreadable(Text("read.not_a_clock", value=quoted(cell)))


def _sure(
    kind: Literal["date", "day", "clock"],
    minutes: int,
    form: Literal["cell", "serial", "text", "weekday"] = "cell",
) -> Stamp:
    return Stamp(kind, minutes, minutes, form)


def _from_number(number: float, date1904: bool) -> Stamp | None:
    if 0 <= number < FIRST_SERIAL:
        return _sure("day", int(number * DAY + 0.5))
    if FIRST_SERIAL <= number < _LAST_SERIAL:
        epoch = date(1904, 1, 1) if date1904 else date(1899, 12, 30)
        return _sure("date", epoch.toordinal() * DAY + int(number * DAY + 0.5), "serial")
    return _compact(str(int(number))) if 0 < number < 1e14 and number % 1 == 0 else None


def _compact(text: str) -> Stamp | None:
    found = _COMPACT.fullmatch(text)
    if not found:
        return None
    year, month, day, hour, minute, second = (int(part or 0) for part in found.groups())
    minutes = _minutes(year, month, day, _clock_minutes(hour, minute, second), None)
    return None if minutes is None else _sure("date", minutes, "text")


def _from_text(text: str, date1904: bool, near: date | None, cell: Cell) -> Stamp | None:
    if serial := _GROUPED_SERIAL.fullmatch(text):
        text = f"{serial[1]}{serial[3]}.{serial[4]}"
    if _DECIMAL.fullmatch(text):
        return _from_number(float(text.replace(",", ".")), date1904)
    if compact := _compact(text):
        return compact
    zoned = _ZONE.fullmatch(text) or re.fullmatch(r"(.*\d) ?(utc|gmt|brt)", text)
    text = re.sub(r"\b(?:noon|midday|meio[- ]dia)\b", "12:00", zoned[1] if zoned else text)
    clock: int | None = 0
    if found := _CLOCK.search(text):
        hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
        clock = _clock_minutes(hour, minute, second, found["half"])
        text = f"{text[: found.start()]} {text[found.end() :]}".strip()
    if clock is None:
        return None
    later = _DAYS_LATER.fullmatch(text)
    if found and (later or not text):
        return _sure("clock", clock + DAY * int(later[1] if later else 0), "text")
    weekdays = [word for word in re.findall("[a-z]+", text) if word in WEEKDAYS]
    for word in weekdays:
        text = re.sub(rf"\(?\b{word}(?:[- ]feira)?\b\.?\)?,?", " ", text).strip()
    if len(weekdays) == 1:
        military = None if found else re.fullmatch(r"([0-3]\d)([0-5]\d)", text)
        if military or set(_TOKENS.findall(text)) <= _FILLERS:
            clock = int(military[1]) * 60 + int(military[2]) if military else clock
            return _sure("day", (WEEKDAYS[weekdays[0]] + 1) * DAY + clock, "weekday")
    if day := _DAY.fullmatch(text):
        number = float(day[1].replace(",", "."))
        if not found or day[1].isdigit():
            return _sure("day", int(number * DAY + 0.5) + clock, "text")
    tokens = [token for token in _TOKENS.findall(text) if token not in _FILLERS]
    if not found and len(tokens) in (4, 5):
        # A clock with no colon, as in `11/03/2027 0830` or `11.03.2027 08.30`.
        digits = "".join(tokens[3:])
        if not re.fullmatch(r"[0-9]{3,4}", digits) or len(tokens[-1]) < 2:
            return None
        tokens, clock = tokens[:3], _clock_minutes(int(digits[:-2]), int(digits[-2:]), 0)
    stamp = _from_tokens(tokens, clock, near, cell)
    if stamp and weekdays and stamp.day_first and stamp.month_first and not stamp.year_added:
        stamp = _on_weekday(stamp, WEEKDAYS[weekdays[0]], clock or 0)
    if stamp and zoned:
        zone = ZONES.get(zoned[2]) or zoned[2].replace(":", "").ljust(5, "0")
        return stamp._replace(form="ordered" if stamp.form == "ordered" else "zoned", zone=zone)
    return stamp


def _from_tokens(tokens: list[str], clock: int | None, near: date | None, cell: Cell) -> Stamp | None:
    months = [_MONTHS[token] for token in tokens if token in _MONTHS]
    numbers = [token for token in tokens if token.isascii() and token.isdigit() and len(token) in (1, 2, 4)]
    if len(tokens) not in (2, 3) or len(months) > 1 or len(months) + len(numbers) != len(tokens):
        return None
    year_first = len(numbers[0]) == 4
    year = None
    if len(tokens) == 3:
        digits = numbers.pop(0 if year_first else -1)
        if len(digits) == 1:
            return None
        year = int(digits) + (2000 if len(digits) == 2 else 0)
    if months:
        readings = [(months[0], int(numbers[0]))] * 2
    else:
        first, second = map(int, numbers)
        readings = [(first, second) if year_first else (second, first), (first, second)]
    day_first, month_first = (
        _minutes(year, month, day, clock, near or date(2000, 7, 1)) for month, day in readings
    )
    if day_first is None and month_first is None:
        return None
    if year is None and near is None:
        raise Unreadable(Text("read.no_year", value=quoted(cell)))
    return Stamp("date", day_first, month_first, "text" if months or year_first else "ordered", year is None)


def _on_weekday(stamp: Stamp, weekday: int, clock: int) -> Stamp:
    """Drop the reading that falls on another day of the week, if the other one fits."""
    fits = [
        ((minutes or 0) - clock) // DAY % 7 == (weekday + 1) % 7
        for minutes in stamp[1:3]
        if isinstance(minutes, int)
    ]
    if fits == [True, False]:
        return stamp._replace(month_first=None)
    return stamp._replace(day_first=None) if fits == [False, True] else stamp


def _clock_minutes(hour: int, minute: int, second: int, half: str | None = None) -> int | None:
    if half and (hour <= 12 or half == "a"):
        if hour > 12 or (hour == 0 and half == "p"):
            return None
        hour = hour % 12 + (12 if half == "p" else 0)
    if minute > 59 or second > 59 or hour * 60 >= LONGEST_CLOCK:
        return None
    return hour * 60 + minute + (second >= 30)


def _minutes(year: int | None, month: int, day: int, clock: int | None, near: date | None) -> int | None:
    days = []
    for choice in [year] if year is not None else [near.year + step for step in (0, 1, -1) if near]:
        try:
            days.append(date(choice, month, day).toordinal())
        except ValueError:
            continue
    if not days or clock is None:
        return None
    return min(days, key=lambda ordinal: abs(ordinal - near.toordinal()) if near else 0) * DAY + clock
