"""What a person sees of shop visits and fixed orders, through a file and from Python."""

from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import locoplan
from locoplan.excel.forms import input_workbook
from locoplan.excel.template import sample_bytes
from locoplan.problem import Link, ShopVisit
from locoplan.report import looks
from locoplan.report.pictures.chart import chart
from tests.shift.desk import Desk
from tests.shift.shop import HAULS_IN, OUT_OF_REACH, TOO_LATE, TOWED_IN, at, every_kind, fixed, railway


def planned(folder, problem, language="en", command="solve"):
    desk = Desk(folder, problem, language)
    return desk, desk.run(command)


def cell(desk, tab, address):
    return openpyxl.load_workbook(desk.path)[tab][address]


def statuses(answer):
    return dict(zip(answer.shop["unit"], answer.shop["status"], strict=True))


@pytest.mark.parametrize(
    ("language", "tab", "states", "comes", "dead"),
    [
        (
            "en", "Shop plan", ("Missed", "Planned"),
            ("Hauls K1 from Porto", "Towed by K1 from Porto"), "Dead in tow.",
        ),
        (
            "pt", "Plano da oficina", ("Sem visita", "Planejada"),
            ("Traciona K1 desde Porto", "Rebocada por K1 desde Porto"), "Avariada, só vai a reboque.",
        ),
    ],
)  # fmt: skip
def test_the_foremans_sheet(tmp_path, language, tab, states, comes, dead):
    desk, _ = planned(tmp_path, every_kind(), language)
    missed, *others = desk.rows(tab)[5:]
    assert missed[:10] == ("703", "GE", "Ilha", states[0], None, None, None, None, at(5), None)
    assert "Ilha" in missed[10]
    assert others == [
        ("701", "GE", "Serra", states[1], comes[0], at(9), at(10), at(12), at(12, 30), 2.5, None),
        ("702", "GE", "Serra", states[1], comes[1], at(9), at(10), at(16), at(12), 2, dead),
    ]
    shaded = [cell(desk, tab, f"A{row}").fill.fgColor.rgb.endswith(looks.ALARM.fill) for row in (6, 7, 8)]
    assert shaded == [True, False, False]


def test_json_and_the_frame():
    answer = locoplan.solve(every_kind())
    plan = answer.as_json()
    at_serra = {"yard": "Serra", "starts": "2027-03-01T10:00"}
    assert plan["shop"] == [
        {"unit": "701", **at_serra, "ends": "2027-03-01T12:00", "late": False},
        {"unit": "702", **at_serra, "ends": "2027-03-01T16:00", "late": False},
        {"unit": "703", "yard": None, "starts": None, "ends": None, "late": True},
    ]  # fmt: skip
    assert (plan["missed"], answer.missed, plan["fixed"]) == (1, 1, None)
    assert statuses(answer) == {"703": "Missed", "701": "Planned", "702": "Planned"}
    (use,) = plan["fleet"]
    # Three units from 01:00 to 17:00.
    assert use["shop"] == pytest.approx(8 / 48) == answer.fleet["shop"][0]
    assert sum(use[share] for share in ("hauling", "deadhead", "light", "parked", "shop")) == pytest.approx(1)


def test_a_workbook_with_no_visits_shows_nothing_of_the_shop(tmp_path):
    desk, answer = planned(tmp_path, railway())
    book = openpyxl.load_workbook(desk.path)
    assert not [tab for tab in book.sheetnames if "Shop" in tab]
    assert not [c for row in book["Summary"].values for c in row if "shop" in str(c).lower()]
    assert answer.as_json()["shop"] == [] and "shop" not in answer.fleet and "shop" not in repr(answer)
    assert answer.shop.empty and answer.shop.dtypes.equals(locoplan.solve(every_kind()).shop.dtypes)


