"""The Flask application: what holds for every route, and where each group of routes comes from."""

import time

from flask import Flask, Response, g, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from locoplan.texts import Text
from locoplan.version import __version__
from locoplan.web import asking
from locoplan.web.access import Access
from locoplan.web.answer import JSON, TEXT, Refusal, to_json
from locoplan.web.downloads import download_routes
from locoplan.web.log import Entry, log, where
from locoplan.web.options import MB, Options
from locoplan.web.page import page_routes
from locoplan.web.plans import plan_routes
from locoplan.web.workers.pool import Pool

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def create_app(options: Options, access: Access, pool: Pool) -> Flask:
    app = Flask(__name__)
    app.register_blueprint(plan_routes(options, pool))
    app.register_blueprint(page_routes(options, pool))
    app.register_blueprint(download_routes(access))

    @app.get("/health")
    def health() -> Response:
        state = {"status": "ok", "version": __version__, **pool.load()}
        limits = {"queue": options.queue, "queue_seconds": options.queue_seconds}
        return Response(to_json(state | limits), content_type=JSON)

    @app.before_request
    def admit() -> None:
        # The rule is ours, whereas the path and the query are the caller's text.
        route = f"{request.method} {request.url_rule}" if request.url_rule else "- -"
        g.entry = Entry(request.remote_addr or "-", route, request.content_length or 0, time.monotonic())
        host = request.headers.get("Host")
        # A load balancer's probe names the server as it pleases.
        if not (request.endpoint == "health" and options.token):
            access.check_host(host)
        if request.method not in ("GET", "HEAD"):
            access.check_origin(request.headers.get("Origin"), host, request.headers.get("Sec-Fetch-Site"))
            access.check_token(request.headers.get("Authorization"))
        if (request.content_length or 0) > options.limits.body_mb * MB:
            raise Refusal(413, "limit", options.limits.refusal("body_mb"))

    @app.after_request
    def finish(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        if request.endpoint not in ("health", "static") or response.status_code >= 400:
            g.entry.status = response.status_code
            g.entry.sent = response.content_length or 0
            response.call_on_close(g.entry.write)
        return response

    @app.errorhandler(Exception)
    def refuse(error: Exception) -> Response:
        refusal = _as_refusal(error)
        g.entry.outcome = refusal.outcome
        if request.path.startswith(("/api/", "/page/")) and asking.form() != "text":
            response = Response(refusal.as_json(asking.language()), refusal.status, content_type=JSON)
        else:
            response = Response(refusal.why.say(asking.language()), refusal.status, content_type=TEXT)
        if refusal.retry_after is not None:
            response.headers["Retry-After"] = str(refusal.retry_after)
        if refusal.status == 401:
            response.headers["WWW-Authenticate"] = 'Bearer realm="locoplan"'
        if isinstance(error, MethodNotAllowed):
            response.headers["Allow"] = ", ".join(sorted(error.valid_methods or ()))
        return response

    return app


def _as_refusal(error: Exception) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, NotFound):
        return Refusal(404, "unknown", Text("server.not_found"))
    if isinstance(error, MethodNotAllowed):
        methods = sorted(set(error.valid_methods or ()) - {"HEAD", "OPTIONS"})
        return Refusal(405, "unknown", Text("server.method", methods=methods))
    if isinstance(error, HTTPException):
        return Refusal(error.code or 400, "request", Text("server.bad_request"))
    log.error("A request failed with %s", where(error))
    return Refusal(500, "failed", Text("server.failed"))
