"""What goes back over HTTP."""

from dataclasses import dataclass

from locoplan.texts import Language, say

JSON = "application/json"
TEXT = "text/plain; charset=utf-8"

_MESSAGE_BOX = 950
"""Excel cuts a message box off at about 1,000 characters, without saying so."""


@dataclass(frozen=True, slots=True)
class Reply:
    status: int
    content_type: str
    body: bytes


def plain_text(status: int, text: str) -> Reply:
    return Reply(status, TEXT, text.encode("utf-8", "replace"))


def boxed(lines: list[str], language: Language) -> str:
    """As many lines as a message box holds, and a count of the rest."""
    if len(whole := "\n".join(lines)) <= _MESSAGE_BOX:
        return whole
    room = _MESSAGE_BOX - 50
    shown = [lines[0] if len(lines[0]) <= room else lines[0][: room - 1] + "…"]
    for line in lines[1:]:
        if len("\n".join([*shown, line])) > room:
            break
        shown.append(line)
    if left := len(lines) - len(shown):
        shown.append(say(language, "addin.more", count=left))
    return "\n".join(shown)
