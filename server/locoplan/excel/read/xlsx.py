"""Cells of an xlsx or xlsm file.

The XML is read directly. The usual readers turn an error or a formula with no saved value into a blank,
or make room for every cell up to the farthest one, or parse sheets that nobody asked for.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from locoplan.excel.read.package import Attributes, Package, local
from locoplan.excel.read.stored import (
    LONGEST_TEXT,
    PLAIN,
    SharedTexts,
    SheetCells,
    Style,
    TopCells,
    iso_cell,
    number_cell,
    style_of,
)
from locoplan.limits import Limits
from locoplan.sheets.grid import Area, Cell, Unsaved

_ESCAPE = re.compile(r"_x([0-9A-Ca-cEeFf][0-9A-Fa-f]{3}|[Dd][0-7][0-9A-Fa-f]{2})_")
_EMPTY_CELL = re.compile(rb'<c r="\w+"(?: s="\d+")?(?: t="n")? ?(?:/>|></c>)')
_PLAIN_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"((?: s="\d+")?(?: t="\w+")?>(?:<v>[^<&]*</v>|<is><t>[^<&\r]*</t></is>))</c>'
)
_PLAIN_PARTS = re.compile(r'(?: s="(\d+)")?(?: t="(\w+)")?>(?:<v>|<is><t>)([^<]*)')
_EMPTY_ROW = re.compile(rb'<row r="\d+"(?![^<>]*hidden="[1t])[^<>]*(?:/>|></row>)')
_UNNUMBERED = re.compile(rb"<(?:c|row)(?:>|/| (?!r=))|<!")
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([^"']*)""")
_CONTENT = (b"<v", b"<is", b"<f")
_TRUE = ("1", "true")
_MOST_REMEMBERED = 50_000


class XlsxTabs:
    def __init__(self, package: Package, limits: Limits) -> None:
        self.package = package
        self.names: list[str] = []
        self.date1904 = False
        self.hidden: set[int] = set()
        self.never_calculated = self.out_of_date = False
        self._parts: list[str | None] = []
        relations = package.relations(package.workbook)
        for tag, attributes in package.elements(package.workbook):
            if tag == "sheet":
                link = next((value for name, value in attributes.items() if name.endswith(":id")), "")
                kind, part = relations.get(link, ("", ""))
                if attributes.get("state", "visible") != "visible":
                    self.hidden.add(len(self.names))
                self.names.append(_unescape(attributes["name"]))
                self._parts.append(part if kind == "worksheet" else None)
            elif tag == "workbookPr" and attributes.get("date1904") in _TRUE:
                self.date1904 = True
            elif tag == "calcPr":
                # locoplan asks for a calculation too, for its result sheets alone, and then leaves no calcId.
                asked = attributes.get("fullCalcOnLoad") in _TRUE and "calcId" in attributes
                self.out_of_date = asked or attributes.get("calcCompleted") in ("0", "false")
                # Libraries that cannot calculate sign a file like this, and store 0 for each formula.
                self.never_calculated = asked and attributes["calcId"] == "124519"
        parts = {kind: part for kind, part in relations.values() if part in package}
        self.styles = dict(_styles(package, parts["styles"])) if "styles" in parts else {}
        self.texts = SharedTexts(_texts(package, parts.get("sharedStrings")), limits)

    def title(self, index: int) -> Cell:
        corner = TopCells("")
        if part := self._parts[index]:
            reader = _SheetReader(self, corner, title_only=True)
            for _ in self.package.stream(part, reader.start, reader.end, reader.characters):
                if corner.grid().title is not None or reader.row > 0 or reader.column > 0:
                    break
        return corner.grid().title

    def fill(self, sheets: dict[int, SheetCells]) -> None:
        for index, sheet in sheets.items():
            if (part := self._parts[index]) is None:
                continue
            reader = _SheetReader(self, sheet)
            # The quick way reads UTF-8 alone, and is no gain for a few rows.
            with self.package.open(part) as stream:
                declared = _ENCODING.search(stream.read(200))
            quick = not isinstance(sheet, TopCells) and (not declared or declared[1].lower() == b"utf-8")
            for _ in self.package.stream(
                part, reader.start, reader.end, reader.characters, reader.skim if quick else None
            ):
                if reader.row >= sheet.most_rows:
                    break


class _TextReader:
    """Gathers a value's text from its runs, without the phonetic hints."""

    def __init__(self) -> None:
        self.text = ""
        self.inside = False
        self.phonetic = False

    def characters(self, text: str) -> None:
        if self.inside and len(self.text) < LONGEST_TEXT:
            self.text += text


