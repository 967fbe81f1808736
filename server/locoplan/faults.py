"""Faults in the input, each tied to the cell that a dispatcher must mend."""

from collections.abc import Iterable
from dataclasses import dataclass

from locoplan.texts import Language, Text


@dataclass(frozen=True, slots=True)
class Fault:
    """A fault, warning or assumption.

    Code that sees no cells gives the table's English name as `sheet`, with `row` and `column`.
    `Scenario.locate` then finds the tab and the cell.
    """

    message: Text
    sheet: str | None = None
    cell: str | None = None
    row: int | None = None
    column: str | None = None
    scenario: str | None = None

    def say(self, language: Language = "en") -> str:
        message = self.message.say(language)
        if self.sheet is None:
            return message
        if self.cell is None and self.row is not None:
            return Text("fault.at_row", sheet=self.sheet, row=self.row, message=message).say(language)
        return f"{self.sheet}!{self.cell}: {message}" if self.cell else f"{self.sheet}: {message}"

    def as_json(self, language: Language = "en") -> dict[str, str | None]:
        return {"sheet": self.sheet, "cell": self.cell, "message": self.message.say(language)}


class BadInput(ValueError):
    """Every fault that was found. Nothing was planned or written."""

    def __init__(self, faults: Iterable[Fault], language: Language = "en") -> None:
        self.faults = tuple(faults)
        self.language = language
        super().__init__(self.faults, language)

    def __str__(self) -> str:
        return "\n".join(fault.say(self.language) for fault in self.faults)

    def as_json(self) -> dict[str, list[dict[str, str | None]]]:
        return {"errors": [fault.as_json(self.language) for fault in self.faults]}


def distinct(findings: Iterable[Fault]) -> tuple[Fault, ...]:
    """Scenarios share most of their tabs, and so most of their findings."""
    first: dict[str, Fault] = {}
    for finding in findings:
        first.setdefault(finding.say(), finding)
    return tuple(first.values())
