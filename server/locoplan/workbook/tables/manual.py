"""The dispatcher's own moves, each tied to the leg that it rides."""

from collections.abc import Sequence

from locoplan.clock import DAY, to_minutes
from locoplan.names import nearest
from locoplan.problem import Leg, ManualMove
from locoplan.schema import MANUAL
from locoplan.texts import Text
from locoplan.workbook.context.timeline import Numbers, clock_numbers
from locoplan.workbook.layout.header import Record, clock_of
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, is_filled, quoted
from locoplan.workbook.tables.reader import TableReader, sheet_row, time_entry

_MOST_LISTED = 6
_MOST_GUESSES = 50


def read_manual(records: Records, legs: Sequence[Leg], reader: TableReader) -> list[ManualMove]:
    by_train: dict[str, list[int]] = {}
    for index, leg in enumerate(legs):
        by_train.setdefault(leg.train, []).append(index)
    numbers = clock_numbers(records.rows, "Departs")
    moves = []
    unknown = 0
    for row in records.rows:
        train, origin = reader.need(row, "Train", reader.train), reader.need(row, "From", reader.yard)
        loco, count = reader.need(row, "Type", reader.type), reader.need(row, "Count", reader.values.count)
        # The leg may be one of the rows of Trains that could not be read.
        if not train or not origin or reader.unread_trains & {train, ""}:
            continue
        fitting = [index for index in by_train.get(train, ()) if legs[index].origin == origin]
        if train not in by_train:
            unknown += 1
            guess = nearest(train, by_train, 0.8) if unknown <= _MOST_GUESSES else None
            message = Text(
                "read.train.mistyped" if guess else "read.train.unknown", value=quoted(train), guess=guess
            )
            reader.log.fault(row["Train"], message)
        elif not fitting:
            yards = list(dict.fromkeys(legs[index].origin for index in by_train[train]))[:_MOST_LISTED]
            reader.log.fault(row["From"], Text("read.manual.not_from", train=train, yard=origin, yards=yards))
        elif (
            (chosen := _choose(row, fitting, legs, numbers, reader)) is not None
            and loco
            and count is not None
        ):
            moves.append(ManualMove(chosen, loco, count, sheet_row(row)))
    if not records.rows and not records.log.faults:
        reader.log.assume(records.tab, Text("read.manual.empty"), records.tab)
    return moves


def _choose(
    row: Record, fitting: list[int], legs: Sequence[Leg], numbers: Numbers, reader: TableReader
) -> int | None:
    entry = time_entry(row, "Departs")
    chosen: list[int] | None = fitting
    if entry and is_filled(entry):
        chosen = _leaving(
            row, entry, {index: to_minutes(legs[index].departs) for index in fitting}, numbers, reader
        )
    if chosen is None or len(chosen) == 1:
        return chosen[0] if chosen else None
    first = legs[fitting[0]]
    times = [legs[index].departs for index in chosen or fitting][:_MOST_LISTED]
    here = entry or row["From"]._replace(row=sheet_row(row) - 1)
    if not chosen:
        message = Text("read.manual.not_then", train=first.train, yard=first.origin, times=times)
    elif len(set(times)) > 1:
        name = MANUAL.column("Departs").text
        message = Text("read.manual.which_leg", train=first.train, yard=first.origin, times=times, name=name)
    else:
        message = Text("read.manual.twin_legs", rows=[legs[index].row for index in chosen][:_MOST_LISTED])
    reader.log.fault(here, message)
    return None


def _leaving(
    row: Record, entry: Entry, departures: dict[int, int], numbers: Numbers, reader: TableReader
) -> list[int] | None:
    """The legs that leave at the time given. A day alone, or a time of day alone, may be enough."""
    timeline = reader.timeline
    is_clock = entry is row.get(clock_of("Departs"))
    stamp = timeline.clock(entry, numbers) if is_clock else timeline.stamp(entry)
    if stamp is None:
        return None
    if timeline.is_clock(stamp):
        return [
            index for index, minutes in departures.items() if minutes % DAY == (stamp.day_first or 0) % DAY
        ]
    wanted = timeline.read(row, "Departs", numbers)
    if wanted is None:
        return None
    exact = [index for index, minutes in departures.items() if minutes == wanted]
    that_day = [index for index, minutes in departures.items() if minutes - minutes % DAY == wanted]
    if not exact and len(that_day) == 1:
        reader.log.assume(entry, Text("read.manual.day_only"), entry.tab)
    return exact or that_day
