"""A week on a short line, with each train typed once."""

from dataclasses import replace
from datetime import datetime, time

from locoplan.problem import Link, Problem, Settings, Supply
from locoplan.synthetic.railway import TYPES
from locoplan.texts import Language, say

SPAN = (datetime(2027, 5, 3), datetime(2027, 5, 9))

_PORT, _MIDDLE, _VALLEY, _MINE = "Tubarão", "Colatina", "Governador Valadares", "Itabira"
# Train, its days, and for each leg the HP where that changes, its yards and its times.
_TRAINS = (
    ("M01", "daily", [(7200, _PORT, "06:00", _MIDDLE, "10:00"),
                      (None, _MIDDLE, "10:30", _VALLEY, "16:00"),
                      (10800, _VALLEY, "17:00", _MINE, "23:00")]),
    ("M02", "daily", [(10800, _MINE, "20:00", _VALLEY, "02:00"),
                      (7200, _VALLEY, "03:00", _MIDDLE, "08:30"),
                      (None, _MIDDLE, "09:00", _PORT, "13:00")]),
    ("C11", "weekdays", [(4000, _PORT, "08:00", _MIDDLE, "12:30")]),
    ("C12", "weekdays", [(4000, _MIDDLE, "15:00", _PORT, "19:30")]),
    ("K21", "alternate", [(3600, _MIDDLE, "22:00", _VALLEY, "04:00")]),
    ("K32", "weekend", [(7200, _VALLEY, "09:00", _PORT, "19:00")]),
)  # fmt: skip


def railway() -> Problem:
    """All but the timetable."""
    homes = {
        _PORT: (701, 702, 703, 704, 711),
        _MIDDLE: (705, 712),
        _VALLEY: (706, 707),
        _MINE: (708, 709, 710),
    }
    supply = [
        Supply(yard, "B-36" if n < 711 else "DASH-8/9", SPAN[0], 1, str(n))
        for yard, units in homes.items()
        for n in units
    ]
    links = [Link(_PORT, _MIDDLE, 3.5, 140), Link(_MIDDLE, _VALLEY, 5, 200), Link(_VALLEY, _MINE, 5.5, 220)]
    return Problem(list(homes), TYPES[::2], supply, (), (), links, Settings(turnaround_hours=2))


def repeating() -> Problem:
    """Every week, with too few locomotives of its own."""
    once = railway()
    return replace(
        once,
        types=[replace(loco, hire_cost=900 if loco.name == "B-36" else None) for loco in once.types],
        supply=[
            replace(row, row=0) for row in once.supply if row.unit not in ("704", "706", "707", "709", "710")
        ],
        settings=replace(once.settings, repeat_days=7, handling_cost=15, hire_limit=3),
    )


def timetable(language: Language) -> list[dict[str, int | str | time | None]]:
    """The rows of Trains, by column."""
    return [
        {
            "Train": train,
            "Days": None if index else say(language, f"sample.days.{days}"),
            "HP": hp,
            "From": origin,
            "Departs": time.fromisoformat(departs),
            "To": destination,
            "Arrives": time.fromisoformat(arrives),
        }
        for train, days, legs in _TRAINS
        for index, (hp, origin, departs, destination, arrives) in enumerate(legs)
    ]
