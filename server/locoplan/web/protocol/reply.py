"""Plain text for a message box."""

from locoplan.texts import Language, say
from locoplan.web.answer import TEXT, Answer

_MESSAGE_BOX = 950
"""Excel cuts a message box off at about 1,000 characters, without saying so."""


def plain_text(status: int, text: str) -> Answer:
    return Answer(status, TEXT, text.encode("utf-8", "replace"))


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
