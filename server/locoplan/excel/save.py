"""The file route's last step: a workbook's bytes with a run's sheets put in."""

from zipfile import BadZipFile
from zlib import error as ZlibError

from lxml.etree import XMLSyntaxError

from locoplan.excel.read.load import file_kind
from locoplan.excel.xlsx.checksum import add_checksum
from locoplan.excel.xlsx.convert import as_xlsx
from locoplan.excel.xlsx.rows import Cells
from locoplan.excel.xlsx.styles import Styles
from locoplan.excel.xlsx.workbook import Workbook
from locoplan.excel.xlsx.worksheet import refill, select, stamp
from locoplan.faults import BadInput, Fault
from locoplan.sheets.sheet import Update
from locoplan.texts import Text

CONVERTED = ("xls", "xlsb", "ods", "csv")
"""Kinds of file that cannot be written back. Their values come back in an xlsx."""
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384


def write_update(
    data: bytes | None, update: Update, *, macro_enabled: bool | None = None, checksum: bool = False
) -> bytes:
    """The workbook with the update applied and all else whole. None makes a new workbook.

    `macro_enabled` says whether the file will be named xlsm. By default it stays the kind that it is.
    `checksum` lets a later run replace the file, so it is for a copy and never for the user's only one.
    """
    try:
        workbook = _open(data)
        workbook.declare(workbook.macro_enabled if macro_enabled is None else macro_enabled)
        _apply(workbook, update)
        if checksum:
            add_checksum(workbook)
        return workbook.package.save()
    except (BadZipFile, ZlibError, XMLSyntaxError, EOFError) as error:
        # Reading never opened this part, so this is the first that anyone learns of the damage.
        raise BadInput([Fault(Text("file.damaged"))]) from error


def has_macros(data: bytes) -> bool:
    return file_kind(data) not in CONVERTED and Workbook(data).has_macros


def _open(data: bytes | None) -> Workbook:
    return as_xlsx(data) if data is not None and file_kind(data) in CONVERTED else Workbook(data)


def _apply(workbook: Workbook, update: Update) -> None:
    cells = Cells(Styles(workbook), workbook.date1904)
    shown_name, shown_cell = update.show
    for sheet in update.sheets:
        if len(sheet.rows) > _MOST_ROWS or max(map(len, sheet.rows), default=0) > _MOST_COLUMNS:
            raise BadInput([Fault(Text("disk.too_long", sheet=sheet.name))])
        if tab := workbook.tab(sheet.name):
            workbook.cells_changed(tab)
        tab = tab or workbook.add_tab(sheet.name)
        refill(workbook, tab, sheet, cells, shown_cell if tab is workbook.tab(shown_name) else None)
    for name in dict.fromkeys(mark.tab for mark in update.stamps):
        if tab := workbook.tab(name):
            workbook.cells_changed(tab)
            stamp(workbook, tab, (mark for mark in update.stamps if mark.tab == name), cells)
    if shown := workbook.tab(shown_name):
        if all(workbook.tab(sheet.name) is not shown for sheet in update.sheets):
            select(workbook, shown, shown_cell)
        workbook.activate(shown)
