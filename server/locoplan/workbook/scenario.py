"""What reading a workbook gives: its scenarios, each with a problem or with faults."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from locoplan.clock import Time, to_minutes
from locoplan.edits import Edit
from locoplan.faults import BadInput, Fault
from locoplan.names import find
from locoplan.problem import Problem
from locoplan.schema import DEMAND, ORDERS, SETTING, SETTINGS, TRAINS, Holds
from locoplan.sheets.grid import Book, Cell, address
from locoplan.texts import Language, Text
from locoplan.workbook.parse.entry import Entry

WENT_BACK = "read.now_before_issue"
_NOW_REPEATS = "desk.repeat_has_no_now"


def going_back(now: Time | None, issued: Time | None) -> Text | None:
    """The warning for a Now before that of the last issue."""
    if now is None or issued is None or to_minutes(now) >= to_minutes(issued):
        return None
    return Text(WENT_BACK, now=SETTING["Now"].text, time=issued)


@dataclass(frozen=True, slots=True)
class Source:
    """Where a table was read from."""

    tab: str
    columns: Mapping[str, int] = field(default_factory=dict)
    """From a column's English name to its position, counted from 0."""
    header_row: int = 0
    split_times: bool = False
    """Whether a time stands in two columns."""


@dataclass(frozen=True, slots=True)
class Scenario:
    name: str
    problem: Problem | None
    """None where there are faults."""
    faults: tuple[Fault, ...] = ()
    warnings: tuple[Fault, ...] = ()
    assumptions: tuple[Fault, ...] = ()
    sources: Mapping[str, Source] = field(default_factory=dict)
    """By the table's English name."""
    typed_now: Time | None = None
    """What the Now setting holds. The problem's Now may be that of the last issue."""
    read_cell: Callable[[Holds, Cell], Any] | None = field(default=None, compare=False, repr=False)
    """Reads what was typed outside the workbook as a cell of it would be read. Raises BadInput."""
    by_weekday: bool = False
    """Whether it names days of the week, so that day number 1 is a Monday."""
    setting_cells: Mapping[str, Entry] = field(default_factory=dict)
    """The value's cell, for each setting that is given."""
    issued_now: Time | None = None
    """The Now of the last issue."""
    issued_cell: Entry | None = None
    """The small print on Orders that records it."""

    def place(self, edit: Edit) -> Edit:
        """Turn an edit to the problem into one to the sheet and row that it was read from."""
        if edit.table is SETTINGS:
            cell = self.setting_cells.get(edit.values["Setting"])
            return replace(edit, row=cell and cell.row + 1)
        tabs = {name: source.tab for name, source in self.sources.items()}
        in_trains = (
            edit.table is DEMAND and DEMAND.name in tabs and tabs[DEMAND.name] == tabs.get(TRAINS.name)
        )
        return replace(edit, sheet=TRAINS.name) if in_trains else edit

    def warnings_at(self, now: Time | None) -> tuple[Fault, ...]:
        """For a plan from this Now, however it was given. Going back on the record comes first."""
        others = (warning for warning in self.warnings if warning.message.key != WENT_BACK)
        if (message := going_back(now, self.issued_now)) is None:
            return tuple(others)
        return self.locate(Fault(message, ORDERS.name)), *others

    def locate(self, fault: Fault) -> Fault:
        """Turn a table, row and column into this scenario's tab and cell."""
        if fault.sheet == SETTINGS.name and fault.cell is None and fault.column:
            fault = self._at_setting(fault, fault.column)
        source = self.sources.get(fault.sheet or "")
        if source is None or fault.cell is not None:
            return replace(fault, scenario=self.name)
        column = source.columns.get(fault.column or "", min(source.columns.values(), default=0))
        cell = None if fault.row is None else address(fault.row - 1, column)
        return replace(fault, sheet=source.tab, cell=cell, scenario=self.name)

    def _at_setting(self, fault: Fault, name: str) -> Fault:
        cell, message = self.setting_cells.get(name), fault.message
        if message.key == _NOW_REPEATS and self.typed_now is None:
            # This Now was recorded by the last issue, or else given with the command.
            issued = self.issued_now is not None
            cell = self.issued_cell if issued else self.setting_cells.get("Repeat days")
            message = Text("read.fleet.issued_now" if issued else "read.fleet.given_now", **message.fields)
        return fault if cell is None else replace(fault, message=message, sheet=cell.tab, cell=cell.address)


@dataclass(frozen=True, slots=True)
class Reading:
    language: Language
    scenarios: Mapping[str, Scenario]
    """Base comes first and is always there."""
    scenario_of_tab: Mapping[str, str] = field(default_factory=dict)
    """For each input tab, the scenario that Optimize plans from it."""
    book: Book | None = None

    def read(self, only: str | None = None) -> "Reading":
        return self

    def sound(self, name: str) -> tuple[Scenario, Problem]:
        """The scenario of that name, in any spelling. Its faults, and no other's, raise BadInput."""
        found = self.scenarios.get(name) or self.scenarios.get(find(name, self.scenarios) or "")
        if found is None:
            message = Text("check.no_such_scenario", name=name, known=list(self.scenarios))
            raise BadInput([Fault(message)], self.language)
        if found.faults or found.problem is None:
            raise BadInput(found.faults, self.language)
        return found, found.problem


class Scenarios(Protocol):
    """A workbook's reader, or problems built in code."""

    @property
    def book(self) -> Book | None: ...

    def read(self, only: str | None = None) -> Reading:
        """With `only`, the other scenarios may keep just their names."""