@pytest.mark.parametrize(
    ("language", "tab", "headline", "line"),
    [
        ("en", "Summary", "1 shop visit of 1 is missed.", "and begins at Serra 40 minutes late."),
        ("pt", "Resumo", "1 visita à oficina, de 1, perde o prazo.", "em Serra com 40 minutos de atraso."),
    ],
)
def test_a_missed_visit_leads_summary_and_the_terminal(tmp_path, language, tab, headline, line):
    desk, answer = planned(tmp_path, railway(TOO_LATE, supply=railway().supply[:2]), language)
    lead, rows = cell(desk, tab, "A3"), desk.rows(tab)
    assert lead.value.startswith(headline) and lead.font.color.rgb.endswith(looks.RED)
    assert rows[9][1].startswith(headline) and rows[17][1] == answer.objective
    reason = answer._result.visits[0].reason.say(language)
    assert any(f"{line} {reason}" in str(row[0]) for row in rows)
    assert repr(answer).startswith(f"Base: {headline}") and f"{line} {reason}" in repr(answer)
    assert (statuses(answer), answer.shop["spare_hours"][0]) == ({"701": "Late"}, -0.67)


def test_visits_in_time_leave_the_headline_and_the_fixed_cells_as_they_were(tmp_path):
    desk, answer = planned(tmp_path, railway(HAULS_IN, TOWED_IN))
    rows = desk.rows("Summary")
    assert rows[2][0] == "Every train has its power."
    assert rows[23] == ("Type", "Used", "Never used", "Hauling", "Deadhead", "Light", "Parked", "Shop")
    assert "2 shop visits are planned, and each begins in time." in repr(answer)
    assert "up to date" in repr(locoplan.check(desk.path))


def test_itineraries_and_yard_orders_tell_of_the_visits():
    answer = locoplan.solve(every_kind())
    story = answer.itineraries.fillna({"details": ""}).set_index("unit")
    assert list(story.loc["702", ["activity", "details"]].itertuples(index=False, name=None))[:5] == [
        ("start", "Dead in tow."), ("wait", "For K1."), ("deadhead", "To the shop at Serra."),
        ("wait", "Turnaround."), ("shop", "Due by 2027-03-01 12:00."),
    ]  # fmt: skip
    assert "is still to be made" in story.loc["703", "details"]
    serra = answer.yard_orders.query("yard == 'Serra'").fillna({"take_off": ""})
    assert list(serra[["movement", "take_off", "standing"]].itertuples(index=False, name=None)) == [
        ("K1 arrives from Porto.", "701 → shop, Mon 10:00\n702 → shop, Mon 10:00", "701, 702"),
        ("701 goes into the shop, until Mon 12:00.", "", "702"),
        ("702 goes into the shop, until Mon 16:00.", "", "–"),
        ("701 comes out of the shop.", "701 → K2, Mon 14:00", "701"),
        ("K2 leaves for Porto.", "", "–"),
        ("702 comes out of the shop.", "702: no further work", "702"),
    ]
    assert answer.tight_connections.empty


@pytest.mark.parametrize(
    ("hours", "due", "earliest", "latest"),
    [
        (2, at(9), None, "06:00"),  # By Due.
        (2, at(13), None, "09:00"),  # The visit must end for K2.
        (2, at(13), at(11), "09:00"),
        (2, at(3), at(11), "03:00"),  # Late in any case, but it may not run light after Due.
    ],
)
def test_a_light_run_to_the_shop_says_so_and_leaves_by_due(hours, due, earliest, latest):
    day = railway(ShopVisit("701", ("Serra",), hours, due, earliest), links=[Link("Porto", "Serra", 2, 50)])
    answer = locoplan.solve(replace(day, supply=day.supply[:1], demand=day.demand[1:], legs=(), events=()))
    said = f"Light run L1 leaves for Serra. For the shop at Serra. At the latest 2027-03-01 {latest}."
    assert said in list(answer.yard_orders["movement"])


def test_next_supply_names_the_units_that_are_not_sound(tmp_path):
    desk, _ = planned(tmp_path, railway(HAULS_IN, replace(TOWED_IN, yards=("Ilha",)), OUT_OF_REACH))
    rows = desk.rows("Next supply")
    assert "Still to visit the shop: 702 and 703. Keep their rows on Shop." in rows[2][0]
    assert "Still dead in tow: 702. Keep their rows on Events too." in rows[2][0]
    assert str(desk.rows("Shop plan")).lower().count("dead in tow") == 1
    assert "not listed" not in rows[2][0]
    assert sorted(row[4] for row in rows[5:]) == ["701", "702", "703"]


