"""Lays a Table on a Page: widths, header, number formats and what stands out."""

from collections.abc import Sequence
from datetime import datetime

from locoplan.report import looks
from locoplan.report.page import MOST_AREAS, Page, runs
from locoplan.report.table import Column, Holds, Table
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Language, say, weekday_label

MOST_ROWS = 1_000_000
"""A sheet ends at row 1,048,576."""

# `_W`, a space as wide as that letter, keeps a number off the text in the next column.
NUMBERS: dict[Holds, Look] = {
    "count": Look(number_format='#,##0_W;-#,##0_W;"–"_W', align="right"),
    "hp": Look(number_format='#,##0_W;-#,##0_W;"–"_W', align="right"),
    "row": Look(number_format="0", align="center", colour=looks.GREY),
    "money": Look(number_format="#,##0.00_W", align="right"),
    "hours": Look(number_format="0.0_W", align="right"),
    "share": Look(number_format="0.0%_W", align="right"),
    "seconds": Look(number_format="0.00_W", align="right"),
}
_WIDEST_PROSE = {
    "reason": 72,
    "order": 62,
    "remedy": 52,
    "edit": 56,
    "take_off": 40,
    "put_on": 26,
    "stays_on": 26,
    "standing": 34,
    "movement": 36,
    "cause": 48,
    "details": 46,
    "consist": 30,
    "warning": 17,
    "via": 20,
    "shop": 14,
    "comes": 18,
    "status": 22,
    "begins_at": 14,
    "add": 28,
    "where": 72,
    "unused": 40,
}
_WIDEST = 40
_WIDEST_DAY = 21


def widths_of(table: Table) -> list[float]:
    return [_width(column, [row[i] for row in table.rows]) for i, column in enumerate(table.columns)]


def lay_table(page: Page, table: Table, opening: Look = looks.RULE) -> Area:
    """Append the table, and give the area of its header and rows. Each group's first row looks `opening`."""
    last = len(table.columns) - 1
    header = page.add(*(column.label for column in table.columns))
    page.style(looks.HEADER, header, right=last)
    page.heights[header] = 32
    rows = table.rows[:MOST_ROWS]
    page.rows.extend(rows)
    top, bottom = header + 1, header + len(rows)
    for index, column in enumerate(table.columns):
        if column.holds in NUMBERS:
            align = NUMBERS[column.holds].align
            heading = Look(align=align, number_format="@_W" if align == "right" else None)
            page.style(heading, header, left=index, right=index)
            page.style(NUMBERS[column.holds], top, bottom, index, index)
        elif column.holds == "time":
            page.style(time_look(page.language, [row[index] for row in rows]), top, bottom, index, index)
    page.unwrapped = {index for index, column in enumerate(table.columns) if column.key == "code"}
    page.wrap(top, bottom)
    if len(rows) > 1:
        page.style(looks.LINED, top, bottom, right=last)
    if len(table.groups) <= MOST_AREAS:
        for row in table.groups:
            page.style(opening, top + row, right=last)
    if len(alarms := runs(table.alarms)) <= MOST_AREAS:
        for first, final in alarms:
            page.style(looks.ALARM, top + first, top + final, right=last)
    if len(table.rows) > len(rows):
        page.add()
        page.paragraph(say(page.language, "sheet.cut", count=len(table.rows) - len(rows)), looks.BAD)
    return Area(header, 0, bottom, last)


def show_weekdays(page: Page, table: Table, top: int) -> None:
    """Put the weekday before each day number. Excel's own `ddd` would take day 1 for a Sunday."""
    for index, column in enumerate(table.columns):
        times = [row[index] for row in table.rows[:MOST_ROWS]] if column.holds == "time" else []
        rows: dict[str, list[int]] = {}
        for row, time in enumerate(times, top):
            if isinstance(time, int | float):
                rows.setdefault(weekday_label(page.language, time), []).append(row)
        spans = {weekday: runs(listed) for weekday, listed in rows.items()}
        if spans and all(len(some) <= MOST_AREAS for some in spans.values()):
            code = time_look(page.language, times).number_format
            page.widths[index] += 4
            for weekday, some in spans.items():
                for first, last in some:
                    page.style(Look(number_format=f'"{weekday} "{code}'), first, last, index, index)


def time_look(language: Language, times: Sequence[Value]) -> Look:
    """Day numbers get as few decimals as show them whole. Four tell one minute from the next."""
    if any(isinstance(time, datetime) for time in times):
        return Look(number_format=say(language, "sheet.date_time_format"), align="left")
    days = {time for time in times if isinstance(time, float)}
    decimals = next((n for n in range(4) if all(round(day, n) == day for day in days)), 4)
    return Look(number_format=f"0.{'0' * decimals}".rstrip("."), align="left")


def _width(column: Column, values: Sequence[Value]) -> float:
    words = column.label.split() or [""]
    two_lines = min(max(len(" ".join(words[:n])), len(" ".join(words[n:]))) for n in range(len(words)))
    filled = set(values) - {None}
    if column.holds == "time":
        longest = 18 if any(isinstance(value, datetime) for value in filled) else 6
    elif column.holds in NUMBERS:
        largest = max((abs(v) for v in filled if isinstance(v, int | float)), default=0)
        longest = len(f"{largest:,.0f}") + (0 if column.holds in ("count", "hp", "row") else 3)
        return max(longest, min(two_lines, _WIDEST), 3) + 3
    else:
        # Capitals and digits, of which names are made, are wider than the average letter.
        longest = max((len(text) + text.isupper() for text in map(str, filled)), default=0)
        usual = 24 if isinstance(column.key, str) else _WIDEST_DAY
        widest = _WIDEST_PROSE.get(str(column.key), usual) if column.holds == "prose" else _WIDEST
        longest = min(longest, widest)
    return max(longest, min(two_lines, _WIDEST), 3) + (2 if column.holds != "text" or longest < 12 else 1)
