"""One cell with its place, and the log of all that is said about cells while reading."""

import re
from datetime import datetime, time, timedelta
from typing import NamedTuple

from locoplan.faults import Fault
from locoplan.names import fold, tidy
from locoplan.sheets.grid import Cell, Unsaved, address
from locoplan.texts import Text

_ERROR = re.compile(
    r"#(?:N/[AD]|(?:DIV/0|VALUE|VALOR|REF|N[UÚ]M|NULL|NULO|SPILL|DESPEJAR|CALC|FIELD|BLOCKED|CONNECT|BUSY|"
    r"UNKNOWN|PYTHON|ERROR)!|N[AO]ME\?|GETTING_DATA|#+)|Err:\d{3}"
)
_DASHES = frozenset(["-", "--", "---", "n/a", "n/d"])
DITTO_MARKS = frozenset(['"', "''", "”", "“", "〃", "idem", "Idem", "IDEM", "ditto", "Ditto", "DITTO"])
_LONGEST_QUOTE = 60


class Entry(NamedTuple):
    """A cell and where it stands. Rows and columns count from 0."""

    value: Cell
    tab: str
    row: int
    column: int
    unit: str | None = None
    """The unit of measure that its header, its format or the cell beside it gives a bare number."""

    @property
    def address(self) -> str:
        return address(self.row, self.column)

    @property
    def place(self) -> str:
        return f"{self.tab}!{self.address}"


class Unreadable(ValueError):
    """A cell that does not hold what its column needs."""

    def __init__(self, message: Text) -> None:
        super().__init__(message)
        self.message = message


class Log:
    """Faults, warnings and assumptions, each kept once."""

    def __init__(self) -> None:
        self._faults: dict[tuple[str | None, str | None, str], Fault] = {}
        self._warnings: dict[tuple[str | None, str | None, str], Fault] = {}
        self._assumptions: dict[tuple[str, str | None], Fault] = {}

    def fault(self, where: Entry | str | None, message: Text) -> None:
        _keep(self._faults, where, message)

    def warn(self, where: Entry | str | None, message: Text) -> None:
        _keep(self._warnings, where, message)

    def assume(self, where: Entry | str | None, message: Text, scope: str | None = None) -> None:
        """Kept for the first cell that it applies to, in the workbook or in each `scope`."""
        if (message.key, scope) not in self._assumptions:
            self._assumptions[message.key, scope] = _located(where, message)

    def add(self, other: "Log") -> None:
        self._faults |= other._faults
        self._warnings |= other._warnings
        for identity, assumption in other._assumptions.items():
            self._assumptions.setdefault(identity, assumption)

    @property
    def faults(self) -> list[Fault]:
        return list(self._faults.values())

    @property
    def warnings(self) -> list[Fault]:
        return list(self._warnings.values())

    @property
    def assumptions(self) -> list[Fault]:
        return list(self._assumptions.values())


def _keep(
    kept: dict[tuple[str | None, str | None, str], Fault], where: Entry | str | None, message: Text
) -> None:
    fault = _located(where, message)
    kept.setdefault((fault.sheet, fault.cell, message.key + str(message.fields.get("name", ""))), fault)


def _located(where: Entry | str | None, message: Text) -> Fault:
    return Fault(message, where.tab, where.address) if isinstance(where, Entry) else Fault(message, where)


def clean(cell: Cell) -> Cell:
    """Text as it looks, and None for a cell that looks empty."""
    return tidy(cell) or None if isinstance(cell, str) else cell


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def is_dash(cell: Cell) -> bool:
    """A mark that people put for `nothing here`."""
    return isinstance(cell, str) and len(cell) < 4 and fold(cell) in _DASHES


def is_filled(entry: Entry | None) -> bool:
    return entry is not None and entry.value is not None and not is_dash(entry.value)


def breakage(cell: Cell) -> Text | None:
    """Why a cell has no value to read, if it is an error or a formula never calculated."""
    if isinstance(cell, str):
        return Text("read.error_cell", value=cell) if cell[0] in "#E" and _ERROR.fullmatch(cell) else None
    return Text("read.unsaved") if isinstance(cell, Unsaved) else None


def as_text(cell: Cell) -> str:
    """A cell where text is expected: 101 and 101.0 are both `101`."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(cell, time):
        return cell.isoformat("minutes")
    if isinstance(cell, timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return "" if cell is None or isinstance(cell, Unsaved) else str(cell)


def quoted(cell: Cell) -> str:
    """Short enough for a message."""
    text = as_text(cell)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"
