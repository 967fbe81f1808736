"""The Shop sheet, as people type it."""

from datetime import time

import pytest

from locoplan.problem import ShopVisit
from locoplan.sheets.mark import title_for
from tests.workbook.books import PLAIN, faults, keys, march, problem, reading, said, scenario

HEADER = ["Unit", "Yard", "Hours", "Due", "Earliest"]
ROW = ["701", "Colatina", 2.5, march(12, 18), march(11, 6)]
VISIT = ShopVisit("701", ("Colatina",), 2.5, march(12, 18), march(11, 6), row=2)
NUMBERED = PLAIN | {
    "Supply": [
        ["Yard", "Type", "Available", "Unit"],
        ["Tubarão", "B-36", march(11), "701"],
        ["Tubarão", "B-36", march(11), "007"],
    ]
}


def visits(rows, tab="Shop", **more):
    return problem({tab: rows}, base=NUMBERED, **more).shop


def with_cell(column, value):
    return [HEADER, [value if name == column else cell for name, cell in zip(HEADER, ROW, strict=True)]]


@pytest.mark.parametrize(
    ("tab", "header"),
    [
        ("Shop", HEADER),
        ("Shop visits", ["Road number", "Shop", "Duration (h)", "Due date", "Not before"]),
        ("shop", ["Loco", "Yard(s)", "Hours in shop", "Deadline", "Earliest start"]),
        ("Oficina", ["Locomotiva", "Pátio", "Horas", "Prazo", "A partir de"]),
        ("Oficinas", ["Nº da locomotiva", "Oficina", "Duração", "Data de vencimento", "Não antes de"]),
    ],
)
def test_its_names_in_both_languages(tab, header):
    assert visits([header, ROW], tab) == (VISIT,)


@pytest.mark.parametrize(
    "typed", ["Colatina, Tubarão", "colatina;tubarao", "Colatina ou Tubarão", "Colatina/Tubarão"]
)
def test_several_yards(typed):
    assert visits(with_cell("Yard", typed))[0].yards == ("Colatina", "Tubarão")
    assert visits(with_cell("Yard", typed), Yards=None)[0].yards == ("Colatina", "Tubarão")


@pytest.mark.parametrize(
    ("column", "typed"),
    [
        ("Unit", 701), ("Hours", "2:30"), ("Hours", "2,5"), ("Hours", "150 min"), ("Hours", time(2, 30)),
        ("Due", "12/03/2027 18:00"), ("Due", "2027-03-12 6pm"), ("Earliest", "11 Mar 2027 06:00"),
    ],
)  # fmt: skip
def test_cells_as_people_type_them(column, typed):
    assert visits(with_cell(column, typed)) == (VISIT,)


def test_a_number_finds_the_unit_whose_zeros_excel_dropped():
    assert visits(with_cell("Unit", 7))[0].unit == "007"


def test_a_column_called_time_beside_due_is_its_time_of_day():
    rows = [["Unit", "Yard", "Hours", "Due", "Time"], ["701", "Colatina", 2.5, march(12), time(18)]]
    assert [(visit.hours, visit.due) for visit in visits(rows)] == [(2.5, march(12, 18))]


def test_an_earliest_before_due_is_no_evidence_against_the_date_order():
    rows = [HEADER, ["701", "Colatina", 2, "12/03/2027 18:00", "11/03/2027 06:00"]]
    assert [(visit.earliest, visit.due) for visit in visits(rows)] == [(march(11, 6), march(12, 18))]


@pytest.mark.parametrize(
    ("column", "typed", "fault"),
    [
        ("Unit", None, ("Shop!A2", "blank")),
        ("Yard", "Colatina, Itabria", ("Shop!B2", "yard.mistyped")),
        ("Yard", "any", ("Shop!B2", "yard.unknown")),
        ("Yard", None, ("Shop!B2", "blank")),
        ("Hours", -1, ("Shop!C2", "negative")),
        ("Due", None, ("Shop!D2", "blank")),
        ("Due", "soon", ("Shop!D2", "not_a_time")),
        ("Earliest", time(6), ("Shop!E2", "no_day")),
    ],
)
def test_a_fault_names_its_cell(column, typed, fault):
    assert faults(Shop=with_cell(column, typed), base=NUMBERED) == [fault]


@pytest.mark.parametrize(
    ("due", "assumed"),
    [(march(13), ["shop.whole_day"]), (march(14, 9), []), (march(14, 9, 1), ["shop.after_the_plan"])],
)
def test_a_due_that_may_not_do_what_was_meant(due, assumed):
    found = scenario(Shop=with_cell("Due", due), base=NUMBERED)
    assert keys(found.warnings + found.assumptions) == [("Shop!D2", key) for key in assumed]
    assert all(said(found.assumptions, "pt"))


def test_a_label_is_a_unit_and_is_told_which():
    found = scenario(Shop=with_cell("Unit", "b-36 #2"))
    assert found.problem.shop[0].unit == "B-36 #2"
    assert keys(found.warnings) == [("Shop!A2", "label_means")]


def test_a_status_that_names_the_shop_withdraws_no_row():
    assert visits([[*HEADER, "Status"], [*ROW, "in the shop"]]) == (VISIT,)


def test_a_scenario_has_its_own_visits_or_those_of_base():
    tabs = {"Shop": [HEADER, ROW], "Shop (None due)": [HEADER], "Demand (Peak)": PLAIN["Demand"]}
    found = reading(tabs, base=NUMBERED).scenarios
    assert {name: one.problem.shop for name, one in found.items()} == {
        "Base": (VISIT,), "Peak": (VISIT,), "None due": (),
    }  # fmt: skip


def test_a_users_own_sheet_called_shop_is_left_alone_with_a_warning():
    found = scenario(Shop=[["Unit", "Part", "Price"], ["701", "Filter", 12]], base=NUMBERED)
    assert (found.problem, keys(found.warnings)) == (problem(base=NUMBERED), [("Shop", "tab_not_ours")])


@pytest.mark.parametrize("tab", ["Shop plan", "Plano da oficina", "Shop"])
def test_the_result_sheet_is_never_input(tab):
    found = scenario({tab: [[title_for("shop_plan", "en", tab)], HEADER, ROW]}, base=NUMBERED)
    assert (found.problem.shop, found.warnings) == ((), ())
