"""Put a reason to the test: make the change that it points to, and take the optimum again."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import product

from locoplan.problem import ManualMove, Supply
from tests.oracle.brute_force import lines_of_work, optimum, penalty


def check_reasons(result, optimum=optimum):
    """Returns the keys of the sentences that were put to a test."""
    tested = []
    for short, reason in zip(result.plan.unmet_demand, result.reasons, strict=True):
        said = dict(sentences(reason.text))
        tested += _check_facts(result.situation.problem, short.demand, reason, said)
        tested += _check_remedy(result, short, reason, said, optimum)
    return tested


def sentences(text):
    if text.key == "reason.joined":
        return [*sentences(text.fields["first"]), *sentences(text.fields["second"])]
    return [(text.key.removeprefix("reason."), text.fields)]


def with_row(problem, index, **changes):
    rows = list(problem.demand)
    rows[index] = replace(rows[index], **changes)
    return replace(problem, demand=rows)


def with_settings(problem, **changes):
    return replace(problem, settings=replace(problem.settings, **changes))


def _in_time(problem, index):
    """The HP of each unit that could haul the row, had it the railway to itself."""
    problem = replace(problem, manual=None)
    able = [row for row in problem.supply if any(index in rows for rows, _ in lines_of_work(problem, row))]
    return sorted((problem.hp[row.type] for row in able for _ in range(row.count)), reverse=True)


def _check_facts(problem, index, reason, said):
    row = problem.demand[index]
    units = _in_time(problem, index)
    if "unreachable" in said or "no_fleet" in said:
        assert units == []
    elif fact := said.get("too_few") or said.get("small_fleet"):
        assert (len(units), sum(units)) == (fact["count"], fact["hp"])
        assert sum(units) < row.hp
    elif "max_units" not in said:
        assert sum(units) >= row.hp
    if "too_weak" in said:
        assert sum(units[: row.max_units]) == said["too_weak"]["most"] < min(row.hp, sum(units))
    if "light_would_reach" in said:
        assert len(_in_time(with_settings(problem, light_moves=True), index)) > len(units)

    def ready_by(time):
        late = replace(row, when=time, train=None, destination=None, arrives=None)
        legs = [leg for leg in problem.legs if leg.capacity != 0]
        asked = replace(problem, legs=legs, demand=[*problem.demand, late], manual=None)
        others = [s for s in problem.supply if not _in_time(replace(problem, supply=[s]), index)]
        return len(_in_time(replace(asked, supply=others), len(problem.demand)))

    minute = timedelta(minutes=1) if isinstance(row.when, datetime) else 1 / 1440
    if reason.first_at is not None:
        assert reason.first_at > row.when
        assert ready_by(reason.first_at - minute) == 0 < ready_by(reason.first_at)
    if "never" in said or "no_more" in said:
        assert ready_by(row.when + 100_000 * minute) == 0
    return list(said.keys() & _FACTS)


def _check_remedy(result, short, reason, said, optimum):
    problem, index = result.situation.problem, short.demand
    now = round(result.plan.objective * 100)
    fixed = with_settings(problem, unmet_penalty=penalty(problem) / 100)
    tested = []
    if "light_would_do" in said:
        assert optimum(with_settings(fixed, light_moves=True)) < now
        tested.append("light_would_do")

    obstacles = said.keys() - _FACTS - {"whole_trains", "light_would_do"}
    if obstacles == {"full"}:
        legs = [replace(leg, capacity=99) if i in reason.legs else leg for i, leg in enumerate(problem.legs)]
        assert optimum(replace(fixed, legs=legs)) < now
    elif obstacles == {"max_units_spare"}:
        assert optimum(with_row(fixed, index, max_units=said["max_units_spare"]["needed"])) < now
    elif obstacles in ({"cost"}, {"cost_even"}, {"no_penalty"}):
        weight = sum(line.units * problem.demand[line.demand].priority for line in result.plan.unmet_demand)
        assert optimum(with_settings(problem, unmet_penalty=10**6)) // 10**8 < weight
    elif obstacles == {"not_ordered"} and len(reason.legs) == len(set(reason.legs)) <= 2:
        tries = (
            [ManualMove(leg, loco, 1) for leg, loco in zip(reason.legs, types, strict=True)]
            for types in product(problem.hp, repeat=len(reason.legs))
        )
        assert any((optimum(replace(fixed, manual=[*problem.manual, *more])) or now) < now for more in tries)
    elif obstacles == {"not_running"} and all(problem.demand[row].max_units is None for row in reason.rows):
        # The carriers get units of their own, and no longer count, so any gain is this row's.
        lent, before = fixed, now
        for row in (problem.demand[row] for row in reason.rows):
            loco = max(problem.allowed_types(row), key=problem.hp.get)
            count = -(-row.hp // problem.hp[loco])
            lent = replace(lent, supply=[*lent.supply, Supply(row.yard, loco, row.when, count)])
            before -= count * row.priority * penalty(problem) - count
        assert optimum(lent) < before
    elif (
        obstacles in ({"used"}, {"rest_used"})
        and problem.manual is None
        and not problem.settings.whole_trains
    ):
        urgent = with_row(with_settings(problem, unmet_penalty=10_000), index, priority=1000)
        assert optimum(urgent) // 10**9 < short.units
    else:
        return tested
    return [*tested, *obstacles]


_FACTS = {
    *("no_fleet", "small_fleet", "unreachable", "too_few", "max_units", "too_weak", "light_would_reach"),
    *("supplied", "comes", "if_it_runs", "never", "no_more"),
}
