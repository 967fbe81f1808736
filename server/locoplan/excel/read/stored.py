"""What the readers of all file formats share: stored numbers to cells, and cells to a grid."""

import re
import sys
from collections.abc import Iterator, Mapping
from datetime import datetime, time, timedelta
from typing import Literal, NamedTuple, Protocol

from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.sheets.grid import TOP_COLUMNS, TOP_ROWS, Area, Cell, Grid, Place, address
from locoplan.texts import Text

Shown = Literal["number", "date", "elapsed"]

LONGEST_TEXT = 32_767
"""What a cell holds in Excel. The rest of a longer text is dropped as it streams by."""

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
"""By their codes in the binary formats."""

_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 82)}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|geral|standard', re.IGNORECASE)
_FIRST_REAL_DATE = 367
_MOST_COLUMNS = 16_384


class Tabs(Protocol):
    """An open workbook file."""

    names: list[str]
    hidden: set[int]
    date1904: bool

    def title(self, index: int) -> Cell: ...

    def fill(self, sheets: dict[int, "SheetCells"]) -> None: ...


class Style(NamedTuple):
    """What a cell's format says about its meaning."""

    shown: Shown = "number"
    suffix: str = ""
    struck: bool = False


PLAIN = Style()


def style_of(format_id: int, codes: Mapping[int, str], struck: bool = False) -> Style:
    shown = shown_as(format_id, codes)
    code = codes.get(format_id, "")[:255].split(";")[0] if shown == "number" else ""
    # A unit is in quotes, or has a backslash before each letter.
    literal = "".join(
        quoted or escaped for quoted, escaped in re.findall(r'\[[^\]]*\]|[_*].|"([^"]*)"|\\(.)', code)
    )
    return Style(shown, literal.strip() if any(map(str.isalpha, literal)) else "", struck)


def refusal(message: Text) -> BadInput:
    return BadInput([Fault(message)])


def shown_as(format_id: int, codes: Mapping[int, str]) -> Shown:
    if format_id not in codes:
        return "elapsed" if format_id == 46 else "date" if format_id in _BUILT_IN_DATES else "number"
    code = _LITERALS.sub("", codes[format_id][:255]).split(";")[0].lower()
    if "[" in code:
        return "elapsed"
    # Letters beside digit places are a unit, as in `0 hp`. Seconds alone may have decimals.
    return (
        "date"
        if re.search("[dmyhs]", code) and not re.search("[0#?]", re.sub(r"s\.0+", "", code))
        else "number"
    )


def number_cell(number: float, shown: Shown, date1904: bool) -> Cell:
    if shown == "number" or not 0 <= number < 2_957_000:
        return int(number) if number.is_integer() and abs(number) < 1e15 else number
    span = timedelta(seconds=round(number * 86400))
    if shown == "date" and not span.days:
        return (datetime.min + span).time()
    if shown == "elapsed" or number < _FIRST_REAL_DATE:
        return span
    return (datetime(1904, 1, 1) if date1904 else datetime(1899, 12, 30)) + span


def iso_cell(text: str) -> Cell:
    """A date, time or duration that the file stores in ISO 8601."""
    if span := re.fullmatch(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?", text):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        days += hours / 24 + minutes / 1440 + seconds / 86400
        return number_cell(-days if span[1] else days, "date", False)
    try:
        if text[2:3] == ":":
            return time.fromisoformat(text).replace(tzinfo=None)
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text


class SharedTexts:
    """A file's table of texts, read only as far as the cells that are asked for."""

    def __init__(self, batches: Iterator[list[str]], limits: Limits) -> None:
        self._batches = batches
        self._limits = limits
        self._texts: list[str] = []

    def __getitem__(self, index: int) -> str:
        while index >= len(self._texts):
            batch = next(self._batches, None)
            if batch is None:
                break
            if len(self._texts) > self._limits.cells:
                raise refusal(self._limits.refusal("cells"))
            self._texts += batch
        return self._texts[index]


class Budget:
    """The cells that a workbook's sheets may still reach over."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.left = limits.cells


class SheetCells:
    """Gathers the filled cells of one sheet, and refuses one that lies too far out before making room."""

    most_rows = most_columns = sys.maxsize
    """A reader may stop here."""

    def __init__(self, name: str, budget: Budget) -> None:
        self.name = name
        self.merged: list[Area] = []
        self.hidden: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.struck: set[Place] = set()
        self.uncalculated: set[Place] = set()
        self.suffixes: dict[Place, str] = {}
        self._budget = budget
        self._hidden_to = 0
        self._rows: dict[int, list[Cell]] = {}
        self._height = self._width = 0

    def reach(self, row: int, column: int) -> None:
        before = self._height * self._width
        if row >= self._height:
            self._height = row + 1
        if column >= self._width:
            self._width = column + 1
        self._budget.left -= self._height * self._width - before
        if self._budget.left < 0:
            raise BadInput([Fault(self._budget.limits.refusal("cells"), self.name, address(row, column))])

    def put(self, row: int, column: int, cell: Cell) -> None:
        if cell is None or cell == "":
            return
        if row >= self._height or column >= self._width:
            self.reach(row, column)
        cells = self._rows.get(row)
        if cells is None:
            if row < 0:
                raise ValueError("a row before the first")
            cells = self._rows[row] = []
        if column == len(cells):
            cells.append(cell)
        else:
            cells.extend([None] * (column + 1 - len(cells)))
            cells[column] = cell

    def dress(self, row: int, column: int, style: Style) -> None:
        """Note the format of a cell that has just been put."""
        cells = self._rows.get(row, ())
        if column < len(cells) and cells[column] is not None:
            if style.struck:
                self.struck.add((row, column))
            if style.suffix and type(cells[column]) in (int, float):
                self.suffixes[row, column] = style.suffix

    def hide_columns(self, first: int, last: int) -> None:
        """Files list their columns from left to right, so none is gone over twice."""
        end = min(last + 1, _MOST_COLUMNS)
        self.hidden_columns.update(range(max(first, self._hidden_to), end))
        self._hidden_to = max(self._hidden_to, end)

    def grid(self) -> Grid:
        return Grid(
            self.name,
            [self._rows.get(row, ()) for row in range(self._height)],
            tuple(area for area in self.merged if area.top < self._height),
            frozenset(self.hidden & self._rows.keys()),
            frozenset(column for column in self.hidden_columns if column < self._width),
            struck=frozenset(self.struck),
            uncalculated=frozenset(self.uncalculated),
            suffixes=self.suffixes,
        )


class TopCells(SheetCells):
    """The corner of a sheet that no step needs, where its headings would be."""

    most_rows, most_columns = TOP_ROWS, TOP_COLUMNS

    def __init__(self, name: str) -> None:
        super().__init__(name, Budget(Limits()))

    def put(self, row: int, column: int, cell: Cell) -> None:
        if row < TOP_ROWS and column < TOP_COLUMNS:
            super().put(row, column, cell)
