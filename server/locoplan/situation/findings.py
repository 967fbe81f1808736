"""What is wrong with an event or an order, found where it is applied."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from locoplan.faults import Fault
from locoplan.names import nearest
from locoplan.problem import Event, Order
from locoplan.schema import EVENTS, ORDERS
from locoplan.texts import Text


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def fault(self, entry: Event | Order, column: str, key: str, **fields: object) -> None:
        self.faults.append(_at(entry, column, key, fields))

    def warn(self, entry: Event | Order, column: str, key: str, **fields: object) -> None:
        self.warnings.append(_at(entry, column, key, fields))


def _at(entry: Event | Order, column: str, key: str, fields: dict[str, object]) -> Fault:
    table = EVENTS if isinstance(entry, Event) else ORDERS
    message = Text(f"desk.{key}", column=table.column(column).text, **fields)
    return Fault(message, table.name, row=entry.row, column=column)


def hint(name: str, known: Iterable[str]) -> Text | str:
    return Text("desk.hint", guess=guess) if (guess := nearest(name, known)) else ""
