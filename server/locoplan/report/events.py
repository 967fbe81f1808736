"""A new row for Events, from the page's form or from the line that is selected in Excel."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import product

from locoplan.clock import DAY, Time, from_minutes, to_minutes
from locoplan.faults import BadInput, Fault
from locoplan.names import BASE, find, fold
from locoplan.problem import Event
from locoplan.report.input_rows import as_row, input_sheet, next_row, write_rows
from locoplan.schema import EVENTS, choice_text
from locoplan.sheets.grid import Book, Cell, Grid
from locoplan.sheets.sheet import Update
from locoplan.situation import Situation
from locoplan.texts import LANGUAGES, Text, catalogue, some
from locoplan.workbook.parse.entry import as_text, quoted
from locoplan.workbook.scenario import Reading
from locoplan.workbook.tables.desk import unit_register
from locoplan.workings import Workings

_HEADER_WITHIN = 12
_SURELY_HOURS = re.compile(r"\d\d?")


def typed_event(reading: Reading, typed: Mapping[str, str]) -> Event:
    """From texts by the columns' keys, each read as a cell would be."""
    scenario, problem = reading.sound(BASE)
    assert scenario.read_cell
    given = {
        c.field: scenario.read_cell(c.holds, typed.get(c.key) or None)
        for c in EVENTS.columns
        if c.required or typed.get(c.key)
    }
    if "train" in given:
        given["train"] = find(given["train"], filter(None, Workings(problem).sections)) or given["train"]
    if "unit" in given:
        given["unit"] = unit_register(problem).one(given["unit"])
    return Event(**given)


def event_update(event: Event, reading: Reading, book: Book) -> tuple[Update, Text]:
    """Raises BadInput for an event that would be a fault, so that none is ever written."""
    (scenario, problem), language = reading.sound(BASE), reading.language
    if faults := Situation(replace(problem, events=[event], orders=())).findings.faults:
        raise BadInput((Fault(fault.message) for fault in faults), language)
    row, source = as_row(EVENTS, event, language), scenario.sources.get(EVENTS.name)
    if source:
        grid = next(grid for grid in book.grids if grid.name == source.tab)
        number, tab = next_row(grid, source), source.tab
        update = Update(
            (), tuple(write_rows(EVENTS, {number: row}, grid, source, language)), (tab, f"A{number + 1}")
        )
    else:
        number, tab = 1, EVENTS.label(language)
        if taken := find(tab, (grid.name for grid in book.grids)):
            raise BadInput([Fault(Text("event.taken", tab=taken))], language)
        update = Update((input_sheet(EVENTS, tab, [row], language),), (), (tab, "A2"))
    return update, Text("event.added", tab=tab, row=number + 1)


class SelectedLine:
    """The train and the units that a row of any sheet names, found by their columns' headers."""

    def __init__(self, reading: Reading, grid: Grid, row: int) -> None:
        self._reading, self._problem = reading, reading.sound(BASE)[1]
        self._workings, register = Workings(self._problem), unit_register(self._problem)
        self._cells = grid.rows[row] if 0 <= row < len(grid.rows) else ()
        self._headers = grid.rows[: min(row, _HEADER_WITHIN)]
        trains = (find(as_text(cell), filter(None, self._workings.sections)) for cell in self._under("train"))
        self.train = next(filter(None, trains), None)
        named = (
            name
            for cell in self._under("unit", "units", "locomotives", "on", "off")
            for name in register.as_typed(cell)
        )
        self.units = [name for name in dict.fromkeys(named) if register.knows(name)]

    def _under(self, *keys: str) -> list[Cell]:
        labels = {
            fold(label)
            for language, key in product(LANGUAGES, keys)
            for label in (
                catalogue(language, "heading").get(key),
                catalogue(language, "schema").get(f"column.{key}"),
            )
            if label
        }
        places = {
            at for cells in self._headers for at, cell in enumerate(cells) if fold(as_text(cell)) in labels
        }
        return [cell for at, cell in enumerate(self._cells) if at in places and cell is not None]

    def question(self) -> list[Text]:
        asked = []
        if self.train:
            last = max(self._workings.sections[self.train])
            asked.append(
                Text(
                    "event.ask_train",
                    train=self.train,
                    yard=last.destination or last.origin,
                    cancelled=choice_text("cancelled"),
                )
            )
        return asked + [Text("event.ask_unit", units=some(self.units, 8))] * bool(self.units)

    def event(self, answer: str, clock: str) -> Event:
        """`clock` is the PC's, from which a unit is out of service if it falls within the timetable."""
        unit = find(answer, self.units)
        if unit and not (self.train and _SURELY_HOURS.fullmatch(answer.strip())):
            return Event("out of service", unit=unit, since=self._within_timetable(clock))
        parts = answer.replace(", ", " ").split()
        cut = next(
            (n for n in range(1, len(parts)) if find(" ".join(parts[n:]), self._problem.yards)), len(parts)
        )
        what, typed = " ".join(parts[:cut]), {"train": self.train or "", "yard": " ".join(parts[cut:])}
        for reading in ({"event": what}, {"event": "late", "hours": what}) if self.train else ():
            with suppress(BadInput):
                if (event := typed_event(self._reading, typed | reading)).event == "cancelled" or event.hours:
                    return replace(event, day=self._day())
        message = Text("event.not_understood", value=quoted(answer), cancelled=choice_text("cancelled"))
        raise BadInput([Fault(message)], self._reading.language)

    def _day(self) -> Time | None:
        """That of the working whose times, with the delays so far, are nearest to the line's."""
        days = self._workings.by_day(self.train)
        times = [
            cell
            for cell in self._under("when", "departs", "starts")
            if isinstance(cell, datetime | int | float)
        ]
        if len(days) < 2 or not times:
            return None
        after, shown = Situation(replace(self._problem, orders=())).disruption.after, to_minutes(times[0])
        day = min(
            days,
            key=lambda day: min(
                abs(s.departs - shown) for one in days[day] for s in (one, after(one) or one)
            ),
        )
        return from_minutes(day * DAY, self._problem.dated)

    def _within_timetable(self, clock: str) -> Time | None:
        times = [
            minute for sections in self._workings.sections.values() for s in sections for minute in s[:2]
        ]
        with suppress(ValueError):
            moment = datetime.fromisoformat(clock)
            if self._problem.dated and min(times) <= to_minutes(moment) <= max(times):
                return moment
        return None
