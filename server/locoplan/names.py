"""Names as people type them: in any letter case, with or without accents and stray spaces."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

BASE = "Base"
"""The scenario of the plain sheets."""

_UNSEEN = dict.fromkeys([*range(9), *range(14, 28), 0xAD, *range(0x200B, 0x2010), 0x2060, 0xFEFF])
_UNSEEN |= dict.fromkeys(range(0x202A, 0x202F))
_LOOKALIKES = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("‘’`´", "'") | {"ł": "l", "ø": "o", "đ": "d"}
)
_WHOLE = re.compile(r"([1-9]\d*)[.,]00?")
_WORD = re.compile(r"[^\W_]+")


def tidy(text: str) -> str:
    """The text as it looks in its cell: single spaces, and nothing invisible."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_UNSEEN))
    return " ".join(text.split())


def fold(name: str) -> str:
    """Equal for two spellings of one name."""
    if name.isascii() and name.isalnum():
        return name.lower()
    name = tidy(name).casefold()
    if not name.isascii():
        parts = unicodedata.normalize("NFKD", name.translate(_LOOKALIKES))
        name = "".join(part for part in parts if not "\u0300" <= part <= "\u036f").casefold()
    whole = _WHOLE.fullmatch(name)
    return whole[1] if whole else name


def words(name: str) -> list[str]:
    return _WORD.findall(fold(name))


def squeeze(name: str) -> str:
    """Letters and digits alone, so that `Max. units` and `max_units` are equal."""
    return "".join(words(name))


def find(name: str, known: Iterable[str]) -> str | None:
    """The known spelling of a name, such as a scenario that the user asks for."""
    return next((other for other in known if fold(other) == fold(name)), None)


def nearest(name: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    """What a mistyped name was probably meant to be."""
    spellings = {squeeze(other)[:60]: other for other in known}
    close = get_close_matches(squeeze(name)[:60], spellings, 1, cutoff)
    return spellings[close[0]] if close else None


def in_number_order(name: str) -> str:
    """A key by which 9 comes before 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)
