"""The page in Chromium: sending a workbook, watching its run, and how that ends."""

import io
import os
import re
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

import locoplan
from locoplan import web
from locoplan.excel.template import sample_bytes
from locoplan.texts import catalogue
from tests.excel.test_exports import exported
from tests.web import books, browsing
from tests.web.browsing import cells, download, headline, picture, upload
from tests.web.conftest import TOKEN
from tests.web.running import until

SMALL = books.as_file(books.small())
MARKUP = "<img src=x onerror=alert(1)>"

browser, tab, page = browsing.browser, browsing.tab, browsing.page


def test_a_dropped_workbook_is_planned_and_downloaded(page):
    picture(page, "start")
    dropped = page.evaluate_handle(
        """bytes => {
            const dropped = new DataTransfer();
            dropped.items.add(new File([new Uint8Array(bytes)], "Semana São João.xlsx"));
            return dropped;
        }""",
        list(SMALL),
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(headline(page)).to_contain_text("1 departure of 2 lacks power")
    assert page.locator("#outcome dd:not(.note)").all_inner_texts() == [
        "1",
        "20.00",
        "2",
        "0",
        "2",
        "1,020.02",
    ]
    *shortfall, reason = cells(page.locator("#shortfalls tbody tr"))
    assert shortfall == ["H2", "C", "day 2", "3,000", "3,000", "1", "3"]
    assert reason
    page.locator("summary", has_text="Moves").click()
    assert cells(page.locator("details[open] tbody tr"))[:4] == ["GE #1, GE #2", "T1", "Deadhead", "A"]
    picture(page, "plan")
    name, book = download(page)
    assert name == "Semana São João.plan.xlsx"
    assert {"Yards", "Summary", "Moves"} <= set(book.sheetnames)


def test_the_diagram_gives_details_to_the_pointer_and_to_the_keyboard(page):
    upload(page, SMALL)
    tip, frame = page.locator("#diagram .tip"), page.locator("#diagram .frame")
    page.locator(".marks .deadhead").hover(force=True)
    expect(tip).to_contain_text("2 × GE")
    page.mouse.move(0, 0)
    expect(tip).to_be_empty()
    page.locator("#diagram").get_by_role("button", name="Zoom in").press("Enter")
    assert frame.evaluate("frame => frame.scrollWidth > frame.clientWidth")
    page.keyboard.press("Tab")
    expect(tip).to_contain_text("T1")
    told = []
    for _ in range(page.locator(".marks .mark").count()):
        page.keyboard.press("ArrowRight")
        told.append(tip.inner_text())
    assert any("H2" in text and "3,000 HP short" in text for text in told)
    page.get_by_label("Deadhead", exact=True).uncheck()
    expect(page.locator(".marks .deadhead")).to_have_count(0)


def test_progress_shows_and_stop_keeps_the_best_plan(page):
    upload(page, books.endless())
    standing = page.locator("#standing dd:not(.note)")
    expect(standing.nth(1)).to_contain_text(",")
    expect(page.locator("#standing")).to_contain_text("of at most 600 s")
    shown = float(standing.nth(1).inner_text().replace(",", ""))
    picture(page, "progress")
    expect(page.get_by_role("button", name="Stop and keep the best plan")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#outcome")).to_contain_text("The search was stopped early.")
    assert float(page.locator("#outcome dd:not(.note)").last.inner_text().replace(",", "")) <= shown
    picture(page, "stopped")


def test_a_busy_server_shows_the_place_in_the_queue_which_can_be_given_up(page, open_server):
    with open_server.occupied():
        upload(page, SMALL)
        expect(page.locator("#phase")).to_contain_text("number 1 in the queue")
        page.get_by_role("button", name="Cancel").click()
        until(lambda: open_server.health()["waiting"] == 0)
    page.get_by_role("button", name="Optimize").click()
    expect(headline(page)).to_contain_text("1 departure of 2 lacks power")


def test_faults_are_listed_by_sheet_and_cell_in_either_language(page):
    upload(page, books.as_file(books.faulty()))
    expect(headline(page)).to_have_text("The workbook has 2 faults to mend")
    rows = page.locator("#outcome tbody tr")
    assert [cells(row)[:2] for row in rows.all()] == [["Demand", "A2"], ["Demand", "C3"]]
    picture(page, "faults")
    page.get_by_role("button", name="Português").click()
    expect(headline(page)).to_have_text("A planilha tem 2 erros a corrigir")
    expect(rows.first).to_contain_text("pátio")
    expect(page.locator("html")).to_have_attribute("lang", "pt-BR")
    expect(page.get_by_role("link", name="Modelo em branco")).to_have_attribute(
        "href", "template.xlsx?language=pt"
    )
    expect(page.get_by_role("link", name="Modelo semanal")).to_have_attribute(
        "href", "template.xlsx?form=weekly&language=pt"
    )
    upload(page, SMALL)
    expect(page.locator("#outcome dd:not(.note)").last).to_have_text("1.020,02")


def test_scenarios_are_compared_and_one_is_opened(page):
    upload(page, books.as_file(books.what_if()))
    page.get_by_role("button", name="Compare scenarios").click()
    tight = cells(page.locator("#outcome tbody tr", has_text="Tight"))
    assert [cell.split() for cell in tight[2:4]] == [["2", "+1"], ["10.00", "−10.00"]]
    expect(page.get_by_role("group", name="Typo")).to_contain_text("Demand (Typo)!A2")
    picture(page, "compare")
    assert "Comparison" in download(page)[1].sheetnames
    page.get_by_role("group", name="Tight").get_by_role("button").click()
    expect(page.locator("#outcome")).to_contain_text("Plan for scenario Tight")
    expect(page.get_by_role("combobox", name="Scenario")).to_have_value("Tight")
    page.get_by_role("button", name="Back to the comparison").click()
    expect(page.locator("#scenarios")).to_be_visible()


def test_the_sample_runs_by_keyboard_alone(page):
    for _ in range(4):
        page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Try a sample")).to_be_focused()
    page.keyboard.press("Enter")
    expect(headline(page)).to_be_focused()
    for name in ("Issue orders", "Download the result workbook"):
        page.keyboard.press("Tab")
        expect(page.get_by_role("button", name=name)).to_be_focused()
    assert page.locator(".marks .haul").count() > 20
    picture(page, "sample")


def test_users_text_stays_text(page):
    upload(page, books.as_file(books.small(yard=MARKUP, train=MARKUP)), f"{MARKUP}.xlsx")
    expect(page.locator("#file-name")).to_have_text(f"{MARKUP}.xlsx")
    expect(page.locator(".yards")).to_contain_text(MARKUP)
    page.locator(".marks .deadhead").hover(force=True)
    expect(page.locator("#diagram .tip")).to_contain_text(MARKUP)
    assert page.locator("main img").count() == 0
    upload(page, books.as_file(books.faulty(MARKUP)))
    expect(page.locator("#outcome tbody")).to_contain_text(MARKUP)
    assert page.locator("main img").count() == 0


def test_a_file_saved_since_it_was_chosen_is_never_planned_stale(page, tmp_path):
    (path := tmp_path / "week.xlsx").write_bytes(SMALL)
    page.set_input_files("#file", path)
    expect(headline(page)).to_contain_text("1 departure of 2 lacks power")
    path.write_bytes(books.as_file(books.faulty()))
    os.utime(path, (0, path.stat().st_mtime + 60))
    page.get_by_role("button", name="Optimize").click()
    expect(page.get_by_role("alert")).to_contain_text("Choose it again")


def test_a_lost_server_and_a_proxys_error_are_explained(page):
    for answer, says in (
        (lambda route: route.abort(), "cannot be reached"),
        (lambda route: route.fulfill(status=502, body="<h1>Bad Gateway</h1>"), "error 502"),
        (lambda route: route.fulfill(body='{"event":"reading"}\n{"event":"pl'), "was lost"),
    ):
        page.route("**/page/run*", answer, times=1)
        upload(page, SMALL)
        expect(page.get_by_role("alert")).to_contain_text(says)
    page.get_by_role("button", name="Try again").click()
    expect(headline(page)).to_contain_text("1 departure of 2 lacks power")


def test_the_token_is_asked_for_and_too_large_a_file_is_not_sent(page, server):
    page.goto(server.url)
    upload(page, SMALL)
    expect(page.get_by_role("alert")).to_contain_text("The token is missing or wrong.")
    picture(page, "token")
    page.keyboard.type(TOKEN)
    page.keyboard.press("Enter")
    expect(headline(page)).to_contain_text("1 departure of 2 lacks power")
    upload(page, bytes(2 * 2**20 + 1))
    expect(page.get_by_role("alert")).to_contain_text("LOCOPLAN_MAX_BODY_MB")


def test_the_page_follows_the_browsers_language_and_allows_nothing_from_elsewhere(open_server):
    reply = open_server.get("/", {"Accept-Language": "pt-BR,en;q=0.5"})
    assert '<html lang="pt-BR">' in reply.text
    assert reply.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert "unsafe" not in reply.headers["Content-Security-Policy"]
    assert '<html lang="en">' in open_server.get("/?language=en", {"Accept-Language": "pt"}).text


def test_every_text_that_the_scripts_name_is_in_the_catalogue():
    scripts = "".join(path.read_text(encoding="utf-8") for path in Path(web.__file__).parent.glob("*/*.js"))
    keys = set(re.findall(r'(?:say\(|key: )"([\w.]+)"', scripts))
    assert len(keys) > 20
    assert not [key for key in keys if not {key, f"{key}.other"} & catalogue("en", "page").keys()]


def test_a_shift_an_event_a_replan_and_the_issue(page):
    upload(page, sample_bytes("morning"))
    expect(page.locator("#changed")).to_contain_text("705 is out of service")
    page.get_by_text("During the shift").click()
    expect(page.locator("#now")).to_have_value(re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d"))
    page.fill("#now", "2027-05-03 09:00")
    page.select_option("#event select", "out of service")
    page.fill("#event [name=unit]", "799")
    page.get_by_role("button", name="Report event").click()
    expect(page.locator("#outcome")).to_contain_text("There is no locomotive '799'")
    page.fill("#event [name=unit]", "701")
    page.get_by_role("button", name="Report event").click()
    expect(page.locator("#changed")).to_contain_text("701 is out of service")
    page.fill("#now", "2027-05-03 09:30")
    page.get_by_role("button", name="Re-plan from now").click()
    expect(page.locator("#outcome")).to_contain_text("Now is 2027-05-03 09:30. Draft")
    expect(page.locator(".plot .now")).to_have_text(["Now", "Now"])
    with page.expect_download() as started:
        page.get_by_role("button", name="Issue orders").click()
    expect(page.locator("#outcome")).to_contain_text("Now is 2027-05-03 09:30. The plan in force")
    plan = locoplan.solve(started.value.path())
    assert plan.problem.events[-1].unit == "701" and plan.as_json()["changed"] == []


def test_csv_files_chosen_together_are_one_workbook(page):
    files = exported(";", "cp1252")
    files["Pátios.csv"] = files.pop("Yards.csv")
    page.set_input_files(
        "#file", [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in files.items()]
    )
    expect(headline(page)).to_contain_text("lacks power (3,400 HP)")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download").click()
    assert saved.value.suggested_filename == "csv.plan.xlsx"
    assert {"Pátios", "Demand", "Summary"} <= set(
        openpyxl.load_workbook(io.BytesIO(Path(saved.value.path()).read_bytes())).sheetnames
    )
