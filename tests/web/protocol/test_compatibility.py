"""What installed add-ins rely on. A release may add to this file, and may change nothing in it."""

import json

from locoplan.limits import Limits
from locoplan.web.protocol import answer

NUMBER = (int, float)
ACTIONS_0_1 = {
    "send": [str, str, int, str, list, int],
    "ask": [str, str],
    "alert": [str] * 5,
    "openWorkbook": [int, str],
    "copySheet": [str, str],
    "newSheet": [str],
    "useSheet": [str],
    "refill": [int, int, int],
    "write": [str, int],
    "show": [str, str],
    "dropPictures": [str],
    "link": [str, str],
    "merge": [str],
    "height": [int, NUMBER],
    "filter": [str],
    "freeze": [int, int],
    "page": [bool, str, str, list],
    "picture": [int, str, NUMBER, NUMBER, str, str],
}
ASPECTS_0_1 = {
    "bold",
    "italic",
    "size",
    "colour",
    "fill",
    "format",
    "align",
    "vertical",
    "wrap",
    "rule",
    "lines",
}

SHEETS_0_1 = {
    "Yards": [["Yard"], ["A"], ["B"]],
    "Types": [["Type", "HP"], ["T", 3000]],
    "Supply": [["Yard", "Type", "Available", "Count"], ["A", "T", 46447.25, 1]],
    "Demand": [["Yard", "When", "HP"], ["B", 46448.5, 6000]],
    "Trains": [["Train", "From", "Departs", "To", "Arrives"], ["C1", "A", 46447.5, "B", 46448]],
}
DATE_COLUMNS = {"Supply": [2], "Demand": [1], "Trains": [2, 4]}


def converse(command, typed="", sheets=SHEETS_0_1):
    """As add-in 0.1.0 does. Gives every action, with the bulk texts of its reply."""
    route, wanted, said, actions = "/addin", [], "", []
    while route:
        tabs = [{"name": name, "hidden": False, "protected": False} for name in sheets]
        for tab, rows in zip(tabs, sheets.values(), strict=True):
            tab["values"] = [rows[0][:1]]
            if tab["name"] in wanted:
                formats = [[column, 1, 1, "d/m/yyyy h:mm"] for column in DATE_COLUMNS.get(tab["name"], [])]
                tab |= {"whole": True, "values": rows, "formats": formats, "hidden_rows": [], "merged": []}
        book = {"active_sheet_index": 0, "date1904": False, "protected": False}
        sent = {
            "client": "locoplan",
            "version": "0.1.0",
            "command": command,
            "answer": said,
            "language": "en",
        }
        reply = answer(route, json.dumps(sent | {"book": book, "sheets": tabs}).encode(), "0.1.0", Limits())
        assert reply.status == 200
        text = reply.body.decode("ascii")
        assert text.startswith('{"actions":') and text.endswith("]}")
        bulk = text.partition(',"bulk":[')[2].split('"')[1::2]
        assert bulk == json.loads(text)["bulk"]
        route = None
        for action in json.loads(text)["actions"]:
            actions.append((action["func"], action["args"], bulk))
            if action["func"] == "ask":
                said = typed
            elif action["func"] == "send":
                route, command, _, _, wanted, _ = action["args"]
    return actions


def test_addin_0_1_is_sent_only_actions_that_it_knows():
    commands = ("connect", "template", "sample", "check", "optimize", "compare", "scenario", "unheard of")
    actions = [action for command in commands for action in converse(command, "Peak")]
    faulty = {"Types": [["Type", "HP"], ["T", "lots"]], "Stock": [["Stock · locoplan"]]}
    actions += converse("optimize", sheets=SHEETS_0_1 | faulty)
    for func, args, _ in actions:
        if func == "style":
            assert set(args[1::2]) <= ASPECTS_0_1 and len(args) % 2 == 1
        else:
            kinds = [NUMBER] * len(args) if func == "widths" else ACTIONS_0_1[func]
            assert all(isinstance(arg, kind) for arg, kind in zip(args, kinds, strict=True)), (func, args)
    assert {func for func, _, _ in actions} >= ACTIONS_0_1.keys() - {"merge"}


def test_addin_0_1_gets_its_plan_with_widths_set_before_any_wrapping():
    actions = converse("optimize")
    tables = [bulk[args[0]] for func, args, bulk in actions if func == "refill"]
    assert any("~'C1|'Deadhead|'A|46447.5|'B|46448.0|" in table for table in tables)
    order = [func for func, _, _ in actions]
    assert order.index("refill") < order.index("widths") < order.index("style") < order.index("picture")
