"""Draws the power asked against the power given, by yard and day."""

import math
from collections import Counter
from dataclasses import dataclass, field

from locoplan.analysis.result import Result
from locoplan.clock import DAY, from_minutes, to_minutes
from locoplan.report.page import Drawing
from locoplan.report.pictures import canvas as c
from locoplan.texts import day_label, say, say_number

_MOST_YARDS = 24
_MOST_COLUMNS = 35
_TOP = 60
_TOTALS = 62


@dataclass(slots=True)
class Band:
    """One yard's HP by column. Spare HP on one train makes up for no other's, so it is not counted."""

    name: str
    asked: Counter[int] = field(default_factory=Counter)
    missing: Counter[int] = field(default_factory=Counter)


def power_grid(result: Result) -> tuple[list[Band], Band | None, list[str], int]:
    """The yards shown, all the others as one, each column's label, and the days in a column."""
    situation, language = result.situation, result.language
    days = [to_minutes(demand.when) // DAY for demand in situation.demand]
    first, count = min(days), max(days) - min(days) + 1
    step = 1 if count <= _MOST_COLUMNS else 7 * math.ceil(count / 7 / _MOST_COLUMNS)
    missing = {short.demand: short.hp for short in result.plan.unmet_demand}
    by_yard = {yard: Band(yard) for yard in situation.yards}
    for index, (demand, day) in enumerate(zip(situation.demand, days, strict=True)):
        by_yard[demand.yard].asked[(day - first) // step] += demand.hp
        by_yard[demand.yard].missing[(day - first) // step] += missing.get(index, 0)
    bands, rest = [band for band in by_yard.values() if band.asked], None
    if len(bands) > _MOST_YARDS:
        bands.sort(key=lambda band: (-band.missing.total(), -band.asked.total()))
        bands, others = bands[: _MOST_YARDS - 1], bands[_MOST_YARDS - 1 :]
        rest = Band(say(language, "picture.other_yards", yards=len(others)))
        for band in others:
            rest.asked.update(band.asked)
            rest.missing.update(band.missing)
    labels = [
        day_label(language, from_minutes(d * DAY, situation.dated)) for d in range(first, first + count, step)
    ]
    return bands, rest, labels, step


def draw_power(result: Result) -> Drawing:
    language = result.language
    bands, rest, labels, step = power_grid(result)
    rows = bands + ([rest] if rest else [])
    pitch = min(28, 405 / len(rows))
    bottom = _TOP + pitch * len(rows)
    canvas = c.Canvas(say(language, "picture.power", scenario=result.scenario), bottom + 24)
    left = c.MARGIN + 8 + min(110, max(c.text_width(band.name) for band in rows))
    width = min(140, (c.WIDTH - c.MARGIN - _TOTALS - left) / len(labels))
    right = left + width * len(labels)
    largest = max(max(band.asked.values()) for band in bands)
    figures = width >= 48
    unit = 1000 if largest >= 1000 else 1

    for row, band in enumerate(rows):
        top = _TOP + row * pitch
        if row % 2 == 0:
            canvas.box(c.MARGIN, top, right + _TOTALS, top + pitch, c.BAND)
        canvas.text((left - 6, top + pitch / 2), band.name, anchor="rm", room=110)
        # The other yards together would dwarf the rest, so they have a scale of their own.
        scale = (width - 5) / ((max(band.asked.values()) if band is rest else largest) or 1)
        for column, asked in band.asked.items():
            x, missing = left + column * width + 2, band.missing[column]
            bar = (top + pitch * (0.6 if figures else 0.2), top + pitch * (0.9 if figures else 0.8))
            given = x + (asked - missing) * scale
            canvas.box(x, bar[0], given, bar[1], c.PALE_BLUE)
            if missing:
                canvas.hatched_box(given, bar[0], max(x + asked * scale, given + 1.5), bar[1], c.RED)
            if figures:
                # Given rounds down where it is short, so that the two figures never look equal.
                shown = math.floor((asked - missing) / unit * 10) / 10 if missing else asked / unit
                pair = f"{say_number(language, shown, 1)} / {say_number(language, asked / unit, 1)}"
                at, size = (x, top + pitch * 0.3), 8 if pitch > 20 else 7
                canvas.text(at, pair, size, c.RED if missing else c.GREY, bold=missing > 0, room=width - 3)
        total = band.missing.total()
        at = (right + _TOTALS - 4, top + pitch / 2)
        words = say_number(language, total) if total else "–"
        canvas.text(at, words, 9, c.RED if total else c.GREY, anchor="rm", bold=total > 0)

    every = math.ceil((c.text_width(labels[-1], 8.5) + 10) / width)
    for column, label in enumerate(labels):
        named = column % every == 0 and column + every <= len(labels)
        canvas.line(
            [(left + column * width, _TOP - 14 * named), (left + column * width, bottom)], c.FAINT, 0.4
        )
        if named:
            canvas.text((left + column * width + 3, _TOP - 8), label, 8.5, bold=True)
    canvas.text(
        (right + _TOTALS - 4, _TOP - 8), say(language, "heading.hp_missing"), 8.5, anchor="rm", bold=True
    )

    canvas.box(c.MARGIN, 29, c.MARGIN + 20, 37, c.PALE_BLUE)
    x = c.MARGIN + 40 + canvas.text((c.MARGIN + 25, 33), say(language, "picture.given"))
    canvas.hatched_box(x, 29, x + 20, 37, c.RED)
    x += 40 + canvas.text((x + 25, 33), say(language, "picture.missing"))
    if figures:
        canvas.text(
            (x, 33), say(language, "picture.in_thousands" if unit > 1 else "picture.in_hp"), 9, c.GREY
        )
    notes = [say(language, "picture.full_bar", hp=largest)]
    notes += [say(language, "picture.days_a_column", days=step)] * (step > 1)
    notes += [say(language, "picture.shortest_yards")] * (rest is not None)
    canvas.text((c.MARGIN, bottom + 13), " ".join(notes), 8.5, c.GREY)
    return canvas.finish("power", " ".join(notes))
