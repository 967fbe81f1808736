"""The input tables, their columns and the settings.

Reading, validation, the template, Comparison, the fingerprint and the docs all follow from these.
`name` is always the English name. `label` is what a sheet shows in a language, and `hint` explains it.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from operator import attrgetter
from typing import Any, Literal

from locoplan.clock import DAY, cents, span_minutes, to_minutes
from locoplan.problem import Problem, Settings
from locoplan.texts import Language, Text

Holds = Literal[
    "name", "yard", "type", "types", "time", "hp", "count", "priority", "money", "hours", "seconds",
    "kind", "yes_no", "language", "date_order", "setting", "value",
    "day", "unit", "units", "yards", "period", "order_kind", "event", "weekdays", "clock",
]  # fmt: skip
"""`yard(s)` and `type(s)` are names from the Yards and Types tables, and `unit(s)` from Supply.

`name` is free text, `day` a time of which only the day counts, and `period` a number of days.
"""

CHOICES: dict[Holds, tuple[str, ...]] = {
    "kind": ("deadhead", "light"),
    "order_kind": ("haul", "deadhead", "light", "shop"),
    "event": ("late", "cancelled", "out of service"),
    "yes_no": ("yes", "no"),
    "language": ("en", "pt"),
    "date_order": ("day_first", "month_first"),
}
_FIELDS = {"From": "origin", "To": "destination"}
_EXACT: dict[Holds, Callable[[Any], Hashable]] = {
    "time": to_minutes, "money": cents, "hours": span_minutes, "seconds": lambda value: round(value * 1000),
    "period": lambda days: round(days * DAY),
    "hp": int, "count": int, "priority": int, "yes_no": bool, "day": lambda day: to_minutes(day) // DAY,
    **dict.fromkeys(("types", "units", "yards"), lambda names: tuple(sorted(names))),
}  # fmt: skip


def choice_text(choice: str) -> Text:
    return Text(f"schema.choice.{choice}")


def choice_labels(holds: Holds, language: Language) -> tuple[str, ...]:
    """The entries of a drop-down list, or none where the cell holds no choice."""
    return tuple(choice_text(choice).say(language) for choice in CHOICES.get(holds, ()))


@dataclass(frozen=True, slots=True)
class Named:
    name: str

    @property
    def key(self) -> str:
        return self.name.lower().replace(" ", "_")

    @property
    def text(self) -> Text:
        """The label, for use inside a sentence."""
        return Text(f"schema.{type(self).__name__.lower()}.{self.key}")

    def label(self, language: Language) -> str:
        return self.text.say(language)

    def hint(self, language: Language) -> str:
        return Text(f"schema.{type(self).__name__.lower()}_hint.{self.key}").say(language)


@dataclass(frozen=True, slots=True)
class Column(Named):
    holds: Holds
    required: bool = False
    field: str = ""
    """The attribute of the table's entries, where the column's name does not give it."""
    table: str = ""

    def hint(self, language: Language) -> str:
        return Text(f"schema.{self.table.lower()}_hint.{self.key}").say(language)


@dataclass(frozen=True, slots=True)
class Table(Named):
    attribute: str
    """Where a `Problem` keeps the entries."""
    columns: tuple[Column, ...]
    required: bool = True
    identity: tuple[str, ...] = ()
    """The columns by which a row is known again in another scenario. The first filled one names it."""
    shorthand: tuple[Column, ...] = ()
    """Columns that spare typing. Reading turns them into the others, so no entry holds them."""

    def column(self, name: str) -> Column:
        return next(column for column in (*self.columns, *self.shorthand) if column.name == name)

    def entries(self, problem: Problem) -> Sequence[Any]:
        return () if self is SETTINGS else getattr(problem, self.attribute) or ()

    def values(self, problem: Problem, column: Column) -> list[Any]:
        entries = self.entries(problem)
        if self is MANUAL and entries and not hasattr(entries[0], column.field):
            entries = [problem.legs[move.leg] for move in entries]
        return list(entries if self is YARDS else map(attrgetter(column.field), entries))

    def usual(self, problem: Problem, column: Column) -> list[bool]:
        """For each row, whether a blank cell would give its value."""
        kind = next(map(type, self.entries(problem)), None)
        blank = getattr(getattr(kind, "__dataclass_fields__", {}).get(column.field), "default", None)
        return [value == blank for value in self.values(problem, column)]


@dataclass(frozen=True, slots=True)
class Setting(Named):
    holds: Holds

    @property
    def default(self) -> float | bool | None:
        """None where the value is worked out from the workbook."""
        return getattr(Settings(), self.key, None)


def exact(holds: Holds, value: Any) -> Hashable:
    """In whole minutes, cents and the like, so that it does not depend on how the cell travelled."""
    return value if value is None or holds not in _EXACT else _EXACT[holds](value)


def _table(
    name: str,
    *columns: Column,
    at: str = "",
    required: bool = True,
    identity: str = "",
    shorthand: tuple[Column, ...] = (),
) -> Table:
    placed = (replace(c, table=name, field=c.field or _FIELDS.get(c.name, c.key)) for c in columns)
    return Table(name, at or name.lower(), tuple(placed), required, tuple(identity.split()), shorthand)


DAYS = Column("Days", "weekdays", table="Weekly")
RUNNING_TIME = Column("Running time", "hours", table="Weekly")

YARDS = _table("Yards", Column("Yard", "name", True), identity="Yard")
TYPES = _table(
    "Types",
    Column("Type", "name", True, "name"),
    Column("HP", "hp", True),
    Column("Hire cost", "money"),
    identity="Type",
)
SUPPLY = _table(
    "Supply",
    Column("Yard", "yard", True),
    Column("Type", "type", True),
    Column("Available", "time", True),
    Column("Count", "count", True),
    Column("Unit", "name"),
)
DEMAND = _table(
    "Demand",
    Column("Yard", "yard", True),
    Column("When", "time", True),
    Column("HP", "hp", True),
    Column("Train", "name"),
    Column("To", "yard"),
    Column("Arrives", "time"),
    Column("Types", "types"),
    Column("Priority", "priority"),
    Column("Max units", "count"),
    identity="Train Yard",
    shorthand=(DAYS, RUNNING_TIME),
)
POWER = tuple(
    replace(DEMAND.column(name), required=False) for name in ("HP", "Types", "Priority", "Max units")
)
"""The columns by which Trains stands in for Demand."""
TRAINS = _table(
    "Trains",
    Column("Train", "name", True),
    Column("From", "yard", True),
    Column("Departs", "time", True),
    Column("To", "yard", True),
    Column("Arrives", "time", True),
    Column("Kind", "kind"),
    Column("Capacity", "count"),
    Column("Cost", "money"),
    at="legs",
    identity="Train From",
    shorthand=(DAYS, RUNNING_TIME, DEMAND.column("Yard"), *POWER),
)
WEEKLY = replace(
    TRAINS,
    columns=(
        TRAINS.column("Train"),
        replace(DAYS, required=True),
        replace(POWER[0], required=True, table="Weekly"),
        *(replace(c, holds="clock", table="Weekly") if c.holds == "time" else c for c in TRAINS.columns[1:5]),
        *POWER[1:],
        *TRAINS.columns[5:],
    ),
)
"""Trains as the one table of a week, in place of Demand and Trains. Only the template is made from it."""
SETTINGS = _table(
    "Settings", Column("Setting", "setting", True), Column("Value", "value", True), required=False
)
LINKS = _table(
    "Links",
    Column("From", "yard", True),
    Column("To", "yard", True),
    Column("Hours", "hours", True),
    Column("Cost", "money", True),
    required=False,
    identity="From To",
)
MANUAL = _table(
    "Manual",
    Column("Train", "name", True),
    Column("From", "yard", True),
    Column("Departs", "time"),
    Column("Type", "type", True),
    Column("Count", "count", True),
    required=False,
)

EVENTS = _table(
    "Events",
    Column("Event", "event", True),
    Column("Train", "name"),
    Column("Day", "day"),
    Column("Hours", "hours"),
    Column("Yard", "yard"),
    Column("Unit", "unit"),
    Column("Since", "time"),
    Column("Until", "time"),
    required=False,
    identity="Train Unit",
)
ORDERS = _table(
    "Orders",
    Column("Kind", "order_kind", True),
    Column("Train", "name"),
    Column("From", "yard", True),
    Column("Departs", "time", True),
    Column("To", "yard"),
    Column("Arrives", "time"),
    Column("Units", "units", True),
    Column("Fixed", "yes_no"),
    Column("Day", "day"),
    Column("Sequence", "priority"),
    required=False,
    identity="Train From",
)
SHOP = _table(
    "Shop",
    Column("Unit", "unit", True),
    Column("Yard", "yards", True, "yards"),
    Column("Hours", "hours", True),
    Column("Due", "time", True),
    Column("Earliest", "time"),
    required=False,
    identity="Unit",
)

DESK_TABLES = (EVENTS, ORDERS, SHOP)
"""These name units. A user may have had a sheet of such a name long before locoplan read it."""
TABLES = (YARDS, TYPES, SUPPLY, DEMAND, TRAINS, SETTINGS, LINKS, MANUAL, *DESK_TABLES)
TABLE = {table.name: table for table in TABLES}

ALL_SETTINGS = (
    Setting("Capacity", "count"),
    Setting("Deadhead cost", "money"),
    Setting("Light cost", "money"),
    Setting("Unmet penalty", "money"),
    Setting("Light moves", "yes_no"),
    Setting("Turnaround hours", "hours"),
    Setting("Whole trains", "yes_no"),
    Setting("Time limit", "seconds"),
    Setting("Language", "language"),
    Setting("Date order", "date_order"),
    Setting("Now", "time"),
    Setting("Change cost", "money"),
    Setting("First day", "day"),
    Setting("Last day", "day"),
    Setting("Handling cost", "money"),
    Setting("Hire limit", "count"),
    Setting("Repeat days", "period"),
)
SPAN = ("First day", "Last day")
"""The settings between which a timetable with Days is laid out."""
SETTING = {setting.name: setting for setting in ALL_SETTINGS}
RULE_SETTINGS = tuple(setting for setting in ALL_SETTINGS if hasattr(Settings(), setting.key))
"""Those that a `Problem` holds. The others only steer the reading."""


def as_entry(value: Any, holds: Holds, language: Language) -> int | float | str | datetime | None:
    """What a cell shows for a value."""
    if value is not None and holds in CHOICES:
        return choice_text(("yes" if value else "no") if holds == "yes_no" else value).say(language)
    return ", ".join(value) if isinstance(value, tuple) else value
