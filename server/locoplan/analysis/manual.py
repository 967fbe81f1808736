"""Why a manual move cannot be made."""

from collections import Counter
from collections.abc import Iterator

from locoplan.analysis.precheck import is_hopeless
from locoplan.analysis.units.replay import Replay
from locoplan.analysis.units.rides import Ride, haul_rides, move_rides
from locoplan.faults import Fault
from locoplan.plan import Allocation, Hire, Move, UnmadeMoves
from locoplan.problem import ManualMove
from locoplan.situation import Situation
from locoplan.texts import Text


def impossible_moves(situation: Situation) -> list[Fault]:
    """Those that no allocation could make possible, found without a search."""
    orders = [order for order in situation.manual or () if order.count]
    found = dict(_not_allowed(situation))
    if moves := [Move.on_leg(one.leg, situation.legs[one.leg], one.type, one.count, 0) for one in orders]:
        hired = [Hire(move.type, move.origin, move.count) for move in moves if move.type in situation.hirable]
        replay = Replay(
            situation.with_hired(hired), move_rides(situation, moves), _largest_consists(situation)
        )
        for short in replay.shortages():
            order = orders[short.ride.moves[short.type]]
            found.setdefault(order, _too_few(situation, order, max(order.count - short.missing, 0)))
    return [found[order] for order in orders if order in found]


def unmade_moves(situation: Situation, search: UnmadeMoves) -> list[Fault]:
    """The faults behind a search that could not make them all."""
    if not search.settled:
        return [Fault(Text("manual.undecided"), "Manual")]
    found = dict(_not_allowed(situation))
    blamed = {order.leg for order in found}
    for order, made in search.made.items():
        if order.leg not in blamed:
            no_power = _fault(situation, order, "Train", "no_power")
            found[order] = no_power if order in search.unpowered else _too_few(situation, order, made)
    return sorted(found.values(), key=lambda fault: fault.row or 0)


def _not_allowed(situation: Situation) -> Iterator[tuple[ManualMove, Fault]]:
    loads: Counter[int] = Counter()
    for order in (order for order in situation.manual or () if order.count):
        run = situation.leg_runs[order.leg]
        loads[order.leg] += order.count
        if run.banned:
            yield order, _fault(situation, order, "Train", "light_banned")
        elif run.stranded:
            yield order, _fault(situation, order, "Train", "no_power")
        elif loads[order.leg] > run.capacity:
            load = {"asked": loads[order.leg], "count": run.capacity}
            yield order, _fault(situation, order, "Count", "over_capacity", **load)
        elif (
            situation.settings.whole_trains
            and run.powered_by is not None
            and is_hopeless(situation, situation.demand[run.powered_by])
        ):
            yield order, _fault(situation, order, "Train", "no_power")


def _too_few(situation: Situation, order: ManualMove, there: int) -> Fault:
    return _fault(
        situation, order, "Count", "too_few" if there else "no_unit", count=there, asked=order.count
    )


def _fault(situation: Situation, order: ManualMove, column: str, key: str, **fields: object) -> Fault:
    leg = situation.legs[order.leg]
    text = Text(
        f"manual.{key}", train=leg.train, yard=leg.origin, when=leg.departs, type=order.type, **fields
    )
    return Fault(text, "Manual", row=order.row, column=column)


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
