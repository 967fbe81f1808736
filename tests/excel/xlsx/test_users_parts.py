"""What the user made must come through, on their own sheets and on ours."""

import re
from io import BytesIO

import pytest
from openpyxl import Workbook, load_workbook

from locoplan.excel.xlsx.markup import STRICT, TRANSITIONAL
from locoplan.faults import BadInput
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Picture, Sheet, Styled
from tests.excel.xlsx.packages import (
    add_part,
    build,
    chart_of,
    converted,
    edited,
    furnish,
    parts,
    png,
    written,
)

BOOKKEEPING = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}
HEADER = ["Train", "Count"]

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")


def results(*counts, colour=None, header=HEADER):
    rows = [["Title"], header, *([f"T{count}", count] for count in counts)]
    return Sheet(
        "Out",
        rows,
        [Styled(Look(bold=True, fill="1F3864", number_format="0.000", rule_above=True), [Area(1, 0, 1, 1)])],
        header_row=1,
        filter=Area(1, 0, len(rows) - 1, 1),
        pictures=[Picture("locoplan chart", "A <chart>", png(colour), 8, 0, 90, 60)] if colour else [],
    )


@pytest.fixture(scope="module")
def lived_in():
    def fill(book):
        sheet = book.add_worksheet("Mine")
        furnish(book, sheet)
        sheet.add_table("A1:B3", {"data": [[1, 2], [3, 4]]})
        sheet.insert_button("D2", {"macro": "Hello"})
        sheet.print_area("A1:H30")
        book.add_chartsheet("Picture").set_chart(chart_of(book, sheet))
        book.add_worksheet("Last").activate()
        book.add_worksheet("Hidden").hide()
        book.define_name("Hidden!Local", "=Hidden!$A$1")
        book.add_vba_project(BytesIO(bytes(range(256))), is_stream=True)

    def add_slicer(content):
        kind = "http://schemas.microsoft.com/office/2007/relationships/slicerCache"
        add_part(content, "slicerCaches/slicerCache1.xml", b"<cache/>", "application/x-slicer+xml", kind)

    return edited(build(fill), add_slicer)


def test_every_part_comes_through_byte_for_byte_but_for_the_selected_tab(lived_in):
    before = parts(lived_in)
    after = parts(written(written(lived_in, results(1, colour="red")), results(2, colour="blue")))
    active = "xl/worksheets/sheet2.xml"
    assert {name for name in before if after[name] != before[name]} == BOOKKEEPING | {active}
    assert after[active] == before[active].replace(b' tabSelected="1"', b"")
    assert b"macroEnabled.main" in after["[Content_Types].xml"]
    for name in ("xl/workbook.xml", "xl/styles.xml"):
        tags = iter(re.findall(rb"<[^>]*>[^<]*", after[name]))
        unchanged = re.findall(rb"<(?:sheet|definedName|xf|name|sz) [^>]*>[^<]*", before[name])
        assert unchanged
        assert all(tag in tags for tag in unchanged)


def test_nothing_piles_up_from_run_to_run(lived_in):
    first = written(lived_in, results(1, colour="red"))
    second = written(first, results(1, 2, 3, colour="blue"))
    third = written(second, results(1, colour="red"))
    assert parts(first).keys() == parts(second).keys()
    assert png("red") not in parts(second).values()
    assert parts(third) == parts(first)
    assert len(parts(written(third, results(1)))) == len(parts(first)) - 4


def on_our_sheet(extra):
    """Our sheet as Excel saves it after the user has worked on it, and a formula that points at it."""

    def fill(book):
        book.add_worksheet("Mine").write_formula("A1", "=SUM(Out!B3:B9)", None, 999)
        sheet = book.add_worksheet("Out")
        sheet.write_row("A2", HEADER)
        sheet.write_row("A3", ["old", 999])
        extra(book, sheet)

    return build(fill)


