"""Hire, handling and a repeating plan on the result sheets, in JSON and in Python."""

from dataclasses import replace

import openpyxl
import pytest

import locoplan
from locoplan.problem import LocoType, Order
from locoplan.report.pictures.chart import chart
from locoplan.sheets.kinds import NAMES
from locoplan.texts import say
from tests.fleet.shuttle import at, everything, shuttle
from tests.shift.desk import Desk


def parts(desk, language="en"):
    rows = desk.rows(NAMES["summary"][language])
    first = [row[0] for row in rows]
    top, total = (first.index(say(language, f"breakdown.{key}")) for key in ("title", "total"))
    return {row[0]: row[1] for row in rows[top + 1 : total + 1]}


@pytest.mark.parametrize("language", ["en", "pt"])
def test_summary_adds_up_to_the_objective_and_sets_hired_units_apart(tmp_path, language):
    desk = Desk(tmp_path, everything(), language)
    plan = desk.run("solve")
    amounts = {"moves": 10, "handling": 5, "hire": 300, "unmet": 0, "allocation": 0.03}
    expected = {say(language, f"breakdown.part.{key}"): amount for key, amount in amounts.items()}
    assert parts(desk, language) == expected | {"Total": 315.03}
    summary = desk.rows(NAMES["summary"][language])
    assert (summary[12][1], summary[17][1]) == (15, 315.03)
    hired = say(language, "fleet.hired_type", type="GE")
    assert [row[:2] for row in summary[24:26]] == [("GE", 3), (hired, 1)]
    assert all("1 × GE" in text for text in (summary[5][1], str(plan)))
    found = plan.as_json()
    assert found["breakdown"] == amounts | {"changes": 0, "visits": 0} == plan.breakdown
    assert [(one["type"], one["count"]) for one in found["hired"]] == [("GE", 1)]
    assert [(use["type"], use["hired"]) for use in found["fleet"]] == [("GE", False), ("GE", True)]
    assert [one["unit"] for one in found["itineraries"] if one["hired"]] == ["GE +1"]
    assert (found["moves"][0]["cost"], found["moves"][0]["handling"]) == (15, 5)


def test_a_workbook_that_uses_none_of_it_sees_none_of_it(tmp_path):
    desk = Desk(tmp_path, shuttle(1))
    found = desk.run("solve").as_json()
    assert parts(desk) == {
        "Moves": 0,
        "Penalty for unmet units": 1000,
        "Allocated units": 0.02,
        "Total": 1000.02,
    }
    assert (found["hired"], found["rosters"], found["period"]) == ([], [], None)
    book = openpyxl.load_workbook(desk.path)
    assert "Rosters" not in book
    words = " ".join(
        str(cell) for tab in ("Summary", "Moves", "Itineraries") for row in book[tab].values for cell in row
    )
    assert not any(word in words.lower() for word in ("hire", "handling", "roster"))


def test_next_supply_and_the_itineraries_do_not_pass_a_hired_unit_off_as_owned(tmp_path):
    desk = Desk(tmp_path, shuttle(1, hire=300))
    plan = desk.run("solve")
    assert plan.as_json()["hired"] == [{"type": "GE", "yard": "Porto", "count": 1}]
    assert list(plan.next_supply["unit"]) == ["701"]
    assert desk.rows("Next supply")[2][0].endswith("Hired for this plan alone, and so not listed: GE +1.")
    starts = [row for row in desk.rows("Itineraries") if row[2] == "Starts"]
    assert [(row[0], row[-1]) for row in starts] == [("701", None), ("GE +1", "Hired. Have it here by then.")]


@pytest.mark.parametrize("language", ["en", "pt"])
def test_rosters_are_numbered_lines_that_lead_into_each_other(tmp_path, language):
    desk = Desk(tmp_path, everything(), language)
    plan = desk.run("solve")
    lines = plan.as_json()["rosters"]
    assert [one["line"] for one in lines] == sorted(one["next_line"] for one in lines) == [1, 2, 3, 4]
    assert all(one["on_the_way"] != lines[one["next_line"] - 1]["on_the_way"] for one in lines)
    rows = desk.rows(NAMES["rosters"][language])
    assert [row[:3] for row in rows[5:9]] == [(one["line"], one["next_line"], one["unit"]) for one in lines]
    towed = say(language, "roster.duty.deadhead", time="20:00", train="T2", yard="Porto")
    assert {row[5] for row in rows[5:9]} == {
        None,
        "06:00 T1 → Mina\n20:00 T2 → Porto",
        f"06:00 T1 → Mina\n{towed}",
    }
    standing, coming = rows[-2][0], rows[-1][0]
    assert all(one["unit"] in (coming if one["on_the_way"] else standing) for one in lines)
    assert "T2" in coming
    assert list(plan.rosters["line"]) == [1, 2, 3, 4]


