"""Driving the page in Chromium. Set LOCOPLAN_SCREENSHOTS to a folder to keep a picture of each step."""

import io
import os
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web.running import PATIENCE

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture(scope="module")
def tab(browser):
    """One for all the tests, since a new tab costs more than most of them do."""
    tab = browser.new_page(locale="en-US", viewport={"width": 1280, "height": 800})
    tab.set_default_timeout(PATIENCE * 1000)
    tab.mishaps = []
    tab.on("pageerror", lambda error: tab.mishaps.append(error))
    tab.on("dialog", lambda dialog: (tab.mishaps.append(dialog), dialog.dismiss()))
    tab.on("console", lambda said: "Content Security" in said.text and tab.mishaps.append(said.text))
    tab.on("request", lambda asked: "//127.0.0.1:" in asked.url or tab.mishaps.append(asked.url))
    return tab


@pytest.fixture
def page(tab, open_server):
    """Fails on a script error, a breach of the page's policy, or a request that leaves the server."""
    tab.mishaps.clear()
    tab.goto(open_server.url)
    yield tab
    assert not tab.mishaps


def upload(page, data, name="week.xlsx"):
    page.set_input_files("#file", {"name": name, "mimeType": "application/octet-stream", "buffer": data})


def headline(page):
    return page.locator("#outcome h2")


def cells(row):
    expect(row).to_be_visible()
    return row.locator("td").all_inner_texts()


def download(page):
    with page.expect_download() as started:
        page.get_by_role("button", name="Download the result workbook").press("Enter")
    data = Path(started.value.path()).read_bytes()
    return started.value.suggested_filename, openpyxl.load_workbook(io.BytesIO(data), read_only=True)


def picture(page, name):
    if folder := os.environ.get("LOCOPLAN_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)
