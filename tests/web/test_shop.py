"""Shop visits and fixed orders on the file route and on the page."""

import pytest
from playwright.sync_api import expect

from locoplan.excel.forms import input_workbook
from tests.shift.shop import every_kind, fixed, railway
from tests.web import browsing
from tests.web.browsing import cells, download, headline, picture, upload

browser, tab, page = browsing.browser, browsing.tab, browsing.page


@pytest.mark.parametrize(
    ("language", "said"), [("en", "1 shop visit of 3"), ("pt", "1 visita à oficina, de 3")]
)
def test_the_file_route_tells_of_a_missed_visit_in_json_and_in_text(server, language, said):
    data = input_workbook(language, every_kind())
    assert [visit["late"] for visit in server.post("/api/solve", data).json()["shop"]] == [False, False, True]
    assert server.post("/api/solve", data, {"Accept": "text/plain"}).body.decode().startswith(f"Base: {said}")


@pytest.mark.parametrize(
    ("button", "said", "state"),
    [("Português", "1 visita à oficina, de 3", "Sem visita"), ("English", "1 shop visit of 3", "Missed")],
)
def test_the_page_shows_each_visit_and_leads_with_the_missed_one(page, button, said, state):
    page.get_by_role("button", name=button).click()
    upload(page, input_workbook("en", every_kind()))
    expect(headline(page)).to_contain_text(said)
    expect(page.locator(".verdict.bad")).to_contain_text("703")
    assert cells(page.locator("#shop tr.alarm"))[:4] == ["703", "GE", "Ilha", state]
    expect(page.locator("#chart .bars .run.shop")).to_have_count(2)
    picture(page, f"shop-{button}")
    page.fill("#search", "702")
    expect(page.locator("#shop tbody tr")).to_have_count(1)


def test_the_page_says_what_fixed_orders_cost_and_downloads_the_shop_plan(page):
    upload(page, input_workbook("en", fixed("703")))
    expect(page.locator(".verdict")).to_contain_text("The fixed orders cost 10.00")
    assert "Shop plan" in download(page)[1].sheetnames


def test_the_page_compares_missed_visits(page):
    upload(page, input_workbook("en", railway(), {"Due": every_kind()}))
    expect(headline(page)).to_have_text("Every train has its power.")
    expect(page.locator("#shop")).to_have_count(0)
    page.get_by_role("button", name="Compare scenarios").click()
    expect(headline(page)).to_contain_text("Scenarios that miss a shop visit: Due.")
    assert cells(page.locator(".verdict tbody tr").nth(1))[3].split() == ["1", "+1"]
    picture(page, "shop-compared")
