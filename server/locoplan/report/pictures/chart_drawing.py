"""Draws the locomotive chart, a page at a time.

A haul is solid, a tow hatched, a light run hollow, and a shop visit a line between two posts.
"""

import math
from collections.abc import Sequence

from locoplan.report.page import Drawing
from locoplan.report.pictures import canvas as c
from locoplan.report.pictures.chart import Chart, UnitLine
from locoplan.texts import Language, say

_UNITS, _DAYS = 20, 4
"""On one page. With more, the trains' names would not fit."""
_UNDER_TITLE = 5
"""How many fewer the first page holds."""
MOST_PAGES = 16
_TOP, _PITCH = 62, 21
_SIZE = 6.5


def draw_chart(drawn: Chart, language: Language, most: int = MOST_PAGES) -> list[Drawing]:
    """By days and then by units. The last page's caption tells of any that are left out."""
    days = math.ceil(len(drawn.days) / math.ceil(len(drawn.days) / _DAYS))
    pages: list[tuple[int, list[UnitLine]]] = []
    for first in range(0, len(drawn.days), days):
        busy = [
            line
            for line in drawn.lines
            if any(bar.starts < first + days and bar.ends >= first for bar in line.bars)
        ]
        tops = range(0 if pages else -_UNDER_TITLE, len(busy), _UNITS) if busy else ()
        pages += [(first, busy[max(top, 0) : top + _UNITS]) for top in tops]
    shown = pages[:most]
    more = say(language, "chart.more" if most > 1 else "chart.first", pages=len(pages))
    return [
        _page(
            drawn,
            lines,
            range(first, min(first + days, len(drawn.days))),
            days,
            f"chart {number}",
            more if number == len(shown) < len(pages) else "",
        )
        for number, (first, lines) in enumerate(shown, 1)
    ]


def _page(
    drawn: Chart, lines: Sequence[UnitLine], days: range, span: int, name: str, caption: str
) -> Drawing:
    bottom = _TOP + _PITCH * len(lines)
    canvas = c.Canvas(drawn.title, bottom + 16)
    left = c.MARGIN + 8 + min(80, max(40, *(c.text_width(line.unit, 8.5, True) for line in lines)))
    right = c.WIDTH - c.MARGIN
    width = (right - left) / span

    def x(time: float) -> float:
        return left + (min(max(time, days.start), days.start + span) - days.start) * width

    for row in range(0, len(lines), 2):
        canvas.box(c.MARGIN, _TOP + row * _PITCH, right, _TOP + (row + 1) * _PITCH, c.BAND)
    for day in days:
        canvas.line([(x(day), _TOP - 20), (x(day), bottom)], c.GREY, 0.5)
        canvas.text((x(day) + 3, _TOP - 15), drawn.days[day], 8.5, bold=True)
        for hour in (6, 12, 18):
            canvas.line([(x(day + hour / 24), _TOP - 1), (x(day + hour / 24), bottom)], c.FAINT, 0.4)
            canvas.text((x(day + hour / 24), _TOP - 5), f"{hour:02}:00", _SIZE, c.GREY, anchor="mm")
    if drawn.now is not None and days.start <= drawn.now < days.stop:
        canvas.line([(x(drawn.now), _TOP), (x(drawn.now), bottom)], c.NAVY, 1.6)
    for row, line in enumerate(lines):
        top = _TOP + row * _PITCH
        canvas.text((c.MARGIN + 2, top + 7), line.unit, 8.5, bold=True, room=left - c.MARGIN - 4)
        canvas.text((c.MARGIN + 2, top + 16), line.type, _SIZE, c.GREY, room=left - c.MARGIN - 4)
        # A name goes above its bar, or below it where the one before is in the way.
        free, named = [left - 3, left - 3], None
        for bar in (bar for bar in line.bars if bar.starts < days.stop and bar.ends >= days.start):
            _bar(canvas, bar.kind, x(bar.starts), max(x(bar.ends), x(bar.starts) + 2), top + _PITCH / 2)
            if bar.tight and bar.starts >= days.start:
                _tight(canvas, x(bar.starts), top + _PITCH / 2)
            if bar.name != named:
                side, named = 0 if free[0] + 2 <= x(bar.starts) or free[0] < free[1] else 1, bar.name
                start = min(max(x(bar.starts), free[side] + 2), right - c.text_width(bar.name, _SIZE))
                free[side] = start + canvas.text(
                    (start, top + (17.3 if side else 4)), bar.name, _SIZE, room=60
                )
    at: float = c.MARGIN
    for kind, label in drawn.legend.items():
        if kind == "tight":
            _tight(canvas, at + 18, 33)
        else:
            _bar(canvas, kind, at, at + 22, 33)
        at += 41 + canvas.text((at + 27, 33), label)
    canvas.text((c.MARGIN, bottom + 8), caption, 8.5, c.GREY)
    return canvas.finish(name, caption)


def _bar(canvas: c.Canvas, kind: str, left: float, right: float, middle: float) -> None:
    box = left, middle - 2.6, right, middle + 2.6
    if kind == "deadhead":
        canvas.hatched_box(*box, c.BLUE)
    elif kind == "shop":
        canvas.box(left, middle - 1, right, middle + 1, c.GREEN)
        for post in (left, right - 1.4):
            canvas.box(post, middle - 3, post + 1.4, middle + 3, c.GREEN)
    else:
        canvas.box(*box, c.SLATE if kind == "haul" else c.ORANGE)
    if kind == "light":
        canvas.box(left + 0.9, middle - 1.7, right - 0.9, middle + 1.7, c.WHITE)


def _tight(canvas: c.Canvas, x: float, y: float) -> None:
    canvas.dot((x, y), 3.2, c.RED)
    canvas.dot((x, y), 1.7, c.WHITE)
