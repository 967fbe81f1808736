"""A synthetic day with one best plan, and a shop visit of each kind."""

from dataclasses import replace
from datetime import datetime

from locoplan.problem import Demand, Event, Leg, LocoType, Order, Problem, Settings, ShopVisit, Supply


def at(hour, minute=0):
    return datetime(2027, 3, 1, hour, minute)


HAULS_IN = ShopVisit("701", ("Serra", "Ilha"), 2, at(12, 30))
TOWED_IN = ShopVisit("702", ("Serra",), 6, at(12))
OUT_OF_REACH = ShopVisit("703", ("Ilha",), 3, at(5))
TOO_LATE = replace(HAULS_IN, due=at(9, 20))


def railway(*visits, **more):
    """K1 goes up to the shop at Serra and K2 comes back. 702 has failed, and nothing goes to Ilha."""
    problem = Problem(
        yards=["Porto", "Serra", "Ilha"],
        types=[LocoType("GE", 3000)],
        supply=[Supply("Porto", "GE", at(1), 1, unit) for unit in ("701", "702", "703")],
        demand=[
            Demand("Porto", at(6), 3000, "K1", "Serra", at(9)),
            Demand("Serra", at(14), 3000, "K2", "Porto", at(17)),
        ],
        legs=[Leg("K1", "Porto", at(6), "Serra", at(9))],
        settings=Settings(turnaround_hours=1),
        events=[Event("out of service", unit="702")],
        shop=visits,
    )
    return replace(problem, **more)


def every_kind():
    return railway(HAULS_IN, TOWED_IN, OUT_OF_REACH)


def fixed(unit):
    """With 703 on K1, 701 must be towed to the shop. 702 cannot haul at all."""
    orders = [Order("haul", "Porto", at(6), (unit,), "K1", fixed=True, row=6)]
    return railway(HAULS_IN, orders=orders, settings=Settings(turnaround_hours=1, change_cost=0))
