"""What a workbook's cells, taken together, say about its dates and its numbers."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from locoplan.clock import DAY
from locoplan.names import words
from locoplan.schema import DAYS, SETTINGS, SPAN
from locoplan.sheets.grid import Cell
from locoplan.workbook.layout.header import ANY_YEAR
from locoplan.workbook.layout.labels import look_up, spaced
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Unreadable, is_filled
from locoplan.workbook.parse.numbers import parse_number
from locoplan.workbook.parse.times import ZONES, Stamp, parse_time
from locoplan.workbook.parse.vocabulary import setting_words

Order = Literal["day_first", "month_first"]
ORDERS: tuple[Order, ...] = ("day_first", "month_first")

_NEARBY = 7 * DAY


class Sighting(NamedTuple):
    """A time, the first cell that holds it, and how many do."""

    stamp: Stamp
    entry: Entry
    cells: int


@dataclass
class Survey:
    """One table's times, and the marks in the numbers that were typed as text."""

    times: list[Sighting] = field(default_factory=list)
    backwards: Counter[Order] = field(default_factory=Counter)
    """Rows that arrive on an earlier day than they leave, in each order."""
    grouping: set[str] = field(default_factory=set)
    decimal: set[str] = field(default_factory=set)
    weekly: bool = False
    """Whether a row has Days."""
    zones: dict[str, Entry] = field(default_factory=dict)
    """The first cell or heading to name each time zone."""


class Verdict(NamedTuple):
    order: Order
    entry: Entry | None = None
    """The cell that shows it. None where the setting says so."""
    unanimous: bool = True


def minutes_in(stamp: Stamp, order: Order) -> int | None:
    return stamp.month_first if order == "month_first" else stamp.day_first


def survey(records: Records, date1904: bool) -> Survey:
    found = Survey()
    header = records.header
    columns = (*header.table.columns, *header.table.shorthand) if header else ()
    timed = [column.name for column in columns if column.holds == "time"]
    entries = [row[name] for row in records.rows for name in timed if name in row]
    if header and header.table is SETTINGS and not header.missing and records.sheet:
        entries = [
            records.sheet.on_tab(row["Value"]) for row in records.rows if _names_span(row["Setting"].value)
        ]
    if header and (header.ticks or DAYS.name in header.columns):
        found.weekly = any(is_filled(row.get(DAYS.name)) for row in records.rows)
    for name, at in header.columns.items() if header else ():
        if header and name.removesuffix(" clock") in timed and (head := header.cells.get(at)):
            for word in {*ZONES, "local"}.intersection(words(spaced(head.value))):
                found.zones.setdefault(ZONES.get(word, word), head)
    first = {entry.value: entry for entry in reversed(entries)}
    stamps: dict[Cell, Stamp] = {}
    for cell, cells in Counter(entry.value for entry in entries).items():
        try:
            stamps[cell] = parse_time(cell, date1904, ANY_YEAR)
        except Unreadable:
            continue
        found.times.append(Sighting(stamps[cell], first[cell], cells))
        if stamps[cell].zone:
            found.zones.setdefault(stamps[cell].zone, first[cell])
    if len(timed) == 2 and any(stamp.form == "ordered" for stamp in stamps.values()):
        timed.sort(key=lambda name: name == "Due")
        for row in records.rows:
            ends = [stamps[row[name].value] for name in timed if name in row and row[name].value in stamps]
            for order in (
                ORDERS if len(ends) == 2 and all(e.kind == "date" and not e.year_added for e in ends) else ()
            ):
                leaves, arrives = ((minutes_in(end, order) or 0) // DAY for end in ends)
                found.backwards[order] += arrives < leaves
    for column in columns:
        if (
            column.holds in ("hp", "count", "money", "hours", "value")
            and header
            and (header.across or column.name in header.columns)
        ):
            cells_there = {row[column.name].value for row in records.rows if column.name in row}
            _note_marks(found, (cell for cell in cells_there if isinstance(cell, str)), column.holds == "hp")
    return found


def _names_span(cell: Cell) -> bool:
    label = look_up(spaced(cell), setting_words())
    return label is not None and label.meaning is not None and label.meaning.name in SPAN


def _note_marks(found: Survey, cells: Iterable[str], is_power: bool) -> None:
    for cell in cells:
        try:
            amount = parse_number(cell, "hp" if is_power else "money")
        except Unreadable:
            continue
        if amount.as_decimal is None or is_power:
            found.grouping.add(amount.grouping or "")
            found.decimal.add(amount.decimal or "")


def settle_order(surveys: Sequence[Survey], horizon_days: int) -> Verdict | None:
    """Day first or month first, where only one of them gives a workbook that makes sense."""
    dates = [seen for one in surveys for seen in one.times if seen.stamp.kind == "date"]
    typed = [seen for seen in dates if seen.stamp.form == "ordered"]
    against = {order: [seen for seen in typed if minutes_in(seen.stamp, order) is None] for order in ORDERS}
    if any(against.values()):
        order, other = sorted(ORDERS, key=lambda order: sum(seen.cells for seen in against[order]))
        return Verdict(order, against[other][0].entry, not against[order])
    doubtful = [seen for seen in typed if seen.stamp.day_first != seen.stamp.month_first]
    if not doubtful:
        return None
    certain = [s.stamp.day_first or 0 for s in dates if s.stamp.form != "ordered" and not s.stamp.year_added]
    doubts = {}
    for order in ORDERS:
        times = [minutes_in(seen.stamp, order) or 0 for seen in typed if not seen.stamp.year_added]
        if certain:
            times += [
                _in_year_near(minutes_in(s.stamp, order) or 0, certain[0])
                for s in typed
                if s.stamp.year_added
            ]
        first, last = min(times, default=0), max(times, default=0)
        doubts[order] = (
            any(one.backwards[order] for one in surveys),
            last - first > horizon_days * DAY,
            bool(certain) and (first < min(certain) - _NEARBY or last > max(certain) + _NEARBY),
        )
    for order, other in (ORDERS, ORDERS[::-1]):
        if not any(doubts[order]) and any(doubts[other]):
            return Verdict(order, doubtful[0].entry)
    return None


def _in_year_near(minutes: int, other: int) -> int:
    year = 365.2425 * DAY
    return round(minutes + round((other - minutes) / year) * year)
