"""Report event, Re-plan from now and Issue orders, through the built add-in."""

import json
from dataclasses import replace
from datetime import datetime

import pytest

import locoplan
from locoplan.excel.forms import input_workbook
from locoplan.excel.template import sample_bytes
from locoplan.synthetic.morning import bad_morning
from tests.shift.shop import at, every_kind


def problem_of(excel):
    excel.saved()
    return locoplan.read(excel.folder / "saved.xlsx").problem()


def select(excel, tab, train):
    row = next(
        n
        for n in range(6, 40)
        if train in (excel.value(f'Worksheets("{tab}").Cells({n}, {c}).Value') for c in (1, 2, 4))
    )
    excel.do(f'Worksheets("{tab}").Activate', f'Worksheets("{tab}").Range("C{row}").Select')


def test_a_shift_from_the_first_orders_on(excel):
    morning = bad_morning()
    excel.open(
        input_workbook(
            "en", replace(morning, events=(), orders=(), settings=replace(morning.settings, now=None))
        )
    )
    assert excel.click("optimize") == []
    assert excel.click("issue")[0].startswith("Issued.") and excel.place[0] == "Orders"
    for tab, train, answer, hour in (
        ("Allocation", "C03", "2:30 Colatina", 8),
        ("Itineraries", "C05", None, 9),
    ):
        before, now = problem_of(excel).orders, datetime(2027, 5, 3, hour)
        select(excel, tab, train)
        answer = answer or excel.value("ActiveSheet.Cells(ActiveCell.Row, 1).Value")
        assert excel.click("event", answer)[0].startswith("Added to 'Events'")
        assert excel.click("replan", f"{now:%Y-%m-%d %H:%M}") == [] and excel.place[0] == "Changes"
        assert "Draft" in excel.value('Worksheets("Changes").Range("A3").Value')
        (said,) = excel.click("issue")
        assert said.startswith("Issued.") and "in force" in excel.value(
            'Worksheets("Moves").Range("A3").Value'
        )
        after = problem_of(excel)
        assert [o for o in after.orders if o.departs < now] == [o for o in before if o.departs < now]
        assert after.settings.now == now and not locoplan.solve(after).as_json()["changed"]
    assert [(e.event, e.train, e.hours, e.yard) for e in after.events] == [
        ("late", "C03", 2.5, "Colatina"), ("out of service", None, None, None),
    ]  # fmt: skip
    assert "up to date" in excel.click("check")[0]


@pytest.mark.parametrize("platform", ["win64", "mac"])
def test_replan_offers_the_pcs_clock_and_nothing_is_added_that_is_not_understood(start_excel, platform):
    excel = start_excel(platform, "pt")
    excel.open(sample_bytes("morning", "pt"))
    assert excel.click("replan", "") == [] and "Alterações" not in excel.tabs
    datetime.strptime(json.loads(excel.pc.calls[0].reply)["actions"][0]["args"][1], "%Y-%m-%d %H:%M")
    assert excel.click("event")[0].startswith("Selecione uma linha")
    select(excel, "Ordens", "C05")
    assert "não é um atraso" in excel.click("event", "quebrou")[0]
    assert len(problem_of(excel).events) == 3
    excel.click("event", "1,5")
    assert problem_of(excel).events[3].hours == 1.5


@pytest.mark.parametrize(
    ("language", "tab", "states"),
    [
        ("en", "Shop plan", ["Missed", "Made", "In the shop"]),
        ("pt", "Plano da oficina", ["Sem visita", "Feita", "Na oficina"]),
    ],
)
def test_shop_visits_are_planned_issued_and_made(start_excel, language, tab, states):
    def column(letter):
        return [excel.value(f'Worksheets("{tab}").Range("{letter}{row}").Value') for row in (6, 7, 8)]

    excel = start_excel(language=language)
    excel.open(input_workbook(language, every_kind()))
    assert excel.click("optimize") == []
    assert column("A") == ["703", "701", "702"] and column("C") == ["Ilha", "Serra", "Serra"]
    excel.click("issue")
    assert [(o.units, o.departs, o.arrives) for o in problem_of(excel).orders if o.kind == "shop"] == [
        (("701",), at(10), at(12)), (("702",), at(10), at(16)),
    ]  # fmt: skip
    assert excel.click("replan", "2027-03-01 13:00") == []
    assert column("D") == states
