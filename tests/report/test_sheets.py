from dataclasses import replace

import pytest

from locoplan.faults import Fault
from locoplan.problem import Demand, Leg, LocoType, Problem, Settings, Supply
from locoplan.report.page import HEADER_ROW, MOST_AREAS
from locoplan.report.update import plan_update
from locoplan.texts import LANGUAGES, Text
from tests.report.railway import Workbook, at, linked, planned, railway


def written(result):
    return Workbook().take(plan_update(result, None, pictures=False))


def labelled(tabs, tab="Summary"):
    return {row[0]: row[1] for row in tabs[tab] if len(row) > 1}


@pytest.fixture(scope="module")
def tabs():
    return written(planned())


def test_every_sheet_says_its_scenario_and_that_it_is_rewritten(tabs):
    assert list(tabs) == [
        "Summary",
        "Allocation",
        "Moves",
        "Unmet demand",
        "Stock",
        "Itineraries",
        "Next supply",
        "Remedies",
        "Yard orders",
        "Locomotive chart",
    ]
    for rows in tabs.values():
        assert rows[1][0].startswith(
            "Scenario Base, planned 2027-02-26 17:05. The next run rewrites this sheet"
        )


def test_summary_answers_first(tabs):
    assert tabs["Summary"][2] == ["1 departure of 3 lacks power (5,000 HP)."]
    assert [row[1] for row in tabs["Summary"][4:10]] == [
        "No. The sheet Unmet demand says which are short, and why.",
        "The moves cost 10.00: 1 deadhead and 0 light.",
        "Proven best: no better plan exists.",
        "2027-02-26 17:05",
        "Base",
        "Nothing.",
    ]


def test_summary_figures_stay_in_their_cells_whatever_else_it_says():
    warning = Fault(Text("file.empty"), "Demand", "C4")
    result = replace(planned(), warnings=(warning,) * 3, assumptions=(Fault(Text("file.password")),))
    tabs = Workbook(Demand=[["Yard"]])
    update = plan_update(result, tabs.book, pictures=False)
    rows = tabs.take(update)["Summary"]
    assert [row[1] for row in rows[12:20]] == [10, 1, 0, 5, 2, 2010.05, 2010.05, 0]
    assert rows[9][1] == "3 warnings, below. 1 assumption about the input, below."
    assert labelled(tabs)["Demand!C4"] == warning.message.say()
    assert Text("file.password").say() in tabs.text("Summary")
    assert {(jump.tab, jump.cell) for jump in update.sheets[0].jumps} == {
        ("Demand", "C4"),
        ("Remedies", "A1"),
    }


def test_fleet_figures(tabs):
    big = next(row for row in tabs["Summary"] if row[:1] == ["Big"])
    assert big == ["Big", 2, 0, pytest.approx(8.5 / 40), 0, 0, pytest.approx(31.5 / 40)]


@pytest.mark.parametrize(
    ("bound", "stopped", "words"),
    [
        (
            2010.04,
            False,
            "by at most 0.01%, which is 0.01. To search for longer, raise the setting Time limit.",
        ),
        (1005.025, True, "by at most 50%, which is 1,005.02. The search was stopped early."),
        (0, False, "not yet known how much better"),
    ],
)
def test_an_unproven_plan_says_how_far_from_the_best_it_can_be(bound, stopped, words):
    result = planned()
    plan = replace(result.plan, status="feasible", bound=bound, stopped=stopped)
    answer = labelled(written(replace(result, plan=plan)))["Is this the best plan?"]
    assert answer.startswith("Not proven best")
    assert words in answer


def test_allocation_has_one_line_for_each_demand_row(tabs):
    shown = (
        "Train",
        "Consist",
        "HP asked",
        "HP given",
        "HP missing",
        "Locomotives",
        "Input row",
        "Small",
        "Big",
    )
    assert [tuple(line[header] for header in shown) for line in tabs.lines("Allocation")] == [
        ("T1", "2 × Big", 8000, 8000, 0, "701, 702", 2, 0, 2),
        ("T2", "2 × Big + 1 × Small", 11000, 11000, 0, "801, 701, 702", 3, 1, 2),
        ("T0", "No locomotive", 5000, 0, 5000, None, 4, 0, 0),
    ]


def test_only_the_short_line_is_filled():
    sheet = plan_update(planned(), None, pictures=False).sheets[1]
    filled = [a for s in sheet.styles if s.look.fill for a in s.areas if a.top > HEADER_ROW]
    assert [(sheet.rows[area.top][0], area.bottom - area.top) for area in filled] == [("T0", 0)]


def test_moves_name_the_locomotives_and_the_yards_passed(tabs):
    assert tabs["Moves"][5] == [
        "007", "Deadhead", "Porto", at(8), "Serra", at(12), None, "Small", 1, "801", 10, 2, None, None,
    ]  # fmt: skip
    (move,) = written(planned(linked())).lines("Moves")
    assert (move["Train"], move["Kind"], move["Via"], move["Cost"]) == (None, "Light", "Serra", 75)


def test_towing_on_a_short_train_is_pointed_out_with_its_cure():
    short = Demand("Porto", at(8), 20000, "007", types=("Big",), max_units=1)
    tabs = written(planned(railway(demand=[short, Demand("Serra", at(30), 3000, types=("Small",))])))
    assert tabs.lines("Moves")[0]["Warning"] == "Train lacks power"
    for tab in ("Moves", "Summary"):
        assert "lacks power itself (007). Set Whole trains to yes" in tabs.text(tab)


