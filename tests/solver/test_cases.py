"""The workbooks whose optimum was proven on a separate model."""

import json

import pytest

import locoplan
from locoplan.sizing import size_problem

PROVEN = "tiny paper-week paper-week-tight paper-week-hard week week-fleet week-links month"
REAL = "dbcargo-week dbcargo-week-links dbcargo-month"


@pytest.fixture(scope="module")
def expected(cases):
    return json.loads((cases / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("name", [*PROVEN.split(), *REAL.split()])
def test_the_optimum_is_reached_and_proven(cases, expected, name):
    # The limit is generous so that a slow machine does not fail it. benchmarks/ shows the speed.
    plan = locoplan.solve(cases / f"{name}.xlsx", time_limit=300)
    assert (plan.status, plan.objective, plan.bound) == (
        "optimal",
        *[expected[f"{name}.xlsx"]["objective"]] * 2,
    )


def test_each_rule_and_untidy_form_gives_its_optimum(cases, expected):
    known = {name: case["objective"] for name, case in expected.items() if "/" in name}
    assert known
    assert {name: locoplan.solve(cases / name).objective for name in known} == known


def test_each_case_with_a_shop_hire_handling_or_a_period_gives_its_optimum(cases):
    listed = json.loads((cases / "expected-desk.json").read_text("utf-8"))
    known = {
        n: case["objective"] for n, case in listed.items() if n.startswith(("shop/", "fleet/", "handling/"))
    }
    assert len(known) > 25
    assert {name: locoplan.solve(cases / name, time_limit=300).objective for name in known} == known


def test_each_timetable_needs_the_fleet_that_is_known(cases):
    listed = json.loads((cases / "expected-desk.json").read_text("utf-8"))
    known = {name: (case["needed"], True) for name, case in listed.items() if "needed" in case}
    known |= {"week-fleet.xlsx": (99, True), "dbcargo-week.xlsx": (137, True)}
    found = {}
    for name in known:
        heard = []
        # The curve is not waited for.
        sizing = size_problem(
            locoplan.read(cases / name).problem(),
            time_limit=600,
            progress=heard.append,
            stop=lambda heard=heard: bool(heard and heard[-1].step[0]),
        )
        found[name] = sizing.needed, sizing.proven
    assert found == known
