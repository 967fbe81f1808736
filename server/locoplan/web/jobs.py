"""The work that requests hand to a worker process.

The web process imports this module only to describe a job, so the planner is imported where it runs.
"""

import base64
import importlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from locoplan.commands import Call, Command
from locoplan.faults import BadInput
from locoplan.limits import Limits
from locoplan.names import BASE
from locoplan.texts import LANGUAGES
from locoplan.web import protocol
from locoplan.web.answer import EXTENSIONS, JSON, TEXT, XLSM, XLSX, Answer, to_json, to_text
from locoplan.web.workers.process import Channel, Writing

if TYPE_CHECKING:
    from locoplan.report.outcomes import Outcome
    from locoplan.workbook import Reader

Form = Literal["json", "workbook", "text"]


@dataclass(frozen=True, slots=True)
class Upload:
    """A workbook file, and the command to run on it."""

    data: bytes
    command: Command
    call: Call
    limits: Limits
    event: Mapping[str, str] | None = None
    """What the page's form says of an event to add first."""
    remedy: tuple[str, str] | None = None
    """A scenario, and the edits in JSON that make a new one of it first."""

    def with_additions(self) -> "Upload":
        from locoplan.excel.save import write_update
        from locoplan.report.events import event_update, typed_event
        from locoplan.report.what_if import scenario_update

        if self.event:
            reading = (reader := self.read()).read(BASE)
            update, _ = event_update(typed_event(reading, self.event), reading, reader.book)
        elif self.remedy:
            reader = self.read()
            update = scenario_update(reader.read(), reader.book, *self.remedy)
        else:
            return self
        return replace(self, data=write_update(self.data, update))

    def read(self) -> "Reader":
        from locoplan.excel.read.load import load_book
        from locoplan.workbook import Reader

        return Reader(load_book(self.data, self.limits), self.limits)

    def run(self, reader: "Reader", channel: Channel) -> "Outcome":
        outcome = self.command.run(reader, replace(channel.held(self.call), progress=channel.progress))
        if outcome.failed:
            raise BadInput(outcome.faults, outcome.language)
        channel.tell(Writing())
        return outcome

    def write(self, reader: "Reader", outcome: "Outcome") -> tuple[Answer, str]:
        """The result workbook, and the kind of file that was sent."""
        from locoplan.excel.read.load import file_kind
        from locoplan.excel.save import write_update

        kind, written = file_kind(self.data), write_update(self.data, outcome.update(reader.book))
        return Answer(200, XLSM if kind == "xlsm" else XLSX, written), kind


def for_program(upload: Upload, form: Form, channel: Channel) -> Answer:
    """A route under /api."""
    try:
        outcome = upload.run(reader := upload.read(), channel)
        if form == "workbook":
            return upload.write(reader, outcome)[0]
    except BadInput as bad:
        if form == "text":
            return Answer(422, TEXT, to_text([str(bad)]))
        return Answer(422, JSON, to_json(bad.as_json()))
    if form == "text":
        return Answer(200, TEXT, to_text(outcome.lines(reader.book)))
    return Answer(200, JSON, to_json(outcome.as_json()))


def for_page(upload: Upload, channel: Channel) -> Answer:
    """The last event of the page's run. It is worded in every language, so the page can switch."""
    event: dict[str, object] = {"scenario": upload.call.scenario}
    try:
        upload = upload.with_additions()
        reader = upload.read()
        event["scenarios"] = list(reader.read("").scenarios)
        outcome = upload.run(reader, channel)
        written, kind = upload.write(reader, outcome)
    except BadInput as bad:
        faults = {language: [fault.as_json(language) for fault in bad.faults] for language in LANGUAGES}
        return Answer(422, JSON, to_json(event | {"event": "faults", "views": faults}))
    views = {language: outcome.view(language) for language in LANGUAGES}
    workbook = {
        "data": base64.b64encode(written.body).decode("ascii"),
        "type": written.content_type,
        "extension": EXTENSIONS[written.content_type],
        "was": kind,
    }
    event |= {"event": outcome.page, "scenario": views["en"].get("scenario")}
    return Answer(200, JSON, to_json(event | {"views": views, "workbook": workbook}))


def for_excel(
    route: str, body: bytes, version: str | None, limits: Limits, wait: int, channel: Channel | None
) -> Answer:
    """A route that speaks xlwings' JSON."""
    call = channel.held(Call()) if channel else Call()
    return protocol.answer(route, body, version, limits, wait, call)


def warm_up() -> None:
    """Plan one move and write it up, so that no request pays for imports and fonts."""
    from locoplan.planning import plan_problem
    from locoplan.problem import Demand, Leg, LocoType, Problem, Supply
    from locoplan.report.update import plan_update

    for module in ("excel.read.load", "excel.save", "workbook.reading", "report.outcomes"):
        importlib.import_module(f"locoplan.{module}")
    problem = Problem(
        yards=["A", "B"],
        types=[LocoType("Weak", 2), LocoType("Strong", 3)],
        supply=[Supply("A", "Weak", 1, 2), Supply("A", "Strong", 1, 2)],
        demand=[Demand("B", 2, 5)],
        legs=[Leg("T", "A", 1, "B", 2)],
    )
    plan_update(plan_problem(problem, workers=1), None)
