"""A sheet's rows as XML text. Built from strings, as a tree would be ten times slower for a large plan."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from html import escape

from locoplan.excel.xlsx.markup import encode
from locoplan.excel.xlsx.styles import Styles
from locoplan.sheets.grid import Area, column_letters
from locoplan.sheets.sheet import Look, Sheet, Value

LONGEST_TEXT = 32_767
_DAY = timedelta(days=1)
_DATED = Look(number_format="yyyy-mm-dd hh:mm")
_PLAIN = Look()
# Text that Excel would retype as soon as someone edits the cell.
_RETYPED = re.compile(r"[=+\-@']|(?:[\d\W]*\d[\d\W]*(?:e[+-]?\d+)?|true|false)\Z", re.IGNORECASE)

RowLooks = tuple[Look, ...]


class Cells:
    """Writes values for one workbook. Text is inline, so the user's shared strings are left alone."""

    def __init__(self, styles: Styles, date1904: bool) -> None:
        self._styles = styles
        self._date1904 = date1904

    def rows(self, sheet: Sheet) -> tuple[bytes, Area]:
        """What goes inside `sheetData`, and the area that it takes."""
        patterns, pattern_of_row = _looks_by_row(sheet)
        width = max([1, *map(len, sheet.rows), *map(len, patterns)])
        starts = [f'<c r="{column_letters(column)}' for column in range(width)]
        written: dict[Look, _Written] = {}
        for look in (_PLAIN, *(look for pattern in patterns for look in pattern)):
            written.setdefault(look, _Written(self, look))
        plain = written[_PLAIN]
        writers = [[written[look] for look in p] + [plain] * (width - len(p)) for p in patterns]
        heights = {row: f' ht="{points:g}"' for row, points in sheet.fitted}
        heights |= {row: f' ht="{points:g}" customHeight="1"' for row, points in sheet.heights}
        lines = []
        for row, pattern in enumerate(pattern_of_row):
            values: Sequence[Value] = sheet.rows[row] if row < len(sheet.rows) else ()
            if (missing := len(patterns[pattern]) - len(values)) > 0:
                values = [*values, *[None] * missing]
            number = str(row + 1)
            cells = [
                f"{start}{number}{rest}"
                for start, writer, value in zip(starts, writers[pattern], values, strict=False)
                if (rest := writer[value, value is True or value is False])
            ]
            height = heights.get(row, "")
            if cells or height:
                lines.append(f'<row r="{number}"{height}>{"".join(cells)}</row>')
        return "".join(lines).encode(), Area(0, 0, max(len(pattern_of_row), 1) - 1, width - 1)

    def rest_of_cell(self, value: Value, look: Look, over: int = 0) -> str:
        """All of a cell's XML that follows its address. Empty for a cell that need not be written."""
        if isinstance(value, datetime):
            serial = self._serial(value)
            value = value.isoformat(" ", "minutes") if serial is None else serial
            if look.number_format is None:
                look = replace(look, number_format=_DATED.number_format)
        elif isinstance(value, float) and not math.isfinite(value):
            value = str(value)
        quoted = isinstance(value, str) and _RETYPED.match(value) is not None
        style = self._styles.index(look, over, quoted=quoted)
        opening = f'" s="{style}"' if style else '"'
        if value is None or value == "":
            return f"{opening}/>" if style else ""
        if isinstance(value, str):
            return f'{opening} t="inlineStr"><is>{_text(value)}</is></c>'
        if isinstance(value, bool):
            return f'{opening} t="b"><v>{value:d}</v></c>'
        return f"{opening}><v>{str(value).removesuffix('.0')}</v></c>"

    def _serial(self, moment: datetime) -> float | None:
        """None for a date before the workbook's calendar starts."""
        moment = moment.replace(tzinfo=None)
        if self._date1904:
            days = (moment - datetime(1904, 1, 1)) / _DAY
            return days if days >= 0 else None
        days = (moment - datetime(1899, 12, 30)) / _DAY
        # Excel counts a 29 February 1900.
        return days if days >= 61 else days - 1 if days >= 2 else None


class _Written(dict[tuple[Value, bool], str]):
    """Values in one look, each worked out once. The flag tells True from 1, which Python takes as equal."""

    def __init__(self, cells: Cells, look: Look) -> None:
        self._cells = cells
        self._look = look

    def __missing__(self, key: tuple[Value, bool]) -> str:
        rest = self[key] = self._cells.rest_of_cell(key[0], self._look)
        return rest


def _text(text: str) -> str:
    if len(text) > LONGEST_TEXT // 2:
        # Excel counts in UTF-16 units, and repairs a file with a longer text.
        units = text.encode("utf-16-le", "surrogatepass")[: 2 * LONGEST_TEXT]
        text = units.decode("utf-16-le", "ignore")
    space = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
    return f"<t{space}>{escape(encode(text), quote=False)}</t>"


def _looks_by_row(sheet: Sheet) -> tuple[list[RowLooks], list[int]]:
    """The few distinct rows of looks, and which of them each row has."""
    last = [area.bottom for styled in sheet.styles for area in styled.areas] + [r for r, _ in sheet.heights]
    pattern_of_row = [0] * max(len(sheet.rows), max(last, default=-1) + 1)
    patterns: list[RowLooks] = [()]
    numbers: dict[RowLooks, int] = {(): 0}
    for styled in sheet.styles:
        steps: dict[tuple[int, int, bool], dict[int, int]] = {}
        for area in styled.areas:
            bands = [(area.top, area.bottom + 1, True)]
            if styled.look.rule_above is not None:
                bands = [(area.top, area.top + 1, True), (area.top + 1, area.bottom + 1, False)]
            for top, end, at_top in bands:
                step = steps.setdefault((area.left, area.right, at_top), {})
                band = pattern_of_row[top:end]
                for before in set(band) - step.keys():
                    look = styled.look if at_top else replace(styled.look, rule_above=None)
                    after = _painted(patterns[before], look, area)
                    step[before] = numbers.setdefault(after, len(patterns))
                    if step[before] == len(patterns):
                        patterns.append(after)
                pattern_of_row[top:end] = map(step.__getitem__, band)
    return patterns, pattern_of_row


def _painted(row: RowLooks, look: Look, area: Area) -> RowLooks:
    given = {name: value for name in Look.__slots__ if (value := getattr(look, name)) is not None}
    if look.lined is not None:
        # Both draw the top border, so the later one wins.
        given["rule_above"] = look.rule_above
    looks = [*row, *[_PLAIN] * (area.right + 1 - len(row))]
    for column in range(area.left, area.right + 1):
        looks[column] = replace(looks[column], **given)
    return tuple(looks)
