"""A change to one row of the input, in the words of the workbook."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from locoplan.clock import time_json
from locoplan.problem import Event, Leg, Problem, Supply
from locoplan.schema import DEMAND, POWER, SETTING, SETTINGS, TABLE, Table, as_entry

_ENTRIES: dict[str, Callable[..., object]] = {"Supply": Supply, "Trains": Leg, "Events": Event}


@dataclass(frozen=True, slots=True)
class Edit:
    sheet: str
    row: int | None
    """None adds a row."""
    values: Mapping[str, Any]
    """By the columns' English names, as the problem holds them."""

    @property
    def table(self) -> Table:
        """Where the problem holds it. On the sheet, Trains may stand in for Demand."""
        return DEMAND if any(column.name in self.values for column in POWER) else TABLE[self.sheet]


def edited(problem: Problem, edits: Iterable[Edit]) -> Problem:
    for edit in edits:
        table = edit.table
        if table is SETTINGS:
            key = SETTING[edit.values["Setting"]].key
            problem = replace(problem, settings=replace(problem.settings, **{key: edit.values["Value"]}))
            continue
        given, entries = (
            {table.column(name).field: value for name, value in edit.values.items()},
            table.entries(problem),
        )
        if edit.row is None:
            last = max((entry.row for entry in entries), default=1)
            entries = [*entries, _ENTRIES[edit.sheet](**given, row=last + 1)]
        else:
            entries = [replace(entry, **given) if entry.row == edit.row else entry for entry in entries]
        changed: dict[str, Any] = {table.attribute: entries}
        problem = replace(problem, **changed)
    return problem


def edit_json(edit: Edit) -> dict[str, Any]:
    def plain(name: str, value: Any) -> Any:
        holds = (
            SETTING[edit.values["Setting"]].holds if name == "Value" else TABLE[edit.sheet].column(name).holds
        )
        return time_json(value) if holds in ("time", "day") else as_entry(value, holds, "en")

    return {
        "sheet": edit.sheet,
        "row": edit.row,
        "values": {name: plain(name, value) for name, value in edit.values.items()},
    }


def edit_from_json(given: Mapping[str, Any], types: Iterable[str]) -> Edit:
    def held(name: str, value: Any) -> Any:
        holds = TABLE[given["sheet"]].column(name).holds
        if holds == "types":
            return tuple(loco for loco in types if f", {loco}, " in f", {value}, ")
        if holds in ("time", "day") and isinstance(value, str):
            return datetime.fromisoformat(value)
        return value == "yes" if name == "Value" else value

    return Edit(
        given["sheet"], given["row"], {name: held(name, value) for name, value in given["values"].items()}
    )
