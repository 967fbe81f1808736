"""A dispatcher at a workbook file, and the synthetic railways that the shift's tests run on."""

from dataclasses import replace
from random import Random

import openpyxl

import locoplan
from locoplan.clock import from_minutes, to_minutes
from locoplan.excel.forms import input_workbook
from locoplan.excel.template import sample_bytes
from locoplan.synthetic.railway import branching
from locoplan.synthetic.timetable import with_fleet


class Desk:
    def __init__(self, folder, problem=None, language="en"):
        self.path = folder / "book.xlsx"
        self.path.write_bytes(
            input_workbook(language, problem) if problem else sample_bytes("morning", language)
        )

    def run(self, command, **options):
        answer = getattr(locoplan, command)(self.path, **options)
        locoplan.write(answer, self.path)
        return answer

    def edit(self, tab, **cells):
        book = openpyxl.load_workbook(self.path)
        sheet = book[tab] if tab in book else book.create_sheet(tab)
        for cell, value in cells.items():
            sheet[cell] = value
        book.save(self.path)

    def append(self, tab, *rows):
        book = openpyxl.load_workbook(self.path)
        sheet = book[tab] if tab in book else book.create_sheet(tab)
        for row in rows:
            sheet.append(row)
        book.save(self.path)

    def rows(self, tab):
        return list(openpyxl.load_workbook(self.path)[tab].values)

    @property
    def problem(self):
        return locoplan.read(self.path).problem()


def railway(seed, days=2, units=8):
    """Small enough to prove at once, with each option drawn."""
    pick = Random(seed).choice
    problem = with_fleet(branching(4, seed), seed, days, units=units)
    trains = list(dict.fromkeys(row.train for row in problem.demand))[:: pick([3, 4])]
    named = pick([True, False])
    settings = replace(problem.settings, whole_trains=pick([True, False]), turnaround_hours=pick([0, 1, 2]))
    return replace(
        problem,
        supply=[row if named else replace(row, unit=None) for row in problem.supply],
        demand=[replace(row, row=0) for row in problem.demand if row.train in trains],
        legs=[replace(leg, row=0) for leg in problem.legs if leg.train in trains],
        links=pick([problem.links, problem.links, ()]),
        settings=settings,
    )


def moments(problem, random, count):
    """Some at a very departure or arrival, and some between."""
    times = [
        to_minutes(t) for leg in (*problem.legs, *problem.orders) for t in (leg.departs, leg.arrives) if t
    ]
    times = times or [to_minutes(problem.demand[0].when)]
    return sorted(
        from_minutes(random.choice(times) + random.choice([0, 0, 1, -1, 25]), problem.dated)
        for _ in range(count)
    )
