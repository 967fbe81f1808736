"""Repeating plans and the size of the fleet, against the brute force."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import combinations, pairwise

from locoplan import planning
from locoplan.analysis.changes import runs_of
from locoplan.analysis.counts import plan_of
from locoplan.clock import to_minutes
from locoplan.problem import Supply
from locoplan.situation import Situation
from locoplan.sizing import size_problem
from tests.oracle.brute_force import objective, outcomes
from tests.oracle.periodic import periodic_optimum, periodic_plans, seeded_periodic
from tests.oracle.strategies import seeded


def settled(problem, **settings):
    return replace(problem, settings=replace(problem.settings, **settings))


def test_a_repeating_plan_has_the_least_objective():
    seen = Counter()
    for seed in range(400):
        problem = seeded_periodic(seed)
        result = planning.plan_problem(problem, workers=1)
        plan, lines = result.plan, [line for line in result.itineraries if line.line]
        assert (plan.status, round(plan.objective * 100)) == ("optimal", periodic_optimum(problem)), seed
        assert len(result.reasons) == len(plan.unmet_demand)
        seen.update(
            hired=bool(plan.hired), light=bool(plan.light), rotates=any(n.line != n.next_line for n in lines)
        )
    assert min(seen.values()) >= 20, seen


def laid_out(result, periods):
    """The timetable written out, with the runs that each unit makes in it by following the rosters."""
    situation, length = result.situation, result.situation.period.minutes
    demand, legs, wanted = [], [], defaultdict(list)
    for later in range(0, periods * length, length):
        for row, run in zip(situation.demand, situation.hauls, strict=True):
            demand.append(
                replace(
                    row, when=situation.time(run.departs + later), arrives=situation.time(run.arrives + later)
                )
            )
        for leg, run in zip(situation.legs, situation.leg_runs, strict=True):
            legs.append(
                replace(
                    leg,
                    departs=situation.time(run.departs + later),
                    arrives=situation.time(run.arrives + later),
                )
            )
    lines = {line.line: line for line in result.itineraries if line.line}
    for first in lines.values():
        line = first
        for lap in range(periods):
            for run in runs_of(situation, result.plan, line):
                key = run.origin, run.departs + lap * length, run.destination, run.arrives + lap * length
                key = key if run.demand is None else (run.demand + lap * len(situation.demand), None)
                wanted[key if run.leg is None else (None, run.leg + lap * len(situation.legs))].append(
                    first.unit
                )
            line = lines[line.next_line]
    supply = [Supply(line.yard, line.type, line.available, 1, line.unit) for line in lines.values()]
    # The first period's legs may belong to trains that left before it.
    problem = settled(situation.problem, repeat_days=None, whole_trains=False)
    return replace(problem, supply=supply, demand=demand, legs=legs), wanted


def test_rosters_laid_out_over_three_periods_pass_the_ordinary_audit():
    worked = 0
    for seed in range(400, 650):
        result = planning.plan_problem(seeded_periodic(seed), workers=1)
        problem, wanted = laid_out(result, 3)
        situation, types = Situation(problem), {row.unit: row.type for row in problem.supply}
        plan = plan_of(
            situation, Counter((key, types[n]) for key, names in wanted.items() for n in names), {}
        )
        _, plan, itineraries = planning.audited(situation, plan, wanted=wanted)
        made = {(run.key, line.unit) for line in itineraries for run in runs_of(situation, plan, line)}
        assert made == {(key, name) for key, names in wanted.items() for name in names}, seed
        assert plan.unmet == 3 * result.plan.unmet, seed
        assert all(to_minutes(row.available) >= result.situation.period.start for row in problem.supply)
        worked += bool(made)
    assert worked > 150


def test_the_curve_never_rises_where_the_penalty_outweighs_every_move():
    lengths = Counter()
    for seed in range(50):
        problem = seeded_periodic(seed) if seed % 2 else seeded(seed, manual=False, scale=2)
        sizing = size_problem(settled(problem, unmet_penalty=100_000), time_limit=300, workers=1)
        sizes, weighed = [point.fleet for point in sizing.curve], [point.weighed for point in sizing.curve]
        assert sizing.proven and all(point.proven for point in sizing.curve), seed
        assert all(larger <= smaller for smaller, larger in pairwise(weighed)), seed
        assert {sizing.fleet, sizing.needed} == {sizes[0], sizes[-1]} and len(sizes) <= 12, seed
        if sizing.needed > sizing.fleet:
            assert sizes[1] == sizing.fleet + 1 and weighed[-2] > weighed[-1], seed
            assert sum(one.count for one in sizing.curve[-1].hired) == sizing.needed - sizing.fleet, seed
        else:
            assert len(set(weighed)) == 1, seed
        lengths[(sizing.needed > sizing.fleet) - (sizing.needed < sizing.fleet)] += 1
    assert lengths.keys() == {-1, 0, 1}


def weighed_unmet(problem, consists):
    return sum(
        row.priority
        * -(-max(row.hp - sum(problem.hp[loco] for loco in consist), 0) // problem.strongest_hp(row))
        for row, consist in zip(problem.demand, consists, strict=True)
    )


def test_a_repeating_timetable_needs_the_fewest_units_that_leave_least_unmet():
    compared = 0
    for seed in range(80):
        problem = seeded_periodic(seed)
        problem = replace(problem, demand=problem.demand[:2], legs=problem.legs[:3])
        sizing = size_problem(problem, time_limit=300, workers=1)
        if sizing.needed - sizing.fleet <= 2:
            free = replace(
                settled(problem, hire_limit=2), types=[replace(t, hire_cost=0) for t in problem.types]
            )
            own = [sum(row.count for row in problem.supply if row.type == loco) for loco in problem.hp]
            _, hired, used = min(
                (
                    weighed_unmet(problem, consists),
                    sum(max(n - o, 0) for n, o in zip(units, own, strict=True)),
                    sum(units),
                )
                for _, (consists, units) in periodic_plans(free)
            )
            assert (sizing.needed, sizing.proven) == (sizing.fleet + hired if hired else used, True), seed
            compared += 1
    assert compared > 40


def test_a_fleet_with_units_to_spare_needs_the_fewest_that_do_as_well():
    def least_unmet(problem):
        states = (
            state for state, cost in outcomes(problem).items() if objective(problem, *state, cost) is not None
        )
        return min(weighed_unmet(problem, consists) for consists, _ in states)

    def fleets(problem, units, fewer):
        for left_out in combinations(range(len(units)), fewer):
            yield replace(problem, supply=[unit for n, unit in enumerate(units) if n not in left_out])

    spare = 0
    for seed in range(150):
        problem = seeded(seed, manual=False)
        problem = replace(problem, demand=problem.demand[: 1 + seed % 2])
        if (sizing := size_problem(problem, time_limit=300, workers=1)).needed <= sizing.fleet:
            units, least = (
                [replace(row, count=1) for row in problem.supply for _ in range(row.count)],
                least_unmet(problem),
            )
            fewer = max(
                n for n in range(len(units) + 1) if least in map(least_unmet, fleets(problem, units, n))
            )
            assert (sizing.needed, sizing.proven) == (sizing.fleet - fewer, True), seed
            spare += fewer > 0
    assert spare >= 10
