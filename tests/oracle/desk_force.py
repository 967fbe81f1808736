"""Rules 8 to 11 and 13 for the brute force, on the problems that `desk` draws."""

from collections import Counter
from dataclasses import replace
from math import inf

from locoplan.problem import Supply
from tests.oracle.brute_force import chains, minute, objective, owner, penalty


def after_events(problem):
    """By how it was timetabled, each run as [kind, train, origin, departs, destination, arrives, row]."""
    runs = [
        ["haul", d.train, d.yard, minute(d.when), d.destination, minute(d.arrives or d.when), d]
        for d in problem.demand
    ]
    runs += [
        [g.kind, g.train, g.origin, minute(g.departs), g.destination, minute(g.arrives), g]
        for g in problem.legs
    ]
    found = {tuple(run[:4]): run for run in runs}
    calls = {
        train: [g.origin for g in problem.legs if g.train == train][:1]
        + [g.destination for g in problem.legs if g.train == train]
        for train in "TUV"
    }
    for event in sorted((e for e in problem.events if e.train), key=lambda e: e.event):
        beyond = calls[event.train][calls[event.train].index(event.yard) if event.yard else 0 :]
        for key, run in [(key, run) for key, run in found.items() if run[1] == event.train]:
            if event.event == "late":
                run[3] += 60 * event.hours * (run[2] in beyond)
                run[5] += 60 * event.hours * (run[2] in beyond or run[4] in beyond)
            elif run[2] in beyond:
                del found[key]
            elif run[4] in beyond[1:]:
                run[4:6] = (
                    event.yard,
                    next(
                        minute(g.arrives)
                        for g in problem.legs
                        if (g.train, g.destination) == (event.train, event.yard)
                    ),
                )
    return found


def replan_optimum(problem):
    """The fewest fixed orders released, then the least objective in cents, then the fewest changes.

    None where the manual moves cannot be made.
    """
    desk = _Desk(problem)
    states = {((), frozenset()): (0, 0)}
    offers = [[(unit, desk.lines(unit))] for unit in problem.supply]
    offers += [list(desk.hired())] * (problem.settings.hire_limit or 0)
    for offer in offers:
        earlier, states = states, {}
        for (state, released), (cost, free) in earlier.items():
            for unit, line, more in ((unit, *one) for unit, lines in offer for one in lines.items()):
                broken = {row for row, key, names in desk.fixed if unit.unit in names and key not in line}
                joined = (
                    tuple(sorted((*state, *((key, unit.type) for key in line)), key=str)),
                    released | broken,
                )
                total = cost + more[0], free + more[1]
                states[joined] = min(states.get(joined, total), total)
    scores = [
        (len(released), *score)
        for (state, released), spent in states.items()
        if (score := desk.score(state, *spent))
    ]
    return min(scores, default=None)


