"""The audit accepts exactly the plans that the brute force can carry out, and follows units well."""

from collections import Counter
from itertools import combinations
from math import inf
from random import Random

import pytest

from locoplan.analysis.audit.failure import AuditFailure
from tests.oracle.brute_force import minute
from tests.oracle.strategies import seeded, tangled
from tests.oracle.verdicts import judged_plans
from tests.steps import audit, solve


@pytest.mark.parametrize("draw", [seeded, tangled])
def test_audit_agrees_with_brute_force(draw):
    verdicts = Counter()
    for seed in range(80):
        for problem, plan, sound in judged_plans(draw(seed), Random(seed), 20):
            verdicts[sound] += 1
            if sound:
                assert len(audit(problem, plan)) == sum(row.count for row in problem.supply)
            else:
                with pytest.raises(AuditFailure):
                    audit(problem, plan)
    assert min(verdicts[True], verdicts[False]) > 200


def avoidable_changes(problem, itineraries):
    """Pairs of units that could swap work in a yard so that more of them stay on their train."""
    turnaround = round(problem.settings.turnaround_hours * 60)
    stands = []
    for line in itineraries:
        supply = problem.supply[line.supply]
        yard, came, arrived, ready = supply.yard, None, None, minute(supply.available)
        for step in (step for step in line.steps if step.activity != "wait"):
            stands.append((line.unit, line.type, yard, came, arrived, ready, step.train, minute(step.starts)))
            yard, came, arrived = step.destination, step.train, minute(step.ends or step.starts)
            ready = arrived + turnaround
        stands.append((line.unit, line.type, yard, came, arrived, ready, None, inf))

    def stays(one, other):
        return one[3] is not None and one[3] == other[6] and one[4] <= other[7]

    for a, b in combinations(stands, 2):
        if a[0] != b[0] and a[1:3] == b[1:3] and a[2] is not None:
            possible = all(stays(one, other) or one[5] <= other[7] for one, other in [(a, b), (b, a)])
            if possible and stays(a, b) + stays(b, a) > stays(a, a) + stays(b, b):
                yield a, b


def test_no_unit_leaves_its_train_where_it_could_have_stayed():
    for seed in range(60):
        problem = seeded(seed, manual=False, scale=4)
        assert not list(avoidable_changes(problem, audit(problem, solve(problem, workers=1)))), seed
