"""What the page shows of a plan: remedies, the chart, yard orders, the search, and all of it on paper."""

import re
from collections import Counter
from datetime import datetime
from functools import cache
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

import locoplan
from locoplan.excel.template import sample_bytes
from locoplan.texts import say_time
from tests.web import books, browsing
from tests.web.browsing import cells, download, headline, picture, upload

browser, tab, page = browsing.browser, browsing.tab, browsing.page

_BARS = """() => [...document.querySelectorAll("#chart .bars .run")].map((bar) => {
    const [first, second] = document.querySelectorAll("#chart .days line");
    const day = (pixels) => pixels / (second.x1.baseVal.value - first.x1.baseVal.value);
    const starts = day(bar.x.baseVal.value - first.x1.baseVal.value);
    const [unit, name] = [bar.closest("[data-unit]").dataset.unit, bar.parentNode.textContent];
    return [unit, bar.classList[1], name, ...[starts, starts + day(bar.width.baseVal.value)].map(
        (time) => Math.round(time * 1440))];
})"""
_ROWS = """(rows) => rows.map((row) => Object.fromEntries(
    [...row.cells].map((cell) => [cell.dataset.key, cell.textContent])))"""
_OVERFLOWING = """() => [...document.querySelectorAll("html, .scroller")]
    .filter((part) => part.scrollWidth > part.clientWidth).map((part) => part.ariaLabel)"""


def at(hour, minute=0, day=1):
    return datetime(2027, 3, day, hour, minute)


@cache
def railway():
    """70 runs light between two trains. 701 is towed to K2, and comes back 20 minutes too late for K9."""
    return books.as_file({
        "Yards": [["Yard"], ["São João"], ["Porto"], ["Porto Alegre"], ["Lapa"]],
        "Types": [["Type", "HP"], ["GE", 3000]],
        "Supply": [
            ["Yard", "Type", "Available", "Unit"],
            ["São João", "GE", at(0), "70"], ["Lapa", "GE", at(0), "701"],
        ],
        "Demand": [
            ["Yard", "When", "HP", "Train", "To", "Arrives", "Priority"],
            ["São João", at(6), 3000, "K1", "Porto", at(9)],
            ["Porto Alegre", at(8), 3000, "K2", "Lapa", at(12), 2],
            ["Lapa", at(11, 40), 3000, "K9", "Porto", at(15)],
            ["Porto Alegre", at(6, day=2), 3000, "K3", "São João", at(10, day=2)],
        ],
        "Trains": [
            ["Train", "From", "Departs", "To", "Arrives"], ["R5", "Lapa", at(4), "Porto Alegre", at(7, 45)],
        ],
        "Links": [["From", "To", "Hours", "Cost"], ["Porto", "Porto Alegre", 2, 5]],
        "Settings": [["Setting", "Value"], ["Turnaround", 0], ["Light moves", "yes"]],
    })  # fmt: skip


def planned(page, data):
    upload(page, data)
    expect(page.locator("#chart .bars .run").first).to_be_attached()


def rows(page, section):
    return page.locator(f"{section} tbody tr").evaluate_all(_ROWS)


def search(page, typed, says):
    page.fill("#search", typed)
    expect(page.locator(".search [role=status]")).to_have_text(says)


def units(page):
    return page.locator("#chart .units strong")


