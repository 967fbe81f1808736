"""Several Excel tables on one result sheet. Excel takes tables that overlap for a corrupt file."""

from io import BytesIO

import pytest
from openpyxl import load_workbook

from tests.excel.xlsx.packages import written
from tests.excel.xlsx.test_users_parts import HEADER, on_our_sheet, results


def places(data):
    sheet = load_workbook(BytesIO(data))["Out"]
    for table in sheet.tables.values():
        assert [cell.value for cell in sheet[table.ref][0]] == table.column_names
    return {table.name: table.ref for table in sheet.tables.values()}


@pytest.mark.parametrize(
    ("laid", "expected"),
    [
        (
            {"Pasted": ("A9:B10", HEADER), "Used": ("A2:B3", HEADER), "Third": ("K2:L3", HEADER)},
            {"Used": "A2:B5", "Pasted": "D2:E3", "Third": "G2:H3"},
        ),
        ({"Used": ("A2:B3", HEADER), "Part": ("B9:B10", ["Count"])}, {"Used": "A2:B5", "Part": "D2:D3"}),
        ({"One": ("A2:A3", ["Train"]), "Two": ("B2:B3", ["Count"])}, {"One": "A2:A5", "Two": "B2:B5"}),
        (
            {"Gone": ("A9:A10", ["X"]), "Wide": ("C12:F13", [*HEADER, "Y", "Z"])},
            {"Wide": "A2:D5", "Gone": "F2:F3"},
        ),
        (
            {"One": ("A9:A10", ["X"]), "Two": ("A12:A13", ["X"])},
            {"One": "D2:D3", "Two": "F2:F3"},
        ),
    ],
    ids=["same headings", "some of them", "side by side", "added columns", "both gone"],
)
def test_tables_never_overlap_and_keep_their_places_in_the_next_run(laid, expected):
    def extra(book, sheet):
        for name, (area, headings) in laid.items():
            sheet.add_table(area, {"name": name, "columns": [{"header": heading} for heading in headings]})

    first = written(on_our_sheet(extra), results(1, 2, 3))
    assert places(first) == expected
    assert places(written(first, results(4, 5, 6))) == expected