class _SheetReader(_TextReader):
    def __init__(self, tabs: XlsxTabs, sheet: SheetCells, title_only: bool = False) -> None:
        super().__init__()
        self.tabs = tabs
        self.sheet = sheet
        self.title_only = title_only
        self.row = self.column = -1
        self.attributes: Attributes = {}
        self.formula = self.saved = False
        self.plain: dict[bytes, Cell] = {}
        self.telling: dict[bytes, Style] = {}
        """Those of `plain` that are struck through or show a unit."""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.attributes, self.text = attributes, ""
            self.formula = self.saved = False
            if reference := attributes.get("r"):
                self.row, self.column = _position(reference)
            else:
                self.column += 1
        elif tag == "v" or tag == "t":
            self.inside, self.saved = not self.phonetic, True
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self.sheet.hidden.add(self.row)
        elif tag == "f":
            self.formula = True
        elif tag == "is":
            self.text = ""
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            self.sheet.hide_columns(int(attributes["min"]) - 1, int(attributes["max"]) - 1)
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.sheet.merged.append(Area(*_position(first), *_position(last or first)))
        elif ":" in tag:
            self.start(local(tag), attributes)

    def end(self, tag: str) -> None:
        self.inside = False
        if tag == "c":
            wanted = self.row < self.sheet.most_rows and not (self.title_only and (self.row or self.column))
            if (self.text or self.formula) and wanted:
                self.sheet.put(self.row, self.column, cell := self._cell())
                if style := self.tabs.styles.get(self.attributes.get("s", "0")):
                    self.sheet.dress(self.row, self.column, style)
                if self.formula and self.tabs.out_of_date and cell not in (None, Unsaved()):
                    self.sheet.uncalculated.add((self.row, self.column))
        elif tag == "rPh":
            self.phonetic = False
        elif ":" in tag:
            self.end(local(tag))

    def skim(self, chunk: bytes) -> bytes:
        """Take the plain cells out of a chunk, far quicker than parsing them, and give back the rest.

        Cells that hold only a format go too: a sheet can have millions.
        """
        last_row = chunk.rfind(b"<row ")
        if last_row < 0 or _UNNUMBERED.search(chunk):
            return chunk
        first_row = chunk.find(b"<row ")
        if not any(mark in chunk for mark in _CONTENT):
            return chunk[:first_row] + chunk[last_row:]
        pieces = _PLAIN_CELL.split(_EMPTY_CELL.sub(b"", chunk[:last_row]))
        columns = {letters: _column(letters.decode()) for letters in set(pieces[1::4])}
        if len(self.plain) > _MOST_REMEMBERED:
            self.plain.clear()
            self.telling.clear()
        for content in set(pieces[3::4]) - self.plain.keys():
            style, kind, text = _PLAIN_PARTS.findall(content.decode(errors="replace"))[0]
            self.plain[content] = self._value(kind or "n", style or "0", text) if text else None
            if (look := self.tabs.styles.get(style or "0", PLAIN)).struck or look.suffix:
                self.telling[content] = look
        put, plain, telling = self.sheet.put, self.plain, self.telling
        for letters, row, content in zip(pieces[1::4], pieces[2::4], pieces[3::4], strict=True):
            put(int(row) - 1, columns[letters], plain[content])
            if telling and content in telling:
                self.sheet.dress(int(row) - 1, columns[letters], telling[content])
        return _EMPTY_ROW.sub(b"", b"".join(pieces[::4])) + chunk[last_row:]

    def _cell(self) -> Cell:
        kind, text = self.attributes.get("t", "n"), self.text
        if self.formula:
            if not text:
                return None if kind in ("str", "inlineStr") and self.saved else Unsaved()
            if text == "0" and self.tabs.never_calculated:
                return Unsaved()
        return self._value(kind, self.attributes.get("s", "0"), text)

    def _value(self, kind: str, style: str, text: str) -> Cell:
        if kind == "s":
            return self.tabs.texts[int(text)]
        if kind == "n":
            try:
                number = float(text)
            except ValueError:
                return text
            return number_cell(number, self.tabs.styles.get(style, PLAIN).shown, self.tabs.date1904)
        if kind == "b":
            return text.strip() in _TRUE
        return iso_cell(text.strip()) if kind == "d" else _unescape(text)


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch(r"\$?[A-Za-z]{1,3}\$?", letters):
        raise ValueError("no column")
    column = 0
    for letter in letters.strip("$").upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return column - 1


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _styles(package: Package, part: str) -> Iterator[tuple[str, Style]]:
    """The cell styles that bear on what a cell means."""
    struck: list[bool] = []
    codes: dict[int, str] = {}
    index = None
    for tag, attributes in package.elements(part):
        if tag == "numFmt":
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif tag == "font":
            struck.append(False)
        elif tag == "strike" and struck:
            struck[-1] = attributes.get("val", "1") in _TRUE
        elif tag == "cellXfs":
            index = 0
        elif index is not None and tag in ("cellStyles", "cellStyleXfs", "dxfs"):
            return
        elif tag == "xf" and index is not None:
            font = int(attributes.get("fontId", 0))
            style = style_of(int(attributes.get("numFmtId", 0)), codes, font < len(struck) and struck[font])
            if style != PLAIN:
                yield str(index), style
            index += 1


def _texts(package: Package, part: str | None) -> Iterator[list[str]]:
    reader = _TextReader()
    batch: list[str] = []

    def start(tag: str, _: Attributes) -> None:
        tag = local(tag)
        reader.phonetic |= tag == "rPh"
        reader.inside = tag == "t" and not reader.phonetic

    def end(tag: str) -> None:
        tag = local(tag)
        reader.inside = False
        reader.phonetic &= tag != "rPh"
        if tag == "si":
            batch.append(_unescape(reader.text))
            reader.text = ""

    if part:
        for _ in package.stream(part, start, end, reader.characters):
            yield batch
            batch.clear()
