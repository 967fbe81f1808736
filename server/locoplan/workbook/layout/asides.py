"""Text that marks a row as a total or a note rather than data."""

from locoplan.names import words
from locoplan.sheets.grid import Cell
from locoplan.workbook.parse.entry import breakage
from locoplan.workbook.parse.vocabulary import FOOTER_WORDS, PLAIN_TOTAL_WORDS, TOTAL_WORDS


def is_total(cell: Cell, marks: frozenset[str] = TOTAL_WORDS) -> bool:
    parts = words(cell) if isinstance(cell, str) and len(cell) < 80 else []
    return bool(marks.intersection(parts[:2] + parts[-1:]))


def is_bare_total(cell: Cell) -> bool:
    """Nothing but a word for total, unlike a yard called Porto Total."""
    return is_total(cell, PLAIN_TOTAL_WORDS) and set(words(str(cell))) <= PLAIN_TOTAL_WORDS | {
        "grand",
        "geral",
    }


def is_note(cell: Cell) -> bool:
    if not isinstance(cell, str) or breakage(cell):
        return False
    parts = words(cell[:200])
    if not parts or cell[0] in "*(#" or cell.endswith(":") or len(parts) > 6:
        return True
    # Fonte Nova is a place.
    like_a_name = len(parts) == 2 and ":" not in cell and parts[1].isalpha() and len(parts[1]) > 3
    return parts[0] in FOOTER_WORDS and not like_a_name
