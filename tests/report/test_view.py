"""What the page is sent of a plan, where the plan is too large or the remedies were not all found."""

from dataclasses import replace

import pytest

from locoplan.planning import plan_problem
from locoplan.problem import Demand, Leg, LocoType, Problem, Supply
from locoplan.report import view


@pytest.fixture(scope="module")
def result():
    """Two units are towed to H1, and nothing can reach H2 or H3."""
    problem = Problem(
        yards=["A", "B", "C"],
        types=[LocoType("GE", 3000)],
        supply=[Supply("A", "GE", 1, 2)],
        demand=[
            Demand("B", 2, 6000, train="H1"),
            Demand("C", 2, 3000, train="H2"),
            Demand("C", 3, 3000, train="H3"),
        ],
        legs=[Leg("T1", "A", 1, "B", 2)],
    )
    return plan_problem(problem, workers=1)


def test_the_chart_is_cut_between_units_and_yard_orders_between_yards(result, monkeypatch):
    monkeypatch.setattr(view, "_MOST_ROWS", 3)
    shown = view.plan_view(result)
    assert ([len(line["bars"]) for line in shown["chart"]["lines"]], shown["chart"]["more"]) == ([2], 1)
    assert ([row[0] for row in shown["yard_orders"]["rows"]], shown["yard_orders"]["more_yards"]) == (
        ["A", "A"],
        2,
    )


def test_rows_that_were_not_reached_are_named_and_have_no_edits(result):
    shown = view.plan_view(replace(result, remedies={1: result.remedies[1]}))["remedies"]
    assert shown["lead"].endswith("1 short departure was not reached in time: H3.")
    assert ([row[2] for row in shown["rows"]], len(shown["edits"])) == (["H2", "H3"], 1)
    shown = view.plan_view(replace(result, remedies={}))["remedies"]
    assert shown["lead"].startswith("2 short departures were not reached")
    assert (shown["rows"], shown["more"]) == ([], 0)


def test_there_is_no_section_where_no_remedy_exists(result):
    assert view.plan_view(replace(result, remedies={1: None, 2: None}))["remedies"] is None
