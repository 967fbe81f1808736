"""The mark in a result sheet's title cell, by which later runs know the sheet for their own.

The title is `Moves · locoplan`, followed by the tab's name in brackets where that is not `Moves`.
The name tells the sheet from a copy of it.
"""

import re

from locoplan.sheets.grid import Cell
from locoplan.sheets.kinds import NAMES
from locoplan.texts import Language

_KINDS = {name: kind for kind, names in NAMES.items() for name in names.values()}
_TITLE = re.compile(rf"({'|'.join(_KINDS)}) · locoplan(?: \[(.+)\])?", re.DOTALL)


def title_for(kind: str, language: Language, tab: str) -> str:
    name = NAMES[kind][language]
    return f"{name} · locoplan" if tab == name else f"{name} · locoplan [{tab}]"


def kind_of(title: Cell) -> str | None:
    """The result sheet that this title cell marks, as a key of NAMES."""
    found = _match(title)
    return _KINDS[found[1]] if found else None


def tab_of(title: Cell) -> str | None:
    """What the tab was called when this title was written."""
    found = _match(title)
    return found[2] or found[1] if found else None


def _match(title: Cell) -> re.Match[str] | None:
    return _TITLE.fullmatch(title.strip()) if isinstance(title, str) else None
