"""Rule 12: the one period of a repeating timetable that is planned, and what cannot be repeated."""

from dataclasses import dataclass

from locoplan.clock import DAY, to_minutes
from locoplan.faults import Fault
from locoplan.problem import Problem
from locoplan.schema import DEMAND, DESK_TABLES, MANUAL, SETTING, SETTINGS
from locoplan.situation.findings import Findings
from locoplan.situation.runs import Run
from locoplan.texts import Text


@dataclass(frozen=True, slots=True)
class Period:
    start: int
    """The midnight before the first departure."""
    minutes: int

    @property
    def end(self) -> int:
        return self.start + self.minutes

    def fold(self, run: Run) -> None:
        """Move the run to the times at which it leaves within the period."""
        earlier = (run.departs - self.start) // self.minutes * self.minutes
        run.departs, run.arrives, run.ready = (
            run.departs - earlier,
            run.arrives - earlier,
            run.ready - earlier,
        )


def period_of(problem: Problem, findings: Findings) -> Period | None:
    if (days := problem.settings.repeat_days) is None:
        return None

    def refuse(key: str, sheet: str, row: int | None, column: str, what: Text) -> None:
        message = Text(f"desk.{key}", repeat=SETTING["Repeat days"].text, what=what)
        findings.faults.append(Fault(message, sheet, row=row, column=column))

    for row in dict.fromkeys(row.row for row in problem.demand if row.destination is None):
        refuse("repeat_needs_to", DEMAND.name, row, "To", DEMAND.column("To").text)
    if problem.settings.now is not None:
        refuse("repeat_has_no_now", SETTINGS.name, None, "Now", SETTING["Now"].text)
    for table in (*DESK_TABLES, MANUAL):
        if (entries := table.entries(problem)) or (table is MANUAL and problem.manual is not None):
            first = entries[0].row if entries else None
            refuse("repeat_has_no_sheet", table.name, first, table.columns[0].name, table.text)
    times = [row.when for row in problem.demand] + [leg.departs for leg in problem.legs]
    first = min(map(to_minutes, times or [row.available for row in problem.supply]), default=DAY)
    return Period(first // DAY * DAY, round(days * DAY))
