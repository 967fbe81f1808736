"""One marked sheet, refilled. What the user laid over it stays: shapes, buttons, comments, tab colour."""

import re
from collections.abc import Iterable, Sequence

from locoplan.excel.xlsx.drawing import replace_pictures
from locoplan.excel.xlsx.list_objects import refit_tables
from locoplan.excel.xlsx.markup import (
    Element,
    add,
    child,
    encode,
    find,
    parse,
    relationship_id,
    remove,
    serialise,
)
from locoplan.excel.xlsx.rows import Cells
from locoplan.excel.xlsx.workbook import Tab, Workbook, reference
from locoplan.sheets.grid import Area, address, column_letters
from locoplan.sheets.sheet import Sheet, Stamp

ORDER = (
    *("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr"),
    *("sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState", "dataConsolidate"),
    *("customSheetViews", "mergeCells", "phoneticPr", "conditionalFormatting", "dataValidations"),
    *("hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter", "rowBreaks", "colBreaks"),
    *("customProperties", "cellWatches", "ignoredErrors", "smartTags", "drawing", "legacyDrawing"),
    *("legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls", "webPublishItems", "tableParts"),
    "extLst",
)
_REWRITTEN = (
    *("dimension", "sheetFormatPr", "cols", "sheetData", "autoFilter", "sortState", "mergeCells"),
    *("hyperlinks", "rowBreaks", "colBreaks", "ignoredErrors"),
)
_CELLS = re.compile(rb"<((?:[\w.-]+:)?sheetData)\b[^>]*?(/?)>")
_A4 = "9"
# Excel's own limits, past which it repairs the file.
_MOST_BREAKS = 1023
_MOST_LINKS = 65_530
_WIDEST = 255


def refill(workbook: Workbook, tab: Tab, sheet: Sheet, cells: Cells, selected: str | None) -> None:
    """`selected` is the cell to open on, if this is the tab to show."""
    root = _without_cells(workbook.package.read(tab.part))
    for link in root.iterfind("{*}hyperlinks/{*}hyperlink"):
        if link_id := relationship_id(link):
            workbook.package.unrelate(tab.part, link_id)
    remove(root, *_REWRITTEN)
    sheet = refit_tables(workbook.package, tab.part, sheet)
    rows, used = cells.rows(sheet)
    child(root, "dimension", ORDER).set("ref", used.address)
    child(root, "sheetData", ORDER)
    # LibreOffice's own default is too low for Excel's usual font.
    child(root, "sheetFormatPr", ORDER).set("defaultRowHeight", "15")
    _set_view(root, sheet.header_row, selected)
    _set_widths(root, sheet.widths)
    _set_areas(root, sheet, used)
    _set_pages(root, sheet)
    replace_pictures(workbook, tab.part, root, sheet.pictures, ORDER)
    workbook.package.write(tab.part, _with_cells(root, rows, workbook.dialect.main))

    header = None if sheet.header_row is None else f"${sheet.header_row + 1}:${sheet.header_row + 1}"
    workbook.define(tab, "_FilterDatabase", _absolute(sheet.filter) if sheet.filter else None, hidden=True)
    workbook.define(tab, "Print_Titles", header)
    # An area set for an earlier plan would silently leave this one's last lines off the page.
    workbook.define(tab, "Print_Area", None)


def stamp(workbook: Workbook, tab: Tab, marks: Iterable[Stamp], cells: Cells) -> None:
    root = parse(workbook.package.read(tab.part))
    data = child(root, "sheetData", ORDER)
    rows = {int(label): row for row in data.iterchildren("{*}row") if (label := row.get("r", "")).isdecimal()}
    for mark in marks:
        for number, value in enumerate(mark.values, mark.row + 1):
            if number not in rows:
                rows[number] = _numbered(data, "row", number, str(number))
            row, where = rows[number], address(number - 1, mark.column)
            # A row that a filter hid now holds something else.
            for stale in ("spans", "hidden"):
                row.attrib.pop(stale, "")
            old = _numbered(row, "c", mark.column + 1, where)
            rest = cells.rest_of_cell(value, mark.look, int(old.get("s", "0"))) or '"/>'
            row.replace(old, parse(f'<c xmlns="{workbook.dialect.main}" r="{where}{rest}'))
    remove(root, "dimension")
    workbook.package.write(tab.part, serialise(root))


def select(workbook: Workbook, tab: Tab, cell: str) -> None:
    """Open on a tab that is not refilled."""
    root = parse(workbook.package.read(tab.part))
    view = _first_view(root)
    view.set("tabSelected", "1")
    pane = find(view, "pane")
    remove(view, "selection")
    selection = child(view, "selection", ["pane", "selection", "pivotSelection", "extLst"])
    selection.attrib.update({"activeCell": cell, "sqref": cell})
    if pane is not None:
        selection.set("pane", pane.get("activePane", "topLeft"))
    workbook.package.write(tab.part, serialise(root))


