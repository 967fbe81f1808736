"""The yard orders and the chart say what the itineraries say."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from io import BytesIO
from itertools import pairwise

import openpyxl
import pytest

from locoplan.clock import DAY, to_minutes
from locoplan.excel.save import write_update
from locoplan.planning import plan_problem
from locoplan.problem import Demand, Link
from locoplan.report.pictures.chart import chart
from locoplan.report.update import plan_update
from locoplan.sheets.kinds import NAMES
from locoplan.synthetic.morning import bad_morning
from locoplan.texts import say
from tests.analysis.test_remedies import FIRST, WAITS, at
from tests.analysis.test_remedies import railway as three_yards
from tests.shift.desk import railway


def rides(itinerary):
    return [step for step in itinerary.steps if step.activity != "wait"]


def check_yard_orders(book, result):
    """`book` is a saved workbook, whichever way the plan came into it."""
    units = sorted((line.unit for line in result.itineraries), key=len, reverse=True)
    pattern = re.compile(r"(?<![\w:])(?:{})(?!\w|:\d)".format("|".join(map(re.escape, units))))
    sheet = book[NAMES["yard_orders"][result.language]]
    leaving, coming, standing, onward = Counter(), Counter(), defaultdict(set), {}
    for yard, time, _, off, on, stays, left in sheet.iter_rows(min_row=6, max_col=7, values_only=True):
        minute, named = to_minutes(time), [set(pattern.findall(cell or "")) for cell in (on, stays, left)]
        taken = {
            unit: line for line in (off or "").splitlines() for unit in pattern.findall(line.split("→")[0])
        }
        leaving.update((unit, yard, minute) for unit in named[0])
        coming.update((unit, yard, minute) for unit in taken)
        onward |= {(unit, minute): line for unit, line in taken.items()}
        assert named[0] <= standing[yard]
        standing[yard] = (standing[yard] | set(taken)) - named[0]
        assert named[2] == standing[yard] or "×" in left
    expected = Counter()
    for line in result.itineraries:
        for came, goes in pairwise([None, *rides(line), None]):
            if came and goes and came.train and came.train == goes.train:
                continue
            if came and came.destination:
                assert coming[line.unit, came.destination, to_minutes(came.ends)] == 1
                told = onward[line.unit, to_minutes(came.ends)]
                assert f"→ {goes.train or ''}" in told if goes else "→" not in told
            if goes:
                expected[line.unit, goes.origin, to_minutes(goes.starts)] += 1
    assert leaving == expected and expected
    yards = [row[0] for row in sheet.iter_rows(min_row=6, values_only=True)]
    return [n + 6 for n, (one, other) in enumerate(pairwise(yards)) if one != other]


def check_chart(book, result):
    lines = {line.unit: rides(line) for line in result.itineraries if line.steps}
    first = min(to_minutes(step.starts) for steps in lines.values() for step in steps) // DAY * DAY
    drawn = {
        line.unit: [
            (bar.kind, round(bar.starts * DAY) + first, bar.origin, bar.destination) for bar in line.bars
        ]
        for line in chart(result).lines
    }
    assert drawn == {
        unit: [(s.activity, to_minutes(s.starts), s.origin, s.destination) for s in steps]
        for unit, steps in lines.items()
    }
    spare = sorted(
        (unit, minutes)
        for unit, steps in lines.items()
        for came, goes in pairwise(steps)
        if goes.train and goes.train != came.train
        if (minutes := to_minutes(goes.starts) - to_minutes(came.ends) - result.situation.turnaround) <= 30
    )
    sheet = book[NAMES["chart"][result.language]]
    assert sorted((row[0], row[6]) for row in sheet.values if isinstance(row[6:] and row[6], int)) == spare
    assert sum(bar.tight for line in chart(result).lines for bar in line.bars) == len(spare)


def saved(result):
    return openpyxl.load_workbook(BytesIO(write_update(None, plan_update(result, None, pictures=False))))


@pytest.mark.parametrize("seed", range(8))
def test_in_a_file(seed):
    result = plan_problem(railway(seed), language=("en", "pt")[seed % 2])
    book = saved(result)
    breaks = book[NAMES["yard_orders"][result.language]].row_breaks.brk
    assert check_yard_orders(book, result) == [one.id for one in breaks]
    check_chart(book, result)


def test_after_a_replan():
    result = plan_problem(bad_morning())
    assert check_yard_orders(saved(result), result)


@pytest.mark.parametrize(("minutes", "listed"), [(30, 1), (31, 0)])
def test_a_connection_is_tight_up_to_half_an_hour(minutes, listed):
    result = plan_problem(three_yards(FIRST, replace(WAITS, when=at(6 + minutes / 60)), turnaround_hours=1))
    check_chart(saved(result), result)
    assert sum(bar.tight for bar in chart(result).lines[0].bars) == listed


@pytest.mark.parametrize("language", ["en", "pt"])
def test_a_light_run_is_one_line_with_its_train_and_its_latest_time(language):
    problem = three_yards(
        Demand("B", at(8), 6000, "T2"), links=[Link("A", "B", 2, 10)], units=2, turnaround_hours=1
    )
    rows = saved(plan_problem(problem, language=language))[NAMES["yard_orders"][language]].values
    ((movement, units),) = [(row[2], row[4]) for row in rows if row[0] == "A" and row[4]]
    assert units == "X #1, X #2" and "L1" in movement and "T2" in movement
    assert movement.endswith(say(language, "yard.latest", time=at(5)))


def test_a_sheet_with_nothing_to_say_is_not_made():
    assert not {"Remedies", "Yard orders", "Locomotive chart"} & set(
        saved(plan_problem(three_yards())).sheetnames
    )
