"""One cell of Supply's Unit column, which may name one locomotive or several."""

import re

_LIST = re.compile(r"\d+(?:(?:, |; ?)\d+)+")
_JOINT = re.compile(r" ?[,;/+&] ?| (?:and|e) ", re.IGNORECASE)
_RANGE = re.compile(r"(\d{2,9})( ?[-–] ?| (?:to|a|à|até|ate) )(\d{2,9})", re.IGNORECASE)
_LONGEST_RANGE = 100


def split_units(text: str, count: str) -> list[str]:
    """`count` is the row's Count as text, or empty."""
    if not text or count in ("0", "1"):
        return [text] if text and not _LIST.fullmatch(text) else _parts(text)
    if (run := _range(text)) and (count or not re.search("[-–]", text)):
        return run
    if _alike(parts := _JOINT.split(text)) or (count and _alike(parts := text.split())):
        return parts
    # A made-up label may hold a comma, as the type's name does, so only a Count above 1 makes that a list.
    return _parts(text) if count or _LIST.fullmatch(text) else [text]


def may_be_several(unit: str) -> bool:
    """`701-704` and `701 702` could each be one road number, as `185-001` is."""
    parts = unit.split()
    close = _alike(parts) and max(map(int, parts)) - min(map(int, parts)) < _LONGEST_RANGE
    return close or bool(_range(unit))


def _parts(text: str) -> list[str]:
    return [part.strip() for part in re.split("[,;]", text) if part.strip()]


def _alike(parts: list[str]) -> bool:
    """Several numbers of one length, as the locomotives of a type have."""
    numbers = all(re.fullmatch("[0-9]{3,9}", part) for part in parts)
    return len(parts) > 1 and numbers and len(set(map(len, parts))) == 1


def _range(text: str) -> list[str]:
    found = _RANGE.fullmatch(text)
    if (
        not found
        or len(found[1]) != len(found[3])
        or int(found[3]) - int(found[1]) not in range(1, _LONGEST_RANGE)
    ):
        return []
    return [str(number).zfill(len(found[1])) for number in range(int(found[1]), int(found[3]) + 1)]
