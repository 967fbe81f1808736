"""Draws the time–distance diagram. Each kind has a stroke or a shape of its own, as well as a colour."""

import math
from collections.abc import Sequence
from itertools import pairwise

from locoplan.analysis.result import Result
from locoplan.report.page import Drawing
from locoplan.report.pictures import canvas as c
from locoplan.report.pictures.diagram import Diagram, Kind, diagram

_TOP = 66
_FOOT = 22


def draw_diagram(result: Result) -> Drawing:
    drawn = diagram(result, hover=False)
    height = min(490, _TOP + _FOOT + 20 + 45 * len(drawn.yards))
    canvas = c.Canvas(drawn.title, height)
    size = 9 if len(drawn.yards) <= 26 else 7.5
    left = c.MARGIN + 8 + min(110, max(c.text_width(yard.name, size) for yard in drawn.yards))
    right, bottom = c.WIDTH - c.MARGIN - 4, height - _FOOT
    day_width = (right - left) / len(drawn.days)
    levels = [_TOP + 8 + yard.position * (bottom - _TOP - 16) for yard in drawn.yards]

    hours = any(time % 1 for line in drawn.lines for time, _ in line.points)
    _days(canvas, drawn.days, left, day_width, bottom, hours)
    for yard, level in zip(drawn.yards, levels, strict=True):
        canvas.line([(left, level), (right, level)], c.FAINT, 0.4)
        canvas.text((left - 6, level), yard.name, size, anchor="rm", room=110)
    weight = 1 if sum(line.kind != "timetable" for line in drawn.lines) < 450 else 0.7
    for line in drawn.lines:
        points = [(left + time * day_width, levels[yard]) for time, yard in line.points]
        _trace(canvas, line.kind, _up_to(points, right), weight)
    if drawn.now and (x := left + drawn.now[0] * day_width) <= right:
        canvas.line([(x, _TOP), (x, bottom + 8)], c.NAVY, 1.6)
        canvas.text((x + 3, bottom + 4), drawn.now[1], 8.5, c.NAVY, bold=True)
    _legend(canvas, drawn)
    canvas.text((c.MARGIN, height - 9), drawn.caption, 8.5, c.GREY)
    return canvas.finish("diagram", drawn.caption)


def _days(
    canvas: c.Canvas, days: Sequence[str], left: float, width: float, bottom: float, hours: bool
) -> None:
    every = math.ceil((c.text_width(days[-1], 8.5) + 12) / width)
    ticks = () if not hours or width < 55 else (12,) if width < 120 else (6, 12, 18)
    for day in range(0, len(days), 2):
        canvas.box(left + day * width, _TOP, left + (day + 1) * width, bottom, c.BAND)
    for day, label in enumerate(days):
        x = left + day * width
        if day % every == 0 and day + every <= len(days):
            canvas.line([(x, _TOP - 20), (x, bottom)], c.FAINT, 0.4)
            canvas.text((x + 3, _TOP - 15), label, 8.5, bold=True)
        for hour in ticks:
            canvas.line([(x + width * hour / 24, _TOP - 1), (x + width * hour / 24, _TOP + 3)], c.GREY, 0.4)
            canvas.text((x + width * hour / 24, _TOP - 5), f"{hour:02}:00", 6.5, c.GREY, anchor="mm")


def _legend(canvas: c.Canvas, drawn: Diagram) -> None:
    x: float = c.MARGIN
    for kind, label in drawn.legend.items():
        points = [(x + 4, 33.0)] if kind in ("departure", "shortfall") else [(x, 33.0), (x + 24, 33.0)]
        _trace(canvas, kind, points, 1)
        x = points[-1][0] + 7
        x += canvas.text((x, 33), label) + 14


def _trace(canvas: c.Canvas, kind: Kind, points: Sequence[c.Point], weight: float) -> None:
    x, y = points[0]
    match kind:
        case "timetable":
            canvas.line(points, c.FAINT, 0.4)
        case "haul":
            canvas.line(points, c.SLATE, 0.8 * weight)
        case "departure":
            canvas.dot((x, y), 2.1 * weight, c.INK)
        case "deadhead":
            canvas.line(points, c.BLUE, 2.2 * weight, (6, 3))
        case "light":
            canvas.line(points, c.ORANGE, 1.8 * weight, (1.5, 2.5))
            canvas.dot(points[-1], 2.4 * weight, c.ORANGE)
            canvas.dot(points[-1], 1.2 * weight, c.WHITE)
        case "shortfall":
            for colour, width, arm in ((c.WHITE, 3.4, 4.4 * weight), (c.RED, 1.8, 3.8 * weight)):
                canvas.line([(x - arm, y - arm), (x + arm, y + arm)], colour, width * weight)
                canvas.line([(x - arm, y + arm), (x + arm, y - arm)], colour, width * weight)


def _up_to(points: Sequence[c.Point], edge: float) -> list[c.Point]:
    kept = [points[0]]
    for (x, y), (next_x, next_y) in pairwise(points):
        if next_x > max(edge, x):
            return [*kept, (edge, y + (next_y - y) * (edge - x) / (next_x - x))]
        kept.append((next_x, next_y))
    return kept
