"""Cells of an OpenDocument spreadsheet, whose sheets all lie in one XML part."""

from collections.abc import Iterator

from locoplan.excel.read.package import Attributes, Package
from locoplan.excel.read.stored import LONGEST_TEXT, SheetCells, iso_cell, number_cell
from locoplan.sheets.grid import Area, Cell, Unsaved

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "table:shapes", "draw:frame", "draw:custom-shape", "table:dde-links")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


class OdsTabs:
    date1904 = False

    def __init__(self, package: Package) -> None:
        self._package = package
        survey = _Reader()
        for _ in self._pass(survey):
            pass
        self.names, self._titles = survey.names, survey.titles

    def title(self, index: int) -> Cell:
        return self._titles.get(index)

    def fill(self, sheets: dict[int, SheetCells]) -> None:
        reader = _Reader(sheets)
        for _ in self._pass(reader):
            if len(reader.names) > max(sheets, default=-1) + 1:
                break

    def _pass(self, reader: "_Reader") -> Iterator[None]:
        return self._package.stream("content.xml", reader.start, reader.end, reader.characters)


class _Reader:
    def __init__(self, sheets: dict[int, SheetCells] | None = None) -> None:
        self.names: list[str] = []
        self.titles: dict[int, Cell] = {}
        self.sheets = sheets or {}
        self.sheet: SheetCells | None = None
        self.row = self.column = self.aside = 0
        self.repeats = 1
        self.hidden = self.inside = False
        self.attributes: Attributes = {}
        self.text: str | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.aside or tag in _ASIDES:
            self.aside += 1
        elif tag in _CELLS:
            self.attributes, self.text = attributes, None
        elif tag == "text:p":
            self.inside = True
            self.text = "" if self.text is None else self.text[:LONGEST_TEXT] + "\n"
        elif tag == "table:table-row":
            self.column, self.repeats = 0, _count(attributes, "table:number-rows-repeated")
            self.hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag in _SPACES:
            self.characters(_SPACES[tag] * min(_count(attributes, "text:c"), 100))
        elif tag == "table:table":
            self.sheet, self.row = self.sheets.get(len(self.names)), 0
            self.names.append(attributes.get("table:name", ""))

    def characters(self, text: str) -> None:
        if self.inside and not self.aside and self.text is not None and len(self.text) < LONGEST_TEXT:
            self.text += text

    def end(self, tag: str) -> None:
        if self.aside:
            self.aside -= 1
        elif tag == "text:p":
            self.inside = False
        elif tag == "table:table-row":
            self.row += self.repeats
        elif tag in _CELLS:
            width = _count(self.attributes, "table:number-columns-repeated")
            if self.row == self.column == 0:
                self.titles[len(self.names) - 1] = self._cell()
            if self.sheet and (cell := self._cell()) is not None:
                self._put(self.sheet, cell, width)
            self.column += width

    def _put(self, sheet: SheetCells, cell: Cell, width: int) -> None:
        sheet.reach(self.row + self.repeats - 1, self.column + width - 1)
        down = _count(self.attributes, "table:number-rows-spanned") - 1
        across = _count(self.attributes, "table:number-columns-spanned") - 1
        for row in range(self.row, self.row + self.repeats):
            for column in range(self.column, self.column + width):
                sheet.put(row, column, cell)
            if self.hidden:
                sheet.hidden.add(row)
            if down or across:
                sheet.merged.append(Area(row, self.column, row + down, self.column + across))

    def _cell(self) -> Cell:
        attributes = self.attributes
        kind = attributes.get("office:value-type")
        if attributes.get("calcext:value-type") == "error":
            return self.text if self.text and self.text.startswith("#") else "#VALUE!"
        if kind in ("float", "percentage", "currency"):
            return number_cell(float(attributes["office:value"]), "number", False)
        if kind in ("date", "time"):
            return iso_cell(attributes[f"office:{kind}-value"])
        if kind == "boolean":
            return attributes.get("office:boolean-value") == "true"
        if kind is None and self.text is None and "table:formula" in attributes:
            return Unsaved()
        return attributes.get("office:string-value") or self.text or None


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)
