"""The routes' answers to JSON made by hand, as each client would send it."""

import json
from datetime import datetime, time, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from locoplan.commands import Call
from locoplan.limits import Limits
from locoplan.texts import say
from locoplan.version import __version__
from locoplan.web.protocol import QUICK_ROUTES, answer
from locoplan.web.protocol.request import GOOGLE_SHEETS, OFFICE_SCRIPTS, read_request
from locoplan.web.protocol.values import to_stamp
from tests.excel.harness.books import tables

BAD = tables(Types=[["Type", "HP"], ["B-36", "lots"]])
BUILT_IN = {"addSheet", "sheetClear", "setValues", "setNumberFormat", "setRangeColor", "setAutofit"}


def sent(tabs=None, client="VBA", active=0, **more):
    sheets = [
        {"name": name, "values": rows, "pictures": [], "tables": []}
        for name, rows in (tabs or tables()).items()
    ]
    return {"client": client, "book": {"active_sheet_index": active}, "names": [], "sheets": sheets} | more


def post(body, route="/optimize", version=None, limits=None, **hooks):
    body = body if isinstance(body, bytes) else json.dumps(body, default=to_stamp).encode()
    return answer(route, body, version, limits or Limits(), hooks.pop("queue_seconds", 0), Call(**hooks))


def actions(reply, *funcs):
    assert (reply.status, reply.content_type) == (200, "application/json"), reply.body
    return [action for action in json.loads(reply.body)["actions"] if not funcs or action["func"] in funcs]


def refusal(reply):
    assert (reply.status, reply.content_type) == (422, "text/plain; charset=utf-8")
    return reply.body.decode()


def cells(value, client="VBA"):
    request = read_request(json.dumps(sent({"A": [[1, value, 1]]}, client)).encode(), Limits())
    return request.book(["A"], Limits()).grids[0].rows[0][1]


def test_the_plain_client_gets_only_its_own_actions_and_new_sheets_go_at_the_end():
    reply = post(sent())
    assert {action["func"] for action in actions(reply)} <= BUILT_IN | {"activateSheet", "addHyperlink"}
    assert [action["args"][0] for action in actions(reply, "addSheet")] == list(range(5, 15))
    assert min(a["sheet_position"] for a in actions(reply) if a["func"] != "addSheet") == 5
    for action in actions(reply, "setValues"):
        assert [len(row) for row in action["values"]] == [action["column_count"]] * action["row_count"]


def test_an_excluded_sheet_looks_empty_and_is_not_taken_for_free():
    reply = post(sent(tables(Summary=[[]], moves=[[None]])))
    added = [action["args"][1] for action in actions(reply, "addSheet")]
    assert "Summary 2" in added and "Moves 2" in added
    assert min(action["sheet_position"] for action in actions(reply, "setValues", "sheetClear")) == 7


def test_office_scripts_echo_of_a_marked_tab_does_not_mark_the_excluded_one():
    marked = [["Moves · locoplan"]]
    reply = post(sent(tables(**{"Renamed": marked, "Moves": marked}), OFFICE_SCRIPTS))
    assert actions(reply, "sheetClear")
    assert 6 not in {action["sheet_position"] for action in actions(reply)}


def test_bad_input_is_plain_text_for_the_plain_client():
    for route in ("/optimize", "/compare", "/issue", "/check"):
        assert refusal(post(sent(BAD), route)).startswith("Types!B2: ")


def test_many_faults_fit_a_message_box_and_the_rest_are_counted():
    demand = [["Yard", "When", "HP"], *[[f"Nowhere {n}", 1, 1] for n in range(60)]]
    said = refusal(post(sent(tables(Demand=demand))))
    assert len(said) < 1000
    assert said.splitlines()[-1].startswith("…and ")


def test_a_client_that_names_itself_gets_problems_and_the_first_bad_cell():
    reply = post(sent(BAD), version=__version__)
    assert [action["args"] for action in actions(reply, "addSheet")] == [[5, "Problems"]]
    assert "'lots'" in json.dumps(actions(reply, "setValues"))
    assert actions(reply, "addHyperlink")[0]["args"][0] == "#'Types'!B2"
    activate, select = actions(reply)[-2:]
    assert (activate["func"], activate["args"]) == ("activateSheet", [1])
    assert (select["func"], select["sheet_position"], select["start_row"], select["start_column"]) == (
        "rangeSelect",
        1,
        1,
        1,
    )


def test_a_fault_in_one_scenario_stops_only_that_one():
    tabs = tables(**{"Types (Odd)": BAD["Types"]})
    assert actions(post(sent(tabs)), "addSheet")
    assert refusal(post(sent(tabs, active=5))).startswith("Types (Odd)!B2: ")
    added = [action["args"][1] for action in actions(post(sent(tabs), "/compare"), "addSheet")]
    assert added == ["Comparison", "Problems"]


@pytest.mark.parametrize("client", [OFFICE_SCRIPTS, GOOGLE_SHEETS])
def test_script_clients_get_serial_dates_and_their_pictures_replaced(client):
    body = sent(tables(Summary=[["Summary · locoplan"]]), client)
    body["sheets"][5]["pictures"] = [{"name": "locoplan old"}, {"name": "Logo"}, {"name": "locoplan older"}]
    reply = post(body)
    assert [action["args"] for action in actions(reply, "deletePicture")] == [[2], [0]]
    assert actions(reply, "setPictureName")[0]["args"][0] == 1
    written = [cell for action in actions(reply, "setValues") for row in action["values"] for cell in row]
    assert None not in written
    assert pytest.approx(46447 + 8 / 24) in written


