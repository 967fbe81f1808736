"""A file is overwritten only if it still holds just what locoplan wrote."""

import errno
import os
import shutil
import sys
from copy import copy
from io import BytesIO
from pathlib import Path

import pytest
from openpyxl import load_workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import CellIsRule
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Border, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table
from PIL import Image as Bitmap

import locoplan
from locoplan.api import Notice
from locoplan.cli import main
from locoplan.excel import disk, save
from locoplan.excel.template import sample_bytes, template_bytes
from locoplan.excel.xlsx.checksum import matches_checksum
from tests.excel.xlsx.packages import assert_sound, converted, parts

BOOK, OUT, KEPT = Path("book.xlsx"), Path("book.plan.xlsx"), Path("book.plan.kept.xlsx")
GREEN = PatternFill("solid", fgColor="00FF00")


def picture():
    Bitmap.new("RGB", (8, 8), "red").save(png := BytesIO(), "png")
    return Image(png)


def chart(sheet):
    bars = BarChart()
    bars.add_data(Reference(sheet, 2, 1, 2, 2))
    return bars


def bold(cell):
    font = copy(cell.font)
    font.b = True
    cell.font = font


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A workbook with a scenario tab and a sheet of the user's, and its output."""
    book = load_workbook(BytesIO(sample_bytes("tiny")))
    book.copy_worksheet(book["Demand"]).title = "Demand (Peak)"
    own = book.create_sheet("Crew")
    own.append(["Ana", 3, "=B1*2"])
    own["A1"].comment = Comment("Days only", "Rui")
    path = tmp_path_factory.mktemp("first") / BOOK
    book.save(path)
    return path.read_bytes(), locoplan.write(locoplan.solve(path)).read_bytes()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, first):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LC_ALL", "C")
    BOOK.write_bytes(first[0])
    OUT.write_bytes(first[1])


