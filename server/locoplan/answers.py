"""What the Python API hands back. Each prints as a few plain lines."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from locoplan.edits import edited
from locoplan.excel.read.load import InputFile
from locoplan.faults import BadInput, Fault
from locoplan.names import BASE
from locoplan.plan import Hire
from locoplan.problem import Order, Problem
from locoplan.report.outcomes import Checked, Compared, Issued, Outcome, Planned, Sized
from locoplan.sheets.kinds import KINDS, PLAN_KINDS
from locoplan.texts import Language

if TYPE_CHECKING:
    from pandas import DataFrame


class Workbook:
    """A workbook file as it was when it was read."""

    def __init__(self, path: Path, data: bytes | None = None) -> None:
        self.path, self._file = path, InputFile(path, data)

    @property
    def language(self) -> Language:
        return self._file.reader.read("").language

    @property
    def scenarios(self) -> tuple[str, ...]:
        """Their names, Base first."""
        return tuple(self._file.reader.read("").scenarios)

    def problem(self, scenario: str = BASE) -> Problem:
        """One scenario as data, to look at or to vary. Raises BadInput if it has faults."""
        return self._file.reader.read(scenario).sound(scenario)[1]

    def __repr__(self) -> str:
        return f"<Workbook {self.path.name}: {', '.join(self.scenarios)}>"


class Answer:
    def __init__(self, outcome: Outcome, source: Workbook | None) -> None:
        self._outcome, self._source = outcome, source

    def __repr__(self) -> str:
        return "\n".join(self._outcome.lines(self._source._file.reader.book if self._source else None))


class Solution(Answer):
    """An audited plan for one scenario. Its tables are DataFrames with English column names."""

    def __init__(self, outcome: Planned, source: Workbook | None) -> None:
        super().__init__(outcome, source)
        self._result = result = outcome.result
        plan = result.plan
        self.scenario: str = result.scenario
        self.problem: Problem = result.situation.problem
        self.status: Literal["optimal", "feasible"] = plan.status
        self.objective: float = plan.objective
        self.bound: float = plan.bound
        self.gap: float = plan.gap
        self.cost: float = plan.cost
        self.seconds: float = plan.seconds
        self.stopped: bool = plan.stopped
        self.deadhead: int = plan.deadhead
        self.light: int = plan.light
        self.allocated: int = plan.allocated
        self.unmet: int = plan.unmet
        self.changes: int = plan.changes
        self.missed: int = plan.missed
        self.hired: tuple[Hire, ...] = plan.hired
        self.breakdown: Mapping[str, float] = asdict(result.breakdown)
        """The parts that add up to the objective."""
        self.released: tuple[int, ...] = plan.released
        self.warnings: tuple[Fault, ...] = result.warnings
        self.assumptions: tuple[Fault, ...] = result.assumptions

    def as_json(self) -> dict[str, Any]:
        """What `locoplan solve --json` prints."""
        return self._outcome.as_json()

    def remedied(self, rank: int = 1) -> Problem:
        """The problem with the edits of one line of `remedies`, to solve or to compare."""
        ranked = self._result.ranked_remedies
        if not 1 <= rank <= len(ranked):
            raise IndexError(f"There are {len(ranked)} remedies, and none has the rank {rank}.")
        return edited(self.problem, ranked[rank - 1].edits)

    def _frame(self, name: str) -> "DataFrame":
        from locoplan.report.frames import plan_frame

        return plan_frame(self._result, name)

    if TYPE_CHECKING:

        def __getattr__(self, table: str) -> "DataFrame": ...


for _name in (str(KINDS[key].table) for key in PLAN_KINDS):
    setattr(Solution, _name, property(partial(Solution._frame, name=_name)))


class Issue(Solution):
    """A plan that is put in force."""

    def __init__(self, outcome: Issued, source: Workbook | None) -> None:
        super().__init__(outcome, source)
        self.orders: tuple[Order, ...] = outcome.sheet.orders
        """Those of the past, and the plan's. A `Problem` takes them as its `orders`."""


class Comparison(Answer, Mapping[str, Solution]):
    """The plan of each sound scenario, by name. The others are in `faults`."""

    def __init__(self, outcome: Compared, source: Workbook | None) -> None:
        super().__init__(outcome, source)
        self._comparison = comparison = outcome.comparison
        planned = (name for name in comparison.names if name in comparison.results)
        self._plans = {name: Solution(Planned(comparison.results[name]), source) for name in planned}
        self.faults: Mapping[str, tuple[Fault, ...]] = comparison.faults

    @property
    def table(self) -> "DataFrame":
        """The scenarios' figures side by side."""
        from locoplan.report.frames import comparison_frame

        return comparison_frame(self._comparison)

    def as_json(self) -> dict[str, Any]:
        """What `locoplan compare --json` prints."""
        return self._outcome.as_json()

    def __getitem__(self, name: str) -> Solution:
        if name in self.faults:
            raise BadInput(self.faults[name], self._comparison.language)
        return self._plans[name]

    def __contains__(self, name: object) -> bool:
        return name in self._plans

    def __iter__(self) -> Iterator[str]:
        return iter(self._plans)

    def __len__(self) -> int:
        return len(self._plans)


class FleetSize(Answer):
    """How many locomotives a timetable needs."""

    def __init__(self, outcome: Sized, source: Workbook | None) -> None:
        super().__init__(outcome, source)
        self._sizing = sizing = outcome.sizing
        self.scenario: str = sizing.scenario
        self.fleet: int = sizing.fleet
        self.needed: int = sizing.needed
        self.proven: bool = sizing.proven
        self.unmet: int = sizing.unmet
        """What is still unmet with `needed` units."""
        self.stopped: bool = sizing.stopped
        self.seconds: float = sizing.seconds
        self.warnings: tuple[Fault, ...] = sizing.warnings
        self.assumptions: tuple[Fault, ...] = sizing.assumptions

    @property
    def curve(self) -> "DataFrame":
        """A row for each size of fleet, the smallest first."""
        from locoplan.report.frames import curve_frame

        return curve_frame(self._sizing)

    def as_json(self) -> dict[str, Any]:
        """What `locoplan size --json` prints."""
        return self._outcome.as_json()


class Check(Answer):
    """What can be told of a workbook without solving it."""

    def __init__(self, outcome: Checked, source: Workbook | None) -> None:
        super().__init__(outcome, source)
        check = outcome.check
        self.ok: bool = not check.faults
        self.faults: tuple[Fault, ...] = check.faults
        self.warnings: tuple[Fault, ...] = check.warnings
        self.assumptions: tuple[Fault, ...] = check.assumptions

    def __bool__(self) -> bool:
        return self.ok