@pytest.mark.parametrize(("language", "tab", "kind"), [("en", "Orders", "shop"), ("pt", "Ordens", "oficina")])
def test_issued_visits_read_back_and_are_made_as_time_passes(tmp_path, language, tab, kind):
    desk, _ = planned(tmp_path, railway(HAULS_IN, TOWED_IN), language)
    issued = desk.run("issue")
    assert not issued.assumptions and desk.problem.orders == issued.orders
    assert [row[2:7] for row in desk.rows(tab) if row[0] == kind] == [
        ("Serra", at(10), "Serra", at(12), "701"), ("Serra", at(10), "Serra", at(16), "702"),
    ]  # fmt: skip
    for hour, expected in ((8, ["Planned"] * 2), (13, ["Made", "In the shop"]), (16, ["Made"] * 2)):
        later = desk.run("solve", now=at(hour))
        assert list(later.shop["status"]) == expected and later.changed.empty
        assert len(later.as_json()["shop"]) == expected.count("Planned")
        before = desk.problem.orders
        assert desk.run("issue", now=at(hour)).orders == before


def test_a_visit_that_has_begun_and_has_no_end_is_warned_of():
    problem = railway(TOWED_IN)
    orders = [replace(o, arrives=None) if o.kind == "shop" else o for o in locoplan.issue(problem).orders]
    assert not locoplan.solve(replace(problem, orders=orders), now=at(10)).warnings
    (warning,) = locoplan.solve(replace(problem, orders=orders), now=at(11)).warnings
    assert (warning.sheet, warning.column, warning.message.key) == ("Orders", "Arrives", "desk.no_end")


def test_a_failure_with_no_since_is_said_to_be_repaired_once_the_visit_ends():
    problem = railway(TOWED_IN)
    problem = replace(problem, orders=locoplan.issue(problem).orders)
    during, after = (locoplan.solve(problem, now=at(hour)).shop["details"] for hour in (15, 16))
    assert during.isna().all() and after[0].startswith("Back in service, despite row 2 of Events.")


def test_the_chart_draws_what_is_left_of_a_visit_that_has_begun():
    problem = railway(HAULS_IN, TOWED_IN)
    later = locoplan.solve(replace(problem, orders=locoplan.issue(problem).orders), now=at(12))
    bars = {line.unit: [bar[:4] for bar in line.bars] for line in chart(later._result).lines}
    assert bars == {"701": [("haul", 0.58333, 0.70833, "K2")], "702": [("shop", 0.5, 0.66667, "Serra")]}


def test_a_visit_that_differs_from_orders_makes_the_plan_a_draft(tmp_path):
    desk, _ = planned(tmp_path, railway(HAULS_IN, TOWED_IN), command="issue")
    assert "in force" in repr(desk.run("solve"))
    desk.edit("Shop", E2=at(11))
    desk.append("Shop", ["703", "Porto", 1, at(15)])
    answer = desk.run("solve")
    assert statuses(answer) == {"703": "New", "701": "Moved", "702": "Planned"} and answer.changed.empty
    assert "It was ordered for Serra, 2027-03-01 10:00." in list(answer.shop["details"].dropna())
    lead = desk.rows("Changes")[2][0]
    assert "Shop visits that differ from the orders: 701 and 703." in lead and "Draft" in lead
    desk.run("issue")
    assert set(statuses(desk.run("solve")).values()) == {"Planned"}
    desk.edit("Shop", C3=7)
    assert statuses(desk.run("solve"))["702"] == "Changed"


def test_a_shop_plan_is_emptied_once_no_visit_is_asked_for(tmp_path):
    desk, _ = planned(tmp_path, railway(HAULS_IN))
    desk.edit("Shop", A2=None, B2=None, C2=None, D2=None)
    desk.run("solve")
    rows = desk.rows("Shop plan")
    assert (rows[2][0], len(rows)) == ("No shop visit is asked for.", 5)