def test_the_users_drawings_and_settings_on_a_result_sheet_stay():
    def extra(book, sheet):
        furnish(book, sheet)
        sheet.set_vba_name("Planilha7")
        sheet.set_tab_color("red")
        sheet.set_zoom(80)
        sheet.set_paper(8)
        sheet.protect()

    before = on_our_sheet(extra)
    drawn = written(before, results(1, colour="red"))
    assert parts(drawn)["xl/drawings/drawing1.xml"].count(b"<xdr:pic>") == 2
    after = parts(written(drawn, results(1)))
    assert after.keys() == parts(before).keys()
    assert after["xl/drawings/drawing1.xml"].split(b"?>")[1].strip() == (
        parts(before)["xl/drawings/drawing1.xml"].split(b"?>")[1].strip()
    )
    kept = (
        'codeName="Planilha7" tabColor zoomScale="80" paperSize="8" sheetProtection legacyDrawing sparkline'
    )
    assert [word for word in kept.split() if word.encode() not in after["xl/worksheets/sheet2.xml"]] == []


def test_a_picture_of_ours_that_the_user_copied_to_their_sheet_stays_there():
    def fill(book):
        for name in ("Mine", "Out"):
            book.add_worksheet(name).insert_image("A1", "x.png", {"image_data": BytesIO(png("red"))})

    def rename(content):
        for name in ("xl/drawings/drawing1.xml", "xl/drawings/drawing2.xml"):
            content[name] = content[name].replace(b'name="Picture 1"', b'name="locoplan chart"')

    after = parts(written(edited(build(fill), rename), results(1)))
    assert after["xl/media/image1.png"] == png("red")
    assert [name for name in after if name.startswith("xl/drawings/d")] == ["xl/drawings/drawing1.xml"]


def test_what_belonged_to_the_old_lines_goes():
    def extra(book, sheet):
        sheet.write_url("A9", "https://example.org/")
        sheet.merge_range("A7:B7", "old", None)
        sheet.set_row(2, options={"hidden": True})
        sheet.print_area("A1:B3")
        sheet.hide()

    after = written(on_our_sheet(extra), results(1, 2))
    sheet = load_workbook(BytesIO(after))["Out"]
    assert list(sheet.values) == [("Title", None), tuple(HEADER), ("T1", 1), ("T2", 2)]
    assert not (sheet.merged_cells.ranges or sheet.print_area or sheet.row_dimensions[3].hidden)
    assert not any(b"example.org" in part for name, part in parts(after).items() if "worksheets" in name)


@pytest.mark.parametrize(("listed", "kept"), [('<c r="A1" i="1"/>', True), ('<c r="A1" i="2"/>', False)])
def test_the_calculation_chain_goes_only_if_it_lists_a_cell_that_was_cleared(listed, kept):
    chain = f'<calcChain xmlns="{TRANSITIONAL.main}">{listed}</calcChain>'.encode()

    def as_excel_saves(content):
        add_part(content, "calcChain.xml", chain, "chain+xml", f"{TRANSITIONAL.relationships}/calcChain")
        content["xl/workbook.xml"] = content["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")

    after = parts(written(edited(on_our_sheet(lambda *_: None), as_excel_saves), results(1)))
    assert ("xl/calcChain.xml" in after) == kept
    assert b'<calcPr fullCalcOnLoad="1"/>' in after["xl/workbook.xml"]


