"""Fleet size, hire and rosters over HTTP and on the page."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from locoplan.excel.forms import input_workbook
from locoplan.plan import Progress
from locoplan.web.answer import XLSX
from locoplan.web.page import _line
from tests.fleet.shuttle import everything
from tests.web import browsing
from tests.web.browsing import cells, download, headline, picture, upload
from tests.web.protocol.test_routes import actions, post, sent

browser, tab, page = browsing.browser, browsing.tab, browsing.page


def test_the_file_route_sizes_the_fleet_in_each_form(server):
    data = input_workbook("pt", everything())
    assert server.post("/api/size?time_limit=60", data).json()["needed"] == 4
    text = server.post("/api/size", data, {"Accept": "text/plain"}).body.decode()
    assert text.startswith("Base: Esta grade precisa de 4 locomotivas; você tem 3.")
    saved = server.post("/api/size", data, {"Accept": XLSX}).body
    assert openpyxl.load_workbook(io.BytesIO(saved), read_only=True).sheetnames[-1] == "Tamanho da frota"
    assert server.post("/api/size?scenario=Peak", data).status == 422


def test_xlwings_own_client_gets_the_sheet():
    reply = post(sent(), "/size")
    assert [action["args"][1] for action in actions(reply, "addSheet")] == ["Fleet size"]
    assert actions(reply, "setValues")[0]["values"][1][0].startswith("'This timetable needs")


def test_the_page_hears_of_each_search_that_is_done():
    assert _line(Progress(1, 0, 0, step=(2, 5))) == b'{"event":"step","done":2,"steps":5}'


@pytest.mark.parametrize(
    ("spoken", "button", "repeats", "answer"),
    [
        ("Português", "Dimensionar frota", "A escala tem 4 linhas", "Esta grade precisa de 4 locomotivas"),
        ("English", "Size the fleet", "Its roster has 4 lines", "This timetable needs 4 locomotives"),
    ],
)
def test_the_page_shows_the_rosters_and_sizes_the_fleet(page, spoken, button, repeats, answer):
    page.get_by_role("button", name=spoken).click()
    upload(page, input_workbook("en", everything(port="<b>Porto</b>")))
    expect(page.locator(".verdict")).to_contain_text(repeats)
    expect(page.locator(".verdict")).to_contain_text("1 × GE")
    expect(page.locator(".verdict button")).to_have_count(1)
    expect(page.locator("#rosters tbody tr")).to_have_count(4)
    expect(page.locator("#rosters li").first).to_contain_text("<b>Porto</b>")
    page.click("#breakdown summary")
    assert cells(page.locator("#breakdown tbody tr").last)[1].replace(",", ".") == "315.03"
    picture(page, f"rosters-{spoken}")

    page.get_by_role("button", name=button).click()
    expect(headline(page)).to_contain_text(answer)
    expect(page.locator("#curve circle")).to_have_count(4)
    assert cells(page.locator("#sizes tbody tr").last)[:3] == ["4", "+1", "0"]
    picture(page, f"size-{spoken}")
    if spoken == "English":
        assert download(page)[1].sheetnames[-1] == "Fleet size"
