"""An Update as the actions that xlwings' own three clients have built in."""

import base64
import json
import re
from datetime import datetime
from typing import Any

from locoplan.sheets.grid import Area, cell_at
from locoplan.sheets.sheet import Look, Sheet, Update, Value
from locoplan.texts import Language, say
from locoplan.web.answer import JSON, Answer
from locoplan.web.protocol.request import GOOGLE_SHEETS, OFFICE_SCRIPTS, Request
from locoplan.web.protocol.script import PICTURE_PREFIX, reference
from locoplan.web.protocol.values import to_serial, to_stamp


class PlainActions:
    """These clients name a sheet by its position, so this keeps count of the tabs as it adds them."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._tabs = [tab.name for tab in request.tabs]
        self._actions: list[dict[str, Any]] = []
        self._vba = request.client not in (OFFICE_SCRIPTS, GOOGLE_SHEETS)

    @property
    def takes_pictures(self) -> bool:
        """The VBA client counts chart sheets when it places a picture, and not when it lists the tabs."""
        return not self._vba

    def apply(self, update: Update, language: Language) -> None:
        # Every tab is added before any is written, so a name that Excel refuses stops the run in time.
        for sheet in update.sheets:
            if sheet.name not in self._tabs:
                # Only the end is the right place whichever tab is active.
                self._add("addSheet", None, len(self._tabs), sheet.name)
                self._tabs.append(sheet.name)
        for sheet in update.sheets:
            self._fill(sheet)
        for stamp in update.stamps:
            self._add(
                "setValues", stamp.tab, area=stamp.area, values=[[self._value(v)] for v in stamp.values]
            )
            self._style(stamp.tab, stamp.look, stamp.area)
        tab, address = update.show
        if tab:
            self._add("activateSheet", tab, self._tabs.index(tab))
        if tab and address != "A1":
            self._add("rangeSelect", tab, area=cell_at(address))
        if self._vba and (stale := [s.name for s in update.sheets if self._our_pictures(s.name)]):
            self.alert(say(language, "addin.stale_pictures", tabs=stale))

    def alert(self, text: str, mode: str = "info") -> None:
        self._add("alert", None, text, "locoplan", "ok", mode, "")

    def reply(self) -> Answer:
        # The VBA client on macOS wants raw UTF-8, and it turns "\n" into two characters.
        text = json.dumps({"actions": self._actions}, ensure_ascii=False, separators=(",", ":"))
        text = re.sub(r"\\[\\n]", lambda found: r"\u000a" if found[0] == r"\n" else found[0], text)
        return Answer(200, JSON, text.encode("utf-8", "replace"))

    def _fill(self, sheet: Sheet) -> None:
        height, width = len(sheet.rows), max(map(len, sheet.rows))
        values = [[self._value(v) for v in (*row, *[None] * (width - len(row)))] for row in sheet.rows]
        # Under a filter Excel clears the visible rows only. That ends the filter, and the rest can follow.
        for _ in range(2 if self._vba else 1):
            self._add("sheetClear", sheet.name)
        self._add("setValues", sheet.name, area=Area(0, 0, height - 1, width - 1), values=values)
        for styled in sheet.styles:
            for area in styled.areas:
                self._style(sheet.name, styled.look, area)
        # Without the title and its notes, which would make column A as wide as a sentence.
        fitted = sheet.filter or Area(min(sheet.header_row or 2, height - 1), 0, height - 1, width - 1)
        self._add("setAutofit", sheet.name, "columns", area=fitted)
        if self.takes_pictures:
            self._replace_pictures(sheet)
        else:
            for jump in sheet.jumps:
                cell = Area(jump.row, jump.column, jump.row, jump.column)
                link, text = "#" + reference(jump.tab, jump.cell), values[jump.row][jump.column]
                self._add("addHyperlink", sheet.name, link, "locoplan", "", area=cell)
                self._add("setValues", sheet.name, area=cell, values=[[text]])

    def _style(self, tab: str, look: Look, area: Area) -> None:
        if look.number_format:
            self._add("setNumberFormat", tab, look.number_format, area=area)
        # No action colours the text, so a dark fill would hide it.
        if look.fill and sum(bytes.fromhex(look.fill)) > 3 * 160:
            self._add("setRangeColor", tab, "#" + look.fill, area=area)
        elif look.fill:
            paler = bytes(255 - (255 - part) // 4 for part in bytes.fromhex(look.fill))
            self._add("setRangeColor", tab, "#" + paler.hex().upper(), area=area)

    def _replace_pictures(self, sheet: Sheet) -> None:
        ours = self._our_pictures(sheet.name)
        for index in reversed(ours):
            self._add("deletePicture", sheet.name, index)
        kept = sum(len(tab.pictures) for tab in self._request.tabs if tab.name == sheet.name) - len(ours)
        # Google Sheets measures in pixels, and Excel in points.
        scale = 4 / 3 if self._request.client == GOOGLE_SHEETS else 1
        for index, picture in enumerate(sheet.pictures, kept):
            png = base64.b64encode(picture.png).decode("ascii")
            self._add("addPicture", sheet.name, png, picture.column, picture.row, 0, 0)
            self._add("setPictureName", sheet.name, index, picture.name)
            self._add("setPictureWidth", sheet.name, index, round(picture.width * scale))
            self._add("setPictureHeight", sheet.name, index, round(picture.height * scale))

    def _our_pictures(self, name: str) -> list[int]:
        names = next((tab.pictures for tab in self._request.tabs if tab.name == name), ())
        return [index for index, picture in enumerate(names) if picture.startswith(PICTURE_PREFIX)]

    def _value(self, value: Value) -> Value:
        if value is None or value == "":
            return ""
        if isinstance(value, str):
            return "'" + value
        if isinstance(value, datetime):
            # The script clients would leave a date in xlwings' form as text.
            return to_stamp(value) if self._vba else to_serial(value)
        if isinstance(value, float) and self._vba:
            # The VBA client reads a number of 17 characters or more as text.
            return float(f"{round(value, 12):.14g}")
        return value

    def _add(
        self, func: str, tab: str | None, *args: object, area: Area | None = None, values: object = None
    ) -> None:
        self._actions.append(
            {
                "func": func,
                "args": args,
                "values": values,
                "sheet_position": None if tab is None else self._tabs.index(tab),
                "start_row": area and area.top,
                "start_column": area and area.left,
                "row_count": area and area.bottom - area.top + 1,
                "column_count": area and area.right - area.left + 1,
            }
        )
