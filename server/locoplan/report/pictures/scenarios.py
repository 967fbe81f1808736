"""Draws the scenarios side by side: what each leaves short, costs and moves."""

from locoplan.analysis.result import Comparison
from locoplan.names import BASE
from locoplan.report.page import Drawing
from locoplan.report.pictures import canvas as c
from locoplan.texts import say, say_number

_PANELS = (("unmet", c.RED), ("cost", c.NAVY), ("deadhead", c.BLUE), ("light", c.ORANGE))
_TOP = 48


def draw_scenarios(comparison: Comparison) -> Drawing:
    language = comparison.language
    plans = {name: comparison.results[name].plan for name in comparison.names if name in comparison.results}
    pitch = max(12, min(22, 260 / len(plans)))
    bottom = _TOP + pitch * len(plans)
    canvas = c.Canvas(say(language, "picture.scenarios"), bottom + 22)
    left = c.MARGIN + 12 + min(150, max(c.text_width(name, bold=True) for name in plans))
    width = (c.WIDTH - c.MARGIN - left) / len(_PANELS)
    for row, name in enumerate(plans):
        top = _TOP + row * pitch
        if row % 2 == 0:
            canvas.box(c.MARGIN, top, c.WIDTH - c.MARGIN, top + pitch, c.BAND)
        canvas.text((left - 8, top + pitch / 2), name, anchor="rm", bold=name == BASE, room=150)
    for panel, (figure, colour) in enumerate(_PANELS):
        x = left + panel * width
        canvas.text((x, _TOP - 9), say(language, f"compared.figure.{figure}"), bold=True, room=width - 4)
        values = {name: getattr(plan, figure) for name, plan in plans.items()}
        labels = {name: say_number(language, value) for name, value in values.items()}
        figures = max(map(c.text_width, labels.values())) + 4
        x += figures
        scale = (width - figures - 22) / (max(values.values()) or 1)
        canvas.line([(x, _TOP), (x, bottom)], c.GREY, 0.4)
        for row, (name, value) in enumerate(values.items()):
            top = _TOP + row * pitch
            canvas.box(x, top + pitch * 0.22, x + value * scale, top + pitch * 0.78, colour)
            canvas.text((x - 4, top + pitch / 2), labels[name], anchor="rm")
        if BASE in values:
            at = x + values[BASE] * scale
            canvas.line([(at, _TOP), (at, bottom)], c.INK, 0.8, (2, 2))
    caption = say(language, "picture.base_line") if BASE in plans else ""
    canvas.text((c.MARGIN, bottom + 12), caption, 8.5, c.GREY)
    return canvas.finish("scenarios", caption)
