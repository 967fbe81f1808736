"""The routes that plan for Excel and for programs. Each request stands alone."""

import contextlib
from collections.abc import Callable

from flask import Blueprint, Response, g, request

from locoplan.texts import Text
from locoplan.web import asking, protocol
from locoplan.web.answer import EXTENSIONS, Answer, Refusal
from locoplan.web.jobs import ExcelJob, FileJob, Order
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
        job = ExcelJob(route, body, version, options.limits, options.queue_seconds)
        answer = job(None) if route in protocol.QUICK_ROUTES and len(body) <= _QUICK_BYTES else work(job)
        return Response(answer.body, answer.status, content_type=answer.content_type)

    def from_file(compare: bool) -> Response:
        asking.check_parameters(["time_limit"] if compare else ["scenario", "time_limit"])
        form, time_limit = asking.required_form(), asking.time_limit(options.limits)
        order = Order(asking.workbook(), compare, request.args.get("scenario"), time_limit, options.limits)
        answer = work(FileJob(order, form))
        response = Response(answer.body, answer.status, {"Vary": "Accept"}, content_type=answer.content_type)
        if extension := EXTENSIONS.get(answer.content_type):
            response.headers["Content-Disposition"] = f"attachment; filename=plan.{extension}"
        return response

    for route in (*protocol.ROUTES, *protocol.QUICK_ROUTES):
        routes.add_url_rule(route, "excel", from_excel, methods=["POST"])
    routes.add_url_rule("/api/solve", "solve", lambda: from_file(compare=False), methods=["POST"])
    routes.add_url_rule("/api/compare", "compare", lambda: from_file(compare=True), methods=["POST"])
    return routes
