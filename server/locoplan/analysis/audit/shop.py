"""Rule 10 a second time, on itineraries that are known to join up."""

from collections.abc import Iterator, Sequence

from locoplan.analysis.audit.ahead import Ahead
from locoplan.analysis.audit.counts import run_key
from locoplan.analysis.audit.failure import Breach
from locoplan.analysis.result import Itinerary
from locoplan.clock import span_minutes, to_minutes
from locoplan.plan import Plan


def shop_breaches(ahead: Ahead, plan: Plan, itineraries: Sequence[Itinerary]) -> Iterator[Breach]:
    missed = 0
    for line in (line for line in itineraries if not line.hired):
        asked, dead = ahead.positions[line.unit][-2:]
        for step in line.steps:
            begins = to_minutes(step.starts)
            if step.activity == "shop":
                if (
                    asked is None
                    or step.origin not in asked.yards
                    or step.ends is None
                    or to_minutes(step.ends) - begins != span_minutes(asked.hours)
                    or (asked.earliest is not None and begins < to_minutes(asked.earliest))
                ):
                    yield "shop", f"{line.unit} is not asked to make {step}"
                missed, asked = missed + bool(asked and begins > to_minutes(asked.due)), None
            elif asked and step.activity in ("haul", "light") and (dead or begins > to_minutes(asked.due)):
                yield "shop", f"{line.unit} can only be towed, but makes {step}"
        missed += asked is not None
    if missed != plan.missed:
        yield "shop", f"{missed} visits are missed, not {plan.missed}"


def fixed_breaches(ahead: Ahead, plan: Plan, itineraries: Sequence[Itinerary]) -> Iterator[Breach]:
    steps = {line.unit: line.steps for line in itineraries}
    for order, key in ahead.fixed:
        for name in (name for name in order.units if name in steps and order.row not in plan.released):
            runs = (
                ("haul", s.demand) if s.move is None else run_key(plan.moves[s.move]) for s in steps[name]
            )
            if key not in runs:
                yield "fixed", f"{name} is not on {order}"
