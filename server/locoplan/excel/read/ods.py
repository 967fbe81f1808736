"""Cells of an OpenDocument spreadsheet, whose sheets all lie in one XML part."""

from collections.abc import Iterator

from locoplan.excel.read.package import Attributes, Package
from locoplan.excel.read.stored import LONGEST_TEXT, SheetCells, Style, iso_cell, number_cell
from locoplan.sheets.grid import Area, Cell, Unsaved

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "table:shapes", "draw:frame", "draw:custom-shape", "table:dde-links")
_FORMAT, _STRIKE, _DISPLAY = "style:data-style-name", "style:text-line-through-style", "table:display"
_MOST_COLUMNS = 16_384
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


class OdsTabs:
    date1904 = False

    def __init__(self, package: Package) -> None:
        self._package = package
        self._styles = _Styles()
        if "styles.xml" in package:
            for _ in package.stream(
                "styles.xml", self._styles.start, self._styles.end, self._styles.characters
            ):
                pass
        survey = _Reader(self._styles)
        for _ in self._pass(survey):
            pass
        self.names, self.hidden, self._titles = survey.names, survey.hidden_tabs, survey.titles

    def title(self, index: int) -> Cell:
        return self._titles.get(index)

    def fill(self, sheets: dict[int, SheetCells]) -> None:
        reader = _Reader(self._styles, sheets)
        for _ in self._pass(reader):
            if len(reader.names) > max(sheets, default=-1) + 1:
                break

    def _pass(self, reader: "_Reader") -> Iterator[None]:
        return self._package.stream("content.xml", reader.start, reader.end, reader.characters)


class _Styles:
    """By name, the styles that strike a cell through, show a unit or hide a tab."""

    def __init__(self) -> None:
        self.name = ""
        self.inside = False
        self.attributes: dict[str, Attributes] = {}
        self.suffixes: dict[str, str] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        self.inside = tag == "number:text" and self.name in self.suffixes
        if (tag.startswith("number:") and tag.endswith("-style")) or tag in (
            "style:style",
            "style:default-style",
        ):
            self.name = attributes.get("style:name", "")
            inherited = self.attributes.get(attributes.get("style:parent-style-name", "?"), {})
            self.attributes[self.name] = inherited | _bearing(attributes)
            if tag == "number:number-style":
                self.suffixes[self.name] = ""
        elif tag in ("style:text-properties", "style:table-properties") and self.name:
            self.attributes[self.name] |= _bearing(attributes)

    def end(self, tag: str) -> None:
        self.inside = False

    def characters(self, text: str) -> None:
        if self.inside:
            self.suffixes[self.name] = (self.suffixes[self.name] + text)[:255]

    def of_cell(self, name: str) -> Style:
        own = self.attributes.get(name, {})
        suffix = self.suffixes.get(own.get(_FORMAT, ""), "").strip()
        return Style(
            "number", suffix if any(map(str.isalpha, suffix)) else "", own.get(_STRIKE, "none") != "none"
        )

    def hides(self, name: str) -> bool:
        return self.attributes.get(name, {}).get(_DISPLAY) == "false"


def _bearing(attributes: Attributes) -> Attributes:
    return {name: attributes[name] for name in (_FORMAT, _STRIKE, _DISPLAY) if name in attributes}


class _Reader:
    def __init__(self, styles: _Styles, sheets: dict[int, SheetCells] | None = None) -> None:
        self.styles = styles
        self.hidden_tabs: set[int] = set()
        self.column_styles: list[str] = []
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
            if self.styles.hides(attributes.get("table:style-name", "")):
                self.hidden_tabs.add(len(self.names))
            self.names.append(attributes.get("table:name", ""))
            self.column_styles = []
        elif tag == "table:table-column" and self.sheet:
            first = len(self.column_styles)
            count = min(_count(attributes, "table:number-columns-repeated"), _MOST_COLUMNS - first)
            self.column_styles += [attributes.get("table:default-cell-style-name", "")] * count
            if attributes.get("table:visibility", "visible") != "visible":
                self.sheet.hide_columns(first, first + count - 1)
        elif not self.names:
            self.styles.start(tag, attributes)

    def characters(self, text: str) -> None:
        if not self.names:
            self.styles.characters(text)
        elif self.inside and not self.aside and self.text is not None and len(self.text) < LONGEST_TEXT:
            self.text += text

    def end(self, tag: str) -> None:
        if self.aside:
            self.aside -= 1
        elif not self.names:
            self.styles.end(tag)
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
        below, beyond = (
            min(self.row + self.repeats, sheet.most_rows),
            min(self.column + width, sheet.most_columns),
        )
        sheet.reach(below - 1, beyond - 1)
        down = _count(self.attributes, "table:number-rows-spanned") - 1
        across = _count(self.attributes, "table:number-columns-spanned") - 1
        for row in range(self.row, below):
            for column in range(self.column, beyond):
                sheet.put(row, column, cell)
                usual = self.column_styles[column] if column < len(self.column_styles) else ""
                sheet.dress(row, column, self.styles.of_cell(self.attributes.get("table:style-name", usual)))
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
