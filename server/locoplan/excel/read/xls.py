"""Cells of an xls file, through xlrd."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from typing import Any

import xlrd  # type: ignore[import-untyped]

from locoplan.excel.read.stored import ERRORS, SheetCells, number_cell, refusal, style_of
from locoplan.sheets.grid import Area, Cell
from locoplan.texts import Text


class XlsTabs:
    def __init__(self, data: bytes) -> None:
        with _named_failure():
            self._book = xlrd.open_workbook(
                file_contents=data, logfile=StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
            )
        self.names: list[str] = self._book.sheet_names()
        self.date1904 = bool(self._book.datemode)
        codes = {key: entry.format_str for key, entry in self._book.format_map.items() if entry.format_str}
        struck = {index for index, font in enumerate(self._book.font_list) if font.struck_out}
        self._styles = [style_of(xf.format_key, codes, xf.font_index in struck) for xf in self._book.xf_list]
        self.hidden: set[int] = set()

    def title(self, index: int) -> Cell:
        with self._sheet(index) as sheet:
            return self._cell(sheet, 0, 0) if sheet.nrows and sheet.row_len(0) else None

    def fill(self, sheets: dict[int, SheetCells]) -> None:
        for index, sheet in sheets.items():
            self._fill(index, sheet)

    def _fill(self, index: int, sheet: SheetCells) -> None:
        with self._sheet(index) as source:
            for row in range(min(source.nrows, sheet.most_rows)):
                for column in range(source.row_len(row)):
                    sheet.put(row, column, self._cell(source, row, column))
                    sheet.dress(row, column, self._styles[source.cell_xf_index(row, column)])
            sheet.hidden_columns |= {column for column, look in source.colinfo_map.items() if look.hidden}
            sheet.hidden |= {row for row, look in source.rowinfo_map.items() if look.hidden}
            for top, below, left, beyond in source.merged_cells:
                sheet.merged.append(Area(top, left, below - 1, beyond - 1))

    @contextmanager
    def _sheet(self, index: int) -> Iterator[Any]:
        with _named_failure():
            sheet = self._book.sheet_by_index(index)
        if sheet.visibility:
            self.hidden.add(index)
        yield sheet
        self._book.unload_sheet(index)

    def _cell(self, sheet: Any, row: int, column: int) -> Cell:
        kind, value = sheet.cell_type(row, column), sheet.cell_value(row, column)
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return number_cell(
                float(value), self._styles[sheet.cell_xf_index(row, column)].shown, self.date1904
            )
        if kind == xlrd.XL_CELL_ERROR:
            return ERRORS.get(value, "#N/A")
        return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else str(value) or None


@contextmanager
def _named_failure() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # xlrd meets a broken file with whatever error comes first, asserts included.
        if "encrypted" in str(error):
            raise refusal(Text("file.password")) from error
        if "Can't find workbook" in str(error):
            raise refusal(Text("file.not_a_workbook")) from error
        raise refusal(Text("file.damaged")) from error
