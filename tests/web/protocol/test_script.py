import json
from datetime import datetime

from locoplan.limits import Limits
from locoplan.sheets.sheet import Jump, Sheet, Update
from locoplan.web.protocol.request import read_request
from locoplan.web.protocol.script import Script


def reply_for(sheet, date1904=False):
    sent = {"client": "locoplan", "book": {"date1904": date1904}, "sheets": []}
    script = Script(read_request(json.dumps(sent).encode(), Limits()))
    script.apply(Update((sheet,), (), ("", "")), "en")
    reply = json.loads(script.reply().body)
    return {action["func"]: action["args"] for action in reply["actions"]}, reply["bulk"]


def test_dates_count_from_the_workbooks_own_first_day():
    sheet = Sheet("A", [[datetime(2027, 3, 1, 6), None, True, 1e-7, "", None]])
    assert reply_for(sheet)[1] == ["6~46447.25||T|1E-07"]
    assert reply_for(sheet, date1904=True)[1] == ["6~44985.25||T|1E-07"]


def test_numbers_in_actions_are_short_enough_to_be_parsed_as_numbers():
    actions, _ = reply_for(Sheet("A", [["a"]], widths=[100 / 3], heights=[(0, 200 / 3)]))
    assert (actions["widths"], actions["height"]) == ([33.3333], [1, 66.6667])


def test_a_link_quotes_its_tabs_name():
    actions, _ = reply_for(Sheet("A", [["a"]], jumps=[Jump(0, 0, "Demand (d'Água)", "B4")]))
    assert actions["link"] == ["A1", "'Demand (d''Água)'!B4"]
