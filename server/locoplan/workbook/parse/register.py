"""The lists of yards and types, against which every other mention is checked."""

import re
from dataclasses import dataclass, field

from locoplan.names import fold, nearest
from locoplan.sheets.grid import Cell
from locoplan.texts import Text
from locoplan.workbook.parse.entry import Unreadable, as_text, is_number, quoted
from locoplan.workbook.parse.vocabulary import ALL_TYPES

_SEPARATOR = re.compile(r"( ?[,;|/+&] ?| (?:or|and|ou|e) | |\.)", re.IGNORECASE)
_MOST_GUESSES = 200


@dataclass
class Register:
    """Names in their own spelling. An open register could not be read in full, so it refuses no name."""

    what: str
    tab: str = ""
    open: bool = True
    spellings: dict[str, str] = field(default_factory=dict)
    _unspaced: dict[str, str | None] = field(default_factory=dict)
    _guesses: dict[str, str | None] = field(default_factory=dict)
    _most_pieces: int = 1
    codes: dict[str, str] = field(default_factory=dict)
    """From a folded code to the name that it stands for."""

    def add(self, name: str) -> None:
        self.spellings[fold(name)] = name
        loose = _unspaced(name)
        self._unspaced[loose] = None if loose in self._unspaced else name
        self._most_pieces = max(self._most_pieces, len(_SEPARATOR.split(name)) + 4)

    def get(self, cell: Cell) -> str | None:
        text = as_text(cell)
        found = self.spellings.get(fold(text)) or self._unspaced.get(_unspaced(text))
        if found is None and self.codes:
            found = self.codes.get(fold(text))
        if found is None and is_number(cell):
            # Excel drops the zeros when 007 is typed into an ordinary cell.
            padded = [name for zeros in range(1, 6) if (name := self.spellings.get("0" * zeros + text))]
            return padded[0] if len(padded) == 1 else None
        return found

    def knows(self, cell: Cell) -> bool:
        return cell is not None and self.get(cell) is not None

    def mentioned_in(self, cell: Cell) -> bool:
        return self.open or bool(self._split(as_text(cell))[0])

    def one(self, cell: Cell) -> str:
        found = self.get(cell)
        if found is None and not self.open:
            raise self.unknown(cell)
        return found or as_text(cell)

    def several(self, cell: Cell) -> tuple[str, ...]:
        """A list of names, any of which may itself hold a comma or a slash. Empty stands for all."""
        if self.get(cell) is None and (self.open or fold(as_text(cell)) in ALL_TYPES):
            return ()
        return self.one_or_more(cell)

    def one_or_more(self, cell: Cell) -> tuple[str, ...]:
        if self.open or self.knows(cell):
            return self.as_typed(cell)
        found, unknown = self._split(text := as_text(cell))
        if unknown or not found:
            raise self.unknown(unknown or text)
        return tuple(dict.fromkeys(found))

    def as_typed(self, cell: Cell) -> tuple[str, ...]:
        """As `several`, but a name that is not known stays in the list."""
        found, unknown = self._split(text := as_text(cell))
        if unknown:
            found = [self.get(part) or part for part in map(str.strip, re.split("[,;]", text)) if part]
        return (whole,) if (whole := self.get(cell)) else tuple(dict.fromkeys(found))

    def _split(self, text: str) -> tuple[list[str], str]:
        """The longest known names from left to right, and the first item that is none."""
        pieces = _SEPARATOR.split(text[:2000])
        found, unknown, start = [], "", 0
        while start < len(pieces):
            ends = range(min(len(pieces), start + self._most_pieces), start, -2)
            for end in ends:
                if pieces[start] and (name := self.get("".join(pieces[start:end]))):
                    found.append(name)
                    start = end + 1
                    break
            else:
                if pieces[start] and not unknown and fold(pieces[start]) not in ("or", "and", "ou", "e"):
                    item = max(
                        (i + 1 for i in range(1, start, 2) if pieces[i].strip() in (",", ";")), default=0
                    )
                    unknown = re.split("[,;]", "".join(pieces[item:]))[0].strip()
                start += 2
        return found, unknown or text[2000:]

    def unknown(self, cell: Cell) -> Unreadable:
        value = quoted(cell)
        if value not in self._guesses and len(self._guesses) < _MOST_GUESSES:
            self._guesses[value] = nearest(value, self.spellings.values())
        if guess := self._guesses.get(value):
            return Unreadable(Text(f"read.{self.what}.mistyped", value=value, guess=guess))
        return Unreadable(Text(f"read.{self.what}.unknown", value=value, tab=self.tab))


@dataclass
class Registers:
    yards: Register = field(default_factory=lambda: Register("yard"))
    types: Register = field(default_factory=lambda: Register("type"))


def _unspaced(name: str) -> str:
    """Without spaces, except one between two digits: track `1 1` is not track `11`."""
    return re.sub(r"(?<!\d) | (?!\d)", "", fold(name))
