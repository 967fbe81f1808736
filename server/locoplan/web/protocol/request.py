"""xlwings' book JSON, with the add-in's additions to it, as a Book."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

from locoplan.excel.read.stored import number_cell, style_of
from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.sheets.grid import TOP_ROWS, Area, Book, Cell, Grid, Place, headings_of
from locoplan.sheets.mark import kind_of
from locoplan.texts import Language, Text
from locoplan.web.protocol.values import read_cell, sound_text
from locoplan.workbook.tabs import language_of_tabs

ADDIN = "locoplan"
VBA = "VBA"
OFFICE_SCRIPTS = "Microsoft Office Scripts"
GOOGLE_SHEETS = "Google Apps Script"

_ROWS, _COLUMNS = 1_048_576, 16_384
_T = TypeVar("_T")


class Malformed(ValueError):
    """The body is not what any client sends. The argument names the part at fault."""


@dataclass(frozen=True, slots=True)
class Tab:
    name: str
    title: Cell
    whole: bool
    """False where the add-in sent the title cell alone."""
    hidden: bool
    protected: bool
    pictures: tuple[str, ...]
    sent: Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Request:
    client: str
    command: str
    answer: str
    """What the user typed for the last `ask` action."""
    language: Language
    """Excel's language, for what is said before the workbook's own is known."""
    tabs: tuple[Tab, ...]
    active: Tab | None
    date1904: bool
    protected: bool
    clock: str = ""
    """The PC's, as `2027-03-02 14:10`."""
    row: int = -1
    """Of the active cell."""

    @property
    def titles(self) -> list[tuple[str, Cell]]:
        return [(tab.name, tab.title) for tab in self.tabs]

    def book(self, wanted: Collection[str], limits: Limits) -> Book:
        """With the wanted tabs in full, and the title cell of the others."""
        grids = []
        room = limits.cells
        for tab in self.tabs:
            if tab.name not in wanted:
                grids.append(Grid(tab.name, [[tab.title]], hidden=tab.hidden, headings=_headings(tab)))
                continue
            rows = _rows(tab, stamps=self.client != ADDIN)
            room -= len(rows) * max(map(len, rows), default=0)
            if room < 0 or _field(tab.sent, "too_large", bool, False):
                raise BadInput([Fault(limits.refusal("cells"), tab.name)], language_of_tabs(wanted))
            suffixes = _apply_formats(rows, _field(tab.sent, "formats", list, []), self.date1904)
            merged = tuple(map(_area, _field(tab.sent, "merged", list, [])))
            listed = (_index(row, _ROWS) for row in _field(tab.sent, "hidden_rows", list, []))
            hidden = frozenset(row for row in listed if row < len(rows) and rows[row])
            columns = frozenset(_index(c, _COLUMNS) for c in _field(tab.sent, "hidden_columns", list, []))
            struck = frozenset(_struck(rows, _field(tab.sent, "struck", list, [])))
            grids.append(Grid(tab.name, rows, merged, hidden, columns, tab.hidden, struck, suffixes=suffixes))
        values_only = not any("struck" in tab.sent for tab in self.tabs)
        return Book(tuple(grids), self.date1904, self.client in (VBA, OFFICE_SCRIPTS), values_only)


def read_request(body: bytes, limits: Limits) -> Request:
    if len(body) > limits.body_mb * 2**20:
        raise BadInput([Fault(limits.refusal("body_mb"))])
    # Counted before parsing, since a short text of empty lists unpacks to many times its size.
    if body.count(b"[") + body.count(b"{") > limits.cells // 2 + 100_000:
        raise BadInput([Fault(limits.refusal("cells"))])
    try:
        sent = json.loads(body, parse_constant=_refuse_constant)
    except (ValueError, RecursionError):
        raise Malformed("JSON") from None
    if not isinstance(sent, dict) or not isinstance(sent.get("sheets"), list):
        raise Malformed("sheets")
    client = _field(sent, "client", str, VBA)
    tabs = _tabs(sent["sheets"], client)
    book = _field(sent, "book", dict, {})
    active = _field(book, "active_sheet_index", int, -1)
    return Request(
        client=client,
        command=_field(sent, "command", str, ""),
        answer=sound_text(_field(sent, "answer", str, "")),
        language="pt" if _field(sent, "language", str, "").startswith("pt") else "en",
        tabs=tabs,
        active=tabs[active] if 0 <= active < len(tabs) else None,
        date1904=_field(book, "date1904", bool, False),
        protected=_field(book, "protected", bool, False),
        clock=sound_text(_field(sent, "clock", str, ""))[:40],
        row=_field(sent, "row", int, -1),
    )


def malformed_fault(error: Malformed) -> Fault:
    return Fault(Text("addin.malformed", part=error.args[0]))


