"""What `issue` writes, keeps and refuses."""

import json
from dataclasses import replace
from datetime import datetime, timedelta
from io import BytesIO

import openpyxl
import pytest

import locoplan
from locoplan import BadInput, Demand, Event, LocoType, Problem, Supply, planning
from locoplan.cli.parser import run
from locoplan.excel.forms import input_workbook
from tests.excel.xlsx.packages import assert_sound
from tests.shift.desk import Desk, railway

NOW = datetime(2027, 5, 3, 8)


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.fixture
def no_search(monkeypatch):
    return lambda: monkeypatch.setattr(
        planning, "find_plan", lambda *_, **__: pytest.fail("it searched again")
    )


@pytest.mark.parametrize("language", ["en", "pt"])
def test_what_is_written_reads_back_as_the_same_orders_and_is_then_in_force(language, tmp_path):
    desk = Desk(tmp_path, language=language)
    summary = "Summary" if language == "en" else "Resumo"
    assert desk.run("solve").changes
    assert ("Draft" if language == "en" else "Rascunho") in desk.rows(summary)[2][0]
    assert desk.run("issue").orders == desk.problem.orders
    assert_sound(desk.path.read_bytes())
    assert ("in force" if language == "en" else "em vigor") in desk.rows(summary)[2][0]
    assert desk.run("solve").as_json()["changed"] == []


def test_changes_opens_first_and_reads_aloud_with_its_causes(desk):
    lines = repr(desk.run("solve"))
    assert openpyxl.load_workbook(desk.path).active.title == "Changes"
    orders = {row[0]: row[1] for row in desk.rows("Changes")[5:]}
    assert orders["C06, Colatina, Mon 12:00: take 706 and 703, not 711"].startswith("C03 is late")
    assert any("705 is out of service" in (why or "") for why in orders.values())
    assert any("M07, which was to bring 703, is cancelled" in (why or "") for why in orders.values())
    assert f"{len(orders)} orders change" in desk.rows("Summary")[2][0] and f"- {next(iter(orders))}" in lines


def test_a_workbook_with_no_orders_shows_nothing_of_them(tmp_path):
    desk = Desk(tmp_path, railway(0))
    assert desk.run("solve").as_json()["changed"] == []
    assert not {"Changes", "Orders"} & set(openpyxl.load_workbook(desk.path).sheetnames)
    assert "\n" not in desk.rows("Summary")[2][0]


def test_the_plan_that_was_looked_at_is_issued_with_its_now_and_no_search(desk, no_search):
    seen = desk.run("solve", now="2027-05-03 10:30").as_json()
    assert "up to date" in repr(locoplan.check(desk.path))
    no_search()
    issued = desk.run("issue").as_json()
    assert issued | {"seconds": 0} == seen | {"seconds": 0}
    assert desk.problem.settings.now == datetime(2027, 5, 3, 10, 30)


def test_it_is_found_in_the_copy_beside_the_workbook_and_those_orders_are_never_dropped(
    desk, no_search, monkeypatch, capsys
):
    assert run(["solve", str(desk.path)]) == 0
    no_search()
    assert run(["issue", str(desk.path)]) == 0
    assert "go on working in it" in capsys.readouterr().out
    monkeypatch.undo()
    issued = locoplan.read(desk.path.with_name("book.plan.xlsx")).problem().orders
    assert run(["solve", str(desk.path)]) == 0
    assert locoplan.read(desk.path.with_name("book.plan.kept.xlsx")).problem().orders == issued


def test_after_a_further_edit_it_plans_again_from_the_latest_now_and_says_so(desk):
    desk.run("solve", now="2027-05-03 10:30")
    desk.append("Events", ["cancelled", "K12"])
    issued = desk.run("issue")
    assert "planned afresh" in repr(issued) and issued.as_json()["now"] == "2027-05-03T10:30"
    assert "K12" not in {order.train for order in desk.problem.orders}


