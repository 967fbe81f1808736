"""A small synthetic railway, and a workbook in memory that takes updates as Excel would."""

from dataclasses import replace
from datetime import datetime, timedelta

from locoplan.analysis.compare.difference import difference
from locoplan.analysis.result import Comparison
from locoplan.planning import plan_problem
from locoplan.problem import Demand, Leg, Link, LocoType, Problem, Settings, Supply
from locoplan.report.page import HEADER_ROW
from locoplan.sheets.grid import Book, Grid

MADE = datetime(2027, 2, 26, 17, 5)


def at(hours):
    return datetime(2027, 3, 1) + timedelta(hours=hours)


def railway(**changes):
    """701 and 702 haul T1 to Serra and T2 on. 007 tows 801 to Serra for T2. Nothing is in time for T0."""
    problem = Problem(
        yards=["Porto", "Serra", "Mina"],
        types=[LocoType("Small", 3000), LocoType("Big", 4000)],
        supply=[
            Supply("Porto", "Big", at(0), unit="701"),
            Supply("Porto", "Big", at(0), unit="702"),
            Supply("Porto", "Small", at(0), unit="801"),
            Supply("Mina", "Small", at(40)),
        ],
        demand=[
            Demand("Porto", at(6), 8000, "T1", "Serra", at(10)),
            Demand("Serra", at(30), 11000, "T2", "Mina", at(34.5)),
            Demand("Mina", at(1), 5000, "T0"),
        ],
        legs=[Leg("007", "Porto", at(8), "Serra", at(12))],
        settings=Settings(turnaround_hours=2),
    )
    return replace(problem, **changes)


def linked():
    links = [Link("Porto", "Serra", 3, 50), Link("Serra", "Mina", 2, 25)]
    return railway(demand=[Demand("Mina", at(20), 4000, "T5", "Serra", at(24))], legs=[], links=links)


def planned(problem=None, **options):
    return replace(plan_problem(problem or railway(), workers=1, **options), made=MADE)


def compared(problems, faults=None, language="en"):
    results = {name: planned(problem, scenario=name, language=language) for name, problem in problems.items()}
    base = results.get("Base")
    differences = {name: difference(base, r) for name, r in results.items() if base and r is not base}
    names = sorted((*results, *(faults or ())), key=lambda name: name != "Base")
    return Comparison(language, MADE, tuple(names), results, faults or {}, differences)


class Workbook(dict):
    """Rows of cells by tab."""

    @property
    def book(self):
        return Book(tuple(Grid(name, rows) for name, rows in self.items()))

    def take(self, update):
        for sheet in update.sheets:
            self[sheet.name] = [list(row) for row in sheet.rows]
        for stamp in update.stamps:
            self[stamp.tab][stamp.row][stamp.column : stamp.column + 1] = [stamp.values[0] or None]
        return self

    def lines(self, tab):
        """The table's rows by header, down to the first empty row."""
        header, *rows = self[tab][HEADER_ROW:]
        end = next((index for index, row in enumerate(rows) if not any(row)), len(rows))
        return [dict(zip(header, row, strict=True)) for row in rows[:end]]

    def below(self, tab):
        return [row for row in self[tab][HEADER_ROW + 1 + len(self.lines(tab)) :] if len(row) > 1]

    def text(self, tab):
        return "\n".join(" ".join(str(cell) for cell in row if cell is not None) for row in self[tab])