def _tabs(sheets: list[Any], client: str) -> tuple[Tab, ...]:
    tabs = []
    before: list[Cell] = []
    for sheet in sheets:
        if not isinstance(sheet, dict) or not 0 < len(_field(sheet, "name", str, "")) <= 255:
            raise Malformed("sheets")
        values = _field(sheet, "values", list, [])
        if values and not isinstance(values[0], list):
            raise Malformed("values")
        title = _cells(values[0][:1] if values else [], stamps=False)
        # The Office Scripts client gives an excluded tab the values of the tab before it, mark and all.
        echoed, before = title == before, title
        if client == OFFICE_SCRIPTS and echoed and title and kind_of(title[0]):
            sheet, title = {**sheet, "values": []}, []
        pictures = _field(sheet, "pictures", list, [])
        tabs.append(
            Tab(
                name=sound_text(sheet["name"]),
                title=title[0] if title else None,
                whole=_field(sheet, "whole", bool, client != ADDIN),
                hidden=_field(sheet, "hidden", bool, False),
                protected=_field(sheet, "protected", bool, False),
                pictures=tuple(_field(p, "name", str, "") if isinstance(p, dict) else "" for p in pictures),
                sent=sheet,
            )
        )
    if len({tab.name.lower() for tab in tabs}) < len(tabs):
        raise Malformed("name")
    return tuple(tabs)


def _rows(tab: Tab, *, stamps: bool) -> list[list[Cell]]:
    rows = [_cells(row, stamps=stamps) for row in _field(tab.sent, "values", list, [])]
    while rows and not rows[-1]:
        rows.pop()
    if len(rows) > _ROWS:
        raise Malformed("values")
    return rows


def _cells(row: Any, *, stamps: bool) -> list[Cell]:
    """Without the empty cells at its end."""
    if not isinstance(row, list) or len(row) > _COLUMNS:
        raise Malformed("values")
    try:
        cells = [read_cell(value, stamps=stamps) for value in row]
    except ValueError:
        raise Malformed("values") from None
    while cells and cells[-1] is None:
        cells.pop()
    return cells


def _headings(tab: Tab) -> tuple[str, ...]:
    """The add-in sends a tab's headings alone, and xlwings' client all its cells."""
    rows = [_field(tab.sent, "headings", list, []), *_field(tab.sent, "values", list, [])[:TOP_ROWS]]
    found = () if kind_of(tab.title) else headings_of([row for row in rows if isinstance(row, list)])
    return tuple(map(sound_text, found))


def _runs(rows: list[list[Cell]], runs: list[Any], name: str, size: int) -> Iterator[tuple[list[Place], Any]]:
    """For each run down a column, its filled cells and its last item."""
    reached = (0, -1)
    for run in runs:
        if not isinstance(run, list) or len(run) != size:
            raise Malformed(name)
        column, top, bottom = _index(run[0], _COLUMNS), _index(run[1], _ROWS), _index(run[2], _ROWS)
        # Runs come in order and apart, which bounds the work by the number of cells.
        if (column, top) <= reached or bottom < top:
            raise Malformed(name)
        reached = (column, bottom)
        within = enumerate(rows[top : bottom + 1], top)
        yield [(n, column) for n, row in within if column < len(row) and row[column] is not None], run[-1]


def _struck(rows: list[list[Cell]], runs: list[Any]) -> Iterator[Place]:
    return (place for places, _ in _runs(rows, runs, "struck", 3) for place in places)


def _apply_formats(rows: list[list[Cell]], runs: list[Any], date1904: bool) -> dict[Place, str]:
    """The add-in sends bare numbers, so their formats tell which are times, and give the units shown."""
    suffixes = {}
    for places, code in _runs(rows, runs, "formats", 4):
        if not isinstance(code, str):
            raise Malformed("formats")
        style = style_of(0, {0: sound_text(code)})
        for row, column in places:
            if isinstance(number := rows[row][column], int | float) and not isinstance(number, bool):
                if style.suffix:
                    suffixes[row, column] = style.suffix
                elif style.shown != "number":
                    rows[row][column] = number_cell(float(number), style.shown, date1904)
    return suffixes


def _area(edges: Any) -> Area:
    if not isinstance(edges, list) or len(edges) != 4:
        raise Malformed("merged")
    area = Area(*map(_index, edges, (_ROWS, _COLUMNS, _ROWS, _COLUMNS)))
    if area.bottom < area.top or area.right < area.left:
        raise Malformed("merged")
    return area


def _index(value: Any, count: int) -> int:
    if type(value) is not int or not 0 <= value < count:
        raise Malformed("sheets")
    return value


def _field(holder: Mapping[str, Any], name: str, kind: type[_T], default: _T) -> _T:
    value = holder.get(name)
    if value is None:
        return default
    if not isinstance(value, kind):
        raise Malformed(name)
    return value


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(name)