def test_the_now_of_an_issue_holds_until_the_setting_is_changed(desk):
    desk.run("issue", now=datetime(2027, 5, 3, 13))
    assert desk.problem.settings.now.hour == 13
    desk.edit("Settings", B12=datetime(2027, 5, 3, 9))
    assert desk.problem.settings.now.hour == 9
    assert any("last issued" in warning.say() for warning in locoplan.check(desk.path).warnings)


def test_corrections_added_columns_and_fixed_marks_survive(desk):
    # Rows 6 and 8 are in the past, and rows 9 to 11 are C05, K04 and the cancelled M07.
    remarks = {"K5": "Driver told", "K8": "yes", "K10": "=1+1", "K11": "rang twice"}
    desk.edit("Orders", G6="702;  701", H9="yes", **remarks)
    desk.run("issue")
    sheet = openpyxl.load_workbook(desk.path)["Orders"]
    assert {cell: sheet[cell].value for cell in remarks} == remarks
    assert [sheet[cell].value for cell in ("G6", "B10", "B11", "G11")] == [
        "702;  701",
        "K04",
        "M07",
        "– (703)",
    ]
    assert [(order.train, order.units) for order in desk.problem.orders if order.fixed] == [
        ("C05", ("701", "702"))
    ]
    assert not locoplan.solve(desk.path).changes


def test_an_unmarked_orders_sheet_is_read_and_never_written_over(desk):
    desk.edit("Orders", A1=None)
    assert desk.problem.orders
    with pytest.raises(BadInput, match="Orders!A1: This sheet was not made by locoplan"):
        locoplan.issue(desk.path)


@pytest.mark.parametrize("rows", [[["Customer", "Tonnes"], ["Mill", 900]], [["Moves · locoplan [Orders]"]]])
def test_another_tab_of_that_name_is_left_alone_and_orders_get_a_new_one(rows, tmp_path):
    desk = Desk(tmp_path, railway(0))
    desk.append("Orders", *rows)
    assert any(w.sheet == "Orders" for w in locoplan.check(desk.path).warnings) == (len(rows) == 2)
    assert desk.run("issue").orders == desk.problem.orders != ()
    assert desk.rows("Orders 2")[0][0] == "Orders · locoplan [Orders 2]"
    assert desk.rows("Orders")[0][0] == rows[0][0]


def test_an_events_sheet_of_the_users_own_is_left_alone(tmp_path):
    desk = Desk(tmp_path, railway(0))
    desk.append("Events", ["Event", "Day"], ["Open day", "Saturday"])
    check = locoplan.check(desk.path)
    assert check.ok and [warning.sheet for warning in check.warnings] == ["Events"]


def test_labels_that_shift_with_supply_get_a_warning_and_a_later_unit_does_not(tmp_path):
    problem = railway(0)
    desk = Desk(tmp_path, replace(problem, supply=[replace(row, unit=None) for row in problem.supply]))
    loco = desk.run("issue").orders[0].units[0].split(" #")[0]
    first = min(row.available for row in problem.supply)
    for available, shifts in ((problem.legs[-1].arrives, False), (first.replace(day=first.day - 1), True)):
        desk.append("Supply", [problem.yards[0], loco, available, 1])
        assert any("may now stand for" in w.say() for w in locoplan.check(desk.path).warnings) == shifts


