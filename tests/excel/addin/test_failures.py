"""Each failure gets its one sentence, changes nothing, and leaves Excel as it was."""

import socket
from dataclasses import replace

import pytest
from pyopenvba.interpreter._values import error

from locoplan.limits import Limits
from locoplan.texts import say
from locoplan.version import __version__
from tests.excel.addin.conftest import TOKEN
from tests.excel.harness import books, gaps

SOUND = books.to_bytes(books.tables())


@pytest.fixture(scope="module")
def planned():
    return books.file_route(SOUND, pictures=False)[1]


def refusal(excel, button="optimize"):
    """The only message of a click that wrote nothing."""
    settings, before = excel.settings, books.load(excel.saved())
    (said,) = excel.click(button)
    assert excel.settings == settings
    assert {s.title: books.values(s) for s in books.load(excel.saved())} == {
        s.title: books.values(s) for s in before
    }
    return said


def answer_with(excel, status, reply, path="/addin"):
    def tamper(call):
        if call.path == path:
            call.status, call.reply = status, reply

    excel.pc.tamper = tamper


def during_the_solve(excel, act):
    def once():
        if excel.pc.calls[-1].path != "/addin":
            excel.while_waiting = lambda: None
            act()

    excel.while_waiting = once


@pytest.mark.parametrize("button", ["optimize", "check", "compare", "scenario"])
def test_no_workbook(excel, button):
    assert excel.click(button) == [say("en", "ribbon.no_workbook")]
    assert excel.pc.calls == []


@pytest.mark.parametrize("button", ["optimize", "check", "compare", "scenario"])
def test_not_a_locoplan_workbook(excel, button):
    excel.open(books.to_bytes({"Payroll": [["Name", "Pay"], ["A", 1234567]]}))
    assert refusal(excel, button) == say("en", "addin.not_ours")
    assert not any(b"1234567" in call.body for call in excel.pc.calls)


@pytest.mark.parametrize(("platform", "language"), [("win64", "en"), ("mac", "pt")])
def test_server_not_reachable(start_excel, platform, language):
    excel = start_excel(platform, language)
    excel.open(SOUND)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{held.getsockname()[1]}"
        excel.click("server", url, "")
        assert refusal(excel).splitlines()[0] == say(language, "ribbon.unreachable", detail=url)


def test_server_stops_answering(excel, server):
    def tamper(call):
        if call.path == "/optimize":
            raise TimeoutError

    excel.open(SOUND)
    excel.pc.tamper = tamper
    assert (
        refusal(excel) == say("en", "ribbon.no_answer", detail=server.url) + "\n\n(The operation timed out)"
    )


def test_wrong_token(excel, server):
    excel.open(SOUND)
    assert excel.click("server", server.url, "guess") == [say("en", "ribbon.wrong_token")]
    assert refusal(excel) == say("en", "ribbon.wrong_token")


def test_server_busy(excel, server):
    excel.open(SOUND)
    with server.occupied():
        assert refusal(excel) == say("en", "ribbon.busy")


def test_addin_newer_than_the_server(excel):
    excel.open(SOUND)
    build = excel.app.interpreter.module("LocoplanBuild")
    build.constants["addin_version"] = "99.0.0"
    assert refusal(excel) == say("en", "addin.newer", addin="99.0.0", server=__version__)


@pytest.mark.parametrize("button", ["optimize", "scenario"])
def test_protected_structure(excel, button):
    excel.open(SOUND)
    excel.do("ActiveWorkbook.Protect Structure:=True")
    assert refusal(excel, button) == say("en", "addin.protected_structure")


def test_protected_result_sheet(excel, planned):
    excel.open(planned)
    excel.do('Worksheets("Stock").Protect')
    assert refusal(excel) == say("en", "addin.protected_sheet", tab="Stock")


def test_faults_are_still_told_where_problems_cannot_be_added(excel):
    excel.open(books.to_bytes(books.tables(Types=[["Type", "HP"], ["B-36", "lots"]])))
    excel.do("ActiveWorkbook.Protect Structure:=True")
    sentence, fault = refusal(excel).splitlines()
    assert sentence == say("en", "addin.protected_structure")
    assert fault.startswith("Types!B2: ")


def test_a_protected_input_sheet_is_no_obstacle(excel):
    excel.open(SOUND)
    excel.do('Worksheets("Demand").Protect')
    assert excel.click("check")[0].startswith("No faults")


