import ast
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

from locoplan import analysis
from locoplan.analysis.audit.ahead import Ahead
from locoplan.analysis.audit.failure import AuditFailure
from locoplan.analysis.audit.itineraries import itinerary_breaches
from locoplan.plan import Allocation, Move, Shortfall
from locoplan.problem import ManualMove
from tests.analysis.build import at, leg, link, plan, problem, row, units
from tests.steps import audit


def broken(problem, plan):
    try:
        audit(problem, plan)
    except AuditFailure as failure:
        return failure.rules
    return set()


def run(origin, departs, to, arrives, cost, *via):
    return Move(None, None, "light", origin, at(departs), to, at(arrives), "x", 1, cost, via)


ONE = [(0, "x", 1)]
TWO = [(0, "x", 2)]
BOTH = [(0, "x", 1), (1, "x", 1)]
TOW = [leg("T", "A", 1, "B", 2)]
LOOP = [leg("T", "A", 1, "B", 1), leg("T", "B", 1, "A", 1)]
LINKS = [link("B", "A", 1, 20), link("A", "B", 3, 5), link("B", "C", 2, 30)]

# Each case: the rule, the plan's allocation and moves, a problem in which that plan is sound, and the
# change to the problem under which it breaks that rule alone.
CASES = {
    "too few": (
        "stock",
        TWO,
        [],
        {"supply": [units("A", 2)], "demand": [row("T", "A", 1, hp=6000)]},
        {"supply": [units("A")]},
    ),
    "not yet available": (
        "stock",
        ONE,
        [],
        {"supply": [units("A", hour=1)], "demand": [row("T", "A", 1)], "turnaround_hours": 5},
        {"supply": [units("A", hour=2)]},
    ),
    "other type": ("stock", [], ONE, {"legs": TOW}, {"supply": [units("A", loco="y")]}),
    "phantom loop": ("stock", [], BOTH, {"legs": LOOP, "supply": [units("B")]}, {"supply": [units("C")]}),
    "phantom loop on one train": (
        "stock",
        [],
        BOTH,
        {"legs": LOOP, "turnaround_hours": 1},
        {"supply": [units("C")]},
    ),
    "one unit twice round": (
        "stock",
        [],
        [(0, "x", 2), (1, "x", 2)],
        {"legs": LOOP, "supply": [units("A"), units("B")]},
        {"supply": [units("A")]},
    ),
    "turnaround": (
        "stock",
        ONE,
        ONE,
        {"legs": TOW, "demand": [row("U", "B", 3)], "turnaround_hours": 1},
        {"turnaround_hours": 1.5},
    ),
    "changes train": (
        "stock",
        ONE,
        ONE,
        {"legs": TOW, "demand": [row("T", "B", 2)], "turnaround_hours": 1},
        {"demand": [row("U", "B", 2)]},
    ),
    "own train left first": (
        "stock",
        ONE,
        ONE,
        {"legs": TOW, "demand": [row("T", "B", 2)], "turnaround_hours": 1},
        {"demand": [row("T", "B", 1.5)]},
    ),
    "no name is no train": (
        "stock",
        BOTH,
        [],
        {"demand": [row("T", "A", 1, "B", 2), row("T", "B", 2)], "turnaround_hours": 1},
        {"demand": [row(None, "A", 1, "B", 2), row(None, "B", 2)]},
    ),
    "used once": (
        "stock",
        BOTH,
        [],
        {"demand": [row("T", "A", 1, "A", 2), row("U", "A", 2)]},
        {"demand": [row("T", "A", 1), row("U", "A", 2)]},
    ),
    "capacity": (
        "capacity",
        [],
        [(0, "x", 1), (0, "y", 1)],
        {"legs": TOW, "supply": [units("A"), units("A", loco="y")], "capacity": 2},
        {"capacity": 1},
    ),
    "own capacity": ("capacity", [], ONE, {"legs": TOW}, {"legs": [replace(TOW[0], capacity=0)]}),
    "light leg": ("light moves", [], ONE, {"legs": [replace(TOW[0], kind="light")]}, {"light_moves": False}),
    "types": (
        "types",
        ONE,
        [],
        {"demand": [row("T", "A", 1, types=("x",))]},
        {"demand": [row("T", "A", 1, types=("y",))]},
    ),
    "max units": (
        "max units",
        TWO,
        [],
        {"supply": [units("A", 2)], "demand": [row("T", "A", 1, max_units=2)]},
        {"demand": [row("T", "A", 1, max_units=1)]},
    ),
    "spare": (
        "no spare",
        TWO,
        [],
        {"supply": [units("A", 2)], "demand": [row("T", "A", 1, "B", 2, hp=3001)]},
        {"demand": [row("T", "A", 1, "B", 2)]},
    ),
    "link missing": ("links", [], [run("A", 0, "C", 3, 50, "B")], {"links": LINKS}, {"links": LINKS[:2]}),
    "fast at the cheap price": (
        "links",
        [],
        [run("A", 0, "B", 1, 5)],
        {"links": [link("A", "B", 1, 5)]},
        {"links": LINKS},
    ),
    "links banned": (
        "light moves",
        [],
        [run("A", 0, "C", 5, 35, "B")],
        {"links": LINKS},
        {"light_moves": False},
    ),
    "turnaround after links": (
        "stock",
        ONE,
        [run("A", 0, "C", 3, 50, "B")],
        {"links": LINKS, "demand": [row(None, "C", 4)], "turnaround_hours": 1},
        {"turnaround_hours": 2},
    ),
    "part of the power": (
        "whole trains",
        ONE,
        [],
        {"demand": [row("T", "A", 1, hp=6000)]},
        {"whole_trains": True},
    ),
    "carrier does not run": (
        "whole trains",
        [],
        ONE,
        {"legs": TOW, "demand": [row("T", "A", 1.5)], "whole_trains": True},
        {"demand": [row("T", "A", 1)]},
    ),
    "first of two rows powers": (
        "whole trains",
        ONE,
        ONE,
        {
            "supply": [units("A", 2)],
            "legs": TOW,
            "demand": [row("T", "A", 1), row("T", "C", 1)],
            "whole_trains": True,
        },
        {"demand": [row("T", "A", 0), row("T", "C", 1)]},
    ),
    "not ordered": ("manual", [], ONE, {"legs": TOW, "manual": [ManualMove(0, "x", 1)]}, {"manual": []}),
    "ordered but not made": (
        "manual",
        [],
        [],
        {"legs": TOW, "manual": []},
        {"manual": [ManualMove(0, "x", 1)]},
    ),
    "manual over links": ("manual", [], [run("A", 0, "B", 1, 20)], {"links": LINKS}, {"manual": []}),
}