def test_a_scenario_may_have_events_of_its_own(desk, capsys):
    desk.append("Events (Derailment)", ["Event", "Unit"], ["out of service", 701])
    assert run(["compare", str(desk.path), "--json", "--now", "2027-05-03T09:00"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert [plan["now"] for plan in answer["scenarios"].values()] == ["2027-05-03T09:00"] * 2
    assert any("701" in line["off"] for line in answer["scenarios"]["Derailment"]["changed"])
    assert answer["differences"]["Derailment"]["inputs"][0].startswith("Events:")


@pytest.mark.parametrize(
    ("tab", "cell", "value", "level"),
    [
        ("Events", "F2", "750", "faults"),
        ("Events", "B3", "C30", "faults"),
        ("Events", "C3", datetime(2027, 5, 4), "faults"),
        ("Events", "D3", None, "faults"),
        ("Events", "E3", "Aimorés", "faults"),
        ("Events", "A4", "canceld", "faults"),
        ("Events", "G2", "half past", "faults"),
        ("Events", "G2", datetime(2027, 5, 3, 9), "warnings"),
        ("Events", "H2", datetime(2027, 5, 3, 7), "faults"),
        ("Events", "D2", 4, "warnings"),
        ("Orders", "G9", "701, 720", "warnings"),
        ("Orders", "G6", "701, 712", "warnings"),
        ("Orders", "B9", "C50", "warnings"),
        ("Orders", "B6", "C10", "warnings"),
        ("Orders", "C9", "Tubarão", "warnings"),
        ("Orders", "D9", datetime(2027, 5, 4, 10), "warnings"),
        ("Orders", "D9", "soon", "faults"),
        ("Orders", "I9", datetime(2027, 5, 4), "warnings"),
        ("Orders", "A9", "pull", "faults"),
    ],
)
def test_a_slip_is_found_at_its_cell(desk, tab, cell, value, level):
    desk.edit(tab, **{cell: value})
    assert (tab, cell) in {(found.sheet, found.cell) for found in getattr(locoplan.check(desk.path), level)}


def test_an_order_with_a_mistyped_train_keeps_its_row_through_an_issue(desk):
    desk.edit("Orders", B9="C50")
    desk.run("issue")
    assert [desk.rows("Orders")[8][column] for column in (1, 6)] == ["C50", "– (701, 702)"]


@pytest.mark.parametrize("now", ["soon", "14:10", "3.5"])
def test_a_now_that_is_no_time_of_this_workbook_is_refused(desk, now):
    with pytest.raises(BadInput, match=r"^Now: "):
        locoplan.solve(desk.path, now=now)


LATER = "2027-05-03T10:30"


def issue_in_place(desk, *more):
    assert run(["issue", str(desk.path), "-o", str(desk.path), *more]) == 0


def test_a_draft_beside_the_workbook_is_issued_into_the_workbook(desk, no_search):
    assert run(["solve", str(desk.path), "--now", LATER]) == 0
    no_search()
    issue_in_place(desk)
    assert desk.problem.settings.now == datetime.fromisoformat(LATER)


@pytest.mark.parametrize("then", ["edit", "issue beside"])
def test_its_now_holds_when_that_draft_cannot_be_issued_as_it_is(desk, then):
    assert run(["solve", str(desk.path), "--now", LATER]) == 0
    if then == "edit":
        desk.append("Events", ["cancelled", "K12"])
    else:
        assert run(["issue", str(desk.path)]) == 0
    issue_in_place(desk)
    assert desk.problem.settings.now == datetime.fromisoformat(LATER)


def test_a_draft_that_was_made_again_or_issued_over_counts_no_longer(desk):
    assert run(["solve", str(desk.path), "--now", "2027-05-04T10:30"]) == 0
    desk.run("solve", now=LATER)
    issue_in_place(desk)
    desk.append("Events", ["cancelled", "K12"])
    issue_in_place(desk)
    assert desk.problem.settings.now == datetime.fromisoformat(LATER)


def week(start, units=("701", "702")):
    """Two trains, on its first day and its fifth."""
    day = timedelta(1) if isinstance(start, datetime) else 1
    return Problem(
        ["A", "B"],
        [LocoType("x", 3000)],
        [Supply("A", "x", start, 1, unit) for unit in units],
        [
            Demand("A", start + day / 4, 3000, "T1", "B", start + day / 2),
            Demand("B", start + day * 4.25, 3000, "T2", "A", start + day * 4.5),
        ],
    )


@pytest.mark.parametrize("start", [1, datetime(2027, 5, 3)])
@pytest.mark.parametrize("cleared_from", [6, 5, 2, None])
def test_last_weeks_now_lapses_with_its_orders(start, cleared_from, tmp_path):
    desk = Desk(tmp_path, week(start))
    desk.run("issue")
    desk.run("issue", now=5 if start == 1 else start + timedelta(4))
    book = openpyxl.load_workbook(desk.path)
    if cleared_from:
        book["Orders"].delete_rows(cleared_from, 20)
    else:
        del book["Orders"]
    new = openpyxl.load_workbook(BytesIO(input_workbook("en", week(1))))
    for tab in ("Supply", "Demand"):
        del book[tab]
        sheet = book.create_sheet(tab)
        for row in new[tab].values:
            sheet.append(row)
    book.save(desk.path)
    assert desk.problem.settings.now is None
    issue_in_place(desk)
    assert [(order.train, order.departs) for order in desk.problem.orders] == [("T1", 1.25), ("T2", 5.25)]
    assert desk.problem.settings.now is None and not locoplan.check(desk.path).warnings


def test_a_now_before_the_last_issue_is_warned_of_however_it_is_given(desk, capsys):
    def warned(**options):
        return sum("last issued" in w.say() for w in locoplan.solve(desk.path, **options).warnings)

    desk.run("issue", now=LATER)
    assert (warned(), warned(now=NOW)) == (0, 1)
    desk.edit("Settings", B12=datetime(2027, 5, 3, 9))
    assert (warned(), warned(now=LATER)) == (1, 0)
    issue_in_place(desk, "--now", NOW.isoformat())
    said = "WARNING: the last issue was from 2027-05-03 10:30"
    assert said in capsys.readouterr().out.splitlines()[-2] and said in desk.rows("Orders")[2][0]


def test_a_label_on_events_says_which_unit_it_means_unless_an_issue_vouches_for_it(tmp_path):
    def warnings():
        return [w.say() for w in locoplan.check(desk.path).warnings if w.sheet == "Events"]

    desk = Desk(tmp_path, replace(week(1, [None, None]), events=[Event("out of service", unit="x #2")]))
    assert "'x #2' now means a locomotive that Supply has at A from day 1." in warnings()[0]
    desk.run("issue")
    assert not warnings()
    desk.append("Supply", ["B", "x", 0.5, 2])
    for _ in range(2):
        assert "at B from day 0 12:00" in warnings()[0]
        desk.run("issue")


@pytest.mark.parametrize(("now", "lasts"), [(1, False), (2, True)])
def test_shifted_labels_are_warned_of_while_past_orders_hold_them(now, lasts, tmp_path):
    desk = Desk(tmp_path, week(1, [None, None]))
    desk.run("issue")
    desk.append("Supply", ["A", "x", 0.5, 1])
    desk.run("issue", now=now)
    assert any("may now stand for" in w.say() for w in locoplan.check(desk.path).warnings) == lasts


@pytest.mark.parametrize(("cells", "row"), [(["K8"], 9), (["K6", "K7", "K8", "K9"], 8)])
def test_a_new_order_passes_over_a_note_below_the_table_but_not_a_filled_column(cells, row, tmp_path):
    desk = Desk(tmp_path, week(1))
    desk.run("issue")
    desk.edit("Orders", K5="Driver", **dict.fromkeys(cells, "ring first"))
    desk.edit("Demand", A4="A", B4=6, C4=3000)
    desk.run("issue")
    assert [order.row for order in desk.problem.orders] == [6, 7, row]


def test_each_choice_is_quoted_by_itself(desk):
    desk.edit("Events", A4="canceld")
    assert "Type 'late', 'cancelled' or 'out of service'." in locoplan.check(desk.path).faults[0].say()


@pytest.mark.parametrize(("edited", "now"), [(False, datetime.fromisoformat(LATER)), (True, NOW)])
def test_a_now_on_comparison_counts_while_the_input_is_unchanged(desk, edited, now):
    desk.run("compare", now=LATER)
    if edited:
        desk.append("Events", ["cancelled", "K12"])
    desk.run("issue")
    assert desk.problem.settings.now == now
