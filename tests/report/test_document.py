"""The JSON, the short text and the DataFrames."""

import json

import pandas as pd
import pytest

from locoplan.problem import Demand, LocoType, Problem, Settings, Supply
from locoplan.report.brief import plan_lines
from locoplan.report.document import plan_json
from locoplan.report.frames import plan_frame
from locoplan.report.sheets import plan_tables
from tests.report.railway import at, linked, planned, railway


def through_json(problem=None, **options):
    return json.loads(json.dumps(plan_json(planned(problem, **options)), allow_nan=False))


def test_the_figures_and_lines_of_a_plan():
    plan = through_json()
    figures = {"status": "optimal", "objective": 2010.05, "bound": 2010.05, "cost": 10.0}
    assert plan.items() >= (figures | {"deadhead": 1, "light": 0, "allocated": 5, "unmet": 2}).items()
    assert plan["allocation"][0] == {
        "row": 2, "yard": "Porto", "when": "2027-03-01T06:00", "type": "Big", "count": 2,
        "train": "T1", "locomotives": ["701", "702"],
    }  # fmt: skip
    assert plan["moves"] == [{
        "row": 2, "train": "007", "kind": "deadhead", "from": "Porto", "departs": "2027-03-01T08:00",
        "to": "Serra", "arrives": "2027-03-01T12:00", "type": "Small", "count": 1, "cost": 10.0,
        "via": [], "locomotives": ["801"], "on_short_train": False,
    }]  # fmt: skip
    (unmet,) = plan["unmet_demand"]
    assert (
        unmet.items()
        >= {"row": 4, "yard": "Mina", "when": "2027-03-01T01:00", "units": 2, "hp": 5000}.items()
    )
    assert unmet["reason"] == planned().reasons[0].text.say()


def test_the_fleet_in_json():
    plan = through_json()
    unit = next(line for line in plan["itineraries"] if line["unit"] == "701")
    assert [step["activity"] for step in unit["steps"]] == ["wait", "haul", "wait", "haul"]
    free = {"yard": "Mina", "type": "Big", "available": "2027-03-02T12:30", "count": 1, "unit": "701"}
    assert free in plan["next_supply"]
    assert [(use["type"], use["used"], use["never_used"]) for use in plan["fleet"]] == [
        ("Small", 1, 1),
        ("Big", 2, 0),
    ]


def test_a_move_over_links_has_no_row_or_train_and_an_english_kind():
    (move,) = through_json(linked(), language="pt")["moves"]
    assert [move[key] for key in ("row", "train", "kind", "via")] == [None, None, "light", ["Serra"]]


@pytest.mark.parametrize(("when", "written"), [(2.0, "2"), (2, "2"), (1.5, "1.5")])
def test_day_numbers(when, written):
    problem = Problem(["A"], [LocoType("X", 10)], [Supply("A", "X", 1)], [Demand("A", when, 10)])
    assert json.dumps(through_json(problem)["allocation"][0]["when"]) == written


def test_the_short_text_gives_the_verdict_the_cost_and_the_worst_shortfalls():
    demand = [Demand("Mina", at(n), 4000 * n, f"T{n}", priority=9 if n == 1 else 1) for n in range(1, 6)]
    lines = plan_lines(planned(railway(supply=[], demand=demand)))
    assert lines[:2] == [
        "Base: 5 departures of 5 lack power (60,000 HP in all).",
        "No locomotive has to be moved, so the cost is 0.",
    ]
    assert [line.split()[1] for line in lines[3:6]] == ["T1", "T5", "T4"]
    assert lines[6:8] == ["- and 2 more.", "What would help, each tried alone:"] and len(lines) == 11


def test_frames_are_english_and_typed():
    result = planned(language="pt")
    moves = plan_frame(result, "moves")
    assert moves.loc[0, ["train", "kind", "departs", "count"]].tolist() == [
        "007",
        "deadhead",
        pd.Timestamp(at(8)),
        1,
    ]
    assert plan_frame(result, "allocation")[["Small", "Big"]].sum().tolist() == [1, 4]
    assert plan_frame(result, "stock")[at(0)].sum() == 3
    assert set(plan_frame(result, "itineraries")["activity"]) == {
        "start",
        "wait",
        "deadhead",
        "haul",
        "end",
        "unused",
    }


@pytest.mark.parametrize("name", sorted(set(plan_tables()) - {"stock"}))
def test_an_empty_frame_has_the_columns_and_types_of_a_full_one(name):
    full, empty = (plan_frame(planned(p), name) for p in (railway(), railway(supply=[], demand=[])))
    assert full.dtypes.to_dict() == empty.dtypes.to_dict()


def test_under_whole_trains_the_headline_says_that_trains_do_not_run():
    problem = railway(settings=Settings(turnaround_hours=2, whole_trains=True))
    assert plan_lines(planned(problem))[0] == "Base: 1 train of 3 does not run, for lack of power."