def test_a_long_period_has_no_more_than_seven_columns_of_days():
    rosters = locoplan.solve(shuttle(repeat_days=14)).rosters
    assert len(rosters.columns) == 5 + 7
    assert rosters.iloc[0, 5].startswith("Mon 1 Mar 06:00 T1 → Mina")


def test_under_repeat_days_the_yard_orders_tell_of_each_movement_once():
    orders = locoplan.solve(everything()).yard_orders
    porto = orders[orders["yard"] == "Porto"]
    assert list(porto["time"]) == [at(1), at(1, 6), at(1, 8)]
    assert "T1" in porto["take_off"].iloc[-1]


def test_the_chart_begins_with_what_is_left_of_the_night_before():
    lines = chart(locoplan.solve(everything())._result).lines
    firsts = sorted((line.bars[0].starts, line.bars[0].name) for line in lines)
    assert firsts == [(0, "T2"), (0, "T2"), (0.25, "T1"), (0.25, "T1")]


def test_a_note_outlives_the_coming_and_going_of_the_handling_column(tmp_path):
    desk = Desk(tmp_path, everything(handling_cost=0))
    desk.run("solve")
    desk.edit("Moves", N6="Tell Ana")
    cell = "B{}".format([row[0] for row in desk.rows("Settings")].index("Handling cost") + 1)
    for cost, ending in ((5, (5, "Tell Ana")), (6, (6, "Tell Ana")), (0, (None, "Tell Ana"))):
        desk.edit("Settings", **{cell: cost})
        desk.run("solve")
        assert desk.rows("Moves")[5][-2:] == ending


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize(
    ("problem", "key", "cell"),
    [(shuttle(1, hire=300), "issue.hires", None), (everything(), "issue.repeats", "B18")],
)
def test_issue_refuses_a_plan_that_hires_or_repeats(tmp_path, problem, key, cell, language):
    desk = Desk(tmp_path, problem, language)
    assert not desk.run("solve")._outcome.view(language)["issuable"]
    with pytest.raises(locoplan.BadInput) as refused:
        desk.run("issue")
    assert [(fault.message.key, fault.cell) for fault in refused.value.faults] == [(key, cell)]
    assert ("1 × GE" in str(refused.value)) == (cell is None)


def test_a_plan_that_could_hire_and_does_not_is_issued():
    assert len(locoplan.issue(shuttle(2, hire=300, handling_cost=5)).orders) == 2


def test_changes_are_a_part_of_the_objective(tmp_path):
    orders = [Order("haul", "Porto", at(1, 6), ("701", "702"), "T1")]
    desk = Desk(tmp_path, replace(shuttle(2), orders=orders))
    desk.run("solve")
    assert (parts(desk)["Changes to orders"], parts(desk)["Total"]) == (25, 25.03)


def test_comparison_shows_hires_and_warns_of_unlike_terms():
    base = shuttle(1, hire=300, unmet_penalty=5000)
    others = {
        "Dear": replace(base, types=[LocoType("GE", 4000, 400)]),
        "None": replace(base, settings=replace(base.settings, hire_limit=0)),
        "Daily": everything(units=1, unmet_penalty=5000),
    }
    compared = locoplan.compare({"Base": base} | others)
    assert list(compared.table["hired"]) == [1, 1, 0, 3]
    found = compared.as_json()["differences"]
    assert found["Dear"]["inputs"] == ["Types: 1 row differs in Hire cost (GE)."]
    assert found["Dear"]["cautions"] == [say("en", "compare.hire_differs")]
    assert (found["None"]["inputs"], found["None"]["cautions"]) == (["Hire limit: 0 instead of none."], [])
    assert found["Daily"]["cautions"] == [
        say("en", "compare.handling_differs", base=0, other=5),
        say("en", "compare.one_repeats"),
    ]
    assert "hired" not in locoplan.compare({"Base": shuttle()}).table