def test_the_vba_client_is_told_of_pictures_that_it_cannot_replace():
    body = sent(tables(Summary=[["Summary · locoplan"]]))
    body["sheets"][5]["pictures"] = [{"name": "locoplan old"}]
    reply = post(body)
    assert not actions(reply, "deletePicture", "addPicture")
    assert actions(reply, "alert")[0]["args"][0] == say("en", "addin.stale_pictures", tabs=["Summary"])


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("2027-03-01T08:30:00.000Z", datetime(2027, 3, 1, 8, 30)),
        ("2027-03-01T08.30.00,000Z", datetime(2027, 3, 1, 8, 30)),
        ("1899-12-30T02:30:00.000Z", time(2, 30)),
        ("1899-12-31T02:30:00.000Z", timedelta(hours=26.5)),
        ("2027-02-30T08:30:00.000Z", "2027-02-30T08:30:00.000Z"),
        ("", None),
        (101.0, 101),
        (True, True),
        ("half \ud83d", "half ?"),
    ],
)
@pytest.mark.parametrize("client", ["VBA", OFFICE_SCRIPTS, GOOGLE_SHEETS])
def test_cells_are_read_as_shown_with_no_change_of_zone(client, value, cell):
    assert (cells(value, client), type(cells(value, client))) == (cell, type(cell))


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"\xff\xfe{",
        b"[]",
        b'{"sheets": 3}',
        b'{"sheets": [[]]}',
        b'{"sheets": [{"values": [[]]}]}',
        b'{"sheets": [{"name": "a"}, {"name": "A"}]}',
        b'{"sheets": [{"name": "Yards", "values": [[1,,2]]}]}',
        b'{"sheets": [{"name": "Yards", "values": [["Yard"], 3]}]}',
        b'{"sheets": [{"name": "Yards", "values": [["Yard"], [[1]]]}]}',
        b'{"sheets": [{"name": "Yards", "values": [[NaN]]}]}',
        b'{"sheets": [{"name": "Yards", "values": [[1e999]]}]}',
        b'{"sheets": [{"name": "Yards", "values": [[%s]]}]}' % (b"9" * 400),
        b'{"sheets": [{"name": "Yards", "values": [[1]], "merged": [[0, 0, 9999999, 0]]}]}',
        b'{"sheets": [{"name": "Yards", "values": [[1]], "formats": [[0, 0, 5, "h"], [0, 0, 5, "h"]]}]}',
        b"[" * 100_000,
        b'{"sheets":' * 50_000 + b"1" + b"}" * 50_000,
    ],
    ids=lambda body: repr(body[-40:]),
)
def test_malformed_json_is_refused_in_a_sentence(body):
    assert refusal(post(body)).startswith("This is not a workbook as xlwings sends one")


ANY_JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 9)
    | st.floats()
    | st.sampled_from(["", "Yards", "locoplan", "h"]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["name", "values"]), inner),
    max_leaves=8,
)
FIELDS = "client command answer language book sheets name values pictures whole formats merged hidden_rows"


@settings(max_examples=100)
@given(st.sampled_from(FIELDS.split()), ANY_JSON, st.sampled_from(["VBA", "locoplan"]), st.booleans())
def test_any_value_in_any_field_is_answered(field, value, client, quick):
    body = sent(client=client, command="scenario")
    for sheet in body["sheets"]:
        sheet["whole"] = True
    body["sheets"][3][field] = body[field] = value
    assert post(body, QUICK_ROUTES[0] if quick else "/check").status in (200, 422)


def test_limits_are_named():
    assert "LOCOPLAN_MAX_CELLS" in refusal(post(sent(), limits=Limits(cells=30)))
    assert "LOCOPLAN_MAX_CELLS" in refusal(post(b"[" + b"[]," * 3_000_000 + b"[]]"))
    assert "LOCOPLAN_MAX_BODY_MB" in refusal(post(b" " * (2**20 + 1), limits=Limits(body_mb=1)))


def test_unrelated_sheets_and_stray_formats_count_toward_no_limit():
    tabs = tables(Log=[[1] * 50] * 50, Yards=[*tables()["Yards"], *[[None] * 50] * 50])
    assert actions(post(sent(tabs), "/check", limits=Limits(cells=200)), "alert")


@pytest.mark.parametrize(
    ("version", "newer"), [("0.0.1", False), ("dev", False), ("0.10", True), ("99", True)]
)
def test_only_a_newer_addin_is_turned_away(version, newer, monkeypatch):
    monkeypatch.setattr("locoplan.web.protocol.routes.__version__", "0.9.0")
    (alert,) = actions(post(sent(client="locoplan", command="connect"), "/addin", version))
    assert ("newer than the server" in alert["args"][0]) == newer


def test_tabs_that_were_not_sent_in_full_are_asked_for_again():
    (send,) = actions(post(sent(client="locoplan"), queue_seconds=1000))
    route, _, seconds, _, tabs, _ = send["args"]
    assert (send["func"], route, tabs) == ("send", "/optimize", list(tables()))
    assert seconds > 1000 + Limits().time_limit


def test_the_server_is_told_how_long_to_wait():
    waits = []
    post(sent(tables(Settings=[["Setting", "Value"], ["Time limit", 90]])), expect=waits.append)
    assert waits == [90]


@pytest.mark.parametrize(
    ("client", "version", "told"),
    [("locoplan", "0.1.0", True), ("locoplan", __version__, False), ("VBA", "0.1.0", False)],
)
def test_only_an_older_addin_is_told_of_the_newer_one(client, version, told):
    body = sent(client=client)
    body["sheets"] = [sheet | {"whole": True} for sheet in body["sheets"]]
    reply = post(body, version=version)
    assert b"Is every train powered?" in reply.body
    assert (say("en", "addin.update", version=__version__).encode() in reply.body) == told
