"""One cell to the days of the week on which a train runs. Monday is 0."""

import re

from locoplan.names import fold
from locoplan.sheets.grid import Cell
from locoplan.workbook.parse.entry import as_text
from locoplan.workbook.parse.times import WEEKDAYS
from locoplan.workbook.parse.vocabulary import word_set

Weekdays = frozenset[int]

INITIALS = ("mtwtfss", "stqqssd")
_WEEK = frozenset(range(7))
_NAMES = WEEKDAYS | {name: day for day, name in enumerate(["mo", "tu", "we", "th", "fr", "sa", "su"])}
_NAMES |= {f"{day + 2}a": day for day in range(5)} | {"weds": 2}
_PHRASES = {
    r"daily|every ?day|all days|diari[oa]|diariamente|todos os dias|todo dia": "mon-sun",
    r"week ?days|dias uteis": "mon-fri",
    r"week ?ends?|fi(?:m|ns) de semana|fina(?:l|is) de semana": "sat-sun",
    r"[- ]feiras?": "",
}
_THROUGH = word_set("- to through thru a ate")
_BETWEEN = word_set(", ; / & + . and e only on every somente so as aos de toda todas todo todos")
_EXCEPT = re.compile(r"\b(?:except|exc?|not|exceto|menos|salvo)\b")
_OFF = ".-_·0 n"


def parse_weekdays(cell: Cell) -> Weekdays | None:
    """None for what has no one meaning, such as `weekly` or `TS`."""
    text = as_text(cell)
    if isinstance(cell, bool) or not 0 < len(text) <= 80:
        return None
    # Two capitals part the days of `MoWeFr`.
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    if (placed := _by_place(text)) is not None:
        return placed
    if re.fullmatch(r"[1-7](?:[1-7,;/. ]|-(?=[1-7]))*", text):
        spelt = re.sub(r"(\d)-(\d)", lambda ends: "1234567"[int(ends[1]) - 1 : int(ends[2])] or "11", text)
        days = [int(digit) - 1 for digit in re.findall(r"\d", spelt)]
        return frozenset(days) if days == sorted(set(days)) else None
    for phrase, days_meant in _PHRASES.items():
        text = re.sub(rf"(?:{phrase})\b", f" {days_meant} ", text)
    wanted, *unwanted = _EXCEPT.split(text, maxsplit=1)
    named = _by_name(wanted) if wanted.strip() or not unwanted else _WEEK
    left_out = _by_name(unwanted[0]) if unwanted else frozenset()
    return None if named is None or left_out is None else named - left_out


def weekday_of(cell: Cell) -> int | None:
    """The one weekday that a cell names."""
    days = parse_weekdays(cell) if isinstance(cell, str) and re.search("[a-zA-Zª]", cell) else None
    return min(days) if days and len(days) == 1 else None


def _by_place(text: str) -> Weekdays | None:
    """A sign for each day: `1.3.5..`, `1010100` or `M-W-F--`."""
    for signs in ("1234567", *INITIALS, *(sign * 7 for sign in "1xys")) if len(text) == 7 else ():
        if all(typed == sign or typed in _OFF for typed, sign in zip(text, signs, strict=True)):
            return frozenset(day for day in _WEEK if text[day] not in _OFF)
    return None


def _by_name(text: str) -> Weekdays | None:
    named: list[int] = []
    days: set[int] = set()
    dashes = ranging = 0
    for token in re.findall(r"\w+|\S", text):
        day = _NAMES.get(token, _NAMES.get(token.removesuffix("s")))
        if day is not None:
            start = named[-1] if ranging else day
            days |= {(start + step) % 7 for step in range((day - start) % 7 + 1)}
            named.append(day)
            ranging = False
        elif token in _THROUGH and named:
            ranging, dashes = True, dashes + (token == "-")
        elif token not in _BETWEEN:
            return None
    # `Mon-Wed-Fri` is a list, not two ranges.
    return None if ranging or not named else frozenset(named if 1 < dashes == len(named) - 1 else days)
