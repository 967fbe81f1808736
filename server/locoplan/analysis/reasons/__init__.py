"""Why each Demand row that is short is short, in a dispatcher's words."""

from collections.abc import Mapping, Sequence

from locoplan.analysis.reasons.candidates import Candidates
from locoplan.analysis.reasons.facts import Facts
from locoplan.analysis.reasons.fleet import FleetReasons
from locoplan.analysis.reasons.named import NamedUnits
from locoplan.analysis.reasons.naming import joined
from locoplan.analysis.reasons.obstacles import Obstacles
from locoplan.analysis.reasons.routes import Routes
from locoplan.analysis.reasons.stands import Stands
from locoplan.analysis.result import Itinerary, Reason, Remedy
from locoplan.clock import to_minutes
from locoplan.plan import Plan
from locoplan.situation import Situation
from locoplan.situation.lines import Lines
from locoplan.texts import Text, span


def explain(
    situation: Situation,
    plan: Plan,
    itineraries: Sequence[Itinerary],
    remedies: Mapping[int, Remedy | None] | None = None,
) -> tuple[Reason, ...]:
    """One reason for each shortfall. A plan that is not proven best gets only what holds for any plan."""
    if not plan.unmet_demand:
        return ()
    fleet = FleetReasons(situation, plan)
    if situation.period:
        return tuple(joined(fleet.about(short) or []) for short in plan.unmet_demand)
    routes = Routes(situation, plan)
    facts, lines = Facts(routes), Lines(situation, plan.lines)
    named = NamedUnits(situation, lines, plan.status == "optimal")
    obstacles = None
    if plan.status == "optimal":
        obstacles = Obstacles(Candidates(facts, Stands(situation, itineraries, lines)))
    reasons = []
    for short in plan.unmet_demand:
        row = situation.demand[short.demand]
        parts, most = facts.about(short.demand)
        held = named.about(short.demand)
        if (hiring := fleet.about(short)) is not None:
            parts = hiring
        elif parts and situation.settings.whole_trains:
            if most:
                parts.append(Reason("whole_trains", Text("reason.whole_trains")))
        elif not parts or row.hp - most <= (short.units - 1) * situation.strongest_hp(row):
            if obstacles is not None:
                found = obstacles.about(short)
                if not parts and (remedy := (remedies or {}).get(short.demand)):
                    parts += _turning(situation, itineraries, remedy, found[0])
                # The general reason adds nothing to one that names a unit.
                parts += [one for one in found if not (held and one.kind == "trade_off")]
            else:
                key = "reason.rest_cut_short" if parts else "reason.cut_short"
                parts.append(Reason("cut_short", Text(key)))
        elif row.hp - short.hp < most:
            parts.append(Reason(parts[0].kind, Text("reason.no_gain", most=most, hp=row.hp - short.hp)))
        reasons.append(joined([*held, *parts]))
    return tuple(reasons)


def _turning(
    situation: Situation, itineraries: Sequence[Itinerary], remedy: Remedy, other: Reason
) -> list[Reason]:
    """The turnaround is the cause where a unit is in the yard, and waiting for it was seen to help."""
    run, types = situation.hauls[remedy.demand], situation.allowed_types(situation.demand[remedy.demand])
    arrives = run.departs + remedy.held - situation.turnaround
    steps = (step for line in itineraries if line.type in types for step in line.steps)
    for step in steps if 0 < remedy.held <= situation.turnaround else ():
        if (
            step.activity not in ("wait", "shop")
            and step.destination == run.origin
            and step.ends is not None
            and to_minutes(step.ends) == arrives
        ):
            train = step.train or Text("reason.links")
            return [
                Reason(
                    other.kind, Text("reason.turning", train=train, time=step.ends, span=span(remedy.held))
                )
            ]
    return []
