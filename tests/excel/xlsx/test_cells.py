import re
from datetime import datetime
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from locoplan.excel.read.load import load_book
from locoplan.faults import BadInput
from locoplan.limits import Limits
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import LINE_COLOUR, Jump, Look, Sheet, Stamp, Styled
from tests.excel.xlsx.packages import build, parts, written

AWKWARD = [
    "007",
    "10-2-3",
    "=1+1",
    "+5",
    "@x",
    "'quoted",
    "1E5",
    "TRUE",
    " padded ",
    "a<b&c>]]>",
    "two\nlines",
]
ESCAPED = ["_x000D_", "_x005F_x0041_", "_x0041\x01", "a\r\nb", "bell\x07", "\uffff", "🚂"]


def opened(data, tab="Out"):
    return load_workbook(BytesIO(data))[tab]


def read_back(data):
    return load_book(data, Limits(), lambda _: ["Out"]).grids[-1].rows


def test_text_stays_text_even_when_its_cell_is_edited():
    cells = opened(written(None, Sheet("Out", [AWKWARD])))[1]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in AWKWARD]
    assert [cell.value for cell in cells if cell.quotePrefix] == AWKWARD[:8]


def test_what_xml_cannot_hold_is_escaped_as_excel_does_it():
    data = written(None, Sheet("Out", [ESCAPED]))
    assert list(read_back(data)[0]) == ESCAPED
    source = parts(data)["xl/worksheets/sheet1.xml"]
    assert b">_x005F_x000D_<" in source
    assert b">bell_x0007_<" in source


@settings(max_examples=40)
@given(st.lists(st.text("_x0D5F<&\r\n\t\x00é =", max_size=12).map("a{}z".format), min_size=1, max_size=20))
def test_any_text_is_read_back_as_it_was_written(texts):
    assert list(read_back(written(None, Sheet("Out", [texts])))[0]) == texts


def test_text_is_cut_to_what_a_cell_holds():
    cells = opened(written(None, Sheet("Out", [["x" * 40_000, "🚂" * 20_000]])))[1]
    assert [len(cell.value) for cell in cells] == [32_767, 16_383]


def test_values_keep_their_kind():
    row = [1, True, 0, False, 1.0, -2.5, 1e-7, 10**20, None, float("inf")]
    cells = opened(written(None, Sheet("Out", [row])))[1]
    assert [cell.value for cell in cells] == [*row[:-1], "inf"]
    assert "".join(cell.data_type for cell in cells) == "nbnbnnnnns"


@pytest.mark.parametrize(("date1904", "serial"), [(False, b"46447.5"), (True, b"44985.5")])
def test_dates_count_from_the_workbooks_own_first_day(date1904, serial):
    before = build(lambda book: book.add_worksheet(), date_1904=date1904)
    data = written(before, Sheet("Out", [[datetime(2027, 3, 1, 12), datetime(1850, 1, 1)]]))
    assert b"<v>" + serial + b"</v>" in parts(data)["xl/worksheets/sheet2.xml"]
    assert [cell.value for cell in opened(data)[1]] == [datetime(2027, 3, 1, 12), "1850-01-01 00:00"]


def test_later_looks_lie_over_earlier_ones():
    styles = [
        Styled(Look(bold=True, fill="112233", number_format="#,##0.0"), [Area(0, 0, 1, 2)]),
        Styled(Look(bold=False, italic=True, size=14, colour="C00000"), [Area(1, 1, 1, 1)]),
        Styled(Look(rule_above=True, wrap=True, align="right"), [Area(0, 0, 2, 0)]),
    ]
    sheet = opened(written(None, Sheet("Out", [[1, 2], [3, 4]], styles)))
    font = sheet["B2"].font
    assert (font.b, font.i, font.sz, font.color.rgb) == (False, True, 14, "FFC00000")
    assert sheet["A2"].font.b
    assert [sheet[cell].fill.fgColor.rgb for cell in ("B2", "C1")] == ["FF112233"] * 2
    assert sheet["B2"].number_format == "#,##0.0"
    assert [sheet[cell].border.top.style for cell in ("A1", "A2", "B1")] == ["thin", None, None]
    alignment = sheet["A3"].alignment
    assert (alignment.horizontal, alignment.vertical, alignment.wrap_text) == ("right", "top", True)


def test_a_rule_replaces_the_pale_line_above_its_row():
    lines, rule = (
        Styled(Look(lined=True), [Area(0, 0, 2, 0)]),
        Styled(Look(rule_above=True), [Area(1, 0, 2, 0)]),
    )
    sheet = opened(written(None, Sheet("Out", [[1], [2], [3]], [lines, rule])))
    pale = f"FF{LINE_COLOUR}"
    assert [cell.border.top.color.value for cell in sheet["A"]] == [pale, True, pale]


def test_only_a_set_height_stops_excel_from_fitting_the_row():
    data = written(None, Sheet("Out", [[1], [2], [3]], heights=[(0, 30)], fitted=[(0, 45), (1, 45)]))
    rows = re.findall(rb"<row (.*?)>", parts(data)["xl/worksheets/sheet1.xml"])
    assert rows == [b'r="1" ht="30" customHeight="1"', b'r="2" ht="45"', b'r="3"']


def test_layout_and_printing():
    described = Sheet(
        "It's out",
        [["Title"], ["Train", "Count"], ["A", 1], ["B", 2]],
        widths=[20, 8],
        heights=[(0, 30)],
        merged=[Area(0, 0, 0, 1)],
        header_row=1,
        filter=Area(1, 0, 3, 1),
        jumps=[Jump(2, 0, "Yard's list", "B4")],
        page_breaks=[3],
    )
    sheet = opened(written(None, described, show=("It's out", "B3")), "It's out")
    assert [int(sheet.column_dimensions[letter].width) for letter in "AB"] == [20, 8]
    assert sheet.row_dimensions[1].height == 30
    assert str(sheet.merged_cells) == "A1:B1"
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("A3", "A2:B4", "$2:$2")
    assert sheet["A3"].hyperlink.location == "'Yard''s list'!B4"
    assert [page.id for page in sheet.row_breaks.brk] == [3]
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert (sheet.page_setup.orientation, sheet.page_setup.fitToHeight) == ("landscape", 0)
    assert sheet.active_cell == "B3"


@pytest.mark.parametrize("place", [(0, 0), (0, 1), (1, 0), (2, 5), (9, 0)])
def test_a_stamp_changes_one_cell_and_empty_text_clears_it(place):
    before = written(None, Sheet("Out", [["a", None, "b"], [], ["c"]]))

    def cells(text):
        data = written(before, stamps=[Stamp("Out", *place, [text], Look(bold=True))], show=("", ""))
        assert opened(data).cell(place[0] + 1, place[1] + 1).font.b
        return {(r, c): cell for r, row in enumerate(read_back(data)) for c, cell in enumerate(row) if cell}

    others = {at: text for at, text in {(0, 0): "a", (0, 2): "b", (2, 0): "c"}.items() if at != place}
    assert cells("=stale") == {**others, place: "=stale"}
    assert cells("") == others


def test_a_sheet_longer_than_excel_allows_is_refused_by_name():
    with pytest.raises(BadInput, match="sheet Out would need more rows"):
        written(None, Sheet("Out", [()] * 1_048_577))
