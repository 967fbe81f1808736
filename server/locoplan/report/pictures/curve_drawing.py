"""Draws unmet units and move cost against fleet size, side by side."""

from locoplan.analysis.result import Sizing
from locoplan.report.page import Drawing
from locoplan.report.pictures import canvas as c
from locoplan.report.pictures.curve import Curve, Panel, curve

_COLOURS = {"unmet": c.RED, "cost": c.NAVY}
_TOP, _BOTTOM = 66, 246


def draw_curve(sizing: Sizing) -> Drawing:
    drawn = curve(sizing)
    canvas = c.Canvas(drawn.title, _BOTTOM + 54)
    width = (c.WIDTH - 2 * c.MARGIN) / len(drawn.panels)
    for number, panel in enumerate(drawn.panels):
        _panel(canvas, drawn, panel, c.MARGIN + number * width, width - 18)
    canvas.text((c.MARGIN, _BOTTOM + 44), drawn.caption, 8.5, c.GREY)
    return canvas.finish("fleet size", drawn.caption)


def _panel(canvas: c.Canvas, drawn: Curve, panel: Panel, edge: float, width: float) -> None:
    colour, right = _COLOURS[panel.key], edge + width
    left = edge + 6 + max(c.text_width(tick.label) for tick in panel.ticks)

    def place(x: float, y: float) -> c.Point:
        return left + x * (right - left), _BOTTOM - y * (_BOTTOM - _TOP)

    canvas.text((edge, _TOP - 28), panel.title, 10.5, colour, bold=True)
    for y, label in panel.ticks:
        canvas.line([place(0, y), place(1, y)], c.FAINT if y else c.GREY, 0.4)
        canvas.text((left - 5, place(0, y)[1]), label, 9, c.GREY, anchor="rm")
    for x, label in drawn.ticks:
        canvas.line([place(x, 0), (place(x, 0)[0], _BOTTOM + 3)], c.GREY, 0.4)
        canvas.text((place(x, 0)[0], _BOTTOM + 11), label, 9, c.GREY, anchor="mm")
    canvas.text(((left + right) / 2, _BOTTOM + 25), drawn.axis, anchor="mm")
    for x, label in drawn.marks:
        canvas.line([place(x, 0), (place(x, 1)[0], _TOP - 4)], c.INK, 0.6, (2, 2))
        canvas.text((place(x, 1)[0], _TOP - 11), label, anchor="lm" if x < 0.5 else "rm", bold=True)
    canvas.line([place(dot.x, dot.y) for dot in panel.dots], colour, 1.2)
    for dot in panel.dots:
        canvas.dot(place(dot.x, dot.y), 3, colour)
        if not dot.proven:
            canvas.dot(place(dot.x, dot.y), 1.9, c.WHITE)
