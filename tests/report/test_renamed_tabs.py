"""A renamed result tab is refilled only if it still holds just what was written."""

from dataclasses import replace
from datetime import timedelta

import pytest

from locoplan.faults import Fault
from locoplan.report.placing import wanted_tabs
from locoplan.report.update import comparison_update, left_alone, plan_update, problems_update
from locoplan.sheets.kinds import NAMES, PLAN_KINDS
from locoplan.texts import Text
from tests.report.railway import Workbook, compared, planned, railway


@pytest.fixture(scope="module")
def result():
    return planned()


@pytest.fixture(scope="module")
def updates(result):
    comparison = compared({"Base": railway()})
    return dict.fromkeys(PLAN_KINDS, lambda book: plan_update(result, book, pictures=False)) | {
        "comparison": lambda book: comparison_update(comparison, book, pictures=False),
        "problems": lambda book: problems_update([Fault(Text("api.no_base"))], "en", book),
    }


def renamed(update, name):
    tabs = Workbook().take(update(None))
    tabs["Monday"] = tabs.pop(name)
    return tabs


def refills(update, tabs):
    return "Monday" in [sheet.name for sheet in update(tabs.book).sheets]


@pytest.mark.parametrize("kind", list(NAMES)[:9])
def test_an_edit_keeps_the_tab_and_the_user_is_told(updates, kind):
    update, name = updates[kind], NAMES[kind]["en"]
    tabs = renamed(update, name)
    assert "Monday" in wanted_tabs([(tab, rows[0][0]) for tab, rows in tabs.items()])
    assert refills(update, tabs)
    assert left_alone(update(tabs.book), tabs.book, "en") == []
    tabs["Monday"][5][0] = "changed"
    assert not refills(update, tabs)
    (told,) = (text.say() for text in left_alone(update(tabs.book), tabs.book, "en"))
    assert "'Monday'" in told and f"'{name}'" in told
    if kind != "problems":
        assert told in tabs.take(update(tabs.book)).text("Summary" if kind in PLAN_KINDS else name)


@pytest.mark.parametrize(
    ("change", "is_edit"),
    [
        (lambda rows: rows[5].__setitem__(13, "crew told"), False),
        (lambda rows: rows.extend([[], ["under the table"]]), False),
        (lambda rows: rows[3].append("OUT OF DATE: the input has changed. Optimize again."), False),
        (lambda rows: rows[3].append("Approved"), True),
        (lambda rows: rows[5].__setitem__(3, rows[5][3] + timedelta(minutes=1)), True),
        (lambda rows: rows.pop(5), True),
        (lambda rows: rows[1].__setitem__(0, rows[1][0].rpartition(" #")[0]), True),
    ],
    ids=["note", "note below", "stamp", "text for a stamp", "time", "deleted line", "no checksum"],
)
def test_what_counts_as_an_edit_of_moves(updates, change, is_edit):
    tabs = renamed(updates["moves"], "Moves")
    change(tabs["Monday"])
    assert refills(updates["moves"], tabs) != is_edit


def test_sorting_is_no_edit(updates):
    tabs = renamed(updates["allocation"], "Allocation")
    tabs["Monday"][5:] = tabs["Monday"][:4:-1]
    assert refills(updates["allocation"], tabs)


def test_a_tab_that_was_refilled_under_its_new_name_goes_on_being_refilled(updates):
    tabs = renamed(updates["moves"], "Moves")
    tabs.take(updates["moves"](tabs.book))
    tabs["Monday"][5][0] = "changed"
    assert refills(updates["moves"], tabs)


def test_the_checksum_does_not_depend_on_the_clock(result):
    later = replace(result, made=result.made + timedelta(days=1), plan=replace(result.plan, seconds=9.0))
    first, second = (plan_update(each, None, pictures=False).sheets for each in (result, later))
    assert [sheet.rows[1][0][-9:] for sheet in first] == [sheet.rows[1][0][-9:] for sheet in second]
