"""The files that the page links to. None holds a secret, so like the page they need no token."""

import threading
from collections.abc import Callable
from functools import lru_cache

from flask import Blueprint, Response, request

from locoplan.texts import Text
from locoplan.web import asking
from locoplan.web.access import Access
from locoplan.web.answer import XLSX, Refusal

_XLAM = "application/vnd.ms-excel.addin.macroEnabled.12"
_making = threading.Lock()


def download_routes(access: Access) -> Blueprint:
    routes = Blueprint("downloads", __name__)

    @routes.get("/locoplan.xlam")
    def addin() -> Response:
        from locoplan.excel.addin import build_addin

        return _attachment("locoplan.xlam", _XLAM, build_addin, access.own_url(request.headers.get("Host")))

    @routes.get("/template.xlsx")
    def template() -> Response:
        from locoplan.excel.template import FORMS, template_bytes

        form = request.args.get("form") or FORMS[0]
        if form not in FORMS:
            raise Refusal(404, "parameter", Text("server.template_form", value=form[:40], known=list(FORMS)))
        return _attachment("locoplan-template.xlsx", XLSX, template_bytes, asking.named_language(), form)

    @routes.get("/sample.xlsx")
    def sample() -> Response:
        from locoplan.excel.template import SAMPLES, sample_bytes

        name = request.args.get("name") or "fleet"
        if name not in SAMPLES:
            raise Refusal(404, "parameter", Text("server.sample", value=name[:40], known=list(SAMPLES)))
        return _attachment(f"locoplan-{name}.xlsx", XLSX, sample_bytes, name, asking.named_language())

    return routes


def _attachment(name: str, content_type: str, make: Callable[..., bytes], *arguments: str) -> Response:
    # A crowd that asks at once waits for one build, and does not start a build each.
    with _making:
        data = _made(make, *arguments)
    return Response(
        data, 200, {"Content-Disposition": f"attachment; filename={name}"}, content_type=content_type
    )


@lru_cache(maxsize=32)
def _made(make: Callable[..., bytes], *arguments: str) -> bytes:
    return make(*arguments)
