"""The parts that add up to a plan's objective, as a table."""

from locoplan.analysis.figures import weighed_unmet
from locoplan.analysis.result import Result
from locoplan.report.hire import hired_units
from locoplan.report.table import Column, Holds, Table
from locoplan.sheets.sheet import Value
from locoplan.texts import say

_COLUMNS: dict[str, Holds] = {"part": "text", "amount": "money", "details": "prose"}


def breakdown_table(result: Result) -> Table:
    """The last row is the total. A part that the workbook has no use for is left out."""
    situation, plan, language = result.situation, result.plan, result.language
    settings = situation.settings
    # Whether each is shown, how many are paid for, and at what price.
    parts = {
        "moves": (True, plan.deadhead + plan.light, None),
        "handling": (situation.handling, sum(move.coupled for move in plan.moves), settings.handling_cost),
        "hire": (situation.hire_costs, hired_units(plan.hired), None),
        "changes": (situation.problem.orders, plan.changes, settings.change_cost),
        "unmet": (True, weighed_unmet(situation, plan), situation.penalty),
        "visits": (situation.problem.shop, plan.missed, situation.penalty),
        "allocation": (True, plan.allocated, None),
    }
    rows: list[list[Value]] = [
        [
            say(language, f"breakdown.part.{key}"),
            getattr(result.breakdown, key),
            say(language, f"breakdown.how.{key}", count=count, price=price),
        ]
        for key, (shown, count, price) in parts.items()
        if shown
    ]
    rows.append([say(language, "breakdown.total"), plan.objective, None])
    named = [Column(key, say(language, f"breakdown.heading.{key}"), holds) for key, holds in _COLUMNS.items()]
    return Table(named, rows, groups=[len(rows) - 1])
