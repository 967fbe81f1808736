"""What is plainly wrong or hopeless in a problem, found without a search."""

from collections import Counter
from collections.abc import Iterator

from locoplan.analysis.result import Size
from locoplan.analysis.units.replay import Replay
from locoplan.analysis.units.rides import Ride, haul_rides, move_rides
from locoplan.faults import Fault
from locoplan.plan import Allocation, Move
from locoplan.problem import Demand, Problem
from locoplan.texts import Text


def size_of(problem: Problem) -> Size:
    trains = {leg.train for leg in problem.legs} | {row.train for row in problem.demand if row.train}
    return Size(
        yards=len(problem.yards),
        types=len(problem.types),
        units=sum(row.count for row in problem.supply),
        demand=len(problem.demand),
        trains=len(trains),
        legs=len(problem.legs),
        links=len(problem.links),
    )


def hopeless_rows(problem: Problem) -> Iterator[Fault]:
    """A warning for each Demand row that its own Max units leaves short."""
    for row in problem.demand:
        if row.max_units is not None and _hopeless(problem, row):
            strongest = problem.strongest_hp(row)
            message = Text(
                "read.never_met",
                hp=row.hp,
                count=row.max_units,
                most=row.max_units * strongest,
                needed=-(-row.hp // strongest),
            )
            yield Fault(message, sheet="Demand", row=row.row, column="Max units")


def impossible_moves(problem: Problem) -> list[Fault]:
    """Manual moves that no allocation could make possible. The solver finds any that are left."""
    orders = [order for order in problem.manual or () if order.count]
    found: dict[int, Fault] = {}

    def refuse(index: int, column: str, key: str, **fields: object) -> None:
        order = orders[index]
        leg = problem.legs[order.leg]
        message = Text(key, train=leg.train, yard=leg.origin, when=leg.departs, type=order.type, **fields)
        found.setdefault(index, Fault(message, sheet="Manual", row=order.row, column=column))

    loads: Counter[int] = Counter()
    moves = []
    for index, order in enumerate(orders):
        leg = problem.legs[order.leg]
        loads[order.leg] += order.count
        if leg.kind == "light" and not problem.settings.light_moves:
            refuse(index, "Train", "manual.light_banned")
        if loads[order.leg] > (capacity := problem.capacity_of(leg)):
            refuse(index, "Count", "manual.over_capacity", asked=loads[order.leg], count=capacity)
        if problem.settings.whole_trains:
            owner = problem.leg_owners[order.leg]
            if owner is not None and _hopeless(problem, problem.demand[owner]):
                refuse(index, "Train", "manual.no_power")
        times = leg.origin, leg.departs, leg.destination, leg.arrives
        moves.append(Move(order.leg, leg.train, leg.kind, *times, order.type, order.count, 0))

    if moves:
        for short in Replay(problem, move_rides(moves), _largest_consists(problem)).shortages():
            index = short.ride.moves[short.type]
            count = orders[index].count
            there = max(count - short.missing, 0)
            key = "manual.too_few" if there else "manual.no_unit"
            refuse(index, "Count", key, count=there, asked=count)
    return [found[index] for index in sorted(found)]


def _hopeless(problem: Problem, row: Demand) -> bool:
    return row.max_units is not None and row.max_units * problem.strongest_hp(row) < row.hp


def _largest_consists(problem: Problem) -> list[Ride]:
    """The most that each haul could bring of each type, were the units there to haul it."""
    lines = []
    for index, row in enumerate(problem.demand):
        if row.destination is not None:
            for loco in problem.allowed_types(row):
                count = -(-row.hp // problem.hp[loco])
                lines.append(
                    Allocation(index, loco, count if row.max_units is None else min(count, row.max_units))
                )
    return haul_rides(problem, lines)
