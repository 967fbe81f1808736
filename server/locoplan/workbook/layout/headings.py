"""Rows of one cell that say something about the rows under them: their day, or their kind of move."""

from locoplan.names import words
from locoplan.schema import TRAINS
from locoplan.texts import Text
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.header import Header, clock_of, stamp_of
from locoplan.workbook.parse.entry import Entry, Log, is_filled, is_number, quoted
from locoplan.workbook.parse.vocabulary import choice_words, key, word_set

_ABOUT_A_KIND = word_set("trains legs moves trens trechos movimentos")


class Headings:
    """A heading holds until the next one. A lone cell that may be a heading of its own ends it."""

    def __init__(self, sheet: Sheet, header: Header, start: str, log: Log) -> None:
        """`start` names the column of the table's first time."""
        self.sheet = sheet
        self.start = start
        self.log = log
        self.takes_kinds = header.table is TRAINS and "Kind" not in header.columns
        self.day: Entry | None = None
        self.kind: Entry | None = None
        self.in_force = False
        """Whether a row has come under the present headings."""
        # The first block's heading may stand above the header. With no further block it is just a title.
        self.last = next((row for row in reversed(sheet.numbers) if len(sheet.rows[row]) > 1), 0)
        lone = [entry for row in sheet.numbers if row < self.last and (entry := self._lone(row))]
        titles = [entry for entry in lone if entry.row < header.last_row]
        if any(map(_as_day, lone[len(titles) :])):
            self.day = next(filter(None, map(_as_day, reversed(titles))), None)
        if any(map(self._as_kind, lone[len(titles) :])):
            self.kind = next(filter(None, map(self._as_kind, reversed(titles))), None)

    def notice(self, row: int, harmless: bool) -> None:
        """Take in a row that may be no data. A `harmless` one is a yard's name or the page's title."""
        if (entry := self._lone(row)) is None:
            return
        day, kind = _as_day(entry), self._as_kind(entry)
        if day and self.day and not self.in_force and not stamp_of(day.value) and stamp_of(self.day.value):
            return  # A weekday's name under its date.
        if day or kind:
            self.day, self.kind = day or self.day, kind or self.kind
            self.in_force = False
        elif self.in_force and not harmless:
            if self.kind and self.kind.value == "light" and row < self.last:
                self.log.warn(entry, Text("read.kind_heading_ends", value=quoted(entry.value)))
            self.day = self.kind = None

    def complete(self, record: dict[str, Entry]) -> dict[str, Entry]:
        """The record with what it leaves to the headings above it."""
        self.in_force = True
        if self.kind:
            record = record | {"Kind": self.kind}
            self.log.assume(self.kind, Text("read.kind_heading"), self.sheet.name)
        if (
            self.day
            and self.start in record
            and clock_of(self.start) not in record
            and not is_filled(record.get("Days"))
        ):
            stamp = stamp_of(record[self.start].value)
            if stamp and stamp.is_within_a_day:
                record = record | {self.start: self.day, clock_of(self.start): record[self.start]}
                message = Text("read.day_heading", value=quoted(self.day.value))
                self.log.assume(self.day, message, self.sheet.name)
        return record

    def _lone(self, row: int) -> Entry | None:
        return next(iter(self.sheet.entries(row).values())) if len(self.sheet.rows[row]) == 1 else None

    def _as_kind(self, entry: Entry) -> Entry | None:
        named = key(word for word in words(quoted(entry.value)) if word not in _ABOUT_A_KIND)
        # Short forms such as LE could be a train's name.
        kind = choice_words("kind").get(named) if self.takes_kinds and len(named) > 4 else None
        return entry._replace(value=kind.name) if kind else None


def _as_day(entry: Entry) -> Entry | None:
    """A bare number could be anything, such as a page's."""
    stamp = None if is_number(entry.value) or quoted(entry.value).isdigit() else stamp_of(entry.value, True)
    return entry if stamp and not stamp.is_within_a_day else None