@pytest.fixture
def run(monkeypatch, capsys):
    def command(*words, code=0):
        monkeypatch.setattr(sys, "argv", ["locoplan", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        said = "".join(capsys.readouterr())
        assert ended.value.code == code, said
        return said

    return command


def edit(path, change):
    book = load_workbook(path)
    change(book)
    book.save(path)
    return path.read_bytes()


def put(tab, cell, value):
    return lambda book: book[tab].__setitem__(cell, value)


def style(tab, cell, name, value):
    return lambda book: setattr(book[tab][cell], name, value)


def copies():
    return sorted(Path().rglob("*.kept*"))


EDITS = {
    "input": put("Types", "B2", 3700),
    "scenario tab": put("Demand (Peak)", "C2", 1),
    "own sheet": put("Crew", "A1", "Eva"),
    "formula": put("Crew", "C1", "=B1*3"),
    "cleared cell": put("Crew", "B1", None),
    "remark beside a table": put("Demand", "P2", "ask Rui"),
    "result cell": put("Moves", "I6", 9),
    "remark on a result sheet": put("Allocation", "T6", "ask Rui"),
    "formula as a note": put("Moves", "N6", "=I6*2"),
    "comment": style("Demand", "A2", "comment", Comment("Sure?", "Ana")),
    "changed comment": style("Crew", "A1", "comment", Comment("Nights", "Rui")),
    "comment on a note": style("Moves", "N6", "comment", Comment("Sure?", "Ana")),
    "fill": style("Moves", "A6", "fill", GREEN),
    "fill on an empty cell": style("Crew", "F9", "fill", GREEN),
    "border": style("Crew", "A1", "border", Border(left=Side("thick"))),
    "alignment": style("Crew", "A1", "alignment", Alignment("center")),
    "number format": style("Crew", "B1", "number_format", "0.00"),
    "link": style("Crew", "A1", "hyperlink", "crew.pdf"),
    "bold": lambda book: bold(book["Types"]["A2"]),
    "added sheet": lambda book: book.create_sheet("Empty"),
    "removed sheet": lambda book: book.remove(book["Crew"]),
    "renamed sheet": lambda book: setattr(book["Crew"], "title", "Staff"),
    "moved sheet": lambda book: book.move_sheet("Crew", -2),
    "hidden sheet": lambda book: setattr(book["Crew"], "sheet_state", "hidden"),
    "copied result": lambda book: book.copy_worksheet(book["Moves"]),
    "tab colour": lambda book: setattr(book["Crew"].sheet_properties, "tabColor", "FF0000"),
    "hidden row": lambda book: setattr(book["Demand"].row_dimensions[2], "hidden", True),
    "column width": lambda book: setattr(book["Crew"].column_dimensions["A"], "width", 40),
    "merged cells": lambda book: book["Crew"].merge_cells("A4:B4"),
    "picture": lambda book: book["Crew"].add_image(picture(), "E2"),
    "picture on Summary": lambda book: book["Summary"].add_image(picture(), "J2"),
    "chart": lambda book: book["Crew"].add_chart(chart(book["Crew"]), "E2"),
    "table": lambda book: book["Moves"].add_table(Table(displayName="Towed", ref="A5:N6")),
    "name": lambda book: book.defined_names.add(DefinedName("Lead", attr_text="Crew!$A$1")),
    "validation": lambda book: book["Crew"].add_data_validation(DataValidation("list", '"a,b"', sqref="D1")),
    "conditional format": lambda book: book["Crew"].conditional_formatting.add(
        "B1", CellIsRule("equal", ["3"], fill=GREEN)
    ),
    "protection": lambda book: book["Crew"].protection.enable(),
    "page header": lambda book: setattr(book["Moves"].oddHeader.center, "text", "Desk 2"),
}


@pytest.mark.parametrize("work", EDITS)
def test_each_kind_of_work_is_told_from_mere_saving(work):
    assert matches_checksum(edit(OUT, lambda book: None))
    assert not matches_checksum(edit(OUT, EDITS[work]))


@pytest.mark.parametrize("command", ["solve", "compare"])
@pytest.mark.parametrize("work", ["scenario tab", "own sheet", "remark beside a table", "comment"])
def test_an_output_that_was_worked_in_is_set_aside(run, command, work):
    before = edit(OUT, EDITS[work])
    assert KEPT.name in run(command, BOOK)
    assert (copies(), KEPT.read_bytes()) == ([KEPT], before)


def test_the_full_path_and_the_python_api_follow_the_rule(run):
    before = edit(OUT, EDITS["input"])
    assert KEPT.name in run("solve", BOOK, "--json", "-o", OUT.resolve())
    again = edit(OUT, EDITS["bold"])
    with pytest.warns(Notice, match="book.plan.kept2.xlsx"):
        assert locoplan.write(locoplan.solve(BOOK)) == OUT
    assert [path.read_bytes() for path in copies()] == [before, again]


def test_untouched_outputs_do_not_pile_up(run):
    run("compare", BOOK)
    edit(BOOK, EDITS["input"])
    run("solve", BOOK, "--scenario", "Peak")
    edit(BOOK, EDITS["removed sheet"])
    edit(OUT, lambda book: None)
    run("solve", BOOK)
    assert copies() == []
    assert_sound(OUT.read_bytes())


@pytest.mark.parametrize("noted", [False, True])
def test_an_output_that_libreoffice_saved_again_is_replaced(run, libreoffice, noted):
    if noted:
        edit(OUT, put("Moves", "N6", "ring the yard"))
    shutil.copy(converted(libreoffice, OUT.resolve(), "xlsx"), OUT)
    assert b"LibreOffice" in parts(OUT.read_bytes())["docProps/app.xml"]
    run("solve", BOOK)
    assert copies() == []


def test_notes_outlast_compare_and_are_no_edit(run):
    edit(OUT, put("Moves", "N6", "ring the yard"))
    edit(OUT, put("Moves", "A30", "under the table"))
    edit(OUT, put("Unmet demand", "J6", "hire one"))
    for _ in range(2):
        run("compare", BOOK)
        assert any("ring the yard" in row for row in load_workbook(OUT)["Moves"].values)
    assert_sound(OUT.read_bytes())
    run("solve", BOOK)
    book = load_workbook(OUT)
    assert (book["Moves"]["N6"].value, book["Unmet demand"]["J6"].value) == ("ring the yard", "hire one")
    assert any("under the table" in row for row in book["Moves"].values)
    assert copies() == []


def test_notes_that_have_nowhere_to_go_keep_their_file(run):
    run("solve", BOOK, "-o", BOOK)
    edit(BOOK, put("Moves", "N7", "in the source"))
    run("solve", BOOK)
    run("compare", BOOK)
    assert copies() == []
    before = edit(OUT, put("Moves", "N6", "ring the yard"))
    run("template", "-o", OUT, code=2)
    assert KEPT.name in run("compare", BOOK)
    assert KEPT.read_bytes() == before


@pytest.mark.parametrize("kind", ["workbook", "text", "cut short", "too large"])
def test_any_other_file_of_that_name_is_set_aside_whole(run, monkeypatch, kind):
    monkeypatch.setenv("LOCOPLAN_MAX_BODY_MB", "1")
    others = {
        "workbook": BOOK.read_bytes(),
        "text": b"Yard,HP",
        "cut short": OUT.read_bytes()[:-200],
        "too large": OUT.read_bytes() + bytes(2**21),
    }
    OUT.write_bytes(others[kind])
    assert KEPT.name in run("solve", BOOK, "-o", OUT)
    assert KEPT.read_bytes() == others[kind]


def test_a_book_updated_in_place_is_never_taken_for_a_spare_copy(run):
    run("solve", BOOK, "-o", BOOK)
    edit(BOOK, EDITS["own sheet"])
    run("solve", BOOK, "-o", BOOK.resolve())
    assert (copies(), "Summary" in load_workbook(BOOK)) == ([], True)
    before = BOOK.read_bytes()
    run("solve", OUT, "-o", BOOK)
    assert Path("book.kept.xlsx").read_bytes() == before


def test_an_output_with_no_checksum_is_set_aside_once_and_its_notes_go_on(run):
    before = edit(OUT, lambda book: book.custom_doc_props.props.clear())
    edit(OUT, put("Moves", "N6", "ring the yard"))
    assert not matches_checksum(before)
    for _ in range(2):
        run("solve", BOOK)
    assert (copies(), load_workbook(OUT)["Moves"]["N6"].value) == ([KEPT], "ring the yard")


def test_the_users_own_document_properties_stay(run):
    edit(BOOK, lambda book: book.custom_doc_props.append(StringProperty("Desk", "2")))
    run("solve", BOOK)
    run("solve", OUT)
    properties = load_workbook("book.plan.plan.xlsx").custom_doc_props
    assert (properties.names, properties["Desk"].value) == (["Desk", "locoplan checksum"], "2")


def test_a_failure_after_setting_aside_loses_nothing_and_makes_no_second_copy(run, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = edit(OUT, EDITS["own sheet"])
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert "No space left" in run("solve", BOOK, code=2)
    assert sorted(Path().iterdir()) == [OUT, BOOK]
    with monkeypatch.context() as patch:
        patch.setattr(disk, "write_file", full)
        run("solve", BOOK, code=1)
    assert OUT.read_bytes() == KEPT.read_bytes() == before
    assert KEPT.name in run("solve", BOOK)
    assert copies() == [KEPT]


@pytest.mark.parametrize("path", [BOOK, OUT])
def test_what_is_saved_while_the_results_are_drawn_is_kept(run, monkeypatch, path):
    write_update, meanwhile = save.write_update, []

    def slowly(*given, **options):
        meanwhile.append(edit(path, EDITS["own sheet"]))
        return write_update(*given, **options)

    monkeypatch.setattr(save, "write_update", slowly)
    run("solve", BOOK, "-o", path)
    assert [kept.read_bytes() for kept in copies()] == meanwhile


def test_an_edited_copy_of_a_tab_is_left_alone_in_place(run):
    def keep_a_copy(book):
        book.copy_worksheet(book["Moves"]).title = "Monday"
        book["Monday"]["I6"] = 9
        book.remove(book["Moves"])

    edit(OUT, keep_a_copy)
    assert "'Monday'" in run("solve", OUT, "-o", OUT)
    book = load_workbook(OUT)
    assert (book["Monday"]["I6"].value, "Moves" in book, copies()) == (9, True, [])
    assert any("'Monday'" in str(row) for row in book["Summary"].values)
    assert "'Monday'" not in run("solve", OUT, "-o", OUT)


def test_template_drops_only_what_locoplan_wrote(run):
    run("template", "-o", OUT)
    edit(OUT, lambda book: None)
    run("template", "-o", OUT, "--language", "pt")
    assert (OUT.read_bytes(), copies()) == (template_bytes("pt"), [])
    before = edit(OUT, put("Pátios", "A2", "Porto"))
    run("template", "-o", OUT, code=2)
    assert KEPT.name in run("template", "-o", OUT, "--force")
    assert (OUT.read_bytes(), KEPT.read_bytes()) == (template_bytes("en"), before)


def test_addin_sets_aside_any_file_but_its_own(run):
    path, kept = Path("locoplan.xlam"), Path("locoplan.kept.xlam")
    path.write_bytes(b"mine")
    assert kept.name in run("addin")
    run("addin", "--url", "http://127.0.0.1:9")
    run("addin")
    assert (copies(), kept.read_bytes()) == ([kept], b"mine")


def test_modules_set_aside_any_file_but_their_own(run):
    readme, module = Path("vba/README.txt"), Path("vba/LocoplanRun.bas")
    readme.parent.mkdir()
    readme.write_bytes(b"mine")
    assert "README.kept.txt" in run("addin", "--modules", "vba")
    assert "kept" not in run("addin", "--modules", "vba", "--url", "http://127.0.0.1:9")
    module.write_bytes(changed := module.read_bytes() + b"' mine")
    assert "LocoplanRun.kept.bas" in run("addin", "--modules", "vba")
    assert {path.read_bytes() for path in copies()} == {changed, b"mine"}
    assert len(copies()) == 2


def test_a_workbook_too_large_to_compare_is_kept_once_it_has_been_saved_again(run, monkeypatch):
    monkeypatch.setattr("locoplan.excel.xlsx.contents._LARGEST_PART", 100)
    run("solve", BOOK)
    run("solve", BOOK)
    assert copies() == []
    edit(OUT, lambda book: None)
    assert KEPT.name in run("solve", BOOK)