class _Desk:
    def __init__(self, problem):
        self.problem, self.settings, runs = problem, problem.settings, after_events(problem)
        self.now = minute(self.settings.now) if self.settings.now else -inf
        self.ordered, self.past, self.light, self.fixed = set(), [], {}, []
        for order in problem.orders:
            self._book(order, runs)
        self.ahead = ahead = {key: run for key, run in runs.items() if run[3] >= self.now}
        self.hauls, self.legs = [k for k in ahead if k[0] == "haul"], [k for k in ahead if k[0] != "haul"]
        legs = [ahead[k][6] for k in self.legs]
        manual = problem.manual and [
            replace(move, leg=legs.index(problem.legs[move.leg]))
            for move in problem.manual
            if problem.legs[move.leg] in legs
        ]
        self.left = replace(
            problem,
            demand=[_row_of(ahead[k]) for k in self.hauls],
            legs=[_row_of(ahead[k]) for k in self.legs],
            manual=manual,
            settings=replace(self.settings, unmet_penalty=penalty(problem) / 100, whole_trains=False),
        )
        # A row that asks for nothing runs with no unit.
        every_haul = [run for run in runs.values() if run[0] == "haul"]
        whole = replace(problem, demand=[_row_of(run) for run in every_haul])
        self.needs = {}
        for key in self.legs if self.settings.whole_trains else ():
            index = owner(whole, _row_of(ahead[key]))
            haul = None if index is None else every_haul[index]
            if haul and haul[6].hp and (haul[3] >= self.now or not any(run is haul for run, _ in self.past)):
                self.needs[key] = next((k for k in self.hauls if ahead[k] is haul), None)

    def _book(self, order, runs):
        key = order.kind, order.train, order.origin, minute(order.departs)
        run = (
            runs.get(key) if order.train else [*key, order.destination or order.origin, minute(order.arrives)]
        )
        if run and run[3] < self.now:
            self.past += [(run, name) for name in order.units if (run, name) not in self.past]
        elif run and order.kind != "shop":
            if not order.train:
                key = tuple(run)
                fast = [
                    c
                    for to, m, c in chains(self.problem.links, [run[2]])
                    if to == run[4] and m <= run[5] - run[3]
                ]
                if not fast:
                    return
                self.light[key] = min(fast)
            self.ordered |= {(key, name) for name in order.units}
            self.fixed += [(order.row, key, order.units)] * order.fixed

    def score(self, state, cost, free):
        problem, settings = self.problem, self.settings
        on = {key: tuple(sorted(loco for k, loco in state if k == key)) for key in self.ahead}
        for key in self.legs:
            if len(on[key]) > settings.capacity or (
                on[key] and key in self.needs and not on.get(self.needs[key])
            ):
                return None
        if settings.whole_trains and any(
            0 < sum(problem.hp[t] for t in on[k]) < self.ahead[k][6].hp for k in self.hauls
        ):
            return None
        value = objective(self.left, [on[k] for k in self.hauls], [on[k] for k in self.legs], cost)
        if value is None:
            return None
        apart = Counter(state)
        apart.subtract((key, problem.supply[int(name)].type) for key, name in self.ordered)
        changes = sum(map(abs, apart.values())) if problem.orders else 0
        return value + changes * round(100 * settings.change_cost), changes + free

    def hired(self):
        """What one more unit could be. The first is none."""
        yield Supply("", "", 0), {frozenset(): (0, 0)}
        for loco in (loco for loco in self.problem.types if loco.hire_cost is not None):
            for yard in self.problem.yards:
                lines = self.lines(unit := Supply(yard, loco.name, 0, unit="hired"))
                yield (
                    unit,
                    {
                        line: (cost + round(100 * loco.hire_cost), free)
                        for line, (cost, free) in lines.items()
                    },
                )

    def _start(self, unit):
        """Where the past leaves it, with the visit that it has still to make and whether it is dead."""
        problem, turnaround = self.problem, round(self.settings.turnaround_hours * 60)
        spans = [
            (minute(e.since) if e.since else self.now, minute(e.until) if e.until else inf)
            for e in problem.events
            if e.unit == unit.unit
        ]
        visit = next((row for row in problem.shop if row.unit == unit.unit), None)
        yard, arrived, ready, train = unit.yard, minute(unit.available), minute(unit.available), None
        past = [run for run, name in self.past if name == unit.unit]
        for run in sorted(past, key=lambda run: (run[3], run[5], run[2] != yard)):
            void = run[0] in ("haul", "light") and any(since <= run[3] < until for since, until in spans)
            if not void and run[2] == yard and run[3] >= arrived:
                yard, arrived, ready, train = run[4], run[5], run[5] + turnaround * (run[0] != "shop"), run[1]
                if (
                    visit
                    and run[0] == "shop"
                    and yard in visit.yards
                    and arrived > minute(visit.earliest or 0)
                ):
                    visit, spans = None, [span for span in spans if span[1] < inf]
        dead = bool(visit) and any(until == inf for _, until in spans)
        held = max([self.now, *(until for _, until in spans if until < inf or not dead)])
        return (yard if held < inf else None, max(arrived, held), max(ready, held), train), visit, dead

    def lines(self, unit):
        """From each set of runs open to the unit, to its own costs and its count of new light runs."""
        problem, settings, found = self.problem, self.settings, {}
        turnaround, missed = round(settings.turnaround_hours * 60), penalty(problem)
        change = round(100 * settings.change_cost) * bool(problem.orders)
        handling = round(100 * settings.handling_cost)
        start, asked, dead = self._start(unit)
        linking = settings.light_moves and problem.manual is None
        runs = {
            key: run
            for key, run in (self.ahead | {key: key for key in self.light if linking}).items()
            if (settings.light_moves or run[0] != "light")
            and (run[0] != "haul" or unit.type in (run[6].types or problem.hp))
        }

        def go(yard, arrived, ready, train, due, made, cost, free, just_linked=False):
            spent = cost + missed * due, free
            found[made] = min(found.get(made, spent), spent)
            works_until = inf if not due else -inf if dead else minute(asked.due)
            if due and yard in asked.yards:
                begins = max(ready, minute(asked.earliest or 0))
                ends = begins + round(asked.hours * 60)
                go(yard, ends, ends, None, False, made, cost + missed * (begins > minute(asked.due)), free)
            for key, run in runs.items():
                there = run[2] == yard and run[3] >= (arrived if train and run[1] == train else ready)
                if there and key not in made and (run[0] == "deadhead" or run[3] <= works_until):
                    go(
                        run[4],
                        run[5],
                        run[5] + turnaround,
                        run[1],
                        due,
                        made | {key},
                        cost
                        + self.light.get(key, 0)
                        + handling * (run[0] != "haul" and not (train and run[1] == train)),
                        free,
                    )
            if linking and not just_linked and ready <= works_until:
                for to, minutes, price in chains(problem.links, [yard]):
                    end = ready + minutes
                    go(
                        to,
                        end,
                        end + turnaround,
                        None,
                        due,
                        made,
                        cost + price + change + handling,
                        free + bool(problem.orders),
                        True,
                    )

        go(*start, bool(asked), frozenset(), 0, 0)
        return found


def _row_of(run):
    times = run[3] / 1440, run[5] / 1440
    if run[0] == "haul":
        return replace(run[6], when=times[0], destination=run[4], arrives=run[4] and times[1])
    return replace(run[6], departs=times[0], arrives=times[1])
