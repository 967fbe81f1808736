"""Rules 11 and 13: the costs that hang on which unit does what."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from locoplan.analysis.result import Itinerary
from locoplan.plan import Hire, Plan
from locoplan.situation import Situation


def priced(situation: Situation, plan: Plan, itineraries: Sequence[Itinerary]) -> Plan:
    """The plan with the handling and the hire of these itineraries."""
    if not situation.handling and not situation.hire_costs:
        return plan
    came, coupled = {unit.name: unit.start.train for unit in situation.units}, Counter[int | None]()
    for line in itineraries if situation.handling else ():
        train = came[line.unit]
        for step in (step for step in line.steps if step.activity != "wait"):
            coupled[step.move] += train is None or step.train != train
            train = step.train
    moves = tuple(move.handled(coupled[index], situation.handling) for index, move in enumerate(plan.moves))
    places = Counter((line.type, line.yard) for line in itineraries if line.hired)
    hired = tuple(
        Hire(loco, yard, places[loco, yard])
        for loco in situation.hp
        for yard in situation.yards
        if places[loco, yard]
    )

    def cost(one: Plan) -> int:
        hire = sum(situation.hire_costs.get(each.type, 0) * each.count for each in one.hired)
        return hire + situation.handling * sum(move.coupled for move in one.moves)

    other = replace(plan, moves=moves, hired=hired)
    value = (round(plan.objective * 100) + cost(other) - cost(plan)) / 100
    if value == plan.objective:
        return other
    return replace(
        other,
        objective=value,
        bound=min(plan.bound, value),
        status="optimal" if plan.bound >= value else "feasible",
    )
