from dataclasses import replace

import pytest

from locoplan.faults import Fault
from locoplan.problem import Settings, Supply
from locoplan.report.brief import comparison_lines
from locoplan.report.document import comparison_json
from locoplan.report.frames import comparison_frame
from locoplan.report.sheets.comparison import comparison_lead
from locoplan.report.update import comparison_update
from locoplan.texts import LANGUAGES, Text
from tests.report.railway import Workbook, at, compared, railway

FAULT = Fault(Text("file.empty"), "Demand (Broken)", "B4", scenario="Broken")


@pytest.fixture(scope="module")
def comparison():
    more = railway(supply=[*railway().supply, Supply("Mina", "Small", at(0), 2)])
    dear = railway(settings=Settings(turnaround_hours=2, unmet_penalty=5))
    return compared({"Base": railway(), "More": more, "Cheap": dear}, {"Broken": (FAULT,)})


@pytest.fixture(scope="module")
def tabs(comparison):
    return Workbook().take(comparison_update(comparison, None))


def test_each_figure_stands_beside_its_difference_from_base(tabs):
    assert [row[:14] for row in tabs["Comparison"][5:9]] == [
        ["Base", "Proven best", 1, None, 0, None, 5, None, 2, None, 10, None, 2010.05, None],
        ["More", "Proven best", 1, 0, 0, 0, 7, 2, 0, -2, 10, 0, 10.07, -1999.98],
        ["Cheap", "Proven best; see caution", 0, -1, 0, 0, 4, -1, 3, 1, 0, -10, 15.04, -1995.01],
        ["Broken", "Not planned: 1 fault", *[None] * 12],
    ]
    assert tabs["Comparison"][2] == [
        "Scenarios planned: 3 of 4. Fewest departures that lack power (0): More."
    ]


def test_it_says_what_differs_who_gains_and_what_cannot_be_compared(tabs, comparison):
    text = tabs.text("Comparison")
    assert "Gains power T0 from Mina, 2027-03-01 01:00: 5,000 HP short in Base, not short here." in text
    assert "Loses power T2 from Serra, 2027-03-02 06:00: not short in Base, 3,000 HP short here." in text
    assert f"Caution {comparison.differences['Cheap'].cautions[0].say()}" in text
    assert f"Input {comparison.differences['More'].inputs[0].say()}" in text


def test_a_faulty_scenario_is_shown_with_its_faults_everywhere(tabs, comparison):
    assert f"Faults {FAULT.say()}" in tabs.text("Comparison")
    assert [line["Cell"] for line in tabs.lines("Problems")] == ["B4"]
    assert comparison_json(comparison)["scenarios"]["Broken"] == {"errors": [FAULT.as_json()]}
    assert comparison_lines(comparison)[-1] == f"- Broken: not planned. {FAULT.say()}"


@pytest.mark.parametrize("language", LANGUAGES)
def test_without_base_there_are_no_differences(language):
    comparison = compared({"More": railway()}, {"Base": (FAULT,)}, language)
    rows = comparison_update(comparison, None).sheets[0].rows
    assert rows[6][0] == "More"
    assert set(rows[6][3::2]) == {None}


def test_manual_moves_are_not_called_the_best_plan():
    comparison = compared({"Base": railway(), "Manual": railway(manual=[])})
    assert comparison_update(comparison, None).sheets[0].rows[6][1] == "Best for these moves"
    assert comparison_lines(comparison)[2].endswith("(the best allocation for these moves)")


def test_with_nothing_planned_there_is_no_picture():
    assert comparison_update(compared({}, {"Base": (FAULT,)}), None).sheets[0].pictures == ()


def test_the_frame_is_english_whatever_the_workbook(comparison):
    frame = comparison_frame(replace(comparison, language="pt")).set_index("scenario")
    assert frame.loc["More", ["status", "unmet", "unmet_change"]].tolist() == ["Proven best", 0, -2]


def test_a_scenario_that_asks_for_less_does_not_lead():
    base = railway()
    less = replace(base, demand=base.demand[:1])
    more = railway(supply=[*base.supply, Supply("Mina", "Big", at(0), 2)])
    lead = comparison_lead(compared({"Base": base, "Less": less, "More": more})).say()
    assert lead.endswith("(0): More. Less asks for less power than Base, and is not ranked.")
