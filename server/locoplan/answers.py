"""What the Python API hands back. Each prints as a few plain lines."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from locoplan import names
from locoplan.analysis import result as analysis
from locoplan.excel.read.load import load_book
from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.problem import Problem
from locoplan.texts import Language, Text
from locoplan.workbook import read
from locoplan.workbook.scenario import BASE, Reading

if TYPE_CHECKING:
    from pandas import DataFrame


class Workbook:
    """A workbook file as it was when it was read."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        self._data = data
        self._limits = Limits.from_environment()
        self._book = load_book(data, self._limits)
        self._readings: dict[str | None, Reading] = {}

    @property
    def language(self) -> Language:
        return self._any_reading().language

    @property
    def scenarios(self) -> tuple[str, ...]:
        """Their names, Base first."""
        return tuple(self._any_reading().scenarios)

    def problem(self, scenario: str = BASE) -> Problem:
        """One scenario as data, to look at or to vary. Raises BadInput if it has faults."""
        reading = self._reading(scenario)
        name = names.find(scenario, reading.scenarios)
        if name is None:
            message = Text("check.no_such_scenario", name=scenario, known=list(reading.scenarios))
            raise BadInput([Fault(message)], reading.language)
        found = reading.scenarios[name]
        if found.problem is None:
            raise BadInput(found.faults, reading.language)
        return found.problem

    def __repr__(self) -> str:
        return f"<Workbook {self.path.name}: {', '.join(self.scenarios)}>"

    def _reading(self, only: str | None = None) -> Reading:
        if None in self._readings:
            return self._readings[None]
        if only not in self._readings:
            self._readings[only] = read(self._book, self._limits, only)
        return self._readings[only]

    def _any_reading(self) -> Reading:
        return next(iter(self._readings.values()), None) or self._reading(BASE)


class Solution:
    """An audited plan for one scenario. Its tables are DataFrames with English column names."""

    def __init__(self, result: analysis.Result, source: Workbook | None) -> None:
        self._result = result
        self._source = source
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
        self.warnings: tuple[Fault, ...] = result.warnings
        self.assumptions: tuple[Fault, ...] = result.assumptions

    @property
    def allocation(self) -> "DataFrame":
        return self._frame("allocation")

    @property
    def moves(self) -> "DataFrame":
        return self._frame("moves")

    @property
    def unmet_demand(self) -> "DataFrame":
        return self._frame("unmet_demand")

    @property
    def stock(self) -> "DataFrame":
        return self._frame("stock")

    @property
    def itineraries(self) -> "DataFrame":
        return self._frame("itineraries")

    @property
    def fleet(self) -> "DataFrame":
        return self._frame("fleet")

    @property
    def next_supply(self) -> "DataFrame":
        return self._frame("next_supply")

    def as_json(self) -> dict[str, Any]:
        """What `locoplan solve --json` prints."""
        from locoplan.report.document import plan_json

        return plan_json(self._result)

    def __repr__(self) -> str:
        from locoplan.report.brief import plan_lines

        return "\n".join(plan_lines(self._result))

    def _frame(self, name: str) -> "DataFrame":
        from locoplan.report.frames import plan_frame

        return plan_frame(self._result, name)


class Comparison(Mapping[str, Solution]):
    """The plan of each sound scenario, by name. The others are in `faults`."""

    def __init__(self, comparison: analysis.Comparison, source: Workbook | None) -> None:
        self._comparison = comparison
        self._source = source
        planned = (name for name in comparison.names if name in comparison.results)
        self._plans = {name: Solution(comparison.results[name], source) for name in planned}
        self.faults: Mapping[str, tuple[Fault, ...]] = comparison.faults

    @property
    def table(self) -> "DataFrame":
        """The scenarios' figures side by side."""
        from locoplan.report.frames import comparison_frame

        return comparison_frame(self._comparison)

    def as_json(self) -> dict[str, Any]:
        """What `locoplan compare --json` prints."""
        from locoplan.report.document import comparison_json

        return comparison_json(self._comparison)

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

    def __repr__(self) -> str:
        from locoplan.report.brief import comparison_lines

        return "\n".join(comparison_lines(self._comparison))


class Check:
    """What can be told of a workbook without solving it."""

    def __init__(self, check: analysis.Check, source: Workbook) -> None:
        self._check = check
        self._source = source
        self.ok: bool = not check.faults
        self.faults: tuple[Fault, ...] = check.faults
        self.warnings: tuple[Fault, ...] = check.warnings
        self.assumptions: tuple[Fault, ...] = check.assumptions

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        from locoplan.report.update import check_lines

        return "\n".join(check_lines(self._check, self._source._book))
