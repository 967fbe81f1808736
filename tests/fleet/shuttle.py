"""A synthetic shuttle that is small enough to work out by hand.

Two units haul T1 up in the day. One hauls T2 back through the night, too late for the next T1, with the
other in tow. So one day takes two units, and every day takes four.
"""

from datetime import datetime

from locoplan.problem import Demand, Leg, LocoType, Problem, Settings, Supply


def at(day, hour=0):
    return datetime(2027, 3, day, hour)


def shuttle(units=3, hire=None, port="Porto", **settings):
    return Problem(
        yards=[port, "Mina"],
        types=[LocoType("GE", 4000, hire)],
        supply=[Supply(port, "GE", at(1), 1, str(701 + n)) for n in range(units)],
        demand=[
            Demand(port, at(1, 6), 8000, "T1", "Mina", at(1, 18)),
            Demand("Mina", at(1, 20), 4000, "T2", port, at(2, 8)),
        ],
        legs=[Leg("T2", "Mina", at(1, 20), port, at(2, 8))],
        settings=Settings(**settings),
    )


def everything(**more):
    """Three units of its own and a hired one, every day: 10 for the tow, 5 to couple it and 300 for hire."""
    return shuttle(**{"hire": 300, "repeat_days": 1, "handling_cost": 5} | more)
