"""The tables of a workbook by scenario, each found and laid out once however many scenarios share it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from locoplan.limits import Limits
from locoplan.names import BASE, fold, words
from locoplan.schema import (
    DEMAND,
    DESK_TABLES,
    LINKS,
    MANUAL,
    SETTINGS,
    SUPPLY,
    TABLES,
    TRAINS,
    TYPES,
    YARDS,
    Table,
)
from locoplan.sheets.grid import Book
from locoplan.sheets.kinds import KINDS
from locoplan.sheets.mark import kind_of, tab_of
from locoplan.texts import Language, Text
from locoplan.workbook.checks.tabs import warn_of_unread_tabs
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
from locoplan.workbook.tables.lists import register_of, yards_named_in
from locoplan.workbook.tables.settings import turned_if_across
from locoplan.workbook.tabs import Claim, Fit, claims, most_spoken

_NAMING = (SUPPLY, DEMAND, TRAINS, LINKS)
_OPENING_LINES = 4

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
            if table is SUPPLY:
                self._find_list_beside()
            for (name, _), rivals in groups.items():
                if name == table.name:
                    self._choose(table, rivals)
        self._warn_of_renamed({claim.tab for claim in found})
        in_use = {tab for own in self.owners.values() for tab in own.tabs.values()}
        warn_of_unread_tabs(book, self.base.tabs, in_use, self.base.logs.setdefault("", Log()))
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
        if (identity := _lists(tabs)) not in self._registers:
            yards, types = self.records(YARDS, tabs), self.records(TYPES, tabs)
            found = self._registers[identity] = Registers(
                register_of(yards, "yard"), register_of(types, "type")
            )
            if yards is None:
                # The tables are laid out once to gather the yards, and again once those are known.
                found.yards = yards_named_in(
                    self._read(t, tabs[t.name], tabs) for t in _NAMING if t.name in tabs
                )
        return self._registers[identity]

    def records(self, table: Table, tabs: Tabs) -> Records | None:
        if (tab := tabs.get(table.name)) is None:
            return None
        lists = () if table in (YARDS, TYPES) else _lists(tabs)
        powered = table is TRAINS and not self._has_demand(tabs)
        identity = (table.name, tab, *lists, "HP" if powered else None)
        if identity not in self._records:
            self._records[identity] = self._read(table, tab, tabs, powered)
        return self._records[identity]

    def _read(self, table: Table, tab: str, tabs: Tabs, powered: bool = False) -> Records:
        finder = self._finder(table, tab, tabs, powered)
        header = finder.find()
        return RowReader(finder, header).read() if header else _headless(table, finder.sheet)

    def _has_demand(self, tabs: Tabs) -> bool:
        demand = self.records(DEMAND, tabs)
        return demand is not None and bool(demand.rows or demand.left_out or demand.log.faults)

    def surveys(self, tabs: Tabs) -> list[Survey]:
        return [self.survey(found) for table in TABLES if (found := self.records(table, tabs))]

    def values(self, tabs: Tabs, limits: Limits, log: Log) -> Values:
        return Values(limits, self.language, self.surveys(tabs), log, self.book.bare_clocks)

    def timeline(self, tabs: Tabs, verdict: Verdict | None, log: Log, span: Mapping[str, Entry]) -> Timeline:
        """A scenario's own tab must follow the tabs that it shares with Base, not the other way round."""
        shared = [table for table in TABLES if self.base.tabs.get(table.name) == tabs.get(table.name)]
        leading = [self.survey(found) for table in shared if (found := self.records(table, tabs))]
        return Timeline(self.surveys(tabs), leading, verdict, self.book.date1904, log, span)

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

    def _find_list_beside(self) -> None:
        """Types may stand beside Yards, or Yards beside Types."""
        tabs = self.base.tabs
        for table, other in ((TYPES, YARDS), (YARDS, TYPES)):
            if table.name not in tabs and (tab := tabs.get(other.name)):
                header, taken = (self._finder(one, tab, tabs).find() for one in (table, other))
                if (
                    header
                    and taken
                    and header.cells
                    and not header.missing
                    and _stand_apart(header, taken, self.sheet(tab))
                ):
                    tabs[table.name] = tab
                    self.base.logs.setdefault(table.name, Log()).assume(
                        tab, Text("read.list_beside", name=table.text)
                    )

    def _finder(self, table: Table, tab: str, tabs: Tabs, powered: bool = False) -> HeaderFinder:
        sheet = turned_if_across(self.sheet(tab)) if table is SETTINGS else self.sheet(tab)
        return HeaderFinder(
            sheet, table, Registers() if table in (YARDS, TYPES) else self.registers(tabs), powered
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
        if chosen.fit != Fit.OWN or chosen.affixed:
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


def _lists(tabs: Tabs) -> tuple[str | None, ...]:
    """The tabs from which the names of yards and types come."""
    return tuple(tabs.get(table.name) for table in (YARDS, TYPES, *(() if YARDS.name in tabs else _NAMING)))


def _stand_apart(one: Header, other: Header, sheet: Sheet) -> bool:
    """Types may list each type's home yard, which is no list of yards. That has an empty column before it."""
    left, right = sorted((sorted(one.columns.values()), sorted(other.columns.values())))
    if not left or left[-1] >= right[0]:
        return False
    gaps = (c for c in range(left[-1], right[0]) if c not in one.cells and not sheet.below(one.last_row, c))
    return one.table is TYPES or next(gaps, None) is not None


def _why_unread(table: Table, header: Header | None) -> Text:
    if table not in DESK_TABLES:
        return Text("read.tab_unread", name=table.text)
    if header and not header.missing:
        return Text("read.no_event_word", choices=either("event"))
    return Text("read.tab_not_ours", name=table.text, names=[c.text for c in table.columns if c.required])


def _headless(table: Table, sheet: Sheet) -> Records:
    records = Records(sheet.name, None)
    lone_title = sum(map(len, sheet.rows.values())) == 1
    if sheet.rows and not (lone_title and table.name in ("Trains", "Settings")) and not _is_cleared(sheet):
        names = [column.text for column in table.columns if column.required]
        first = next(iter(sheet.entries(sheet.numbers[0]).values()), Entry(None, sheet.name, 0, 0))
        records.log.fault(first, Text("read.no_header", names=names))
    return records


def _is_cleared(sheet: Sheet) -> bool:
    """A sheet of ours that has no more than its opening lines."""
    below_title = (cells for number, cells in sheet.rows.items() if number)
    opening = sheet.numbers[-1] < _OPENING_LINES and all(cells.keys() == {0} for cells in below_title)
    return opening and kind_of(sheet.grid.title) == "orders"
