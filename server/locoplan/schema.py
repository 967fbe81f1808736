"""The input tables, their columns and the settings. Reading, the template and the docs follow from it.

`name` is always the English name. `label` is what a sheet shows in a language, and `hint` explains it.
"""

from dataclasses import dataclass
from typing import Literal

from locoplan.problem import Settings
from locoplan.texts import Language, Text

Holds = Literal[
    "name", "yard", "type", "types", "time", "hp", "count", "priority", "money", "hours", "seconds",
    "kind", "yes_no", "language", "date_order", "setting", "value",
]  # fmt: skip
"""`yard`, `type` and `types` are names from the Yards and Types tables; `name` is free text."""

CHOICES: dict[Holds, tuple[str, ...]] = {
    "kind": ("deadhead", "light"),
    "yes_no": ("yes", "no"),
    "language": ("en", "pt"),
    "date_order": ("day_first", "month_first"),
}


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
    table: str
    holds: Holds
    required: bool = False

    def hint(self, language: Language) -> str:
        return Text(f"schema.{self.table.lower()}_hint.{self.key}").say(language)


@dataclass(frozen=True, slots=True)
class Table(Named):
    columns: tuple[Column, ...]
    required: bool = True

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


@dataclass(frozen=True, slots=True)
class Setting(Named):
    holds: Holds

    @property
    def default(self) -> float | bool | None:
        """None where the value is worked out from the workbook."""
        return getattr(Settings(), self.key, None)


def _table(name: str, *columns: tuple[str, Holds, bool], required: bool = True) -> Table:
    return Table(
        name, tuple(Column(label, name, holds, needed) for label, holds, needed in columns), required
    )


YARDS = _table("Yards", ("Yard", "name", True))
TYPES = _table("Types", ("Type", "name", True), ("HP", "hp", True))
SUPPLY = _table(
    "Supply",
    ("Yard", "yard", True),
    ("Type", "type", True),
    ("Available", "time", True),
    ("Count", "count", True),
    ("Unit", "name", False),
)
DEMAND = _table(
    "Demand",
    ("Yard", "yard", True),
    ("When", "time", True),
    ("HP", "hp", True),
    ("Train", "name", False),
    ("To", "yard", False),
    ("Arrives", "time", False),
    ("Types", "types", False),
    ("Priority", "priority", False),
    ("Max units", "count", False),
)
TRAINS = _table(
    "Trains",
    ("Train", "name", True),
    ("From", "yard", True),
    ("Departs", "time", True),
    ("To", "yard", True),
    ("Arrives", "time", True),
    ("Kind", "kind", False),
    ("Capacity", "count", False),
    ("Cost", "money", False),
)
SETTINGS = _table("Settings", ("Setting", "setting", True), ("Value", "value", True), required=False)
LINKS = _table(
    "Links",
    ("From", "yard", True),
    ("To", "yard", True),
    ("Hours", "hours", True),
    ("Cost", "money", True),
    required=False,
)
MANUAL = _table(
    "Manual",
    ("Train", "name", True),
    ("From", "yard", True),
    ("Departs", "time", False),
    ("Type", "type", True),
    ("Count", "count", True),
    required=False,
)

TABLES = (YARDS, TYPES, SUPPLY, DEMAND, TRAINS, SETTINGS, LINKS, MANUAL)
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
)
SETTING = {setting.name: setting for setting in ALL_SETTINGS}
