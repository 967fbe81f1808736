"""Unmet units and move cost against fleet size as plain data, for the picture and for the web page.

Places run from 0 to 1, rightwards and upwards. `dataclasses.asdict` makes JSON of a Curve.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from locoplan.analysis.result import Sizing
from locoplan.texts import say, say_number

_TICKS = 5


class Tick(NamedTuple):
    at: float
    label: str


class Dot(NamedTuple):
    x: float
    y: float
    proven: bool
    hover: str


@dataclass(frozen=True, slots=True)
class Panel:
    key: str
    title: str
    ticks: tuple[Tick, ...]
    dots: tuple[Dot, ...]


@dataclass(frozen=True, slots=True)
class Curve:
    title: str
    axis: str
    ticks: tuple[Tick, ...]
    marks: tuple[Tick, ...]
    """The fleet that there is, and the one that is needed."""
    panels: tuple[Panel, ...]
    caption: str


def curve(sizing: Sizing) -> Curve:
    language = sizing.language
    sizes = [sizing.fleet, sizing.needed, *(point.fleet for point in sizing.curve)]
    least, most = min(sizes), max(sizes)

    def across(fleet: float) -> float:
        return round(0.04 + 0.92 * (fleet - least) / (most - least or 1), 4)

    def panel(key: str) -> Panel:
        values = [getattr(point, key) for point in sizing.curve]
        step = _step(max(values, default=0))
        top = step * max(1, math.ceil(max(values, default=0) / step))
        ticks = (Tick(round(v / top, 4), say_number(language, v)) for v in range(0, top + 1, step))
        dots = (
            Dot(
                across(point.fleet),
                round(value / top, 4),
                point.proven,
                say(language, "size.point", count=point.fleet, unmet=point.unmet, cost=point.cost),
            )
            for point, value in zip(sizing.curve, values, strict=True)
        )
        return Panel(key, say(language, f"size.heading.{key}"), tuple(ticks), tuple(dots))

    step = _step(most - least)
    marks = {"have": sizing.fleet, "needed": sizing.needed}
    return Curve(
        title=say(language, "size.picture.title", scenario=sizing.scenario),
        axis=say(language, "size.heading.fleet"),
        ticks=tuple(
            Tick(across(n), say_number(language, n)) for n in range(least, most + 1) if n % step == 0
        ),
        marks=tuple(
            Tick(across(n), say(language, f"size.picture.{key}", fleet=n)) for key, n in marks.items()
        ),
        panels=(panel("unmet"), panel("cost")),
        caption=say(
            language,
            "size.picture.proven" if all(p.proven for p in sizing.curve) else "size.picture.unproven",
        ),
    )


def _step(span: float) -> int:
    """1, 2 or 5 times a power of ten."""
    power: int = 10 ** max(0, len(str(int(span / _TICKS))) - 1)
    return next(step for step in (power, 2 * power, 5 * power, 10 * power) if step * _TICKS >= span)
