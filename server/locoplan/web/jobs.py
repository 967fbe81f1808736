"""The work that requests hand to a worker process.

The web process imports this module only to describe a job, so the planner is imported where it runs.
"""

import base64
import importlib
from dataclasses import dataclass
from functools import partial
from typing import Literal

from locoplan.analysis.result import Comparison, Result
from locoplan.faults import BadInput
from locoplan.limits import Limits
from locoplan.sheets.grid import Book
from locoplan.texts import LANGUAGES
from locoplan.web.answer import EXTENSIONS, JSON, TEXT, XLSM, XLSX, Answer, to_json, to_text
from locoplan.web.workers.process import Radio, Writing
from locoplan.workbook.scenario import BASE, Reading

Form = Literal["json", "workbook", "text"]


@dataclass(frozen=True, slots=True)
class Order:
    """A workbook file, and what to plan from it."""

    data: bytes
    compare: bool
    scenario: str | None
    time_limit: float | None
    limits: Limits

    def kind(self) -> str:
        from locoplan.excel.read.load import file_kind

        return file_kind(self.data)

    def read(self) -> tuple[Book, Reading]:
        from locoplan.excel.read.load import load_book
        from locoplan.workbook import read

        book = load_book(self.data, self.limits)
        return book, read(book, self.limits, None if self.compare else self.scenario or BASE)

    def plan(self, reading: Reading, radio: Radio) -> Result | Comparison:
        from locoplan import names, planning

        scenario = self.scenario or BASE
        asked = reading.scenarios if self.compare else [names.find(scenario, reading.scenarios)]
        problems = [entry.problem for name, entry in reading.scenarios.items() if name in asked]
        radio.expect(sum(self.time_limit or problem.settings.time_limit for problem in problems if problem))
        planner = planning.compare if self.compare else partial(planning.optimize, scenario=scenario)
        outcome: Result | Comparison = planner(
            reading,
            time_limit=self.time_limit,
            progress=radio.progress,
            stop=radio.stopped,
            workers=radio.cores,
        )
        if isinstance(outcome, Comparison) and not outcome.results:
            raise _every_fault(outcome)
        radio.tell(Writing())
        return outcome

    def write(self, book: Book, outcome: Result | Comparison) -> Answer:
        from locoplan.excel.save import write_update
        from locoplan.report.update import comparison_update, plan_update

        update = (
            plan_update(outcome, book) if isinstance(outcome, Result) else comparison_update(outcome, book)
        )
        return Answer(200, XLSM if self.kind() == "xlsm" else XLSX, write_update(self.data, update))


@dataclass(frozen=True, slots=True)
class FileJob:
    """/api/solve and /api/compare."""

    order: Order
    form: Form

    def __call__(self, radio: Radio) -> Answer:
        from locoplan.report.brief import comparison_lines, plan_lines
        from locoplan.report.document import comparison_json, plan_json

        try:
            book, reading = self.order.read()
            outcome = self.order.plan(reading, radio)
            if self.form == "workbook":
                return self.order.write(book, outcome)
        except BadInput as bad:
            if self.form == "text":
                return Answer(422, TEXT, to_text([str(bad)]))
            return Answer(422, JSON, to_json(bad.as_json()))
        if self.form == "text":
            lines = plan_lines(outcome) if isinstance(outcome, Result) else comparison_lines(outcome)
            return Answer(200, TEXT, to_text(lines))
        document = plan_json(outcome) if isinstance(outcome, Result) else comparison_json(outcome)
        return Answer(200, JSON, to_json(document))


@dataclass(frozen=True, slots=True)
class PageJob:
    """The last event of the page's run. It is worded in every language, so the page can switch."""

    order: Order

    def __call__(self, radio: Radio) -> Answer:
        from locoplan.web.view import comparison_view, faults_view, plan_view

        event: dict[str, object] = {"scenario": self.order.scenario}
        try:
            book, reading = self.order.read()
            event["scenarios"] = list(reading.scenarios)
            outcome = self.order.plan(reading, radio)
            written = self.order.write(book, outcome)
        except BadInput as bad:
            faults = {language: faults_view(bad.faults, language) for language in LANGUAGES}
            return Answer(422, JSON, to_json(event | {"event": "faults", "views": faults}))
        if isinstance(outcome, Result):
            views = {language: plan_view(outcome, language) for language in LANGUAGES}
            event |= {"event": "plan", "scenario": outcome.scenario}
        else:
            views = {language: comparison_view(outcome, language) for language in LANGUAGES}
            event |= {"event": "comparison"}
        workbook = {
            "data": base64.b64encode(written.body).decode("ascii"),
            "type": written.content_type,
            "extension": EXTENSIONS[written.content_type],
            "was": self.order.kind(),
        }
        return Answer(200, JSON, to_json(event | {"views": views, "workbook": workbook}))


@dataclass(frozen=True, slots=True)
class ExcelJob:
    """A route that speaks xlwings' JSON."""

    route: str
    body: bytes
    addin_version: str | None
    limits: Limits
    queue_seconds: int

    def __call__(self, radio: Radio | None) -> Answer:
        from locoplan.web.protocol import answer

        asked = (self.route, self.body, self.addin_version, self.limits)
        if radio is None:
            reply = answer(*asked, queue_seconds=self.queue_seconds)
        else:
            reply = answer(
                *asked,
                queue_seconds=self.queue_seconds,
                expect=radio.expect,
                stop=radio.stopped,
                workers=radio.cores,
            )
        return Answer(reply.status, reply.content_type, reply.body)


def _every_fault(comparison: Comparison) -> BadInput:
    """For a comparison with nothing to compare. A fault that scenarios share is listed once."""
    faults = {fault.say(): fault for found in comparison.faults.values() for fault in found}
    return BadInput(faults.values(), comparison.language)


def warm_up() -> None:
    """Plan one move and write it up, so that no request pays for imports and fonts."""
    from locoplan.planning import plan_problem
    from locoplan.problem import Demand, Leg, LocoType, Problem, Supply
    from locoplan.report.update import plan_update

    for module in ("excel.read.load", "excel.save", "web.protocol", "workbook.reading", "web.view"):
        importlib.import_module(f"locoplan.{module}")
    problem = Problem(
        yards=["A", "B"],
        types=[LocoType("Weak", 2), LocoType("Strong", 3)],
        supply=[Supply("A", "Weak", 1, 2), Supply("A", "Strong", 1, 2)],
        demand=[Demand("B", 2, 5)],
        legs=[Leg("T", "A", 1, "B", 2)],
    )
    plan_update(plan_problem(problem, workers=1), None)
