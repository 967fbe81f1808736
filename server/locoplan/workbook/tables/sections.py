"""Demand from a timetable that gives its own HP: a row for each stretch of a train that needs one power."""

from collections.abc import Sequence

from locoplan.clock import DAY, to_minutes
from locoplan.problem import Demand, LocoType
from locoplan.schema import DEMAND, POWER
from locoplan.texts import Text
from locoplan.workbook.tables.demand import check_power
from locoplan.workbook.tables.reader import TableReader
from locoplan.workbook.tables.trains import Powered


def are_exceptions(blank: int, filled: int) -> bool:
    """Whether so few blanks among so many filled cells were likelier forgotten than meant."""
    return filled >= 3 and blank <= max(1, filled // 10)


def read_sections(legs: Sequence[Powered], types: Sequence[LocoType], reader: TableReader) -> list[Demand]:
    found = []
    trains = _trains(legs)
    firsts = {train[0].leg.row: train[0] for train in trains if train[0].leg.kind != "light"}
    blank = [one for one in firsts.values() if "hp" not in one.power]
    for one in (
        blank if are_exceptions(len(blank), len(firsts) - len(blank)) and not reader.log.faults else ()
    ):
        reader.log.warn(one.run.row["HP"], Text("read.lone_unpowered", train=one.leg.train))
    for train in trains:
        sections: list[list[Powered]] = []
        for one in train:
            first = sections[-1][0].power if sections else {}
            if "hp" in one.power and one.power["hp"] != first.get("hp"):
                sections.append([one])
                continue
            for column in POWER[1:]:
                if one.power.get(column.field, first.get(column.field)) != first.get(column.field):
                    reader.log.warn(one.run.row[column.name], Text("read.power_unread", name=column.text))
            if sections:
                sections[-1].append(one)
        found += [_demand(section, types, reader) for section in sections]
    if found:
        head = next(one.run.row["HP"] for one in legs if "hp" in one.power)
        reader.log.assume(head, Text("read.power_on_trains", name=DEMAND.text), head.tab)
    return found


def _demand(section: list[Powered], types: Sequence[LocoType], reader: TableReader) -> Demand:
    first, last = section[0], section[-1]
    check_power(first.run.row, first.power, types, reader.values)
    if to_minutes(last.leg.arrives) <= to_minutes(first.leg.departs):
        reader.ends_too_soon(last.run.row, "Departs", Text("read.no_running_time"))
    leg = first.leg
    return Demand(
        leg.origin,
        leg.departs,
        train=leg.train,
        destination=last.leg.destination,
        arrives=last.leg.arrives,
        row=leg.row,
        **first.power,
    )


def _trains(legs: Sequence[Powered]) -> list[list[Powered]]:
    """The legs of each run of each train. On a sheet sorted by time they are not neighbours."""
    pieces: list[list[Powered]] = []
    for one in legs:
        if pieces and one.run.goes_on and _follows(pieces[-1], one):
            pieces[-1].append(one)
        else:
            pieces.append([one])
    standing: dict[tuple[str, str], list[Powered]] = {}
    # Arrivals sort before departures of the same minute.
    moments = [(to_minutes(piece[-1].leg.arrives), 0, n) for n, piece in enumerate(pieces)]
    moments += [(to_minutes(piece[0].leg.departs), 1, n) for n, piece in enumerate(pieces)]
    whole = list(pieces)
    ends = [piece[-1].leg for piece in pieces]
    for minutes, leaves, n in sorted(moments):
        if not leaves:
            standing[ends[n].train, ends[n].destination] = whole[n]
            continue
        first = pieces[n][0]
        before = standing.pop((first.leg.train, first.leg.origin), None)
        if (
            before
            and before is not pieces[n]
            and minutes - to_minutes(before[-1].leg.arrives) < DAY
            and _joins(before, first)
        ):
            before += pieces[n]
            whole[n] = before
    return [piece for piece, joined in zip(pieces, whole, strict=True) if piece is joined]


def _follows(train: list[Powered], one: Powered) -> bool:
    last = train[-1]
    if one.shift != last.shift or one.leg.origin != last.leg.destination:
        return False
    in_order = to_minutes(one.leg.departs) >= to_minutes(last.leg.departs)
    return in_order and (one.run.days is not None or not _is_next_run(train, one))


def _joins(train: list[Powered], one: Powered) -> bool:
    return train[-1].leg.destination == one.leg.origin and not _is_next_run(train, one)


def _is_next_run(train: list[Powered], one: Powered) -> bool:
    """A train that came back to its first yard, and leaves it again on a later day."""
    first = train[0].leg
    return (
        one.leg.origin == first.origin
        and to_minutes(one.leg.departs) // DAY > to_minutes(first.departs) // DAY
    )
