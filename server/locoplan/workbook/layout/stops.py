"""A timetable with a row for each stop, as one with a row for each leg."""

from itertools import pairwise

from locoplan.names import fold, words
from locoplan.texts import Text
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.header import Header, Record, clock_of
from locoplan.workbook.layout.labels import spaced
from locoplan.workbook.parse.entry import Log, as_text, is_filled
from locoplan.workbook.parse.numbers import figure_in
from locoplan.workbook.parse.vocabulary import word_set

_TIMES = ("Departs", clock_of("Departs"), "Arrives", clock_of("Arrives"))
_ORDER_WORDS = word_set("seq sequence order sequencia ordem")


def legs_between(stops: list[Record], sheet: Sheet, header: Header, log: Log) -> list[Record]:
    """A leg takes all but its end from the stop that it leaves, and keeps that cell as `Stop`."""
    trains: list[list[Record]] = []
    for stop in stops:
        if not trains or _starts_anew(trains[-1][-1], stop):
            trains.append([])
        trains[-1].append(stop)
    numbered = [head.column for head in header.others if _ORDER_WORDS.intersection(words(spaced(head.value)))]
    legs = []
    for train in trains:
        if len(train) == 1:
            log.fault(train[0]["Yard"], Text("read.lone_stop"))
        for here, there in pairwise(train):
            leg = {name: entry for name, entry in here.items() if name not in (*_TIMES, "Yard")}
            leg |= {"Stop": here["Yard"], "From": here["Yard"], "To": there["Yard"]}
            legs.append(leg | _time(here, "Departs", "Arrives") | _time(there, "Arrives", "Departs"))
            for column in numbered:
                one, other = (figure_in(sheet.rows[stop["Yard"].row].get(column)) for stop in (here, there))
                if one is not None and other is not None and other < one:
                    log.warn(there["Yard"]._replace(column=column), Text("read.stops_out_of_order"))
    if legs:
        log.assume(sheet.name, Text("read.stops"), sheet.name)
    return legs


def _starts_anew(above: Record, stop: Record) -> bool:
    """Another train, or another run of it: the row above only arrives, and this one only leaves."""
    if "Train" in stop and fold(as_text(stop["Train"].value)) != fold(as_text(above["Train"].value)):
        return True
    return (
        not _has(above, "Departs")
        and _has(above, "Arrives")
        and not _has(stop, "Arrives")
        and _has(stop, "Departs")
    )


def _has(stop: Record, name: str) -> bool:
    return is_filled(stop.get(clock_of(name), stop.get(name)))


def _time(stop: Record, name: str, other: str) -> Record:
    """Where a train only passes through, its one time is both."""
    source = name if _has(stop, name) or not _has(stop, other) else other
    if source not in stop and clock_of(source) not in stop:
        source = other
    cells = {name: stop.get(source, stop.get(name)), clock_of(name): stop.get(clock_of(source))}
    day = cells[name]
    if name == "Arrives" and cells[clock_of(name)] and day and day.row != stop["Yard"].row:
        # A date that was only carried down is the train's first, not that of this arrival.
        del cells[name]
    return {key: entry for key, entry in cells.items() if entry}