@pytest.mark.parametrize(("language", "button"), [("en", "English"), ("pt", "Português")])
def test_the_chart_and_the_yard_orders_agree_with_the_itineraries(page, language, button, tmp_path):
    page.get_by_role("button", name=button).click()
    planned(page, railway())
    (path := tmp_path / "week.xlsx").write_bytes(railway())
    lines = locoplan.solve(path).as_json()["itineraries"]
    steps = [(line["unit"], s) for line in lines for s in line["steps"] if s["activity"] != "wait"]
    assert {step["activity"] for _, step in steps} == {"haul", "deadhead", "light"}

    def minutes(time):
        return (datetime.fromisoformat(time) - at(0)).total_seconds() / 60

    assert sorted(page.evaluate(_BARS)) == sorted(
        [unit, s["activity"], s["train"] or "L1", minutes(s["starts"]), minutes(s["ends"])]
        for unit, s in steps
    )
    expect(page.locator("#chart [data-unit='701'] [data-name=K2] .tight")).to_be_visible()

    def when(time):
        return f"{'Mon Tue' if language == 'en' else 'seg ter'}".split()[int(minutes(time) // 1440)] + (
            f" {say_time(language, datetime.fromisoformat(time))}"
        )

    shown = Counter()
    for yard in page.locator("#yard_orders option").all_inner_texts():
        page.select_option("#yard_orders select", yard)
        for row in rows(page, "#yard_orders"):
            train = re.search(r"\b[KRL]\d\b", row["movement"])
            for key in ("put_on", "take_off") if train else ():
                for unit in re.findall(r"\b701?\b", row.get(key, "")):
                    shown[key, unit, train[0], yard, row["time"]] += 1
    assert shown == Counter(
        (key, unit, step["train"] or "L1", step[yard], when(step[time]))
        for unit, step in steps
        for key, yard, time in (("put_on", "from", "starts"), ("take_off", "to", "ends"))
    )
    picture(page, f"railway-{language}")


def test_the_chart_tells_its_bars_to_the_keyboard_and_its_kinds_apart_without_colour(page):
    planned(page, railway())
    page.locator("#chart").get_by_role("button", name="Zoom in").focus()
    page.keyboard.press("Tab")
    tip = page.locator("#chart .tip")
    expect(tip).to_have_text("70 · Hauls K1 · São João, Mon 1 Mar 06:00 → Porto, Mon 1 Mar 09:00")
    page.keyboard.press("End")
    expect(tip).to_contain_text("701 · Hauls K2")
    expect(tip).to_contain_text("30 minutes or less to spare")
    expect(page.locator("#chart .bars .deadhead")).to_have_css("fill", 'url("#hatch")')
    expect(page.locator("#chart .bars .light")).to_have_css("fill", "rgb(255, 255, 255)")


def test_a_remedy_is_tried_and_the_plan_comes_back_without_a_run(page):
    planned(page, railway())
    expect(page.locator("#remedies")).to_contain_text("1 of 1, the best first. Each was tried alone")
    assert cells(page.locator("#remedies tbody tr"))[:3] == ["1", "Hold K9 at Lapa for 20 minutes", "K9"]
    page.get_by_role("button", name="Try it").click()
    assert cells(page.locator("#outcome tbody tr", has_text="Remedy 1"))[2].split() == ["0", "−1"]
    expect(page.locator("#outcome")).to_contain_text("Trying: Hold K9 at Lapa for 20 minutes")
    picture(page, "tried")
    assert "Events (Remedy 1)" in download(page)[1].sheetnames
    # The chosen file has no such scenario, so it is planned from the result and not offered for Optimize.
    page.get_by_role("group", name="Remedy 1").get_by_role("button").click()
    expect(headline(page)).to_contain_text("Every train has its power")
    expect(page.locator("#remedies")).to_have_count(0)
    expect(page.locator("#scenario")).to_be_hidden()
    page.route("**/page/run*", lambda route: route.abort())
    page.get_by_role("button", name="Back to the comparison").click()
    page.get_by_role("button", name="Back to the plan").click()
    expect(page.locator("#shortfalls")).to_contain_text("K9")
    page.get_by_role("button", name="Try it").click()
    expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
    page.get_by_role("button", name="Back to the plan").click()
    expect(page.locator("#shortfalls")).to_contain_text("K9")
    page.unroute("**/page/run*")


def test_a_remedy_is_tried_on_the_terms_of_its_plan(page):
    planned(page, railway())
    page.fill("#time-limit", "9")
    page.get_by_text("During the shift").click()
    page.fill("#now", "2027-03-01 01:00")
    page.fill("#event [name=train]", "K2")
    page.fill("#event [name=hours]", "0:10")
    page.get_by_role("button", name="Report event").click()
    expect(page.locator("#remedies")).to_contain_text("Hold K9 at Lapa for 30 minutes")
    page.fill("#time-limit", "5")
    page.fill("#now", "2027-03-01 23:00")
    with page.expect_request("**/page/run*") as sent:
        page.get_by_role("button", name="Try it").click()
    asked = parse_qs(urlsplit(sent.value.url).query)
    assert (asked["now"], asked["time_limit"], asked["scenario"]) == (["2027-03-01 01:00"], ["9"], ["Base"])
    assert "event" not in asked
    assert cells(page.locator("#outcome tbody tr", has_text="Remedy 1"))[2].split() == ["0", "−1"]


def test_the_search_prefers_whole_names_and_minds_neither_case_nor_accents(page):
    planned(page, railway())
    search(page, "70", "Showing only what concerns 70.")
    expect(units(page)).to_have_text(["70"])
    assert [row["train"] for row in rows(page, "#allocation")] == ["K1", "K3"]
    route = ["São João", "São João", "Porto", "Porto", "Porto Alegre", "Porto Alegre", "São João"]
    assert [row["yard"] for row in rows(page, "#yard_orders")] == route
    search(page, "7", "Showing only what concerns 70, 701.")
    search(page, "SAO joao", "Showing only what concerns São João.")
    expect(page.locator("#yard_orders option")).to_have_text(["São João"])
    search(page, "porto", "Showing only what concerns Porto.")
    assert [row["train"] for row in rows(page, "#allocation")] == ["K1", "K9"]
    search(page, "k2", "Showing only what concerns K2.")
    expect(units(page)).to_have_text(["701"])
    expect(page.locator("#chart .bars [data-name]:not(.faint)")).to_have_text(["K2"])
    page.get_by_role("button", name="Português").click()
    expect(units(page)).to_have_text(["701"])
    search(page, "<b>x", "Nenhum pátio, trem ou locomotiva tem “<b>x” no nome.")
    expect(page.locator(".found > *")).to_have_count(0)
    search(page, "", "")
    expect(units(page)).to_have_text(["70", "701"])


def shuttle(trains):
    """One unit, to and fro every hour."""
    demand = [
        ["AB"[n % 2], 1 + n / 24, 3000, f"S{n}", "BA"[n % 2], 1 + (n + 0.5) / 24] for n in range(trains)
    ]
    sheets = books.small(Demand=[["Yard", "When", "HP", "Train", "To", "Arrives"], *demand])
    return books.as_file(sheets | {"Supply": [["Yard", "Type", "Available", "Count"], ["A", "GE", 1, 1]]})


def test_the_search_reaches_far_down_a_table_and_says_when_it_cannot(page):
    planned(page, shuttle(1600))
    expect(page.locator("#yard_orders")).to_contain_text("1 more yard is left out")
    search(page, "s1598", re.compile("concerns S1598. This plan is too large for the page"))
    assert [(row["locomotives"], row["train"]) for row in rows(page, "#allocation")] == [("GE #1", "S1598")]
    assert rows(page, "#yard_orders")[-1]["movement"] == "S1598 leaves for B."


@pytest.mark.parametrize("language", ["en", "pt"])
def test_road_numbers_come_first_and_nothing_overflows(page, open_server, language):
    page.goto(f"{open_server.url}/?language={language}")
    planned(page, sample_bytes("fleet", language))
    for name in ("moves", "allocation"):
        page.click(f"#{name} summary")
        expect(page.locator(f"#{name} td").first).to_have_attribute("data-key", "locomotives")
    assert page.evaluate(_OVERFLOWING) == []


def test_paper_gets_everything_with_a_yard_to_a_page_and_the_screen_stays_as_it_was(page):
    planned(page, shuttle(120))
    page.set_viewport_size({"width": 972, "height": 700})  # Letter on its side, within the margins.
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    try:
        assert len(rows(page, ".paper #allocation[open]")) == 120
        expect(page.locator(".paper .yard .title")).to_contain_text(["Yard orders: A", "Yard orders: B"])
        expect(page.locator(".paper .yard").last).to_have_css("break-before", "page")
        assert len(rows(page, ".paper .yard")) == 1 + 2 * 120
        expect(page.locator(".paper .leaf")).to_have_count(2)
        assert page.locator(".paper .bars text").all_text_contents() == [f"S{n}" for n in range(120)]
        assert page.locator("button:visible").count() == 0
        assert page.evaluate(_OVERFLOWING) == []
    finally:
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        page.emulate_media(media="null")
        page.set_viewport_size({"width": 1280, "height": 800})
    expect(page.locator("#allocation")).not_to_have_attribute("open", "")


def test_one_yard_prints_alone_on_one_page(page):
    def sheets():
        return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))

    planned(page, railway())
    page.evaluate("() => { window.print = () => {}; }")
    page.get_by_role("button", name="Print this yard").click()
    assert sheets() == 1
    assert sheets() > 4 + 1
