"""Each route's own way of sending cells must still tell a renamed tab from an edited one."""

import pytest

from locoplan.web.answer import XLSX
from tests.excel.addin.conftest import server, start_excel  # noqa: F401
from tests.excel.harness import books
from tests.excel.harness.excel import XlwingsExcel
from tests.web.running import running


@pytest.fixture(scope="module")
def open_server():
    with running() as started:
        yield started


@pytest.fixture(params=["http", "add-in", "xlwings"])
def optimize(request, tmp_path):
    """Gives the workbook after a run, and what the user was told."""

    def by_http(data):
        reply = request.getfixturevalue("open_server").post("/api/solve", data, {"Accept": XLSX})
        return reply.body, str(books.result_values(reply.body))

    def by_excel(data):
        addin = request.param == "add-in"
        excel = request.getfixturevalue("start_excel")() if addin else XlwingsExcel(tmp_path)
        excel.open(data)
        url = None if addin else request.getfixturevalue("open_server").url + "/optimize"
        said = excel.click("optimize") if addin else excel.run_server(url)
        return excel.saved(), " ".join(said)

    return by_http if request.param == "http" else by_excel


def test_renamed_tabs_are_refilled_and_an_edited_one_is_left_alone(optimize):
    tables = books.tables()
    tables["Demand"][2][3] = "C9"
    given = books.to_bytes(tables)
    book = books.load(optimize(given)[0])
    results = book.sheetnames[len(tables) :]
    for number, name in enumerate(results):
        book[name].title = f"Tab {number}"
    book["Tab 1"]["B6"] = "changed"
    book["Tab 2"]["N6"] = "crew told"
    data, told = optimize(books.to_bytes(book))
    after = books.load(data)
    assert after.sheetnames == [*book.sheetnames, "Allocation"]
    assert (after["Tab 1"]["B6"].value, after["Tab 2"]["N6"].value) == ("changed", "crew told")
    assert "may hold work of yours" in told
