"""What is wrong with an event, an order or a shop visit, found where it is applied."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from locoplan.faults import Fault
from locoplan.names import nearest
from locoplan.problem import Event, Order, ShopVisit
from locoplan.schema import EVENTS, ORDERS, SHOP
from locoplan.texts import Text

_Entry = Event | Order | ShopVisit
_TABLES = {Event: EVENTS, Order: ORDERS, ShopVisit: SHOP}


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def fault(self, entry: _Entry, column: str, key: str, **fields: object) -> None:
        self.faults.append(_at(entry, column, key, fields))

    def warn(self, entry: _Entry, column: str, key: str, **fields: object) -> None:
        self.warnings.append(_at(entry, column, key, fields))


def _at(entry: _Entry, column: str, key: str, fields: dict[str, object]) -> Fault:
    table = _TABLES[type(entry)]
    message = Text(f"desk.{key}", column=table.column(column).text, **fields)
    return Fault(message, table.name, row=entry.row, column=column)


def hint(name: str, known: Iterable[str]) -> Text | str:
    return Text("desk.hint", guess=guess) if (guess := nearest(name, known)) else ""
