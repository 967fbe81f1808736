"""Rule 10 explained: each visit, why one is missed, and why a fixed order is released."""

from collections.abc import Iterator, Sequence

from locoplan.analysis.changes import runs_of
from locoplan.analysis.reach import Reach
from locoplan.analysis.result import Itinerary, Visit
from locoplan.faults import Fault
from locoplan.plan import Plan
from locoplan.situation import Run, Situation, Unit
from locoplan.situation.events import NEVER
from locoplan.situation.findings import Findings
from locoplan.situation.orders import FixedOrder
from locoplan.texts import Text, some


def hopeless_visits(situation: Situation) -> list[Fault]:
    """A warning for each visit that no plan can begin in time."""
    findings, reach = Findings(), Reach(situation)
    for unit in situation.named.values():
        if unit.appointment and (why := _hopeless(situation, reach, unit)):
            row = unit.appointment.row
            findings.warn(row, "Due", "never_in_time", unit=unit.name, due=row.due, why=why)
    return findings.warnings


def visits_of(situation: Situation, plan: Plan, itineraries: Sequence[Itinerary]) -> Iterator[Visit]:
    units = {unit.name: (unit, line) for unit, line in zip(situation.units, itineraries, strict=True)}
    ordered = {
        name: booking.run
        for booking in situation.bookings
        if booking.run.kind == "shop" and not booking.past and not booking.dropped
        for name in booking.order.units
    }
    reach = Reach(situation)
    for row in situation.problem.shop:
        unit, line = units[row.unit]
        if not (asked := unit.appointment):
            yield Visit(row, line.type, False, unit.visited, True, False, None, None, None, None, None)
            continue
        runs: list[Run | None] = [unit.last, *runs_of(situation, plan, line)]
        place = next((n for n, run in enumerate(runs) if n and run and run.kind == "shop"), None)
        visit, came = (None, None) if place is None else (runs[place], runs[place - 1])
        arrives = None if visit is None else situation.time(came.arrives) if came else line.available
        late, was = asked.is_missed(visit), ordered.get(row.unit)
        why = (_hopeless(situation, reach, unit) or _given_up(situation, plan)) if late else None
        moved = was and not (visit and (visit.origin, visit.departs) == (was.origin, was.departs))
        spare = None if visit is None else asked.due - visit.departs
        yield Visit(
            row, line.type, asked.dead, visit, False, late, came, arrives, spare, why, was if moved else None
        )


def released_orders(situation: Situation, plan: Plan, itineraries: Sequence[Itinerary]) -> list[Fault]:
    findings, reach, lines = Findings(), Reach(situation), {line.unit: line for line in itineraries}
    for fixed in (fixed for fixed in situation.fixed if fixed.order.row in plan.released):
        off = [
            n for n in fixed.units if all(r.key != fixed.run.key for r in runs_of(situation, plan, lines[n]))
        ]
        if off:
            whys = (_unable(situation, reach, situation.named[name], fixed) for name in off)
            key = "conflict" if plan.status == "optimal" else "release_cut_short"
            why = next(filter(None, whys), Text(f"shop_reason.{key}", units=some(off)))
            findings.warn(fixed.order, "Fixed", "released", why=why)
    return findings.warnings


def _hopeless(situation: Situation, reach: Reach, unit: Unit) -> Text | None:
    asked = unit.appointment
    assert asked
    shops = some(asked.row.yards)
    if unit.absent:
        return Text("shop_reason.gone")
    if asked.earliest > asked.due:
        return Text("shop_reason.earliest", time=asked.row.earliest)
    if situation.now > asked.due:
        return Text("shop_reason.past_due", time=situation.settings.now)
    ready, yard = reach.soonest(unit.start, asked.row.yards, asked.works_until)
    if ready == NEVER:
        return Text(
            "shop_reason.no_tow" if asked.dead else "shop_reason.no_way", yard=unit.start.yard, shops=shops
        )
    if ready > asked.due:
        key = "soonest_towed" if asked.dead and yard != unit.start.yard else "soonest"
        return Text(f"shop_reason.{key}", yard=yard, time=situation.time(ready))
    return None


def _given_up(situation: Situation, plan: Plan) -> Text:
    if plan.status != "optimal":
        return Text("shop_reason.cut_short")
    key = "manual" if situation.manual is not None else "trade_off_fixed" if situation.fixed else "trade_off"
    return Text(f"shop_reason.{key}", penalty=situation.penalty)


def _unable(situation: Situation, reach: Reach, unit: Unit, fixed: FixedOrder) -> Text | None:
    run, asked = fixed.run, unit.appointment
    until = max((outage.until for outage in situation.disruption.outages.get(unit.name, ())), default=-NEVER)
    if unit.absent or run.departs < until < NEVER:
        key = "unit_gone" if unit.absent == "gone" else "unit_out"
    elif run.demand is not None and unit.start.type not in situation.allowed_types(
        situation.demand[run.demand]
    ):
        key = "wrong_type"
    elif run.kind == "light" and not situation.settings.light_moves:
        key = "light_banned"
    elif not reach.boards(unit.start, run):
        key = "not_in_time"
    elif (
        asked
        and run.kind != "deadhead"
        and run.departs > asked.works_until
        and max(reach.soonest(unit.start, asked.row.yards, asked.works_until)[0], asked.earliest)
        + asked.minutes
        > run.departs
    ):
        key = "shop_first"
    else:
        return None
    return Text(f"shop_reason.{key}", unit=unit.name, type=unit.start.type, yard=run.origin)
