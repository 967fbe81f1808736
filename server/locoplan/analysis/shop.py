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
from locoplan.situation.shop import Appointment
from locoplan.texts import Text, sentences, some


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
        late, was = asked.is_missed(visit), situation.ordered_visits.get(row.unit)
        why = (_hopeless(situation, reach, unit) or _given_up(situation, plan)) if late else None
        moved = was and not (visit and (visit.origin, visit.departs) == (was.origin, was.departs))
        spare = None if visit is None else asked.due - visit.departs
        yield Visit(
            row, line.type, asked.dead, visit, False, late, came, arrives, spare, why, was if moved else None
        )


def released_orders(situation: Situation, plan: Plan, itineraries: Sequence[Itinerary]) -> list[Fault]:
    """A warning for each. One that the search gave up is kept if its units are on it all the same."""
    findings, reach, lines = Findings(), Reach(situation), {line.unit: line for line in itineraries}
    for fixed in (fixed for fixed in situation.fixed if fixed.order.row in plan.released):
        off = [
            n for n in fixed.units if all(r.key != fixed.run.key for r in runs_of(situation, plan, lines[n]))
        ]
        if off:
            why = _why_released(situation, plan, reach, fixed, off)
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
    if ready <= asked.due:
        return None
    if ready == NEVER:
        key = "no_tow" if asked.dead else "no_way"
        why = Text(f"shop_reason.{key}", yard=unit.start.yard, shops=shops)
    else:
        key = "soonest_towed" if asked.dead and yard != unit.start.yard else "soonest"
        why = Text(f"shop_reason.{key}", yard=yard, time=situation.time(ready))
    if (until := _out_until(situation, unit)) == unit.start.ready:
        return sentences(Text("shop_reason.out_until", time=situation.time(until)), why)
    return why


def _given_up(situation: Situation, plan: Plan) -> Text:
    if plan.status != "optimal":
        return Text("shop_reason.cut_short")
    key = "manual" if situation.manual is not None else "trade_off_fixed" if situation.fixed else "trade_off"
    return Text(f"shop_reason.{key}", penalty=situation.penalty)


def _why_released(situation: Situation, plan: Plan, reach: Reach, fixed: FixedOrder, off: list[str]) -> Text:
    whys = (_unable(situation, reach, situation.named[name], fixed.run) for name in off)
    if why := next(filter(None, whys), None) or _unfit(situation, fixed):
        return why
    kept = (other for other in situation.fixed if other.order.row not in plan.released)
    for other in (other for other in kept if other.run.key != fixed.run.key):
        for name in (name for name in off if name in other.units):
            start, pair = situation.named[name].start, (fixed.run, other.run)
            if not any(a.destination and reach.boards(start.after(a), b) for a, b in (pair, pair[::-1])):
                return Text("shop_reason.other_order", unit=name, row=other.order.row)
    key = "release_cut_short" if plan.status != "optimal" else "conflict"
    asked = key == "conflict" and any(situation.named[name].appointment for name in off)
    return Text("shop_reason.conflict_or_shop" if asked else f"shop_reason.{key}", units=some(off))


def _unfit(situation: Situation, fixed: FixedOrder) -> Text | None:
    """What the run itself has against these units together."""
    run, hp = fixed.run, [situation.hp[situation.named[name].start.type] for name in fixed.units]
    row = None if run.demand is None else situation.demand[run.demand]
    room = row.max_units if row else None if run.leg is None else run.capacity
    if room is not None and len(hp) > room:
        return Text("shop_reason.no_room", room=room)
    if row and run.destination and sum(hp) - min(hp) >= row.hp:
        return Text("shop_reason.spare", hp=row.hp)
    return Text("shop_reason.stranded") if run.stranded else None


def _unable(situation: Situation, reach: Reach, unit: Unit, run: Run) -> Text | None:
    if unit.absent or run.departs < _out_until(situation, unit):
        key = "unit_gone" if unit.absent == "gone" else "unit_out"
    elif run.demand is not None and unit.start.type not in situation.allowed_types(
        situation.demand[run.demand]
    ):
        key = "wrong_type"
    elif run.kind == "light" and not situation.settings.light_moves:
        key = "light_banned"
    elif not reach.boards(unit.start, run):
        key = "not_in_time"
    elif unit.appointment and not _boards_around_visit(reach, unit, unit.appointment, run):
        key = "dead_first" if unit.appointment.dead else "shop_first"
    else:
        return None
    return Text(f"shop_reason.{key}", unit=unit.name, type=unit.start.type, yard=run.origin)


def _boards_around_visit(reach: Reach, unit: Unit, asked: Appointment, run: Run) -> bool:
    """Whether it could take the run before its visit, or after one at any of its shops."""
    allowed = run.kind == "deadhead" or run.departs <= asked.works_until
    if allowed and reach.boards(unit.start, run, asked.works_until):
        return True
    soonest = (reach.soonest(unit.start, (yard,), asked.works_until) for yard in asked.row.yards)
    visits = (asked.visit(yard, ready) for ready, yard in soonest if ready < NEVER)
    return any(visit and reach.boards(unit.start.after(visit), run) for visit in visits)


def _out_until(situation: Situation, unit: Unit) -> int:
    """The end of its last outage that has one."""
    ends = (outage.until for outage in situation.disruption.outages.get(unit.name, ()))
    return max((until for until in ends if until < NEVER), default=-NEVER)
