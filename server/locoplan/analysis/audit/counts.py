"""Check a plan against the rules before anyone sees it.

Nothing here comes from the solver or the situation. Defaults, the penalty and who powers a leg are
worked out afresh rather than asked of `Problem`, so that one slip cannot hide in both.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from locoplan.analysis.audit.ahead import Ahead
from locoplan.analysis.audit.failure import SHOWN, Breach, require_none
from locoplan.clock import cents, span_minutes, to_minutes
from locoplan.plan import Move, Plan
from locoplan.problem import Leg, Problem


def audit_counts(ahead: Ahead, plan: Plan) -> None:
    """All the rules but stock and turnarounds, which the itineraries must show."""
    require_none(_entries(ahead.problem, plan))
    rules = _Rules(ahead, plan)
    require_none(
        rules.moves(), rules.cover(), rules.whole_trains(), rules.manual(), rules.hire(), rules.totals()
    )


def _entries(problem: Problem, plan: Plan) -> Iterator[Breach]:
    """Each line must point at something that exists before any rule can be applied to it."""
    types = {loco.name for loco in problem.types}
    rows, legs = range(len(problem.demand)), range(len(problem.legs))
    for line in plan.allocation:
        if line.demand not in rows or line.type not in types or not _is_count(line.count):
            yield "entries", str(line)
    for move in plan.moves:
        known = move.leg is None or move.leg in legs
        if not known or move.type not in types or not _is_count(move.count):
            yield "entries", str(move)
    if any(a > b for a, b in pairwise(to_minutes(move.departs) for move in plan.moves)):
        yield "entries", "the moves are not in order of departure"


def _is_count(count: float) -> bool:
    return count >= 1 and count == int(count)


class _Rules:
    def __init__(self, ahead: Ahead, plan: Plan) -> None:
        self.ahead = ahead
        self.problem = problem = ahead.problem
        self.plan = plan
        self.settings = problem.settings
        self.hp = {loco.name: loco.hp for loco in problem.types}
        self.consists: list[dict[str, int]] = [{} for _ in problem.demand]
        self.missing = [row.hp for row in problem.demand]
        for line in plan.allocation:
            consist = self.consists[line.demand]
            consist[line.type] = consist.get(line.type, 0) + line.count
            self.missing[line.demand] -= line.count * self.hp[line.type]
        self.links: dict[frozenset[str], set[tuple[int, int]]] = defaultdict(set)
        for link in problem.links:
            ends = frozenset((link.origin, link.destination))
            self.links[ends].add((span_minutes(link.hours), cents(link.cost)))

    def fare(self, leg: Leg) -> float:
        usual = {"deadhead": self.settings.deadhead_cost, "light": self.settings.light_cost}
        return usual[leg.kind] if leg.cost is None else leg.cost

    def moves(self) -> Iterator[Breach]:
        loads: Counter[int] = Counter()
        for move in self.plan.moves:
            if move.kind == "light" and not self.settings.light_moves:
                yield "light moves", f"they are banned, but there is {move}"
            if move.leg is None:
                if not self._follows_links(move):
                    yield "links", f"no chain of links gives {move}"
                continue
            leg = self.problem.legs[move.leg]
            loads[move.leg] += move.count
            if _timetable(move) != _timetable(leg) or move.via:
                yield "moves", f"{move} differs from {leg}"
            if not self._costs(move, cents(self.fare(leg))):
                yield "cost", f"{move} should cost {self.fare(leg)} a unit"
        for index, load in loads.items():
            leg = self.problem.legs[index]
            if load > (self.settings.capacity if leg.capacity is None else leg.capacity):
                yield "capacity", f"{load} units are on {leg}"

    def _costs(self, move: Move, fare: int) -> bool:
        return _same_money(move.cost, fare * move.count + cents(self.settings.handling_cost) * move.coupled)

    def hire(self) -> Iterator[Breach]:
        limit, offered = (
            self.settings.hire_limit,
            {t.name for t in self.problem.types if t.hire_cost is not None},
        )
        for one in self.plan.hired:
            if one.type not in offered or one.yard not in self.problem.yards or not _is_count(one.count):
                yield "hire", f"there is no {one}"
        if limit is not None and sum(one.count for one in self.plan.hired) > limit:
            yield "hire", f"{self.plan.hired} is more than {limit}"

    def _follows_links(self, move: Move) -> bool:
        took = to_minutes(move.arrives) - to_minutes(move.departs)
        # Two yards may be joined by several links, so a chain of yards has several totals.
        totals = {(0, 0)}
        for ends in pairwise((move.origin, *move.via, move.destination)):
            links = self.links.get(frozenset(ends), ())
            totals = {(t + time, c + cost) for t, c in totals for time, cost in links if t + time <= took}
        # An ordered run may take longer than it need.
        ordered = run_key(move) in self.ahead.ordered
        fits = any((time == took or ordered) and self._costs(move, cost) for time, cost in totals)
        return fits and move.kind == "light" and move.train is None

    def cover(self) -> Iterator[Breach]:
        for row, consist, missing in zip(self.problem.demand, self.consists, self.missing, strict=True):
            if not consist:
                continue
            if row.types and not consist.keys() <= set(row.types):
                yield "types", f"{consist} is not allowed on {row}"
            if row.max_units is not None and sum(consist.values()) > row.max_units:
                yield "max units", f"{consist} is too many for {row}"
            if row.destination is not None and missing + min(self.hp[name] for name in consist) <= 0:
                yield "no spare", f"{consist} holds a spare on {row}"

    def whole_trains(self) -> Iterator[Breach]:
        if not self.settings.whole_trains:
            return
        sections: dict[str | None, dict[int, int]] = defaultdict(dict)
        for index, row in enumerate(self.problem.demand):
            sections[row.train].setdefault(to_minutes(row.when), index)
            if self.consists[index] and self.missing[index] > 0:
                yield "whole trains", f"{row} gets only part of its power"
        starts = {train: sorted(rows) for train, rows in sections.items()}
        for move in self.plan.moves:
            if move.leg is None:
                continue
            begun = bisect_right(starts.get(move.train, ()), to_minutes(move.departs))
            if move.leg in self.ahead.stranded or (
                begun and self.missing[sections[move.train][starts[move.train][begun - 1]]] > 0
            ):
                yield "whole trains", f"{move} rides a train that does not run"

    def manual(self) -> Iterator[Breach]:
        if self.problem.manual is None:
            return
        extra: Counter[tuple[int | None, str]] = Counter()
        for move in self.plan.moves:
            extra[move.leg, move.type] += move.count
        for order in self.problem.manual:
            extra[order.leg, order.type] -= order.count
        for (leg, loco), count in extra.items():
            if count:
                yield "manual", f"leg {leg} carries {count:+} {loco} beside what was ordered"

    def totals(self) -> Iterator[Breach]:
        plan = self.plan
        short = []
        for index, (row, missing) in enumerate(zip(self.problem.demand, self.missing, strict=True)):
            if missing > 0:
                strongest = max(hp for name, hp in self.hp.items() if not row.types or name in row.types)
                short.append((index, -(-missing // strongest), missing))
        listed = sorted((line.demand, line.units, line.hp) for line in plan.unmet_demand)
        if listed != short:
            odd = sorted(set(listed) ^ set(short))[:SHOWN]
            yield "shortfalls", f"(row index, units, HP) differ in {odd}"

        virtual = sum(units * self.problem.demand[index].priority for index, units, _ in short)
        objective = self._penalty() * (virtual + plan.missed) + sum(line.count for line in plan.allocation)
        objective += sum(round(move.cost * 100) for move in plan.moves)
        hire = {loco.name: cents(loco.hire_cost or 0) for loco in self.problem.types}
        objective += sum(hire.get(one.type, 0) * one.count for one in plan.hired)
        if (changes := self._changes()) != plan.changes:
            yield "changes", f"there are {changes}, not {plan.changes}"
        objective += changes * cents(self.settings.change_cost)
        if not _same_money(plan.objective, objective):
            yield "objective", f"it is {objective / 100:.2f}, not {plan.objective}"
        proven = _same_money(plan.bound, round(plan.objective * 100))
        if not proven and (plan.status == "optimal" or not plan.bound < plan.objective):
            yield "bound", f"{plan.bound} does not fit the {plan.status} objective {plan.objective}"

    def _changes(self) -> int:
        ahead, apart = self.ahead, Counter[tuple[object, str]]()
        for key, names in ahead.ordered.items():
            apart.update(
                (key, ahead.whole.supply[ahead.positions[n].supply].type)
                for n in names
                if n in ahead.positions
            )
        for line in self.plan.allocation:
            apart[("haul", line.demand), line.type] -= line.count
        for move in self.plan.moves:
            apart[run_key(move), move.type] -= move.count
        return sum(map(abs, apart.values())) if ahead.whole.orders else 0

    def _penalty(self) -> int:
        if self.settings.unmet_penalty is not None:
            return cents(self.settings.unmet_penalty)
        fares = {self.fare(leg) for leg in self.ahead.whole.legs} | {link.cost for link in self.problem.links}
        return max(
            100 * cents(max(fares, default=0)),
            1000 * 100,
            *(10 * cents(t.hire_cost or 0) for t in self.problem.types),
        )


def run_key(move: Move) -> tuple[object, ...]:
    over_links = move.origin, to_minutes(move.departs), move.destination, to_minutes(move.arrives)
    return over_links if move.leg is None else ("leg", move.leg)


def _timetable(entry: Move | Leg) -> tuple[object, ...]:
    times = to_minutes(entry.departs), to_minutes(entry.arrives)
    return entry.train, entry.kind, entry.origin, entry.destination, times


def _same_money(money: float, in_cents: int) -> bool:
    # Past 10^13 a float no longer holds every cent.
    return abs(money - in_cents / 100) < max(0.004, abs(money) * 1e-15)
