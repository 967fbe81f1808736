"""One request from Excel, answered. Nothing is kept between requests."""

import re
from dataclasses import replace

from locoplan.commands import BUTTONS, Call, Command
from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.names import BASE
from locoplan.report.placing import wanted_tabs
from locoplan.sheets.grid import Book, Grid
from locoplan.sheets.sheet import Update
from locoplan.texts import Text, say
from locoplan.version import __version__
from locoplan.web.answer import Answer
from locoplan.web.protocol.buttons import LINE_BUTTONS, first_step, line_tabs, send_for_line, send_for_tabs
from locoplan.web.protocol.plain import PlainActions
from locoplan.web.protocol.reply import boxed, plain_text
from locoplan.web.protocol.request import ADDIN, Malformed, Request, malformed_fault, read_request
from locoplan.web.protocol.script import Script
from locoplan.workbook import Reader
from locoplan.workbook.tabs import input_tabs

ROUTES = tuple(f"/{button}" for button in (*BUTTONS, *LINE_BUTTONS))
QUICK_ROUTES = ("/addin",)


def answer(
    route: str,
    body: bytes,
    addin_version: str | None,
    limits: Limits,
    queue_seconds: float = 0,
    call: Call | None = None,
) -> Answer:
    """Bad input is answered, never raised."""
    try:
        request = read_request(body, limits)
        actions = Script(request) if request.client == ADDIN else PlainActions(request)
        older = addin_version if _release(addin_version or "") < _release(__version__) else None
        if addin_version is not None and _release(addin_version) > _release(__version__):
            fields = {"addin": addin_version[:40], "server": __version__}
            actions.alert(say(request.language, "addin.newer", **fields), "critical")
        elif route in QUICK_ROUTES:
            if not isinstance(actions, Script):
                raise Malformed("client")
            first_step(actions, request, older, limits, queue_seconds)
        elif route[1:] in LINE_BUTTONS:
            if not isinstance(actions, Script):
                raise Malformed("client")
            _on_line(actions, replace(request, command=route[1:]), limits, queue_seconds)
        elif isinstance(actions, Script) and not set(wanted_tabs(request.titles)) <= _whole_tabs(request):
            # Behind a load balancer, the server that chose the tabs may have been an older one.
            send_for_tabs(actions, request, BUTTONS[route[1:]], limits, queue_seconds)
        else:
            addin = addin_version is not None or request.client == ADDIN
            notice = Text("addin.update", version=__version__) if older and request.client == ADDIN else None
            call = replace(call or Call(), tab=request.active.name if request.active else None)
            call = replace(call, now=request.answer or None) if request.command == "replan" else call
            _serve(BUTTONS[route[1:]], call, actions, request, limits, addin, notice)
        return actions.reply()
    except Malformed as error:
        return plain_text(422, malformed_fault(error).say())
    except BadInput as error:
        return plain_text(422, boxed(str(error).splitlines(), error.language))


def _serve(
    command: Command,
    call: Call,
    actions: Script | PlainActions,
    request: Request,
    limits: Limits,
    addin: bool,
    notice: Text | None,
) -> None:
    """xlwings' client applies no action after a 422, so only an add-in gets the Problems sheet."""
    from locoplan.report.update import left_alone, problems_update
    from locoplan.report.what_if import shown_now

    if addin and not input_tabs(request.titles):
        actions.alert(say(request.language, "addin.not_ours"), "critical")
        return
    book, mode = Book(()), "info"
    try:
        book = request.book(wanted_tabs(request.titles), limits)
        reader = Reader(book, limits)
        if request.command == "try":
            call = replace(call, now=shown_now(reader.read(BASE), book))
        outcome = command.run(reader, call)
        if outcome.failed and not (addin and command.searches == "none"):
            raise BadInput(outcome.faults, outcome.language)
        update, language = outcome.update(book, actions.takes_pictures, notice), outcome.language
        lines = outcome.message(book)
    except BadInput as error:
        if not addin:
            raise
        book = book if book.grids else request.book((), limits)
        update, language, lines = problems_update(error.faults, error.language, book), error.language, []
        faults = list(dict.fromkeys(str(error).splitlines()))
        if _protection(request, update):
            lines = faults
        elif isinstance(actions, Script):
            # A jump to the bad cell alone would not say what is wrong with it, or that nothing was planned.
            lines, mode = [say(language, "addin.not_planned", tab=update.sheets[0].name), *faults], "critical"
    if protection := _protection(request, update):
        actions.alert(boxed([protection.say(language), *lines], language), "critical")
        return
    actions.apply(_in_view(request, update), language)
    if lines := [*lines, *(text.say(language) for text in left_alone(update, book, language))]:
        actions.alert(boxed(lines, language), mode)


