"""A problem's entries as rows of its input tables."""

from collections.abc import Iterable
from datetime import datetime

from locoplan.problem import Problem
from locoplan.schema import Table, choice_text
from locoplan.texts import Language

Entry = None | int | float | str | datetime
Record = list[Entry]


def records(problem: Problem | None, table: Table, language: Language) -> list[Record]:
    """In the order of the table's columns. Settings are not among them."""
    rows = () if problem is None else _by_column(problem, table.name, language)
    return [[row[column.name] for column in table.columns] for row in rows]


def _by_column(problem: Problem, table: str, language: Language) -> Iterable[dict[str, Entry]]:
    match table:
        case "Yards":
            return ({"Yard": yard} for yard in problem.yards)
        case "Types":
            return ({"Type": loco.name, "HP": loco.hp} for loco in problem.types)
        case "Supply":
            return (
                {"Yard": s.yard, "Type": s.type, "Available": s.available, "Count": s.count, "Unit": s.unit}
                for s in problem.supply
            )
        case "Demand":
            return (
                {
                    "Yard": demand.yard,
                    "When": demand.when,
                    "HP": demand.hp,
                    "Train": demand.train,
                    "To": demand.destination,
                    "Arrives": demand.arrives,
                    "Types": ", ".join(demand.types) or None,
                    "Priority": None if demand.priority == 1 else demand.priority,
                    "Max units": demand.max_units,
                }
                for demand in problem.demand
            )
        case "Trains":
            return (
                {
                    "Train": leg.train,
                    "From": leg.origin,
                    "Departs": leg.departs,
                    "To": leg.destination,
                    "Arrives": leg.arrives,
                    "Kind": choice_text(leg.kind).say(language),
                    "Capacity": leg.capacity,
                    "Cost": leg.cost,
                }
                for leg in problem.legs
            )
        case "Links":
            return (
                {"From": link.origin, "To": link.destination, "Hours": link.hours, "Cost": link.cost}
                for link in problem.links
            )
        case "Manual":
            moves = ((move, problem.legs[move.leg]) for move in problem.manual or ())
            return (
                {
                    "Train": leg.train,
                    "From": leg.origin,
                    "Departs": leg.departs,
                    "Type": m.type,
                    "Count": m.count,
                }
                for m, leg in moves
            )
    return ()
