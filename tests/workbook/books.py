"""A small synthetic workbook as rows of cells, and short ways to vary and read it."""

from datetime import datetime
from io import BytesIO

import openpyxl

from locoplan.limits import Limits
from locoplan.sheets.grid import Book, Grid
from locoplan.workbook import read


def march(day, hour=0, minute=0):
    return datetime(2027, 3, day, hour, minute)


SUPPLY = ["Yard", "Type", "Available", "Count"]
DEMAND = ["Yard", "When", "HP"]
TRAINS = ["Train", "From", "Departs", "To", "Arrives"]
SETTINGS = ["Setting", "Value"]
LINKS = ["From", "To", "Hours", "Cost"]
MANUAL = ["Train", "From", "Type", "Count", "Departs"]

PLAIN = {
    "Yards": [["Yard"], ["Tubarão"], ["Colatina"], ["Itabira"]],
    "Types": [["Type", "HP"], ["B-36", 3600], ["DASH-8/9", 4000]],
    "Supply": [SUPPLY, ["Tubarão", "B-36", march(11), 2], ["Tubarão", "DASH-8/9", march(12, 6), 1]],
    "Demand": [DEMAND, ["Colatina", march(12, 8, 30), 3600], ["Itabira", march(13, 9), 7000]],
    "Trains": [
        TRAINS,
        ["C1", "Tubarão", march(11, 22), "Colatina", march(12, 2, 15)],
        ["C1", "Colatina", march(12, 3), "Itabira", march(12, 18)],
    ],
}
NO_TIMES = {"Supply": [SUPPLY], "Demand": [DEMAND], "Trains": [TRAINS]}


def book(tabs=None, *, base=PLAIN, date1904=False, bare_clocks=False, **more):
    """`base` with some tabs replaced. A tab is rows or a Grid, and None removes it."""
    tabs = base | (tabs or {}) | more
    grids = (
        rows if isinstance(rows, Grid) else Grid(name, rows)
        for name, rows in tabs.items()
        if rows is not None
    )
    return Book(tuple(grids), date1904, bare_clocks)


def reading(tabs=None, *, limits=None, only=None, **more):
    return read(book(tabs, **more), limits or Limits(), only)


def scenario(tabs=None, name="Base", **more):
    return reading(tabs, **more).scenarios[name]


def problem(tabs=None, name="Base", **more):
    found = scenario(tabs, name, **more)
    assert said(found.faults) == []
    return found.problem


def said(faults, language="en"):
    return [fault.say(language) for fault in faults]


def keys(faults):
    """Each fault's place and the key of its text."""
    return [
        (f"{f.sheet}!{f.cell}" if f.cell else f.sheet, f.message.key.removeprefix("read.")) for f in faults
    ]


def faults(tabs=None, name="Base", **more):
    found = scenario(tabs, name, **more)
    for language in ("en", "pt"):
        assert all(said(found.faults + found.warnings + found.assumptions, language))
    assert (found.problem is None) == bool(found.faults)
    return keys(found.faults)


def changed(tab, cell, value, base=PLAIN):
    rows = [list(row) for row in base[tab]]
    rows[int(cell[1:]) - 1][ord(cell[0]) - ord("A")] = value
    return {tab: rows}


def workbook(source):
    made = openpyxl.Workbook()
    made.remove(made.active)
    if source.date1904:
        made.epoch = datetime(1904, 1, 1)
    for grid in source.grids:
        sheet = made.create_sheet(grid.name)
        for row in grid.rows:
            sheet.append(row)
        for area in grid.merged:
            sheet.merge_cells(area.address)
        for row in grid.hidden_rows:
            sheet.row_dimensions[row + 1].hidden = True
    return made


def saved(made):
    stream = BytesIO()
    made.save(stream)
    return stream.getvalue()
