"""A plan as the count of each type on each run, and back."""

from collections import Counter
from collections.abc import Mapping

from locoplan.analysis.units.rides import run_of
from locoplan.clock import cents, to_minutes
from locoplan.plan import ALLOCATION_CENTS, Allocation, Hire, Move, Plan, RunKey, Shortfall
from locoplan.situation import Situation
from locoplan.situation.lines import Lines

Counts = Counter[tuple[RunKey, str]]


def counts_of(situation: Situation, plan: Plan) -> Counts:
    counts = Counts({((line.demand, None), line.type): line.count for line in plan.allocation})
    for move in plan.moves:
        counts[run_of(situation, move).key, move.type] += move.count
    return counts


def plan_of(
    situation: Situation, counts: Counts, keys: Mapping[str, tuple[RunKey, ...]], hired: tuple[Hire, ...] = ()
) -> Plan:
    """Not yet audited. `keys` are its lines. Every unit on a move pays for handling, until `priced`."""
    allocation, moves, missing = [], [], [row.hp for row in situation.demand]
    for (key, loco), count in (+counts).items():
        match key:
            case (int(demand), None):
                allocation.append(Allocation(demand, loco, count))
                missing[demand] -= count * situation.hp[loco]
            case (None, int(leg)):
                moves.append(
                    Move.on_leg(
                        leg, situation.legs[leg], loco, count, situation.leg_runs[leg].fare * count / 100
                    )
                )
            case (str(origin), int(departs), str(to), int(arrives)):
                if chain := situation.track.cheapest(origin, to, arrives - departs):
                    way, via = (
                        (origin, situation.time(departs), to, situation.time(arrives)),
                        chain.yards[1:-1],
                    )
                    moves.append(
                        Move(
                            None,
                            None,
                            "light",
                            *way,
                            loco,
                            count,
                            chain.cost * count / 100,
                            tuple(situation.yards[yard] for yard in via),
                        )
                    )
    short = [
        Shortfall(n, -(-hp // situation.strongest_hp(situation.demand[n])), hp)
        for n, hp in enumerate(missing)
        if hp > 0
    ]
    ordered = situation.ordered_counts
    changes = (counts - ordered).total() + (ordered - counts).total() if situation.problem.orders else 0
    moves = [move.handled(move.count * bool(situation.handling), situation.handling) for move in moves]
    value = sum(round(move.cost * 100) for move in moves) + ALLOCATION_CENTS * sum(
        line.count for line in allocation
    )
    value += cents(situation.penalty) * sum(
        line.units * situation.demand[line.demand].priority for line in short
    )
    lines = Lines(situation, keys)
    value += situation.change_cost * changes + cents(situation.penalty) * lines.missed
    value += sum(situation.hire_costs[one.type] * one.count for one in hired)
    rank = {name: place for place, name in enumerate(situation.hp)}
    allocation.sort(key=lambda line: (line.demand, rank[line.type]))
    moves.sort(key=lambda move: (to_minutes(move.departs), to_minutes(move.arrives)))
    return Plan(
        "feasible",
        value / 100,
        0,
        tuple(allocation),
        tuple(moves),
        tuple(short),
        changes=changes,
        lines=keys,
        missed=lines.missed,
        released=lines.released,
        hired=hired,
    )
