"""Why each Demand row that is short is short, in a dispatcher's words."""

from collections.abc import Sequence

from locoplan.analysis.reasons.candidates import Candidates
from locoplan.analysis.reasons.facts import Facts
from locoplan.analysis.reasons.naming import joined
from locoplan.analysis.reasons.obstacles import Obstacles
from locoplan.analysis.reasons.routes import Routes
from locoplan.analysis.reasons.stands import Stands
from locoplan.analysis.result import Itinerary, Reason
from locoplan.plan import Plan
from locoplan.situation import Situation
from locoplan.texts import Text


def explain(situation: Situation, plan: Plan, itineraries: Sequence[Itinerary]) -> tuple[Reason, ...]:
    """One reason for each shortfall. A plan that is not proven best gets only what holds for any plan."""
    if not plan.unmet_demand:
        return ()
    routes = Routes(situation, plan)
    facts = Facts(routes)
    obstacles = None
    if plan.status == "optimal":
        obstacles = Obstacles(Candidates(facts, Stands(situation, itineraries)))
    reasons = []
    for short in plan.unmet_demand:
        row = situation.demand[short.demand]
        parts, most = facts.about(short.demand)
        if parts and situation.settings.whole_trains:
            if most:
                parts.append(Reason("whole_trains", Text("reason.whole_trains")))
        elif not parts or row.hp - most <= (short.units - 1) * situation.strongest_hp(row):
            if obstacles is not None:
                parts += obstacles.about(short)
            else:
                key = "reason.rest_cut_short" if parts else "reason.cut_short"
                parts.append(Reason("cut_short", Text(key)))
        reasons.append(joined(parts))
    return tuple(reasons)