def _on_line(script: Script, request: Request, limits: Limits, queue_seconds: float) -> None:
    """Report event asks what happened, and on the next call adds it. Try it adds a scenario, and compares."""
    from locoplan.report.events import SelectedLine, event_update
    from locoplan.report.what_if import scenario_update, selected_remedy

    language = request.language

    def apply(update: Update) -> None:
        if protection := _protection(request, update):
            raise BadInput([Fault(protection)])
        script.apply(update, language)

    try:
        book = request.book(line_tabs(request), limits)
        reading = Reader(book, limits).read(BASE if request.command == "event" else None)
        active = next(
            (grid for grid in book.grids if request.active and grid.name == request.active.name), Grid("")
        )
        if request.command == "try":
            cells = active.rows[request.row] if 0 <= request.row < len(active.rows) else ()
            apply(update := scenario_update(reading, book, *selected_remedy(reading, book, cells)))
            new = [sheet.name for sheet in update.sheets]
            send_for_tabs(script, request, BUTTONS["compare"], limits, queue_seconds, new)
        elif not (line := SelectedLine(reading, active, request.row)).question():
            script.alert(say(language, "event.no_line"), "critical")
        elif not request.answer:
            script.ask("\n\n".join(text.say(language) for text in line.question()))
            send_for_line(script, request, limits, queue_seconds)
        else:
            update, added = event_update(line.event(request.answer, request.clock), reading, book)
            apply(update)
            script.alert(added.say(language))
    except BadInput as error:
        script.alert(boxed([fault.say(language) for fault in error.faults], language), "critical")


def _protection(request: Request, update: Update) -> Text | None:
    """Found before anything is written, since half an update would mix two plans."""
    present = {tab.name for tab in request.tabs}
    if request.protected and any(sheet.name not in present for sheet in update.sheets):
        return Text("addin.protected_structure")
    touched = {sheet.name for sheet in update.sheets} | {
        stamp.tab for stamp in update.stamps if any(stamp.values)
    }
    locked = next((tab.name for tab in request.tabs if tab.protected and tab.name in touched), None)
    return None if locked is None else Text("addin.protected_sheet", tab=locked)


def _in_view(request: Request, update: Update) -> Update:
    """Leaves the user's hidden tabs hidden, and their protected ones alone."""
    written = [sheet.name for sheet in update.sheets]
    hidden = {tab.name for tab in request.tabs if tab.hidden}.difference(written)
    locked = {tab.name for tab in request.tabs if tab.protected}
    return replace(
        update,
        stamps=tuple(stamp for stamp in update.stamps if stamp.tab not in locked),
        show=(written[0], "A1") if update.show[0] in hidden else update.show,
    )


def _whole_tabs(request: Request) -> set[str]:
    return {tab.name for tab in request.tabs if tab.whole}


def _release(version: str) -> tuple[int, ...]:
    """Three numbers. What is not a version counts as the oldest."""
    found = re.match(r"v?(\d{1,9})(?:\.(\d{1,9}))?(?:\.(\d{1,9}))?", version.strip(), re.ASCII)
    return tuple(int(part or 0) for part in found.groups()) if found else (0, 0, 0)