@pytest.mark.parametrize(
    ("language", "tab", "said"),
    [
        ("en", "Summary", "The fixed orders cost 10.00: the objective is 10.02 with them, and 0.02 without."),
        ("pt", "Resumo", "As ordens fixas custam 10,00: o objetivo é 10,02 com elas, e 0,02 sem elas."),
    ],
)
def test_what_the_fixed_orders_cost(tmp_path, language, tab, said):
    desk, answer = planned(tmp_path, fixed("703"), language)
    assert said in desk.rows(tab)[5][1] and said in repr(answer)
    assert answer.as_json()["fixed"] == {
        "orders": 1, "released": [], "objective_without": 0.02, "cost": 10, "proven": True,
    }  # fmt: skip
    assert "cost nothing" in repr(locoplan.solve(fixed("701")))


def test_a_released_order_leads_the_headline(tmp_path):
    desk, answer = planned(tmp_path, fixed("702"))
    lead = cell(desk, "Summary", "A3")
    assert lead.value.startswith("1 fixed order cannot be kept.") and lead.font.color.rgb.endswith(
        looks.AMBER
    )
    assert answer.released == (6,) and [(w.sheet, w.cell) for w in answer.warnings] == [("Orders", "H6")]


def test_comparison_counts_missed_visits_where_a_scenario_has_a_shop(tmp_path):
    (path := tmp_path / "book.xlsx").write_bytes(input_workbook("en", railway(), {"Due": every_kind()}))
    plans = locoplan.compare(path)
    assert list(plans.table.columns[-2:]) == ["missed", "missed_change"]
    assert list(plans.table["missed"]) == [0, 1]
    assert "Scenarios that miss a shop visit: Due." in repr(plans)
    (shop,) = plans.as_json()["differences"]["Due"]["inputs"]
    assert shop == "Shop: 3 rows added (703, 702 and 701)."
    assert "missed" not in locoplan.compare({"Base": railway()}).table


def test_an_earliest_after_due_gets_one_warning(tmp_path):
    desk = Desk(tmp_path, railway(replace(HAULS_IN, earliest=at(12, 31))))
    (warning,) = locoplan.check(desk.path).warnings
    assert (warning.sheet, warning.cell) == ("Shop", "D2") and "Earliest" in warning.say("en")
    desk.edit("Shop", E2=HAULS_IN.due)
    assert not locoplan.check(desk.path).warnings


def test_with_no_list_of_yards_a_shop_that_no_table_names_is_a_fault_at_its_cell(tmp_path):
    desk = Desk(tmp_path, railway(HAULS_IN))
    book = openpyxl.load_workbook(desk.path)
    del book["Yards"]
    book.save(desk.path)
    (fault,) = locoplan.check(desk.path).faults
    assert (fault.sheet, fault.cell) == ("Shop", "B2") and "Ilha" in fault.say("en")


def test_a_unit_that_is_unknown_or_listed_twice_is_a_fault_at_its_cell(tmp_path):
    desk = Desk(tmp_path, railway(HAULS_IN, replace(TOWED_IN, unit="7002"), TOO_LATE))
    assert [(fault.sheet, fault.cell) for fault in locoplan.check(desk.path).faults] == [
        ("Shop", "A3"), ("Shop", "A4"),
    ]  # fmt: skip


@pytest.mark.parametrize(("language", "scenario"), [("en", "Inspections"), ("pt", "Revisões")])
def test_the_fleet_samples_visits_are_all_in_time(tmp_path, language, scenario):
    (path := tmp_path / "fleet.xlsx").write_bytes(sample_bytes("fleet", language))
    plan = locoplan.solve(path, scenario).as_json()
    dues = {visit.unit: visit.due for visit in locoplan.read(path).problem(scenario).shop}
    assert len(plan["shop"]) == 4 and not plan["warnings"]
    assert all(datetime.fromisoformat(visit["starts"]) <= dues[visit["unit"]] for visit in plan["shop"])
