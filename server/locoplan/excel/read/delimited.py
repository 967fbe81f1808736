"""A zip of CSV files as a workbook, each file a sheet of its name."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from io import StringIO
from itertools import islice
from pathlib import PurePosixPath

from locoplan.excel.disk import is_csv_name
from locoplan.excel.read.package import Package
from locoplan.excel.read.stored import LONGEST_TEXT, SheetCells, TopCells
from locoplan.faults import BadInput, Fault
from locoplan.names import fold, tidy
from locoplan.sheets.grid import TOP_ROWS, Cell, address
from locoplan.texts import Text

_DELIMITERS = "\t;,"
_SAMPLE = 1 << 16
_WHOLE = re.compile(r"0|[1-9][0-9]{0,14}")
_ISO = re.compile(r"(?:19[5-9]|20[0-9])[0-9]-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2})?)?")
_STATED = re.compile(r'"?sep=([\t;,|])"?[\t;,]*\r?\n')


def csv_parts(package: Package) -> dict[str, str]:
    """The parts that hold sheets, each with its sheet's name. An Office file has none."""
    if "[Content_Types].xml" in package or "mimetype" in package:
        return {}
    named = {part: PurePosixPath(name) for part, name in package.names().items()}
    found = {
        part: path.stem
        for part, path in named.items()
        if is_csv_name(path.name) and "__MACOSX" not in path.parts
    }
    # Many a zip of other things has a readme.txt.
    return {} if len(found) == 1 and named[next(iter(found))].suffix.lower() == ".txt" else found


class CsvTabs:
    date1904 = False

    def __init__(self, package: Package) -> None:
        self._package = package
        parts = csv_parts(package)
        self._parts, self.names = list(parts), [tidy(name) or "_" for name in parts.values()]
        self.hidden: set[int] = set()
        met = Counter(map(fold, self.names))
        if twice := next((name for name in self.names if met[fold(name)] > 1), None):
            raise BadInput([Fault(Text("file.csv_twice"), twice)])
        self._delimiters = [_delimiter(self._text(index, _SAMPLE)) for index in range(len(self.names))]
        # A file of one column, or of titles mostly, shows no delimiter and follows the others.
        self._usual = max(_DELIMITERS, key=self._delimiters.count)

    def title(self, index: int) -> Cell:
        self.fill({index: (corner := TopCells(""))})
        return corner.grid().title

    def fill(self, sheets: dict[int, SheetCells]) -> None:
        for index, sheet in sheets.items():
            whole = not isinstance(sheet, TopCells)
            text = self._text(index, -1 if whole else _SAMPLE)
            text = text[stated.end() :] if (stated := _STATED.match(text)) else text
            delimiter = self._delimiters[index] or self._usual
            width = _header_width(text, delimiter)
            row = -1
            try:
                for row, fields in enumerate(islice(_rows(text, delimiter, strict=whole), sheet.most_rows)):
                    if whole and any(map(str.strip, fields[width:])):
                        message = Text(
                            "file.csv_wide", count=len(fields), most=width, mark=delimiter.replace("\t", "⇥")
                        )
                        raise BadInput([Fault(message, sheet.name, address(row, width))])
                    for column, field in enumerate(fields):
                        sheet.put(row, column, _cell(field))
            except csv.Error:
                if whole:
                    raise BadInput([Fault(Text("file.csv_quote"), sheet.name, address(row + 1, 0))]) from None

    def _text(self, index: int, most: int) -> str:
        with self._package.open(self._parts[index]) as stream:
            data = stream.read(most)
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return data.decode("utf-16", "replace")
        if 4 * data[:200].count(0) > len(data[:200]):
            return data.decode(
                "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be", "replace"
            )
        try:
            # A sample may end in the middle of a letter.
            text = codecs.getincrementaldecoder("utf-8-sig")().decode(data, final=len(data) != most)
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
        return text.removesuffix("\x1a")


def _rows(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(StringIO(text, newline=""), delimiter=delimiter, strict=strict, skipinitialspace=True)


def _top(text: str, delimiter: str, count: int) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(filter(None, _rows(text[:_SAMPLE], delimiter)), count))
    return rows


def _delimiter(text: str) -> str | None:
    """The mark that parts the most rows into one number of fields, if it so parts most of them."""
    if stated := _STATED.match(text):
        return stated[1]
    scores = {}
    for mark in _DELIMITERS:
        widths = [len(row) for row in _top(text, mark, 100)]
        alike = Counter(width for width in widths if width > 1)
        if alike and 2 * alike.total() > len(widths):
            scores[mark] = max(alike.values())
    return max(scores, key=scores.__getitem__, default=None)


def _header_width(text: str, delimiter: str) -> int:
    """A row with more fields than the header has a delimiter inside a value, which shifts all after it."""
    rows = _top(text, delimiter, TOP_ROWS)
    header = max(rows, key=lambda row: sum(field.strip()[:1].isalpha() for field in row), default=[])
    return len(header)


def _cell(field: str) -> Cell:
    """Only what has one meaning in every country stops being text: `007` and `3.600` stay as they are."""
    if _WHOLE.fullmatch(field):
        return int(field)
    if _ISO.fullmatch(field):
        with suppress(ValueError):
            return datetime.fromisoformat(field)
    return field[:LONGEST_TEXT]
