"""Cells of an xlsb file, from the records that [MS-XLSB] describes."""

from collections.abc import Iterator
from io import BufferedIOBase, BufferedReader
from struct import pack, unpack, unpack_from

from locoplan.excel.read.package import Package
from locoplan.excel.read.stored import ERRORS, PLAIN, SharedTexts, SheetCells, Style, number_cell, style_of
from locoplan.limits import Limits
from locoplan.sheets.grid import Area, Cell

_ROW, _BLANK, _RK, _ERROR, _BOOL, _REAL, _TEXT, _SHARED = range(8)
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _BOOL, 11: _ERROR}
_SHORT = range(12, 19)
"""The cell records again, without a column: each stands to the right of the one before."""
_SHARED_ITEM, _FONT, _FORMAT, _STYLE, _COLUMNS, _RICH_TEXT = 19, 43, 44, 47, 60, 62
_BOOK_PROPERTIES, _TAB, _MERGE, _CELL_STYLES, _CELL_STYLES_END = 153, 156, 176, 617, 618
_LONGEST_RECORD = 1 << 24


class XlsbTabs:
    def __init__(self, package: Package, limits: Limits) -> None:
        self.package = package
        self.names: list[str] = []
        self.hidden: set[int] = set()
        self.date1904 = False
        self._parts: list[str | None] = []
        relations = package.relations(package.workbook)
        for record, body in self._records(package.workbook):
            if record == _BOOK_PROPERTIES:
                self.date1904 = bool(body[0] & 1)
            elif record == _TAB:
                if body[0]:
                    self.hidden.add(len(self.names))
                link, after = _text(body, 8)
                kind, part = relations.get(link, ("", ""))
                self.names.append(_text(body, after)[0])
                self._parts.append(part if kind == "worksheet" else None)
        parts = {kind: part for kind, part in relations.values() if part in package}
        self._styles = dict(enumerate(self._read_styles(parts.get("styles"))))
        items = self._records(parts.get("sharedStrings"))
        self._texts = SharedTexts(([_text(b, 1)[0]] for record, b in items if record == _SHARED_ITEM), limits)

    def title(self, index: int) -> Cell:
        for row, column, cell, _ in self._cells(index, None):
            return None if row or column or cell == "" else cell
        return None

    def fill(self, sheets: dict[int, SheetCells]) -> None:
        for index, sheet in sheets.items():
            for row, column, cell, style in self._cells(index, sheet):
                if row >= sheet.most_rows:
                    break
                sheet.put(row, column, cell)
                sheet.dress(row, column, style)

    def _cells(self, index: int, sheet: SheetCells | None) -> Iterator[tuple[int, int, Cell, Style]]:
        row, column = 0, -1
        for record, body in self._records(self._parts[index]):
            if record == _ROW:
                row, column = unpack_from("<I", body)[0], -1
                if sheet and body[11] & 0x10:
                    sheet.hidden.add(row)
            elif record < _SHORT.start or record == _RICH_TEXT:
                column = unpack_from("<I", body)[0]
                yield row, column, self._cell(_FORMULAS.get(record, record), body[4:]), self._style(body[4:])
            elif record in _SHORT:
                column += 1
                yield row, column, self._cell(record - _SHORT.start + _BLANK, body), self._style(body)
            elif record == _COLUMNS and sheet and body[16] & 1:
                sheet.hide_columns(*unpack_from("<2I", body))
            elif record == _MERGE and sheet:
                top, bottom, left, right = unpack_from("<4I", body)
                sheet.merged.append(Area(top, left, bottom, right))

    def _style(self, body: bytes) -> Style:
        return self._styles.get(int.from_bytes(body[:3], "little"), PLAIN)

    def _cell(self, record: int, body: bytes) -> Cell:
        if record in (_RK, _REAL):
            number = _rk(unpack_from("<i", body, 4)[0]) if record == _RK else unpack_from("<d", body, 4)[0]
            return number_cell(number, self._style(body).shown, self.date1904)
        if record == _SHARED:
            return self._texts[unpack_from("<I", body, 4)[0]]
        if record in (_TEXT, _RICH_TEXT):
            return _text(body, 4 if record == _TEXT else 5)[0]
        if record == _ERROR:
            return ERRORS.get(body[4], "#N/A")
        return bool(body[4]) if record == _BOOL else None

    def _read_styles(self, part: str | None) -> Iterator[Style]:
        struck: list[int] = []
        codes = {}
        of_cells = False
        for record, body in self._records(part):
            if record == _FORMAT:
                codes[unpack_from("<H", body)[0]] = _text(body, 2)[0]
            elif record == _FONT:
                struck.append(body[2] & 8)
            elif record in (_CELL_STYLES, _CELL_STYLES_END):
                of_cells = record == _CELL_STYLES
            elif record == _STYLE and of_cells:
                number_format, font = unpack_from("<2H", body, 2)
                yield style_of(number_format, codes, font < len(struck) and bool(struck[font]))

    def _records(self, part: str | None) -> Iterator[tuple[int, bytes]]:
        if part is None:
            return
        with BufferedReader(self.package.open(part)) as stream:  # type: ignore[type-var]
            while stream.peek(1):
                record, size = _varying(stream), _varying(stream)
                if size > _LONGEST_RECORD:
                    raise ValueError("a record longer than any cell")
                yield record, stream.read(size)


def _varying(stream: BufferedIOBase) -> int:
    """A number stored seven bits to the byte."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = stream.read(1)[0]
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number


def _text(body: bytes, offset: int) -> tuple[str, int]:
    """A counted text, and the offset after it."""
    end = offset + 4 + 2 * max(unpack_from("<i", body, offset)[0], 0)
    return body[offset + 4 : end].decode("utf-16-le", "replace"), end


def _rk(packed: int) -> float:
    number = float(packed >> 2) if packed & 2 else float(unpack("<d", pack("<ii", 0, packed & ~3))[0])
    return number / 100 if packed & 1 else number