@pytest.mark.parametrize(("rule", "allocation", "moves", "sound", "change"), CASES.values(), ids=CASES)
def test_a_plan_that_breaks_one_rule_is_rejected_for_it(rule, allocation, moves, sound, change):
    before = problem(**{"supply": [units("A")]} | sound)
    after = problem(**{"supply": [units("A")]} | sound | change)
    assert broken(before, plan(before, allocation, moves)) == set()
    assert broken(after, plan(after, allocation, moves)) == {rule}


WORKING = problem(
    [units("A", 2, unit=None), units("C", unit="701")],
    [row("T", "A", 1, "B", 2), row("U", "B", 4, "A", 5), row("V", "D", 1, hp=4500, priority=3)],
    [leg("T", "A", 1, "B", 2), leg("L", "C", 1, "D", 9, kind="light", cost=250)],
    turnaround_hours=1,
    light_moves=False,
)
SOUND = plan(WORKING, BOTH, ONE)


@pytest.mark.parametrize(
    ("rule", "changes"),
    [
        ("objective", {"objective": 150010.03, "bound": 150010.03}),
        ("bound", {"bound": 150010.01}),
        ("bound", {"status": "feasible", "bound": 150010.03}),
        ("bound", {"status": "feasible", "bound": float("nan")}),
        ("shortfalls", {"unmet_demand": ()}),
        ("shortfalls", {"unmet_demand": (Shortfall(2, 1, 4500),)}),
        ("shortfalls", {"unmet_demand": (Shortfall(2, 2, 4000),)}),
        ("cost", {"moves": (replace(SOUND.moves[0], cost=9),), "objective": 150009.02, "bound": 150009.02}),
        ("moves", {"moves": (replace(SOUND.moves[0], arrives=at(1)),)}),
        ("entries", {"moves": (replace(SOUND.moves[0], leg=-1),)}),
        ("entries", {"allocation": (Allocation(0, "x", -1),)}),
        ("entries", {"allocation": (Allocation(0, "z", 1),)}),
    ],
)
def test_a_tampered_figure_is_rejected(rule, changes):
    # The default penalty is 100 times the banned light leg, on 2 virtual units of priority 3.
    assert SOUND.objective == 150010.02
    assert broken(WORKING, SOUND) == set()
    assert broken(WORKING, replace(SOUND, **changes)) == {rule}


