from dataclasses import replace
from datetime import datetime, time, timedelta
from random import Random

import pytest

from locoplan.excel.read.load import load_book
from locoplan.limits import Limits
from locoplan.sheets.grid import Unsaved
from locoplan.workbook import read
from tests.workbook.books import said, saved, workbook
from tests.workbook.untidy import Keeper, as_from_the_addin, draw_problem, essence


def check(book, problem):
    found = read(book, Limits()).scenarios["Base"]
    assert said(found.faults) == []
    assert essence(found.problem) == essence(problem)


@pytest.mark.parametrize("seed", range(150))
def test_any_mix_of_forms_gives_the_same_problem(seed):
    rng = Random(seed)
    problem = draw_problem(rng)
    book = Keeper(rng).book(problem)
    check(as_from_the_addin(book) if seed % 2 else book, problem)
    if seed % 6 == 0:
        check(load_book(saved(workbook(book)), Limits()), problem)


JUNK = [
    None, None, "", "-", '"', "#N/A", Unsaved(), True, 0, -1, 0.5, 1e308, float("nan"), 10**30, "Total",
    "Yard", "Date", "Time", "HP", "Unit", "Value", "Tubarão", "B-36", "C1", "x" * 5000, "{0}",
    "31/12/9999 24:00", "01/01/0001", "13/03", datetime.min, datetime.max, datetime(2027, 3, 11), time(8),
    timedelta(days=-1), timedelta.max, "(", "Capacity",
]  # fmt: skip


@pytest.mark.parametrize("seed", range(150))
def test_a_mangled_workbook_gives_a_problem_or_faults_that_can_be_said(seed):
    rng = Random(seed)
    book = Keeper(rng).book(draw_problem(rng))
    grids = []
    for grid in book.grids:
        rows = [[*list(row), None] for row in grid.rows if rng.random() < 0.95]
        for row in rng.choices(rows, k=rng.choice([0, 1, 3, 12])) if rows else ():
            row[rng.randrange(len(row))] = rng.choice(JUNK)
        grids.append(replace(grid, rows=rows))
    grids.append(
        replace(rng.choice(grids), name=rng.choice(["Manual", "Demand (2)", "Settings (2)", "Manual (2)"]))
    )
    for scenario in read(replace(book, grids=tuple(grids)), Limits()).scenarios.values():
        assert (scenario.problem is None) == bool(scenario.faults)
        for language in ("en", "pt"):
            assert all(
                len(line) < 700
                for line in said(scenario.faults + scenario.warnings + scenario.assumptions, language)
            )


def test_the_untidy_cases_hold_one_problem(cases):
    problems = {}
    for path in sorted((cases / "untidy").glob("*.xlsx")):
        found = read(load_book(path.read_bytes(), Limits()), Limits()).scenarios["Base"]
        assert (said(found.faults), said(found.warnings)) == ([], [])
        problems[path.stem] = found.problem
    assert not problems.pop("grids").dated
    assert all(essence(problem) == essence(problems["ditto"]) for problem in problems.values())