def test_unmet_demand_gives_the_reason_or_says_that_there_is_none(tabs):
    (line,) = tabs.lines("Unmet demand")
    assert (line["Train"], line["HP missing"], line["Units short"]) == ("T0", 5000, 2)
    assert line["Reason"] == planned().reasons[0].text.say()
    met = written(planned(linked()))
    assert met.lines("Unmet demand") == []
    assert met["Unmet demand"][2] == ["No demand is unmet: every train has its power."]


def test_stock_by_yard_type_and_day(tabs):
    assert tabs["Stock"][4:] == [
        ["Yard", "Type", "Mon 1 Mar", "Tue 2 Mar"],
        ["Serra", "Small", 1, 0],
        ["Serra", "Big", 2, 0],
        ["Mina", "Small", 0, 2],
        ["Mina", "Big", 0, 2],
    ]


def test_a_locomotives_story_is_whole(tabs):
    assert [row[2:] for row in tabs["Itineraries"] if row[:1] == ["801"]] == [
        ["Starts", None, "Porto", at(0), None, None, None, None],
        ["Waits", None, "Porto", at(0), None, at(8), 8, "For 007."],
        ["Deadhead", "007", "Porto", at(8), "Serra", at(12), 4, "To haul T2 from Serra."],
        ["Waits", None, "Serra", at(12), None, at(30), 18, "For T2."],
        ["Hauls", "T2", "Serra", at(30), "Mina", at(34.5), 4.5, "With 701, 702."],
        ["Ends", None, "Mina", at(36.5), None, None, None, "Free for new work, turnaround done."],
    ]
    assert [row[2] for row in tabs["Itineraries"] if row[:1] == ["Small #1"]] == ["Never used"]


def test_next_supply_holds_the_fleet_under_supplys_headers(tabs):
    assert tabs["Next supply"][4:] == [
        ["Yard", "Type", "Available", "Count", "Unit"],
        ["Mina", "Small", at(36.5), 1, "801"],
        ["Mina", "Big", at(36.5), 1, "701"],
        ["Mina", "Big", at(36.5), 1, "702"],
        ["Mina", "Small", at(40), 1, "Small #1"],
    ]
    assert "paste A5:E9" in tabs.text("Next supply")


def test_day_numbers_stay_day_numbers():
    problem = Problem(["A"], [LocoType("X", 10)], [Supply("A", "X", 1)], [Demand("A", 2.25, 10)])
    update = plan_update(planned(problem), None, pictures=False)
    tabs = Workbook().take(update)
    assert tabs.lines("Allocation")[0]["When"] == 2.25
    assert "0.00" in {styled.look.number_format for styled in update.sheets[1].styles}
    assert tabs["Stock"][4][2:] == ["Day 1", "Day 2"]
    assert "1 locomotive is not listed" in tabs.text("Next supply")


def test_portuguese():
    tabs = written(planned(language="pt"))
    assert list(tabs)[:4] == ["Resumo", "Alocação", "Movimentos", "Demanda não atendida"]
    assert labelled(tabs, "Resumo")["Quanto custa?"].startswith("Os movimentos custam 10,00")
    assert tabs.lines("Movimentos")[0]["Modo"] == "Rebocada"
    assert tabs["Próxima oferta"][4] == ["Pátio", "Tipo", "Disponível", "Quantidade", "Locomotiva"]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("problem", [railway(), linked(), railway(demand=[]), railway(supply=[], legs=[])])
def test_nothing_points_outside_its_sheet(problem, language):
    for sheet in plan_update(planned(problem, language=language), None).sheets:
        areas = [area for styled in sheet.styles for area in styled.areas] + list(sheet.merged)
        for area in areas + ([sheet.filter] if sheet.filter else []):
            assert 0 <= area.top <= area.bottom < len(sheet.rows)
            assert 0 <= area.left <= area.right < len(sheet.widths)
        assert max(map(len, sheet.rows)) <= len(sheet.widths)
        assert all(0 < height <= 409 for _, height in sheet.heights)


def test_styled_areas_do_not_grow_with_a_large_plan():
    demand = [Demand("A" if n % 2 else "B", 1 + n / 100, 10, f"T{n}") for n in range(1000)]
    supply = [Supply("A", "X", 1, 500)]
    problem = Problem(
        ["A", "B"], [LocoType("X", 10)], supply, demand, [Leg("L", "B", 1, "A", 2)], [], Settings()
    )
    update = plan_update(planned(problem), None, pictures=False)
    assert sum(len(styled.areas) for sheet in update.sheets for styled in sheet.styles) < MOST_AREAS


def idle(*supply, last_day=2):
    return Problem(["Port"], [LocoType("B-36", 3600)], supply, [Demand("Port", last_day, 0)])


def test_itineraries_are_in_the_order_of_their_road_numbers():
    units = [Supply("Port", "B-36", day, unit=unit) for day, unit in enumerate(["10", "9", "100"], 1)]
    lines = written(planned(idle(*units))).lines("Itineraries")
    assert [line["Locomotive"] for line in lines] == ["9", "10", "100"]


def test_a_month_of_stock_is_narrow_enough_to_print():
    stock = plan_update(planned(idle(Supply("Port", "B-36", 1), last_day=31)), None, pictures=False).sheets[4]
    assert len(stock.widths) == 33
    assert sum(stock.widths) < 170