def test_the_right_units_stay_aboard():
    # T brings one unit at 2 and one at 3. Only if the later one stays on is the earlier one ready for U.
    legs = [
        leg("T", "A", 1, "B", 2),
        leg("T", "A", 2, "B", 3),
        leg("T", "B", 3, "C", 4),
        leg("U", "B", 4, "D", 5),
    ]
    asked = problem([units("A", 2)], legs=legs, turnaround_hours=2)
    assert broken(asked, plan(asked, [], [(i, "x", 1) for i in range(4)])) == set()


@pytest.mark.parametrize("busy", "AB")
def test_a_loop_borrows_from_the_yard_that_can_spare_a_unit(busy):
    asked = problem([units("A"), units("B")], [row("U", busy, 1.5)], LOOP, turnaround_hours=1)
    assert broken(asked, plan(asked, ONE, BOTH)) == set()


def test_a_loop_of_a_thousand_units():
    asked = problem([units("A", 600), units("B", 400)], legs=LOOP, capacity=2000, turnaround_hours=1)
    assert {len(line.steps) for line in audit(asked, plan(asked, [], [(0, "x", 1000), (1, "x", 1000)]))} == {
        3
    }
    assert broken(asked, plan(asked, [], [(0, "x", 1001), (1, "x", 1001)])) == {"stock"}


def tamperings(lines):
    idle = next(line for line in lines if not line.steps)
    busy = next(line for line in lines if len(line.steps) == 4)
    rest = [line for line in lines if line not in (idle, busy)]
    wait, first, pause, second = busy.steps
    for one, other in [
        (replace(busy, steps=(wait, first, second)), idle),
        (replace(busy, steps=(wait, first, pause, replace(second, ends=at(4.5))), free_at=at(5.5)), idle),
        (replace(busy, steps=(wait, first), free_yard="B", free_at=at(3)), idle),
        (replace(busy, free_at=at(5)), idle),
        (replace(busy, free_yard="B"), idle),
        (busy, replace(idle, steps=busy.steps)),
        (busy, replace(idle, unit=busy.unit)),
        (busy, replace(idle, unit="702")),
        (busy, replace(idle, type="y")),
        (busy, busy),
    ]:
        yield [one, other, *rest]
    yield [busy, *rest]


def test_tampered_itineraries_are_rejected():
    lines = audit(WORKING, SOUND)
    assert not list(itinerary_breaches(Ahead(WORKING), SOUND, lines))
    for tampered in tamperings(lines):
        assert list(itinerary_breaches(Ahead(WORKING), SOUND, tampered))
    slower = replace(WORKING, settings=replace(WORKING.settings, turnaround_hours=3))
    assert any("turned round" in breach for breach in itinerary_breaches(Ahead(slower), SOUND, lines))


def test_a_failure_crosses_processes_and_speaks_the_language():
    with pytest.raises(AuditFailure) as caught:
        audit(WORKING, replace(SOUND, unmet_demand=()), "pt")
    assert "auditoria" in str(pickle.loads(pickle.dumps(caught.value)))


def test_the_audit_shares_no_code_with_the_model():
    shared = {"penalty", "leg_owners", "allowed_types", "strongest_hp", "capacity_of", "cost_of", "solver"}
    files = list(Path(analysis.__file__).with_name("audit").glob("*.py"))
    assert len(files) > 2
    for file in files:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            assert getattr(node, "attr", None) not in shared
            assert not {"solver", "situation"} & set((getattr(node, "module", None) or "").split("."))
