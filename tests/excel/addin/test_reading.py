"""The add-in sends what the file route reads, on any PC."""

import json
from datetime import time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from locoplan import workbook
from locoplan.excel.addin.sources import escape
from locoplan.excel.read.load import load_book
from locoplan.limits import Limits
from locoplan.report.placing import wanted_tabs
from locoplan.web.protocol.request import read_request
from tests.excel.harness import books, gaps
from tests.excel.test_exports import dressed


def as_sent(excel):
    request = read_request(excel.pc.calls[-1].body, Limits())
    return request.book(wanted_tabs(request.titles), Limits())


def cells_of(book):
    return [
        (grid.name, [list(row) for row in grid.rows], set(grid.merged), grid.hidden_rows)
        for grid in book.grids
    ]


def test_an_untidy_workbook_gives_the_same_cells_on_both_routes(start_excel):
    tables = books.tables()
    book = books.build(
        tables
        | {
            "Demand": [
                ["Week 9"],
                [],
                *tables["Demand"],
                [None, books.at(3, 0), -0.25, "#N/A"],
                [True, 1e-7],
            ],
            "Settings": [["Setting", "Value"], ["Turnaround hours", time(6)], ["Notes", 'a\n"b"\\']],
            "Links": [["From", "To", "Hours", "Cost"], ["Tubarão", "Łódź", timedelta(hours=26.5), 0.123456]],
        }
    )
    book.epoch = CALENDAR_MAC_1904
    book["Links"]["D2"].number_format = '"R$" #,##0.00'
    book["Demand"].merge_cells("A1:D1")
    book["Demand"].merge_cells("A5:A6")
    book["Trains"].row_dimensions[3].hidden = True
    data = books.to_bytes(book)

    excel = start_excel(language="pt")
    gaps.kept(excel.open(data))["Date1904"] = True
    excel.click("check")
    assert as_sent(excel).date1904
    assert cells_of(as_sent(excel)) == cells_of(load_book(data, Limits()))
    assert as_sent(excel).grids[-2].rows[1][1] == time(6)


def test_a_portuguese_workbook_on_a_portuguese_mac_equals_the_file_route(start_excel):
    data = books.to_bytes(
        {
            "Pátios": [["Pátio"], ["Tubarão"], ["Conceição"]],
            "Tipos": [["Tipo", "Potência (HP)"], ["B-36", "3.600"]],
            "Oferta": [["Pátio", "Tipo", "Disponível", "Quantidade"], ["Tubarão", "B-36", 1, 1]],
            "Demanda": [["Pátio", "Quando", "HP"], ["Conceição", 2.5, 3000]],
            "Trens": [
                ["Trem", "Origem", "Partida", "Destino", "Chegada"],
                ["C1", "Tubarão", 1.25, "Conceição", 2],
            ],
            "Parâmetros": [["Parâmetro", "Valor"], ["Custo rebocada", 10.5]],
        }
    )
    excel = start_excel("mac", "pt")
    excel.open(data)
    assert excel.click("optimize") == []
    update, by_file = books.file_route(data)
    assert excel.place == ("Resumo", "A1")
    assert books.result_values(excel.saved()) == books.result_values(by_file)
    assert [png for *_, png in excel.pictures("Resumo")] == [p.png for p in update.sheets[0].pictures]
    assert all(call.body.isascii() and call.reply.isascii() for call in excel.pc.calls)
    assert "locoplan: planejando…" in excel.statuses
    assert excel.pc.files == {}


def test_text_survives_both_ways(excel):
    for text in ["", 'a"b\\c', "%00E7 | ~", "ação\tŁ\n", "語\uffff", "1e234567890123456789"]:
        assert json.loads(excel.app.run("Quoted", text)) == text
        assert excel.app.run("Unescaped", escape(text)) == text
    # VBA holds a character past U+FFFF as two.
    assert excel.app.run("Unescaped", escape("🚂")) == "\ud83d\ude82"
    assert json.loads(excel.app.run("Quoted", "\ud83d\ude82")) == "🚂"


def test_an_untidy_case_reaches_its_objective(excel, cases):
    data = (cases / "untidy" / "ditto.xlsx").read_bytes()
    excel.open(data)
    assert excel.click("optimize") == []
    assert workbook.read(as_sent(excel), Limits()) == workbook.read(load_book(data, Limits()), Limits())
    figures = {row[0]: row[1] for row in books.load(excel.saved())["Summary"].iter_rows(values_only=True)}
    expected = json.loads((cases / "expected.json").read_text(encoding="utf-8"))["untidy/ditto.xlsx"]
    assert figures["Objective"] == pytest.approx(expected["objective"], abs=0.005)


def test_strike_through_hidden_columns_units_and_headings_reach_the_server(excel):
    data = dressed()
    excel.open(data)
    excel.click("check")
    sent, loaded = as_sent(excel), load_book(data, Limits())
    assert [(g.struck, g.hidden_columns, g.hidden, g.suffixes, g.headings) for g in sent.grids] == [
        (g.struck, g.hidden_columns, g.hidden, g.suffixes, g.headings) for g in loaded.grids
    ]
    assert not sent.values_only
    assert workbook.read(sent, Limits()).scenarios["Base"].warnings


@pytest.mark.parametrize(
    "name",
    [
        "habits/kw-in-the-format",
        "habits/train-struck-through",
        "habits/old-column-hidden",
        "habits/old-tab-hidden",
        "habits/links-under-another-name",
        "habits/every-tab-has-a-suffix",
        "timetable/row-per-stop",
    ],
)
def test_a_habit_is_read_as_from_its_file(excel, cases, name):
    data = (cases / f"{name}.xlsx").read_bytes()
    excel.open(data)
    assert excel.click("optimize") == []
    assert workbook.read(as_sent(excel), Limits()) == workbook.read(load_book(data, Limits()), Limits())
    figures = {row[0]: row[1] for row in books.load(excel.saved())["Summary"].iter_rows(values_only=True)}
    want = json.loads((cases / "expected-desk.json").read_text(encoding="utf-8"))[f"{name}.xlsx"]
    warned = any(str(place).startswith(want.get("or_message_on", "?")) for place in figures)
    assert warned or figures["Objective"] == pytest.approx(want["objective"], abs=0.005)
