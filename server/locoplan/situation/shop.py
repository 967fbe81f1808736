"""Rule 10: what each row of Shop asks of its unit."""

from collections.abc import Collection
from dataclasses import dataclass

from locoplan.clock import span_minutes, to_minutes
from locoplan.problem import Problem, ShopVisit
from locoplan.situation.events import NEVER
from locoplan.situation.findings import Findings, hint
from locoplan.situation.runs import Run


@dataclass(frozen=True, slots=True)
class Appointment:
    """A row of Shop, in minutes."""

    row: ShopVisit
    minutes: int
    earliest: int
    due: int
    dead: bool = False
    """The unit is dead in tow until its visit."""

    @property
    def works_until(self) -> int:
        """Before its visit, the unit can only ride deadhead on a run that leaves after this minute."""
        return -NEVER if self.dead else self.due

    def is_kept_by(self, run: Run) -> bool:
        """For a past order. One of no length may end just at Earliest."""
        in_time = run.arrives > self.earliest or run.departs == self.earliest
        return run.kind == "shop" and run.origin in self.row.yards and in_time

    def visit(self, yard: str, ready: int) -> Run | None:
        """What a unit that is ready in this yard could begin."""
        if yard not in self.row.yards:
            return None
        ends = (begins := max(ready, self.earliest)) + self.minutes
        return Run("shop", None, yard, begins, yard, ends, ends, visitor=self.row.unit)

    def is_missed(self, visit: Run | None) -> bool:
        return visit is None or visit.departs > self.due


def appointments(problem: Problem, units: Collection[str], findings: Findings) -> dict[str, Appointment]:
    found: dict[str, Appointment] = {}
    for row in problem.shop:
        earliest, due = -NEVER if row.earliest is None else to_minutes(row.earliest), to_minutes(row.due)
        if row.unit not in units:
            findings.fault(row, "Unit", "no_unit", unit=row.unit, hint=hint(row.unit, units))
        elif row.unit in found:
            findings.fault(row, "Unit", "second_visit", unit=row.unit, row=found[row.unit].row.row)
        else:
            found[row.unit] = Appointment(row, span_minutes(row.hours), earliest, due)
    return found
