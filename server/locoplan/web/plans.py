"""The routes that plan for Excel and for programs. Each request stands alone."""

import contextlib
from collections.abc import Callable
from functools import partial

from flask import Blueprint, Response, g, request

from locoplan.commands import COMMANDS, SEARCHES, Command
from locoplan.texts import Text
from locoplan.web import asking, protocol
from locoplan.web.answer import EXTENSIONS, Answer, Refusal
from locoplan.web.jobs import for_excel, for_program
from locoplan.web.options import Options
from locoplan.web.workers.pool import Pool, Turn
from locoplan.web.workers.process import Job

_QUICK_BYTES = 256 * 1024
"""A larger body is not parsed in the web process, where it would hold up every other request."""


def plan_routes(options: Options, pool: Pool) -> Blueprint:
    routes = Blueprint("plans", __name__)

    def work(job: Job) -> Answer:
        turn = Turn()
        hung_up: Callable[[], bool] = request.environ.get("waitress.client_disconnected", bool)
        try:
            with contextlib.closing(pool.run(job, turn)) as events:
                for event in events:
                    if isinstance(event, Answer):
                        return event
                    if hung_up():
                        break
        finally:
            g.entry.waited = turn.waited
        raise Refusal(499, "abandoned", Text("server.no_run"))

    def from_excel() -> Response:
        assert request.url_rule is not None
        route, body = request.url_rule.rule, request.get_data(cache=False)
        version = request.headers.get("X-Locoplan-Addin")
        job = partial(for_excel, route, body, version, options.limits, options.queue_seconds)
        answer = job(None) if route in protocol.QUICK_ROUTES and len(body) <= _QUICK_BYTES else work(job)
        return Response(answer.body, answer.status, content_type=answer.content_type)

    def from_file(command: Command) -> Response:
        asking.check_parameters(command.options)
        form = asking.required_form()
        answer = work(partial(for_program, asking.upload(command, options.limits), form))
        response = Response(answer.body, answer.status, {"Vary": "Accept"}, content_type=answer.content_type)
        if extension := EXTENSIONS.get(answer.content_type):
            response.headers["Content-Disposition"] = f"attachment; filename=plan.{extension}"
        return response

    for route in (*protocol.ROUTES, *protocol.QUICK_ROUTES):
        routes.add_url_rule(route, "excel", from_excel, methods=["POST"])
    for name in SEARCHES:
        routes.add_url_rule(f"/api/{name}", name, partial(from_file, COMMANDS[name]), methods=["POST"])
    return routes
