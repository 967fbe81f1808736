"""A bad morning on a short line: orders in force, a failed unit, a late train and a cancelled one."""

from datetime import datetime, timedelta

from locoplan.problem import Demand, Event, Leg, Link, Order, Problem, Settings, Supply
from locoplan.synthetic.railway import TYPES

_MONDAY = datetime(2027, 5, 3)
_PORT, _MIDDLE, _MINE = "Tubarão", "Colatina", "Aimorés"

# Train, its yards, the hour at which it leaves, the HP that it needs, and the units ordered for it.
_TRAINS = (
    ("C01", _PORT, _MIDDLE, 5, 7000, "701 702"),
    ("K02", _MINE, _MIDDLE, 6, 3600, "705"),
    ("C03", _PORT, _MIDDLE, 7, 4000, "711"),
    ("C05", _MIDDLE, _MINE, 10, 7000, "701 702"),
    ("K04", _MIDDLE, _PORT, 11, 3600, "705"),
    ("M07", _PORT, _MIDDLE, 11, 3600, "703"),
    ("C06", _MIDDLE, _PORT, 12, 4000, "711"),
    ("M08", _MIDDLE, _MINE, 16, 3600, "703"),
    ("C10", _MINE, _MIDDLE, 16, 7000, "701 702"),
    ("K09", _PORT, _MIDDLE, 17, 3600, "705"),
    ("C11", _PORT, _MIDDLE, 18, 4000, "711"),
    ("K12", _MIDDLE, _PORT, 22, 3600, "705"),
)
_RUNNING_HOURS = 3


def bad_morning() -> Problem:
    def at(hour: float) -> datetime:
        return _MONDAY + timedelta(hours=hour)

    demand, legs, orders = [], [], list[Order]()
    for train, origin, to, hour, hp, units in _TRAINS:
        leaves, arrives = at(hour), at(hour + _RUNNING_HOURS)
        demand.append(Demand(origin, leaves, hp, train, to, arrives))
        legs.append(Leg(train, origin, leaves, to, arrives))
        # Orders has its header in row 5.
        orders.append(
            Order("haul", origin, leaves, tuple(units.split()), train, None, to, arrives, row=len(orders) + 6)
        )
    homes = {
        "701": _PORT,
        "702": _PORT,
        "703": _PORT,
        "705": _MINE,
        "706": _MINE,
        "711": _PORT,
        "712": _MIDDLE,
    }
    return Problem(
        yards=[_PORT, _MIDDLE, _MINE],
        types=TYPES[::2],
        supply=[Supply(yard, "B-36" if n < "710" else "DASH-8/9", at(0), 1, n) for n, yard in homes.items()],
        demand=demand,
        legs=legs,
        links=[Link(_PORT, _MIDDLE, 2.5, 120), Link(_MIDDLE, _MINE, 2.5, 100)],
        settings=Settings(turnaround_hours=1, now=at(8)),
        events=[
            Event("out of service", unit="705", since=at(7.5)),
            Event("late", "C03", hours=2, yard=_MIDDLE),
            Event("cancelled", "M07"),
        ],
        orders=orders,
    )
