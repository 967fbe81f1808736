"""The mark in a result sheet's title cell, by which later runs know the sheet for their own.

The title is `Moves · locoplan`, followed by the tab's name in brackets where that is not `Moves`.
The name tells the sheet from a copy of it.
"""

import re

from locoplan.sheets.grid import Cell
from locoplan.texts import Language

# Saved workbooks carry these names, so they stand here and not in a catalogue that may be reworded.
NAMES: dict[str, dict[Language, str]] = {
    "summary": {"en": "Summary", "pt": "Resumo"},
    "allocation": {"en": "Allocation", "pt": "Alocação"},
    "moves": {"en": "Moves", "pt": "Movimentos"},
    "unmet": {"en": "Unmet demand", "pt": "Demanda não atendida"},
    "stock": {"en": "Stock", "pt": "Estoque"},
    "itineraries": {"en": "Itineraries", "pt": "Itinerários"},
    "next_supply": {"en": "Next supply", "pt": "Próxima oferta"},
    "comparison": {"en": "Comparison", "pt": "Comparação"},
    "problems": {"en": "Problems", "pt": "Problemas"},
}

PLAN_KINDS = ("summary", "allocation", "moves", "unmet", "stock", "itineraries", "next_supply")
"""The sheets that a plan writes together."""

KEEPS_NOTES = frozenset({"moves", "unmet", "summary", "comparison"})
"""The kinds that a run reads back in full: two for their notes, two for their input's fingerprint."""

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
