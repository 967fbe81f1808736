"""The actions that the locoplan add-in carries out. Installed add-ins fix their names and arguments."""

import base64
import json
import math
from collections.abc import Iterable, Sequence
from datetime import datetime

from locoplan.excel.addin.sources import escape
from locoplan.sheets.grid import Area, address
from locoplan.sheets.sheet import LINE_COLOUR, Look, Sheet, Update, Value
from locoplan.texts import Language
from locoplan.web.answer import JSON, Answer
from locoplan.web.protocol.request import Request
from locoplan.web.protocol.values import to_serial

PICTURE_PREFIX = "locoplan"

_ALIGNMENTS = {"left": -4131, "center": -4108, "right": -4152}
_BLACK = "000000"
_TOP = -4160
_FOOTER = "&A   &P / &N"
_LONGEST_WAIT = 600_000
"""Seconds. xlwings' client triples its milliseconds in a 32-bit integer on macOS."""


def reference(tab: str, cell: str) -> str:
    return "'{}'!{}".format(tab.replace("'", "''"), cell)


class Script:
    """Tables and files travel apart from the actions, since VBA's JSON parser reads a letter at a time."""

    takes_pictures = True

    def __init__(self, request: Request) -> None:
        self._request = request
        self._actions: list[dict[str, object]] = []
        self._bulk: list[str] = []

    def alert(self, text: str, mode: str = "info") -> None:
        self._add("alert", text, "locoplan", "ok", mode, "")

    def ask(self, prompt: str, default: str = "") -> None:
        self._add("ask", prompt, default)

    def send(
        self, route: str, command: str, seconds: float, status: str, tabs: Sequence[str] = (), cells: int = 0
    ) -> None:
        """Have the add-in call again, with these tabs in full."""
        wait = min(math.ceil(seconds), _LONGEST_WAIT)
        self._add("send", route, command, wait, status, list(tabs), min(cells, 2**31 - 1))

    def copy_sheet(self, tab: str, name: str) -> None:
        self._add("copySheet", tab, name)

    def open_workbook(self, name: str, data: bytes) -> None:
        self._add("openWorkbook", self._file(data), name)

    def apply(self, update: Update, language: Language) -> None:
        present = {tab.name for tab in self._request.tabs}
        for sheet in update.sheets:
            if sheet.name not in present:
                self._add("newSheet", sheet.name)
            self._fill(sheet)
        for stamp in update.stamps:
            self._add("useSheet", stamp.tab)
            if len(stamp.values) > 1:
                # Under a filter Excel would skip the hidden rows. Only a command of 0.2 or later gets here.
                self._add("showAll")
            self._add("write", address(stamp.row, stamp.column), self._table([[v] for v in stamp.values]))
            if stamp.look != Look():
                self._style(stamp.look, stamp.area.address)
        if update.show[0]:
            self._add("show", *update.show)

    def reply(self) -> Answer:
        # Plain ASCII reads the same in every code page. The add-in finds "bulk" by its place at the end.
        text = json.dumps({"actions": self._actions, "bulk": self._bulk}, separators=(",", ":"))
        return Answer(200, JSON, text.encode("ascii"))

    def _fill(self, sheet: Sheet) -> None:
        self._add("useSheet", sheet.name)
        self._add("refill", self._table(sheet.rows), *_table_rows(sheet))
        self._add("dropPictures", PICTURE_PREFIX)
        # Excel fits a row to its text when wrapping is set, and not when a width changes later.
        self._add("widths", *(min(width, 254) for width in sheet.widths))
        # Excel restyles a cell when it gets a link, so links come first.
        for jump in sheet.jumps:
            self._add("link", address(jump.row, jump.column), reference(jump.tab, jump.cell))
        if sheet.merged:
            self._add("merge", _addresses(sheet.merged))
        for styled in sheet.styles:
            if styled.areas:
                self._style(styled.look, _addresses(styled.areas))
        for row, points in sheet.heights:
            self._add("height", row + 1, min(points, 409))
        if sheet.filter:
            self._add("filter", sheet.filter.address)
        header = 0 if sheet.header_row is None else sheet.header_row + 1
        self._add("freeze", header, 0)
        breaks = [row + 1 for row in sheet.page_breaks if row][:1000]
        self._add("page", sheet.landscape, f"${header}:${header}" if header else "", _FOOTER, breaks)
        for picture in sheet.pictures:
            cell, size = address(picture.row, picture.column), (picture.width, picture.height)
            self._add("picture", self._file(picture.png), cell, *size, picture.name, picture.description)

    def _style(self, look: Look, areas: str) -> None:
        settings = {
            "bold": look.bold,
            "italic": look.italic,
            "size": look.size,
            "colour": _colour(look.colour),
            "fill": _colour(look.fill),
            "format": look.number_format,
            "align": look.align and _ALIGNMENTS[look.align],
            "wrap": look.wrap,
            "vertical": None if look.wrap is None else _TOP,
            "lines": _line(look.lined, LINE_COLOUR),
            "rule": _line(look.lined, LINE_COLOUR)
            if look.rule_above is None
            else _line(look.rule_above, _BLACK),
        }
        self._add(
            "style", areas, *(part for pair in settings.items() if pair[1] is not None for part in pair)
        )

    def _table(self, rows: Sequence[Sequence[Value]]) -> int:
        width = max(map(len, rows))
        lines = ("|".join(map(self._cell, row)).rstrip("|") for row in rows)
        self._bulk.append(f"{width}~" + "~".join(lines))
        return len(self._bulk) - 1

    def _cell(self, value: Value) -> str:
        if value is None or value == "":
            return ""
        if isinstance(value, str):
            # Excel takes the apostrophe as an order to keep text as text, and does not show it.
            return "'" + escape(value)
        if isinstance(value, bool):
            return "T" if value else "F"
        if isinstance(value, datetime):
            value = to_serial(value, date1904=self._request.date1904)
        return str(value).upper()

    def _file(self, data: bytes) -> int:
        self._bulk.append(base64.b64encode(data).decode("ascii"))
        return len(self._bulk) - 1

    def _add(self, func: str, *args: object) -> None:
        # The parser leaves a long number as text, which Excel would then read by the regional settings.
        short = [round(arg, 4) if isinstance(arg, float) else arg for arg in args]
        self._actions.append({"func": func, "args": short})


def _table_rows(sheet: Sheet) -> tuple[int, int]:
    """From 1, the first and last row for an Excel table of the user's, which needs one below its header."""
    top = sheet.filter.top if sheet.filter else sheet.header_row
    if top is None:
        return 0, 0
    return top + 1, max(top + 1, sheet.filter.bottom if sheet.filter else 0) + 1


def _addresses(areas: Iterable[Area]) -> str:
    """Apart by spaces. The add-in takes them one at a time, so no list separator or length limit applies."""
    return " ".join(area.address for area in areas)


def _line(drawn: bool | None, colour: str) -> int | None:
    return None if drawn is None else _colour(colour) if drawn else -1


def _colour(code: str | None) -> int | None:
    """Excel counts blue as the high byte."""
    return None if code is None else int.from_bytes(bytes.fromhex(code), "little")