def _without_cells(source: bytes) -> Element:
    """The old cells are cut out as bytes, since parsing them would take longer than all the rest."""
    opening = _CELLS.search(source)
    if opening and not opening[2] and (end := source.rfind(b"</" + opening[1])) > 0:
        source = source[: opening.end()] + source[end:]
    return parse(source)


def _with_cells(root: Element, rows: bytes, namespace: str) -> bytes:
    source = serialise(root)
    empty = _CELLS.search(source)
    assert empty
    declared = f' xmlns="{namespace}"'.encode() if root.prefix else b""
    filled = (b"<sheetData", declared, b">", rows, b"</sheetData>")
    return b"".join((source[: empty.start()], *filled, source[empty.end() :]))


def _first_view(root: Element) -> Element:
    view = child(child(root, "sheetViews", ORDER), "sheetView", ["sheetView", "extLst"])
    view.set("workbookViewId", view.get("workbookViewId", "0"))
    return view


def _set_view(root: Element, header_row: int | None, selected: str | None) -> None:
    view = _first_view(root)
    remove(view, "pane", "selection", "pivotSelection", "extLst")
    for stale in ("tabSelected", "topLeftCell"):
        view.attrib.pop(stale, "")
    if header_row is not None:
        below = address(header_row + 1, 0)
        add(view, "pane", ySplit=header_row + 1, topLeftCell=below, activePane="bottomLeft", state="frozen")
    if selected is not None:
        view.set("tabSelected", "1")
        selection = add(view, "selection", activeCell=selected, sqref=selected)
        if header_row is not None:
            selection.set("pane", "bottomLeft")


def _set_widths(root: Element, widths: Sequence[float]) -> None:
    for number, width in enumerate(widths, 1):
        # The file counts a column's padding, five pixels of a digit's seven, and Excel's dialog does not.
        padded = f"{min(width + 5 / 7, _WIDEST):.4f}"
        add(child(root, "cols", ORDER), "col", min=number, max=number, width=padded, customWidth=1)


def _set_areas(root: Element, sheet: Sheet, used: Area) -> None:
    if sheet.filter:
        child(root, "autoFilter", ORDER).set("ref", sheet.filter.address)
    if merged := [area.address for area in sheet.merged if ":" in area.address]:
        merges = child(root, "mergeCells", ORDER)
        merges.set("count", str(len(merged)))
        for cells in merged:
            add(merges, "mergeCell", ref=cells)
    if sheet.jumps:
        links = child(root, "hyperlinks", ORDER)
        for jump in sheet.jumps[:_MOST_LINKS]:
            location = encode(reference(jump.tab, jump.cell))
            add(links, "hyperlink", ref=address(jump.row, jump.column), location=location)
    # Train 007 is text on purpose, so Excel need not flag it.
    ignored = child(root, "ignoredErrors", ORDER)
    add(ignored, "ignoredError", sqref=used.address, twoDigitTextYear=1, numberStoredAsText=1)


def _set_pages(root: Element, sheet: Sheet) -> None:
    """The user's paper, margins and page header stay."""
    properties = child(root, "sheetPr", ORDER)
    properties.attrib.pop("filterMode", "")
    child(properties, "pageSetUpPr", ["tabColor", "outlinePr", "pageSetUpPr"]).set("fitToPage", "1")
    if find(root, "pageMargins") is None:
        margins = {"left": "0.5", "right": "0.5", "top": "0.6", "bottom": "0.7", "header": "0.3"}
        element = child(root, "pageMargins", ORDER)
        for side, inches in {**margins, "footer": "0.3"}.items():
            element.set(side, inches)
    setup = child(root, "pageSetup", ORDER)
    setup.set("paperSize", setup.get("paperSize", _A4))
    setup.attrib.update({"fitToWidth": "1", "fitToHeight": "0"})
    setup.set("orientation", "landscape" if sheet.landscape else "portrait")
    if find(root, "headerFooter") is None:
        add(child(root, "headerFooter", ORDER), "oddFooter").text = "&L&A&R&P / &N"
    if rows := sorted({row for row in sheet.page_breaks if row > 0})[:_MOST_BREAKS]:
        breaks = child(root, "rowBreaks", ORDER)
        breaks.attrib.update({"count": str(len(rows)), "manualBreakCount": str(len(rows))})
        for row in rows:
            add(breaks, "brk", id=row, max=16383, man=1)


def _numbered(parent: Element, name: str, wanted: int, label: str) -> Element:
    """The row or cell at that place, counted from 1, made if need be. One with no `r` follows the last."""
    place = 0
    for element in parent.iterchildren(f"{{*}}{name}"):
        place = _place(element.get("r")) or place + 1
        if place == wanted:
            return element
        if place > wanted:
            element.addprevious(made := add(parent, name, r=label))
            return made
    return add(parent, name, r=label)


def _place(label: str | None) -> int:
    if label is None or label.isdecimal():
        return int(label or 0)
    letters = label.rstrip("0123456789").upper()
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _absolute(area: Area) -> str:
    return f"${column_letters(area.left)}${area.top + 1}:${column_letters(area.right)}${area.bottom + 1}"
