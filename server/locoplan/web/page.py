"""The page, and the two routes behind it.

A run is one streamed response: a line of JSON for each event, and the result with its workbook last.
All that the server holds meanwhile is the run's name, so that Stop can find it.
"""

import mimetypes
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from flask import Blueprint, Response, g, render_template, request

from locoplan.commands import COMMANDS, SEARCHES
from locoplan.names import BASE
from locoplan.plan import Progress
from locoplan.schema import EVENTS
from locoplan.texts import LANGUAGES, Text, catalogue
from locoplan.version import __version__
from locoplan.web import asking
from locoplan.web.answer import Answer, Refusal, to_json
from locoplan.web.jobs import for_page
from locoplan.web.log import Entry
from locoplan.web.options import MB, Options
from locoplan.web.workers.pool import Event, Pool, Turn, Waiting
from locoplan.web.workers.process import Reading, Searching, Writing

_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_QUIET_SECONDS = 1
"""A blank line is sent this often, which keeps proxies waiting and shows when the page has gone."""


def page_routes(options: Options, pool: Pool) -> Blueprint:
    routes = Blueprint("page", __name__)
    # Python takes these from the registry on Windows, where they are often wrong.
    for extension, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, extension)
    stops: dict[str, threading.Event] = {}

    @cache
    def setup() -> dict[str, object]:
        return {
            "texts": {language: catalogue(language, "page") for language in LANGUAGES},
            "needsToken": options.token is not None,
            "mostBytes": options.limits.body_mb * MB,
            "tooLarge": _in_every_language(options.limits.refusal("body_mb")),
            "mostSeconds": options.limits.time_limit,
        }

    @routes.get("/")
    def page() -> str:
        language = asking.language()
        texts = catalogue(language, "page")
        return render_template(
            "page.html", language=language, texts=texts, setup=setup(), version=__version__
        )

    @routes.post("/page/run")
    def run() -> Response:
        command = next((COMMANDS[name] for name in request.args if name in SEARCHES), COMMANDS["solve"])
        name, turn = request.args.get("run", ""), Turn()
        typed = {column.key: request.args.get(column.key, "")[:200] for column in EVENTS.columns}
        upload = replace(asking.upload(command, options.limits), event=typed if typed["event"] else None)
        if edits := request.args.get("remedy"):
            upload = replace(upload, remedy=(request.args.get("scenario") or BASE, edits))
        events = pool.run(partial(for_page, upload), turn)
        next(events)  # A full queue is refused here, while the status can still say so.

        def end() -> None:
            events.close()
            if stops.get(name) is turn.stop:
                del stops[name]

        stops.setdefault(name, turn.stop)
        lines = _lines(events, turn, g.entry)
        response = Response(lines, content_type="application/x-ndjson", headers={"X-Accel-Buffering": "no"})
        response.call_on_close(end)
        return response

    @routes.post("/page/stop")
    def stop() -> Response:
        name = request.args.get("run")
        if not name or (signal := stops.get(name)) is None:
            raise Refusal(404, "unknown", Text("server.no_run"))
        signal.set()
        return Response(status=204)

    return routes


def _lines(events: Iterator[Event], turn: Turn, entry: Entry) -> Iterator[bytes]:
    entry.outcome = "abandoned"
    last_sent = 0.0
    try:
        for event in events:
            entry.waited = turn.waited
            if isinstance(event, Answer):
                entry.outcome = "ok" if event.status == 200 else "input"
            if event is not None or time.monotonic() - last_sent > _QUIET_SECONDS:
                line = _line(event) + b"\n"
                entry.sent += len(line)
                last_sent = time.monotonic()
                yield line
    except Refusal as refusal:
        entry.outcome = refusal.outcome
        yield to_json({"event": "trouble", "message": _in_every_language(refusal.why)}) + b"\n"


def _in_every_language(text: Text) -> dict[str, str]:
    return {language: text.say(language) for language in LANGUAGES}


def _line(event: Event) -> bytes:
    match event:
        case Waiting(place):
            return to_json({"event": "waiting", "place": place})
        case Reading():
            return to_json({"event": "reading"})
        case Searching(seconds):
            return to_json({"event": "searching", "seconds": seconds})
        case Progress(step=(done, steps)):
            return to_json({"event": "step", "done": done, "steps": steps})
        case Progress(seconds, objective, bound, scenario):
            figures = {"seconds": seconds, "objective": objective, "bound": bound}
            return to_json({"event": "progress", "scenario": scenario, **figures})
        case Writing():
            return to_json({"event": "writing"})
        case Answer():
            return event.body
    return b""
