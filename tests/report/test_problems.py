"""The Problems sheet, and what is said about results that the input has left behind."""

from dataclasses import replace

import pytest

from locoplan.analysis.fingerprint import fingerprint
from locoplan.analysis.result import Check
from locoplan.faults import Fault
from locoplan.report.update import check_lines, check_update, comparison_update, plan_update, problems_update
from locoplan.texts import Text
from tests.report.railway import Workbook, compared, linked, planned, railway

WRONG = Text("file.empty")
FAULTS = [Fault(WRONG, "Trains"), Fault(WRONG, "Demand", "B4", scenario="Base")]


@pytest.fixture
def tabs():
    tabs = Workbook(Demand=[["Yard"]])
    tabs.take(plan_update(planned(), tabs.book, pictures=False))
    return tabs.take(comparison_update(compared({"Base": railway()}), tabs.book, pictures=False))


def checked(faults=(), warnings=(), **problems):
    fingerprints = {name: fingerprint(problem) for name, problem in problems.items() if problem}
    return Check("en", tuple(problems), tuple(faults), tuple(warnings), (), {}, fingerprints)


def stamped(tabs):
    return [tab for tab in tabs if "OUT OF DATE" in tabs.text(tab)]


def test_faults_link_to_their_cells_and_the_first_is_shown(tabs):
    update = problems_update([*FAULTS, replace(FAULTS[1], scenario="Peak")], "en", tabs.book)
    assert update.show == ("Demand", "B4")
    assert [(j.row, j.column, j.tab, j.cell) for j in update.sheets[0].jumps] == [(6, 1, "Demand", "B4")]
    assert tabs.take(update)["Problems"][5:] == [
        ["Trains", None, WRONG.say(), "Fault", None],
        ["Demand", "B4", WRONG.say(), "Fault", "Base, Peak"],
    ]


def test_a_fault_with_no_cell_shows_the_problems_sheet():
    assert problems_update(FAULTS[:1], "pt", None).show == ("Problemas", "A1")


def test_earlier_results_stay_but_are_stamped_and_a_copy_is_not(tabs):
    tabs["Moves (2)"] = [list(row) for row in tabs["Moves"]]
    before = tabs.lines("Moves")
    tabs.take(problems_update(FAULTS, "en", tabs.book))
    assert set(stamped(tabs)) == set(tabs) - {"Demand", "Moves (2)", "Problems"}
    assert tabs.lines("Moves") == before


def test_a_good_run_clears_problems_and_stamps(tabs):
    tabs.take(problems_update(FAULTS, "en", tabs.book))
    tabs.take(plan_update(planned(), tabs.book, pictures=False))
    assert tabs.lines("Problems") == []
    assert "No faults were found in scenario Base." in tabs.text("Problems")
    assert stamped(tabs) == ["Comparison"]


def test_a_clean_check_changes_nothing(tabs):
    update = check_update(checked(Base=railway()), tabs.book)
    assert (update.sheets, update.stamps, update.show) == ((), (), ("", ""))
    assert check_lines(checked(Base=railway()), tabs.book)[1].startswith("The results are up to date")
    assert check_lines(checked(Base=railway()), None) == ["No faults: the workbook is ready to plan."]


def test_check_stamps_results_while_the_input_differs(tabs):
    assert check_lines(checked(Base=linked()), tabs.book)[1].startswith("The results are out of date")
    assert len(stamped(tabs.take(check_update(checked(Base=linked()), tabs.book)))) == 11
    assert stamped(tabs.take(check_update(checked(Base=railway()), tabs.book))) == []


def test_a_fault_in_another_scenario_leaves_the_plan_fresh(tabs):
    tabs.take(check_update(checked(FAULTS, Base=railway(), Peak=None), tabs.book))
    assert stamped(tabs) == ["Comparison"]
    assert len(tabs.lines("Problems")) == 2


def test_check_lists_warnings_without_calling_them_faults(tabs):
    update = check_update(checked(warnings=FAULTS[1:], Base=railway()), tabs.book)
    assert [line["Level"] for line in tabs.take(update).lines("Problems")] == ["Warning"]
    assert tabs["Problems"][2] == ["No faults were found."]


def test_a_summary_that_lost_its_record_is_not_called_fresh(tabs):
    del tabs["Summary"][0][1:]
    assert "not known whether" in check_lines(checked(Base=railway()), tabs.book)[1]


def test_a_plan_and_a_comparison_each_stamp_the_other_when_the_input_has_changed(tabs):
    assert stamped(tabs.take(plan_update(planned(linked()), tabs.book, pictures=False))) == ["Comparison"]
    tabs.take(comparison_update(compared({"Base": railway()}), tabs.book, pictures=False))
    assert len(stamped(tabs)) == 10
    assert "Comparison" not in stamped(tabs)