def test_libreoffice_opens_it_and_formulas_that_point_at_results_follow(libreoffice, tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(written(on_our_sheet(furnish), results(20, 3, colour="red")))
    saved = converted(libreoffice, path, "xlsx")
    assert load_workbook(saved, data_only=True)["Mine"]["A1"].value == 23
    assert len([name for name in parts(saved.read_bytes()) if "/media/" in name]) == 2
    again = load_workbook(BytesIO(written(saved.read_bytes(), results(5, colour="blue"))))
    assert again["Mine"]["A1"].value == "=SUM(Out!B3:B9)"
    assert len(again["Out"]._images) == 2


def test_a_table_over_the_results_follows_its_columns():
    def extra(book, sheet):
        sheet.add_table(
            "A2:C4", {"columns": [{"header": name} for name in [*HEADER, "Own"]], "total_row": True}
        )

    def table_of(data):
        sheet = load_workbook(BytesIO(data))["Out"]
        (table,) = sheet.tables.values()
        assert [cell.value for cell in sheet[table.ref][0]] == [*HEADER, "Own"]
        assert table.autoFilter.ref == table.ref
        return table.ref, sheet.auto_filter.ref

    longer = written(on_our_sheet(extra), results(1, 2, 3))
    assert table_of(longer) == ("A2:C5", None)
    assert table_of(written(longer, results())) == ("A2:C3", None)
    other_columns = written(longer, results(1, header=["Trem", "Quantidade"]))
    assert table_of(other_columns) == ("D2:F3", "A2:B3")
    assert table_of(written(other_columns, results(1))) == ("A2:C3", None)


def prefixed(content):
    for name in ("xl/workbook.xml", "xl/styles.xml", "xl/worksheets/sheet2.xml"):
        content[name] = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", content[name]).replace(b"xmlns=", b"xmlns:x=")


def strict(content):
    for name, part in content.items():
        part = part.replace(TRANSITIONAL.main.encode(), STRICT.main.encode())
        content[name] = part.replace(TRANSITIONAL.relationships.encode(), STRICT.relationships.encode())


def without_styles(content):
    del content["xl/styles.xml"]
    for name in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):
        content[name] = re.sub(rb"<[^>]*styles\.xml[^>]*>", b"", content[name])


def in_utf16(content):
    name = "xl/worksheets/sheet2.xml"
    content[name] = content[name].decode().replace("UTF-8", "UTF-16").encode("utf-16")


def with_a_form_control(content):
    wrapped = (
        b'<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006">'
        b'<mc:Choice Requires="r"><controls/></mc:Choice></mc:AlternateContent></worksheet>'
    )
    name = "xl/worksheets/sheet2.xml"
    content[name] = content[name].replace(b"</worksheet>", wrapped)


def as_a_template(content):
    content["[Content_Types].xml"] = content["[Content_Types].xml"].replace(b"sheet.main", b"template.main")


@pytest.mark.parametrize(
    "form", [prefixed, strict, without_styles, in_utf16, with_a_form_control, as_a_template]
)
def test_packages_as_other_programs_write_them(form):
    before = edited(on_our_sheet(lambda *_: None), form)
    after = written(before, results(7, colour="red"), Sheet("New", [["new"]]))
    assert b"sheet.main+xml" in parts(after)["[Content_Types].xml"]
    if form is strict:
        assert not any(b"openxmlformats.org/spreadsheetml" in part for part in parts(after).values())
        assert b"<v>7</v>" in parts(after)["xl/worksheets/sheet2.xml"]
    else:
        book = load_workbook(BytesIO(after))
        assert (book["Out"]["B3"].value, book["Out"]["B2"].font.b, book["New"]["A1"].value) == (
            7,
            True,
            "new",
        )


def test_relationships_have_the_usual_prefix_where_the_workbook_declares_none():
    book = Workbook()
    book.active.title = "Out"
    book.save(saved := BytesIO())
    after = parts(written(saved.getvalue(), results(1, colour="red"), Sheet("New", [])))
    assert after["xl/workbook.xml"].count(b" r:id=") == 2
    assert after["xl/worksheets/sheet1.xml"].count(b" r:id=") == 1


def test_it_can_end_on_a_cell_of_the_users(lived_in):
    book = load_workbook(BytesIO(written(lived_in, results(1), show=("Hidden", "B4"))))
    assert (book.active.title, book.active.active_cell) == ("Hidden", "B4")


def test_a_damaged_part_is_bad_input(lived_in):
    with pytest.raises(BadInput, match="damaged"):
        written(edited(lived_in, lambda content: content.update({"xl/styles.xml": b"<style"})), results(1))
