"""Excel tables that the user laid over a result sheet.

Formulas, slicers and pivot tables may know such a table by name, so it is never dropped. Excel repairs
a table whose header cells are not its column names, so it follows its columns to where they now stand.
Where they are gone, or another table has them, it waits, empty, to the right of the results,
since Excel also repairs tables that overlap.
"""

from collections.abc import Sequence
from dataclasses import replace

from locoplan.excel.xlsx.markup import Element, decode, find, remove
from locoplan.excel.xlsx.package import Package
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Sheet, Value


def refit_tables(package: Package, sheet_part: str, sheet: Sheet) -> Sheet:
    """Move the sheet's tables, and give back the sheet with the header cells that they need."""
    tables = [package.edit(part) for part in package.related(sheet_part, "table").values()]
    results, taken, waiting = sheet, list[Area](), []
    # The leftmost goes first, so that a waiting table never takes the place of the one in use.
    for table in sorted(tables, key=_corner):
        area = _over_results(results, _names(table))
        if area is None or any(area.left <= other.right and other.left <= area.right for other in taken):
            waiting.append(table)
            continue
        taken.append(area)
        # The table brings its own filter, and Excel allows neither a second one nor merged cells in it.
        merged = [cells for cells in sheet.merged if cells.bottom < area.top or cells.top > area.bottom]
        sheet = _place(table, area, replace(sheet, filter=None, merged=merged))
    for table in waiting:
        left = max([len(sheet.widths), *map(len, sheet.rows)]) + 1
        top = sheet.header_row or 0
        sheet = _place(table, Area(top, left, top + 1, left + len(_names(table)) - 1), sheet)
    return sheet


def _names(table: Element) -> list[str]:
    return [decode(column.get("name", "")) for column in table.iter("{*}tableColumn")]


def _corner(table: Element) -> tuple[int, str, int, str]:
    """Sorts by the column of the first cell, and then by its row."""
    first = table.get("ref", "").partition(":")[0]
    letters = first.rstrip("0123456789")
    return len(letters), letters, len(first), first


def _place(table: Element, area: Area, sheet: Sheet) -> Sheet:
    _move(table, area)
    return _with_header(sheet, area, _names(table))


def _over_results(sheet: Sheet, names: Sequence[str]) -> Area | None:
    """Columns that the user added at the right end may stay there."""
    top = sheet.filter.top if sheet.filter else sheet.header_row
    if top is None or not names:
        return None
    bottom = max(top + 1, sheet.filter.bottom if sheet.filter else 0)
    header = list(sheet.rows[top])
    if names[0] not in header:
        return None
    left = header.index(names[0])
    if any(cell not in (name, None) for name, cell in zip(names, header[left:], strict=False)):
        return None
    return Area(top, left, bottom, left + len(names) - 1)


def _move(table: Element, area: Area) -> None:
    table.set("ref", area.address)
    for attribute in ("totalsRowCount", "headerRowCount", "insertRow"):
        table.attrib.pop(attribute, "")
    remove(table, "sortState")
    if (filtered := find(table, "autoFilter")) is not None:
        filtered.set("ref", area.address)
        remove(filtered, "filterColumn", "sortState")


def _with_header(sheet: Sheet, area: Area, names: Sequence[str]) -> Sheet:
    rows = [*sheet.rows, *[()] * (area.top + 1 - len(sheet.rows))]
    header: list[Value] = [*rows[area.top], *[None] * (area.right + 1 - len(rows[area.top]))]
    header[area.left : area.right + 1] = names
    rows[area.top] = header
    return replace(sheet, rows=rows)
