"""What a request asks for: its language, its parameters and the form of its answer."""

import math
from collections.abc import Sequence
from typing import Any

from flask import request

from locoplan.commands import Call, Command
from locoplan.limits import Limits
from locoplan.texts import LANGUAGES, Language, Text
from locoplan.web.answer import XLSM, XLSX, Refusal
from locoplan.web.jobs import Form, Upload

_FORMS: dict[str, Form] = {
    "application/json": "json",
    XLSX: "workbook",
    XLSM: "workbook",
    "text/plain": "text",
    "xlsx": "workbook",
}


def language() -> Language:
    """For the server's own words. A plan and its faults are in their workbook's language."""
    tags = [request.args.get("language", ""), *(tag for tag, quality in request.accept_languages if quality)]
    return next((known for tag in tags for known in LANGUAGES if _primary(tag) == known), "en")


def named_language() -> Language:
    """As `language`, but a download must not come in another language than the one it names."""
    named = request.args.get("language")
    if named and _primary(named) not in LANGUAGES:
        raise Refusal(422, "parameter", Text("server.language", value=named[:40], known=LANGUAGES))
    return language()


def form() -> Form | None:
    """None if Accept allows nothing that the server has. Ties go to the first in `_FORMS`."""
    qualities: dict[str, float] = {}
    for entry, quality in request.accept_mimetypes:
        qualities.setdefault(entry.partition(";")[0].strip().lower(), quality)
    if not qualities:
        return "json"

    def rank(media_type: str) -> tuple[float, int]:
        names = (media_type.lower(), media_type.partition("/")[0] + "/*", "*/*")
        return next(((qualities[n], -vague) for vague, n in enumerate(names) if n in qualities), (0, 0))

    best = max(_FORMS, key=rank)
    return _FORMS[best] if rank(best)[0] else None


def required_form() -> Form:
    if (chosen := form()) is None:
        raise Refusal(406, "accept", Text("server.accept", forms=["application/json", XLSX, "text/plain"]))
    return chosen


def check_parameters(known: Sequence[str]) -> None:
    """A misspelt `scenario` would otherwise get the plan for Base without a word."""
    for name, values in request.args.lists():
        if name not in known:
            raise Refusal(422, "parameter", Text("server.parameter", name=name[:40], known=known))
        if len(values) > 1:
            raise Refusal(422, "parameter", Text("server.repeated", name=name))


def _time_limit(limits: Limits) -> float | None:
    if not (value := request.args.get("time_limit")):
        return None
    try:
        seconds = float(value)
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise Refusal(422, "parameter", Text("server.time_limit", value=value[:40]))
    if seconds > limits.time_limit:
        raise Refusal(422, "limit", limits.refusal("time_limit"))
    return seconds


def upload(command: Command, limits: Limits) -> Upload:
    given: dict[str, Any] = {option: request.args.get(option) or None for option in command.options}
    given["time_limit"] = _time_limit(limits)
    return Upload(_workbook(), command, Call(**given), limits)


def _workbook() -> bytes:
    """The body as it came, whatever Content-Type claims: curl calls any file a form."""
    data = request.get_data(cache=False)
    if not data:
        raise Refusal(422, "input", Text("server.empty"))
    if request.mimetype == "multipart/form-data" and data.startswith(b"--"):
        raise Refusal(422, "input", Text("server.form"))
    return data


def _primary(tag: str) -> str:
    return tag.lower().replace("_", "-").partition("-")[0]