@pytest.mark.parametrize(
    "meddling",
    [
        'Worksheets("Yards").Move After:=Worksheets("Trains")',
        'Application.DisplayAlerts = False: Worksheets("Types").Delete: Application.DisplayAlerts = True',
        'Worksheets.Add.Name = "Summary"',
        'Worksheets("Supply").Range("D2").Value = 9',
    ],
)
def test_nothing_is_written_to_a_workbook_that_changed_meanwhile(excel, meddling):
    excel.open(SOUND)
    during_the_solve(excel, lambda: excel.do(meddling))
    assert excel.click("optimize") == [say("en", "ribbon.changed")]
    assert books.result_values(excel.saved()) == {}


def test_a_note_typed_meanwhile_is_not_lost(excel, planned):
    excel.open(planned)
    during_the_solve(excel, lambda: excel.do('Worksheets("Moves").Range("N6").Value = "late"'))
    assert excel.click("optimize") == [say("en", "ribbon.changed")]
    assert excel.value('Worksheets("Moves").Range("N6").Value') == "late"


def test_workbook_closed_meanwhile(excel):
    excel.open(SOUND, "other.xlsx")
    excel.open(SOUND)
    during_the_solve(excel, lambda: excel.do("ActiveWorkbook.Close False"))
    assert excel.click("optimize") == [say("en", "ribbon.closed")]
    assert excel.tabs == list(books.tables())


@pytest.mark.parametrize(("yes_or_no", "outcome"), [(6, []), (7, ["No faults"])])
def test_a_second_click_starts_nothing_and_offers_to_stop(excel, yes_or_no, outcome):
    excel.open(SOUND)
    settings = excel.settings
    during_the_solve(excel, lambda: excel.click("optimize", yes_or_no))
    question, *rest = excel.click("check")
    assert question == say("en", "ribbon.still_working")
    assert [said[:9] for said in rest] == outcome
    assert [call.path for call in excel.pc.calls] == ["/addin", "/check"]
    assert excel.settings == settings
    assert excel.click("check")[0].startswith("No faults")


@pytest.mark.parametrize(
    ("status", "reply", "key"),
    [
        (200, b"<html>Welcome</html>", "not_locoplan"),
        (200, b'{"actions":[{"func":"useSheet","args":["Yards"]}],"bulk":["1~', "not_locoplan"),
        (404, b"", "not_locoplan"),
        (502, b"<html>Bad gateway</html>", "unreachable"),
        (413, b"<html>Too large</html>", "server_refused"),
    ],
)
def test_answers_from_something_else(excel, server, status, reply, key):
    excel.open(SOUND)
    answer_with(excel, status, reply)
    assert refusal(excel) == say("en", f"ribbon.{key}", detail=status if status == 413 else server.url)


@pytest.mark.parametrize("platform", ["win64", "mac"])
def test_the_servers_own_sentence_is_shown(start_excel, platform):
    excel = start_excel(platform)
    excel.open(SOUND)
    answer_with(excel, 500, "Faltou memória, não há plano.".encode())
    assert refusal(excel) == "Faltou memória, não há plano."


@pytest.mark.parametrize(
    ("url", "token", "key"),
    [("ftp://a", 1, "bad_address"), ("http://a'b", 1, "bad_address"), ("http://127.0.0.1", "ç", "bad_token")],
)
def test_a_bad_address_or_token_is_not_saved(excel, url, token, key):
    assert excel.click("server", url, token) == [say("en", f"ribbon.{key}")]
    assert TOKEN in excel.pc.settings.values() and url not in excel.pc.settings.values()


def test_excel_refusing_partway_is_told_and_its_settings_return(excel):
    excel.open(SOUND)
    excel.do('Application.StatusBar = "Another macro"')
    answer_with(excel, 200, b'{"actions":[{"func":"useSheet","args":["Gone"]}],"bulk":[]}')
    assert refusal(excel).startswith(say("en", "ribbon.half_done", detail="|").split("|")[0])


def test_a_look_that_excel_refuses_does_not_stop_the_figures(excel):
    excel.open(SOUND)
    actions = (
        '{"func":"newSheet","args":["New"]},{"func":"widths","args":[9999]},{"func":"write","args":["B2",0]}'
    )
    answer_with(excel, 200, ('{"actions":[' + actions + '],"bulk":["1~1.5"]}').encode())
    (said,) = excel.click("optimize")
    assert said.startswith(say("en", "ribbon.undecorated", detail="widths: |").split("|")[0])
    assert excel.value('Worksheets("New").Range("B2").Value') == 1.5


