"""Orders: the plan in force. It is the dispatcher's record, so a later issue rewrites single cells.

Rows of the past are never touched. A row with anything of the user's beside it stays with its run, and the
other rows are shared out afresh in order of time.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count

from locoplan.analysis.issuing import orders_of
from locoplan.analysis.result import Result
from locoplan.clock import to_minutes
from locoplan.faults import BadInput, Fault
from locoplan.fleet import label_codes, shifted_types
from locoplan.problem import Order
from locoplan.report import looks
from locoplan.report.input_rows import Row, as_row, new_table, next_row, write_rows
from locoplan.report.layout import lay_table
from locoplan.report.page import HEADER_ROW, STAMP_ROW, Page
from locoplan.report.placing import Tabs
from locoplan.schema import ORDERS
from locoplan.sheets.grid import Book, Grid
from locoplan.sheets.issue_record import IssueRecord, find_record
from locoplan.sheets.mark import kind_of, title_for
from locoplan.sheets.sheet import Sheet, Stamp
from locoplan.texts import Language, Text, say
from locoplan.workbook.scenario import WENT_BACK, Source

_WITHDRAWN = "–"


class OrdersSheet:
    def __init__(self, result: Result, book: Book | None, source: Source | None) -> None:
        self.result, self._source = result, source
        self._read = source and _grid(book, source.tab)
        self._grid = self._read if source and source.columns else None
        """None where there is no table to write into."""
        self._fresh = orders_of(result)
        self.count = len(self._fresh)
        self._cells: dict[int, Row] = {}
        """What to write, by row from 0."""
        self.orders = tuple(sorted(self._place(), key=lambda order: order.row))
        """All of them, as the sheet will then be read."""

    def _place(self) -> Iterator[Order]:
        fresh, bookings, language = dict(self._fresh), self.result.situation.bookings, self.result.language
        free: Iterator[int] = count(HEADER_ROW + 1)
        waiting = [booking.order for booking in bookings if booking.past]
        if self._grid and self._source:
            yield from waiting
            waiting, spare = [], []
            for booking in (booking for booking in bookings if not booking.past):
                order, row = booking.order, booking.order.row - 1
                if order.units and booking.dropped != "unmatched" and not self._remarks(row):
                    spare.append(row)
                elif not booking.dropped and (new := fresh.pop((booking.run.key, order.fixed), None)):
                    self._cells[row] = as_row(ORDERS, new, language)
                    yield replace(new, row=order.row)
                else:
                    if order.units:
                        self._cells[row] = {"Units": f"{_WITHDRAWN} ({', '.join(order.units)})"}
                    yield replace(order, units=())
            self._cells |= {row: dict.fromkeys(column.name for column in ORDERS.columns) for row in spare}
            below = count(next_row(self._grid, self._source))
            free = chain(spare, (row for row in below if not self._has_stray_note(row)))
        for order, row in zip([*waiting, *fresh.values()], free, strict=False):
            self._cells[row] = as_row(ORDERS, order, language)
            yield replace(order, row=row + 1)

    def _remarks(self, row: int) -> set[int]:
        """The user's own columns that are filled in that row."""
        assert self._grid and self._source
        cells = self._grid.rows[row] if row < len(self._grid.rows) else ()
        filled = {at for at, cell in enumerate(cells) if cell not in (None, "")}
        return filled - set(self._source.columns.values())

    def _has_stray_note(self, row: int) -> bool:
        """It would seem to be about an order put there, unless its column is filled all the way down."""
        assert self._source
        above = range(self._source.header_row + 1, row)
        return any(not all(at in self._remarks(n) for n in above) for at in self._remarks(row))

    def lead(self) -> Text:
        now = self.result.situation.settings.now
        lead = Text("issue.lead" if now is None else "issue.lead_from", count=self.count, now=now)
        for warning in self.result.warnings:
            if warning.message.key == WENT_BACK:
                return Text("issue.went_back", lead=lead, time=warning.message.fields["time"])
        return lead

    def _record(self) -> IssueRecord:
        situation = self.result.situation
        problem, earlier = situation.problem, self._grid and find_record(self._grid)
        # Past orders and events are not rewritten, so labels that have shifted under them stay in doubt.
        kept = {name for booking in situation.bookings if booking.past for name in booking.order.units}
        kept |= situation.disruption.outages.keys()
        doubted = shifted_types(problem, earlier[0].labels) if earlier and problem.orders else set()
        doubted &= {unit.start.type for unit in situation.units if unit.labelled and unit.name in kept}
        labels = tuple(codes[-1] for loco, codes in label_codes(problem).items() if loco not in doubted)
        now, setting = (
            None if time is None else to_minutes(time)
            for time in (situation.settings.now, self.result.typed_now)
        )
        return IssueRecord(now, setting, labels, self.result.made.isoformat())

    def changes(self, book: Book | None) -> tuple[str, list[Sheet], list[Stamp]]:
        """Its tab, with the whole sheet if it is new, and else the cells to write."""
        result, source, language = self.result, self._source, self.result.language
        lines = [say(language, "issue.byline", made=result.made), self.lead().say(language)]
        record = str(self._record())
        if source and _grid(book, source.tab) != self._read:
            raise BadInput([Fault(Text("issue.changed_meanwhile"), source.tab)], language)
        if not (source and self._grid):
            table, widths = new_table(ORDERS, list(self._cells.values()), language)
            page = Page("orders", Tabs(book).name_for("orders", language), language, widths)
            page.add(lines[0], look=looks.QUIET)
            page.add(lines[1], look=looks.STRONG)
            page.add(record, look=looks.SMALL_PRINT)
            area = lay_table(page, table)
            return page.tab, [page.sheet(header_row=HEADER_ROW, filter=area if table.rows else None)], []
        stamps, rows = write_rows(ORDERS, self._cells, self._grid, source, language), self._grid.rows
        place = (found := find_record(self._grid)) and found[1:]
        if source.header_row == HEADER_ROW and (
            place == (STAMP_ROW, 0) or not any(map(any, rows[2:HEADER_ROW]))
        ):
            place = STAMP_ROW, 0
            stamps += [Stamp(source.tab, 1, 0, lines[:1]), Stamp(source.tab, 2, 0, lines[1:], looks.STRONG)]
        stamps.append(
            Stamp(
                source.tab,
                *(place or (0, max(len(rows[0]), len(ORDERS.columns)))),
                [record],
                looks.SMALL_PRINT,
            )
        )
        return source.tab, [], stamps


def require_marked(book: Book | None, source: Source | None, language: Language) -> None:
    if source and (grid := _grid(book, source.tab)) and kind_of(grid.title) != "orders":
        message = Text("issue.unmarked", title=title_for("orders", language, source.tab))
        raise BadInput([Fault(message, source.tab, "A1")], language)


def _grid(book: Book | None, tab: str) -> Grid | None:
    return next((grid for grid in (book.grids if book else ()) if grid.name == tab), None)
