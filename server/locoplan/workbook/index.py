"""The tables of a workbook by scenario, each found and laid out once however many scenarios share it."""

from dataclasses import dataclass, field

from locoplan.limits import Limits
from locoplan.names import BASE, fold, words
from locoplan.schema import DESK_TABLES, LINKS, MANUAL, TABLES, TYPES, YARDS, Table
from locoplan.sheets.grid import Book
from locoplan.sheets.kinds import KINDS
from locoplan.sheets.mark import kind_of, tab_of
from locoplan.texts import Language, Text
from locoplan.workbook.context.evidence import Survey, Verdict, survey
from locoplan.workbook.context.timeline import Timeline
from locoplan.workbook.context.values import Values, either
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.finder import HeaderFinder
from locoplan.workbook.layout.header import Header
from locoplan.workbook.layout.rows import Records, RowReader
from locoplan.workbook.parse.entry import Entry, Log, quoted
from locoplan.workbook.parse.register import Registers
from locoplan.workbook.parse.vocabulary import choice_words, key
from locoplan.workbook.tables.lists import register_of
from locoplan.workbook.tabs import Claim, Fit, claims, most_spoken

Tabs = dict[str, str]
"""From a table's name to the tab that holds it."""


@dataclass
class ScenarioTabs:
    """The tabs that bear one scenario's name."""

    name: str
    tabs: Tabs = field(default_factory=dict)
    logs: dict[str, Log] = field(default_factory=dict)
    """What was said about the choice of each table's tab."""