def test_a_stray_cell_past_the_limit_is_named_without_being_sent(excel):
    excel.open(SOUND)
    excel.do('Worksheets("Trains").Range("XFD1048576").Value = "x"')
    excel.click("optimize")
    problems = books.load(excel.saved())["Problems"]
    assert (problems["A6"].value, problems["C6"].value) == (
        "Trains",
        Limits(cells=20_000).refusal("cells").say(),
    )
    assert len(excel.pc.calls[-1].body) < 5000


def test_a_clock_on_an_unrelated_tab_is_no_change(excel):
    excel.open(books.to_bytes(books.tables(Board=[[46447.25]])))
    during_the_solve(excel, lambda: excel.do('Worksheets("Board").Range("A1").Value = 46447.26'))
    assert excel.click("check")[0].startswith("No faults")


@pytest.mark.parametrize("idle", ["FALSE", "Falso"])
def test_the_word_for_an_idle_status_bar_is_not_left_on_it(excel, idle):
    excel.app.application.status_bar = idle
    excel.click("optimize")
    assert excel.value("Application.StatusBar") is False


def test_no_workbook_is_told_where_excel_refuses_its_settings(excel, monkeypatch):
    def refuse(application, value):
        raise error(1004, "Method 'EnableCancelKey' of object '_Application' failed")

    members = excel.app.application._vba_members
    monkeypatch.setitem(members, "enablecancelkey", replace(members["enablecancelkey"], setter=refuse))
    assert excel.click("optimize") == [say("en", "ribbon.no_workbook")]


def edit_a_cell(excel, turns, finish=lambda: None):
    """From the arrival of the answer, until Excel has been let run so many times."""
    state, left = gaps.kept(excel.app.application), [turns]

    def turn():
        if excel.pc.calls[-1].path != "/addin":
            state["editing"] = left[0] > 0
            left[0] -= 1
            if not state["editing"]:
                excel.while_waiting = lambda: None
                finish()

    excel.while_waiting = turn


def test_the_plan_waits_for_a_cell_that_is_being_edited(excel):
    excel.open(books.to_bytes(books.tables(Board=[["Board"]])))
    edit_a_cell(excel, 5, lambda: excel.do('Worksheets("Board").Range("B2").Value = "typed"'))
    assert excel.click("optimize") == []
    assert excel.value('Worksheets("Board").Range("B2").Value') == "typed"
    assert excel.value('Worksheets("Summary").Range("B17").Value') == 1


def test_leaving_the_cell_with_esc_does_not_end_the_command(excel):
    def escape():
        raise error(18)

    excel.open(SOUND)
    edit_a_cell(excel, 2, escape)
    assert excel.click("check")[0].startswith("No faults")


def test_an_input_that_was_being_edited_is_compared_once_it_is_entered(excel):
    excel.open(SOUND)
    edit_a_cell(excel, 2, lambda: excel.do('Worksheets("Supply").Range("D2").Value = 9'))
    assert excel.click("optimize") == [say("en", "ribbon.changed")]


def test_an_excel_that_cannot_tell_of_editing_is_not_waited_for(excel, monkeypatch):
    def refuse(application, value):
        raise error(438)

    members = excel.app.application._vba_members
    monkeypatch.setitem(members, "interactive", replace(members["interactive"], setter=refuse))
    excel.open(SOUND)
    assert excel.click("check")[0].startswith("No faults")


def test_a_mac_takes_only_the_status_through_the_pipe(start_excel):
    excel = start_excel("mac")
    excel.pc.piped = 0
    assert excel.click("sample") == []
    assert len(excel.pc.calls[-1].reply) > 10_000 and excel.pc.piped == len("\n200")
    assert excel.pc.files == {}


def test_a_mac_tells_why_curl_failed_and_leaves_no_file(start_excel, server):
    def tamper(call):
        raise TimeoutError

    excel = start_excel("mac")
    excel.open(SOUND)
    excel.pc.tamper = tamper
    assert refusal(excel) == say("en", "ribbon.unreachable", detail=server.url) + "\n\n(curl: (28) Failed)"
    assert excel.pc.files == {}
