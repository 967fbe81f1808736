"""What one header cell says: which column it names, and in which unit."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from locoplan.names import fold, words
from locoplan.schema import DEMAND, TRAINS, Table
from locoplan.sheets.grid import Cell
from locoplan.workbook.parse.entry import as_text
from locoplan.workbook.parse.numbers import SECONDS
from locoplan.workbook.parse.vocabulary import (
    CLOCK_WORDS,
    DATE_WORDS,
    FILLER_WORDS,
    FOREIGN_WORDS,
    HINT_WORDS,
    UNITS,
    Meaning,
    column_words,
    key,
)

Part = Literal["whole", "date", "clock"]

_LONGEST = 120
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_PLURAL = re.compile(r"(?<=[a-zA-Z])\([sS]\)")
_HUMP = re.compile(r"(?<=[a-zà-ÿ]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_PER_UNIT = re.compile(r"(?:\bper|\bpor|/) ?(?:uni|loco)|\b(?:each|cada)\b")
_CURRENCIES = ("r", "us", "usd", "brl", "eur", "reais", "hp", "cv")


class Label(NamedTuple):
    meaning: Meaning | None
    """None for a bare `Date` or `Time`, which belongs to a column beside it."""
    part: Part = "whole"
    unit: str | None = None
    exact: bool = True
    """False where words had to be dropped to find the meaning."""
    remark: bool = False
    """Whether it says something in brackets that is neither a unit nor a usual hint."""
    foreign: bool = False
    """Whether that shows it to be about something else, as in `Capacity (wagons)`."""


def read_label(cell: Cell, table: Table) -> Label | None:
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    return _read_label(cell, table) or (
        _read_label(apart, table) if (apart := spaced(cell)) != cell else None
    )


def spaced(cell: Cell) -> str:
    """A heading with spaces between its words, even if it is in camelCase."""
    return _HUMP.sub(" ", as_text(cell)[:_LONGEST])


def unit_in(cell: Cell) -> str | None:
    """The unit that a cell names, if it says nothing else: `kW`, `(min)`, `in minutes`."""
    parts = [word for word in words(as_text(cell)[:30]) if word not in ("in", "em")]
    return None if len(parts) != 1 else "hp" if parts[0] in ("hp", "cv", "bhp") else UNITS.get(parts[0])


def _read_label(cell: str, table: Table) -> Label | None:
    known = column_words(table.name)
    label = look_up(cell, known)
    if label and label.meaning:
        inside = set(words(" ".join(_BRACKETS.findall(_PLURAL.sub("s", cell)))))
        label = label._replace(
            remark=bool(inside - UNITS.keys() - FILLER_WORDS - HINT_WORDS - set(_CURRENCIES)),
            foreign=len(inside) < 3 and bool(inside & FOREIGN_WORDS),
        )
        if table is DEMAND and label.meaning and label.meaning.name == "HP" and _PER_UNIT.search(fold(cell)):
            return label._replace(unit="rates")
    timed = {column.name for column in table.columns if column.holds == "time"}
    outside, everything = words(_BRACKETS.sub(" ", cell)), words(cell)
    if table is TRAINS and not (label and label.exact) and (end := _time_at_an_end(everything, known)):
        return end
    if timed and (label is None or (label.meaning and label.meaning.name in timed)):
        for parts in (everything, outside):
            has_date = bool(DATE_WORDS.intersection(parts)) or "datetime" in parts
            has_clock = bool(CLOCK_WORDS.intersection(parts)) or "datetime" in parts
            rest = [word for word in parts if word not in DATE_WORDS | CLOCK_WORDS | {"e", "and", "datetime"}]
            part: Part = "whole" if has_date == has_clock else "date" if has_date else "clock"
            if (has_date or has_clock) and not rest:
                return Label(None, part)
            found = _find(rest, known)
            if found and found.meaning and found.meaning.name in timed and (has_date or has_clock):
                return found._replace(part=part)
    if label is None and (corner := re.split(r"[\\/]| x ", cell, maxsplit=1))[1:]:
        # The corner of a grid names both its rows and its columns, as in `Yard / Day`.
        sides = [look_up(side, known) for side in corner]
        return next(
            (s._replace(exact=False) for s in sides if s and s.meaning and s.meaning.name == "Yard"), None
        )
    return label


def _time_at_an_end(parts: list[str], known: Mapping[str, Meaning]) -> Label | None:
    """`Origin` over `Date` and `Time` is the departure, and `Destination` over them the arrival."""
    has_date, has_clock = (bool(marks.intersection(parts)) for marks in (DATE_WORDS, CLOCK_WORDS))
    end = known.get(key(word for word in parts if word not in DATE_WORDS | CLOCK_WORDS))
    if end is None or end.name not in ("From", "To") or not (has_date or has_clock):
        return None
    part: Part = "whole" if has_date == has_clock else "date" if has_date else "clock"
    return Label(Meaning("Departs" if end.name == "From" else "Arrives", False, end.language), part)


def look_up(text: str, known: Mapping[str, Meaning]) -> Label | None:
    """Find a column or a setting by its name, with or without a unit."""
    text = _PLURAL.sub("s", text)
    if (apart := spaced(text)) != text and (label := look_up(apart, known)):
        return label
    everything, outside = words(text), words(_BRACKETS.sub(" ", text))
    unit = _unit(text, everything)
    bare = [word for word in outside if word not in UNITS and word not in _CURRENCIES]
    for parts in (everything, outside):
        if meaning := known.get(key(parts)):
            return Label(meaning, unit=unit)
    found = _find(outside, known) or _find(bare, known)
    return found._replace(unit=unit, exact=False) if found else None


def _unit(text: str, parts: list[str]) -> str | None:
    # A leading `Min` is a minimum.
    units = [UNITS[word] for index, word in enumerate(parts) if word in UNITS and (index or word != "min")]
    if "rates" in units or (units and units[-1] in SECONDS and {"cost", "custo"}.intersection(parts)):
        return "rates"
    if "thousands" in units:
        return "thousands"
    # `Hours (min)` is in minutes, since the last unit is the one that was added. `h:min` is in hours.
    return units[0 if re.search(r"\w:\w", text) else -1] if units else None


def _find(parts: list[str], known: Mapping[str, Meaning]) -> Label | None:
    if meaning := known.get(key(parts)):
        return Label(meaning)
    # `Yard name` is the yard, and so is the `From` in `From yard`.
    for kept in (
        (),
        ("yard", "patio", "station", "estacao"),
        ("unit", "unidade", "locomotiva", "locomotive", "loco"),
    ):
        if meaning := known.get(key(word for word in parts if word not in FILLER_WORDS or word in kept)):
            return Label(meaning, exact=False)
    return None
