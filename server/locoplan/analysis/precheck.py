"""What is plainly wrong or hopeless in a problem, found without a search."""

from collections import Counter
from collections.abc import Iterator

from locoplan.analysis.result import Size
from locoplan.analysis.units.replay import Replay
from locoplan.analysis.units.rides import Ride, haul_rides, move_rides
from locoplan.faults import Fault
from locoplan.plan import Allocation, Move
from locoplan.problem import Demand
from locoplan.situation import Situation
from locoplan.texts import Text


def size_of(situation: Situation) -> Size:
    return Size(
        yards=len(situation.yards),
        types=len(situation.hp),
        units=len(situation.units),
        demand=len(situation.demand),
        trains=len({run.train for run in situation.runs if run.train}),
        legs=len(situation.legs),
        links=len(situation.links),
    )


def hopeless_rows(situation: Situation) -> Iterator[Fault]:
    """A warning for each Demand row that its own Max units leaves short."""
    for row in situation.demand:
        if row.max_units is not None and _hopeless(situation, row):
            strongest = situation.strongest_hp(row)
            message = Text(
                "read.never_met",
                hp=row.hp,
                count=row.max_units,
                most=row.max_units * strongest,
                needed=-(-row.hp // strongest),
            )
            yield Fault(message, sheet="Demand", row=row.row, column="Max units")


def impossible_moves(situation: Situation) -> list[Fault]:
    """Manual moves that no allocation could make possible. The solver finds any that are left."""
    orders = [order for order in situation.manual or () if order.count]
    found: dict[int, Fault] = {}

    def refuse(index: int, column: str, key: str, **fields: object) -> None:
        order = orders[index]
        leg = situation.legs[order.leg]
        message = Text(key, train=leg.train, yard=leg.origin, when=leg.departs, type=order.type, **fields)
        found.setdefault(index, Fault(message, sheet="Manual", row=order.row, column=column))

    loads: Counter[int] = Counter()
    moves = []
    for index, order in enumerate(orders):
        leg = situation.legs[order.leg]
        run = situation.leg_runs[order.leg]
        loads[order.leg] += order.count
        if run.banned:
            refuse(index, "Train", "manual.light_banned")
        if loads[order.leg] > run.capacity:
            refuse(index, "Count", "manual.over_capacity", asked=loads[order.leg], count=run.capacity)
        if situation.settings.whole_trains:
            owner = run.powered_by
            if owner is not None and _hopeless(situation, situation.demand[owner]):
                refuse(index, "Train", "manual.no_power")
        times = leg.origin, leg.departs, leg.destination, leg.arrives
        moves.append(Move(order.leg, leg.train, leg.kind, *times, order.type, order.count, 0))

    if moves:
        for short in Replay(
            situation, move_rides(situation, moves), _largest_consists(situation)
        ).shortages():
            index = short.ride.moves[short.type]
            count = orders[index].count
            there = max(count - short.missing, 0)
            key = "manual.too_few" if there else "manual.no_unit"
            refuse(index, "Count", key, count=there, asked=count)
    return [found[index] for index in sorted(found)]


def _hopeless(situation: Situation, row: Demand) -> bool:
    return row.max_units is not None and row.max_units * situation.strongest_hp(row) < row.hp


def _largest_consists(situation: Situation) -> list[Ride]:
    """The most that each haul could bring of each type, were the units there to haul it."""
    lines = []
    for index, row in enumerate(situation.demand):
        if row.destination is not None:
            for loco in situation.allowed_types(row):
                count = -(-row.hp // situation.hp[loco])
                lines.append(
                    Allocation(index, loco, count if row.max_units is None else min(count, row.max_units))
                )
    return haul_rides(situation, lines)