class TableIndex:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._grids = {grid.name: grid for grid in book.grids}
        self._sheets: dict[str, Sheet] = {}
        self._records: dict[tuple[str | None, ...], Records] = {}
        self._registers: dict[tuple[str | None, ...], Registers] = {}
        self._surveys: dict[int, Survey] = {}
        self._votes: list[Language | None] = []
        self.base = ScenarioTabs(BASE)
        self.owners = {fold(BASE): self.base}
        found = claims([(grid.name, grid.title) for grid in book.grids])
        groups: dict[tuple[str, str], list[Claim]] = {}
        for claim in found:
            groups.setdefault((claim.table.name, fold(claim.scenario)), []).append(claim)
        for table in TABLES:
            for (name, _), rivals in groups.items():
                if name == table.name:
                    self._choose(table, rivals)
        self._warn_of_renamed({claim.tab for claim in found})
        order = {grid.name: index for index, grid in enumerate(book.grids)}
        first = {
            key: min(map(order.__getitem__, own.tabs.values()), default=0) for key, own in self.owners.items()
        }
        by_place = sorted(self.owners.items(), key=lambda pair: first[pair[0]])
        self.owners = {fold(BASE): self.base} | dict(by_place)

    @property
    def language(self) -> Language:
        return most_spoken(self._votes)

    def sheet(self, tab: str) -> Sheet:
        if tab not in self._sheets:
            self._sheets[tab] = Sheet(self._grids[tab])
        return self._sheets[tab]

    def registers(self, tabs: Tabs) -> Registers:
        identity = tabs.get(YARDS.name), tabs.get(TYPES.name)
        if identity not in self._registers:
            yards, types = self.records(YARDS, tabs), self.records(TYPES, tabs)
            self._registers[identity] = Registers(register_of(yards, "yard"), register_of(types, "type"))
        return self._registers[identity]

    def records(self, table: Table, tabs: Tabs) -> Records | None:
        if (tab := tabs.get(table.name)) is None:
            return None
        lists = () if table in (YARDS, TYPES) else (tabs.get(YARDS.name), tabs.get(TYPES.name))
        identity = (table.name, tab, *lists)
        if identity not in self._records:
            finder = self._finder(table, tab, tabs)
            header = finder.find()
            self._records[identity] = (
                RowReader(finder, header).read() if header else _headless(table, finder.sheet)
            )
        return self._records[identity]

    def surveys(self, tabs: Tabs) -> list[Survey]:
        return [self.survey(found) for table in TABLES if (found := self.records(table, tabs))]

    def values(self, tabs: Tabs, limits: Limits, log: Log) -> Values:
        return Values(limits, self.language, self.surveys(tabs), log, self.book.bare_clocks)

    def timeline(self, tabs: Tabs, verdict: Verdict | None, log: Log) -> Timeline:
        """A scenario's own tab must follow the tabs that it shares with Base, not the other way round."""
        shared = [table for table in TABLES if self.base.tabs.get(table.name) == tabs.get(table.name)]
        leading = [self.survey(found) for table in shared if (found := self.records(table, tabs))]
        return Timeline(self.surveys(tabs), leading, verdict, self.book.date1904, log)

    def survey(self, records: Records) -> Survey:
        if id(records) not in self._surveys:
            self._surveys[id(records)] = survey(records, self.book.date1904)
        return self._surveys[id(records)]

    def _warn_of_renamed(self, claimed: set[str]) -> None:
        """A marked input sheet under another name may be kept as a record, or be meant as in force."""
        for grid in self.book.grids:
            table = KINDS[kind].read_as if (kind := kind_of(grid.title)) else None
            if table and table not in self.base.tabs and grid.name not in claimed:
                message = Text("read.renamed_orders", name=tab_of(grid.title))
                self.base.logs.setdefault("", Log()).warn(grid.name, message)

    def _finder(self, table: Table, tab: str, tabs: Tabs) -> HeaderFinder:
        return HeaderFinder(
            self.sheet(tab), table, Registers() if table in (YARDS, TYPES) else self.registers(tabs)
        )

    def _choose(self, table: Table, rivals: list[Claim]) -> None:
        """Of the tabs whose names fit a table, take the one that holds it."""
        own = self.owners.get(fold(rivals[0].scenario)) or ScenarioTabs(rivals[0].scenario)
        log = own.logs.setdefault(table.name, Log())
        tabs = self.base.tabs | own.tabs
        headers = {claim.tab: self._finder(table, claim.tab, tabs).find() for claim in rivals}
        sound = [claim for claim in rivals if self._holds(claim, headers[claim.tab], tabs)]
        sound = [claim for claim in sound if claim.fit == min(other.fit for other in sound)]
        if len(sound) > 1:
            filled = [c for c in sound if (h := headers[c.tab]) and self.sheet(c.tab).after(h.last_row, 1)]
            sound = filled or sound[:1]
        if not sound:
            for claim in rivals:
                if claim.fit == Fit.OWN and self.sheet(claim.tab).rows:
                    self.base.logs.setdefault("", Log()).warn(
                        claim.tab, _why_unread(table, headers[claim.tab])
                    )
            return
        chosen = sound[0]
        if chosen.fit == Fit.LOOSE and not (table.required and own is self.base):
            self.base.logs.setdefault("", Log()).warn(chosen.tab, Text("read.tab_nearly", name=table.text))
            return
        if chosen.fit != Fit.OWN:
            log.assume(chosen.tab, Text("read.tab_assumed", name=table.text), chosen.tab)
        for other in sound[1:]:
            log.fault(other.tab, Text("read.tab_twice", other=chosen.tab, name=table.text))
        own.tabs[table.name] = chosen.tab
        self.owners.setdefault(fold(own.name), own)
        if own is self.base:
            header = headers[chosen.tab]
            self._votes += [chosen.language, *(header.votes if header else ())]

    def _holds(self, claim: Claim, header: Header | None, tabs: Tabs) -> bool:
        if claim.table in DESK_TABLES and not kind_of(self._grids[claim.tab].title):
            return header is not None and not header.missing and self._has_events(header, claim.tab)
        if claim.fit == Fit.OWN:
            if header or claim.table not in (LINKS, MANUAL):
                return True
            # A tab called Links or Manual may hold web addresses or instructions.
            rows = self.sheet(claim.tab).rows.values()
            return any(self.registers(tabs).yards.knows(cell) for cells in rows for cell in cells.values())
        if header is None or not header.cells:
            return False
        needed = sum(column.required for column in claim.table.columns)
        # One lacking column is a slip to report, unless the tab's name could mean another table.
        return not header.missing or (claim.fit == Fit.SYNONYM and needed > 3 and len(header.missing) == 1)

    def _has_events(self, header: Header, tab: str) -> bool:
        """Or is another table, or is empty."""
        cells = self.sheet(tab).below(header.last_row, header.columns.get("Event", -1))
        return not cells or any(key(words(quoted(cell))) in choice_words("event") for cell in cells)


def _why_unread(table: Table, header: Header | None) -> Text:
    if table not in DESK_TABLES:
        return Text("read.tab_unread", name=table.text)
    if header and not header.missing:
        return Text("read.no_event_word", choices=either("event"))
    return Text("read.tab_not_ours", name=table.text, names=[c.text for c in table.columns if c.required])


def _headless(table: Table, sheet: Sheet) -> Records:
    records = Records(sheet.name, None)
    lone_title = sum(map(len, sheet.rows.values())) == 1
    if sheet.rows and not (lone_title and table.name in ("Trains", "Settings")):
        names = [column.text for column in table.columns if column.required]
        first = next(iter(sheet.entries(sheet.numbers[0]).values()), Entry(None, sheet.name, 0, 0))
        records.log.fault(first, Text("read.no_header", names=names))
    return records
