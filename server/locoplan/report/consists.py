"""Which locomotives make up each consist and each move."""

from locoplan.analysis.result import Itinerary, Result

Consists = dict[int, list[Itinerary]]


def consists(result: Result) -> tuple[Consists, Consists]:
    """The locomotives by index into `Situation.demand`, and by index into `Plan.moves`."""
    on_demand: Consists = {}
    on_move: Consists = {}
    for itinerary in result.itineraries:
        for step in itinerary.steps:
            if step.demand is not None:
                on_demand.setdefault(step.demand, []).append(itinerary)
            elif step.move is not None:
                on_move.setdefault(step.move, []).append(itinerary)
    return on_demand, on_move
