"""Where a run's workbook goes, and what becomes of the file that it replaces.

That file is dropped only if it still holds just what locoplan wrote, apart from notes that are carried over.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from locoplan.excel.disk import present_bytes, replace_file, require_writable
from locoplan.excel.read.load import InputFile, file_kind, load_book
from locoplan.excel.save import CONVERTED, has_macros, write_update
from locoplan.excel.template import is_unused
from locoplan.excel.xlsx.checksum import matches_checksum
from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.report import notes
from locoplan.report.notes_layout import notes_sheet
from locoplan.report.outcomes import Outcome
from locoplan.report.page import HEADER_ROW
from locoplan.report.placing import Tabs
from locoplan.report.update import left_alone
from locoplan.sheets.grid import Book, Cell, Grid
from locoplan.sheets.mark import title_for
from locoplan.sheets.sheet import Update
from locoplan.texts import Language, Text


@dataclass(frozen=True, slots=True)
class Earlier:
    """The file that is about to be replaced."""

    data: bytes | None
    """None where there is none, or it cannot be read."""
    tabs: Tabs

    def if_spare(self, successor: Book | None = None, update: Update | None = None) -> bytes | None:
        """Its bytes, if nothing of the user's is lost when `successor`, updated, takes its place."""
        if self.data is None or not self._notes_reach(Tabs(successor), update):
            return None
        # Orders are a record of what was done, which no run can make again.
        record, later = self.tabs.own.get("orders"), Tabs(successor).own.get("orders")
        if record and "summary" in self.tabs.own and (later is None or later.rows != record.rows):
            return None
        ours = matches_checksum(self.data) or (
            self.tabs.names and "summary" not in self.tabs.own and is_unused(self.data)
        )
        return self.data if ours else None

    def _notes_reach(self, tabs: Tabs, update: Update | None) -> bool:
        written = Tabs(
            Book(tuple(Grid(sheet.name, sheet.rows) for sheet in update.sheets)) if update else None
        )
        return all(
            notes.all_within(self.tabs.own.get(kind), tabs.own.get(kind), kind)
            for kind in notes.NOTED
            if kind not in written.own
        )


def save(outcome: Outcome, source: InputFile | None, path: Path) -> list[Text]:
    """Write a copy of the source with the outcome's sheets, and give what the user must be told."""
    language, earlier = outcome.language, None
    require_fit(path, source.data if source else None, language)
    if source and path.exists() and source.path.exists() and path.samefile(source.path):
        # The user may have saved the workbook during the search.
        source = InputFile(path)
    else:
        earlier = earlier_output(path, Limits.from_environment())
    data, book = (source.data, source.reader.book) if source else (None, None)
    converted = kind if data and (kind := file_kind(data)) in CONVERTED else None
    if earlier:
        update = outcome.update(_with_notes_from(earlier, book, language))
        update = _with_notes_held(update, earlier, book, language)
        spare = earlier.if_spare(book, update)
    else:
        # BOOK lives on whole in what is written, unless it had to be converted.
        update, spare = outcome.update(book), None if converted else data
    try:
        macro_enabled = path.suffix.lower() == ".xlsm"
        written = write_update(data, update, macro_enabled=macro_enabled, checksum=earlier is not None)
    except BadInput as refused:
        raise BadInput(refused.faults, language) from None
    kept = replace_file(path, written, spare, language)
    notices = [Text("disk.kept", path=path, kept=kept)] if kept else []
    notices += left_alone(update, book, language)
    return [*notices, Text("disk.converted", kind=converted)] if converted not in (None, "csv") else notices


def shown_books(source: InputFile, path: Path | None = None) -> tuple[Book, ...]:
    """Wherever the source's results may be: at `path`, beside it or in it. The last saved comes first."""
    books = {}
    for place in dict.fromkeys(one.resolve() for one in (path, default_output(source)) if one):
        if place.is_file() and not (source.path.exists() and place.samefile(source.path)):
            books[place] = Book(tuple(earlier_output(place, source.reader.limits).tabs.own.values()))
    books[source.path] = source.reader.book
    saved = {place: place.stat().st_mtime_ns if place.exists() else 0 for place in books}
    return tuple(books[place] for place in sorted(books, key=lambda place: -saved[place]))


def default_output(source: InputFile) -> Path:
    suffix = "xlsm" if file_kind(source.data) == "xlsm" else "xlsx"
    if source.path.is_dir():
        return Path(f"{source.path.resolve()}.plan.{suffix}")
    return source.path.with_name(f"{source.path.stem}.plan.{suffix}")


def require_fit(path: Path, data: bytes | None, language: Language) -> None:
    """Raise BadInput unless a copy of the workbook `data` can be saved there, and Excel would open it."""
    suffix = path.suffix.lower()
    if not path.is_dir():
        if suffix != ".xlsm" and data is not None and has_macros(data):
            raise BadInput([Fault(Text("disk.needs_xlsm", path=path))], language)
        if suffix not in (".xlsx", ".xlsm"):
            raise BadInput([Fault(Text("disk.needs_xlsx", path=path))], language)
    require_writable(path, language)


def earlier_output(path: Path, limits: Limits) -> Earlier:
    data = present_bytes(path, limits)
    try:
        return Earlier(data, Tabs(load_book(data, limits) if data else None))
    except BadInput:
        # Whatever notes it has cannot be carried over, so it is not one to drop.
        return Earlier(None, Tabs(None))


def _with_notes_from(output: Earlier, book: Book | None, language: Language) -> Book:
    """The book as if it held the earlier output's sheets with notes.

    A dispatcher types notes into week.plan.xlsx and then plans week.xlsx again, which replaces that file.
    """
    earlier, tabs = output.tabs.own, Tabs(book)
    grids = {grid.name: grid for grid in (book.grids if book else ())}
    for kind in notes.NOTED:
        if kind in earlier:
            name = tabs.name_for(kind, language)
            rows = [[title_for(kind, language, name)], *_merged(earlier[kind], tabs.own.get(kind))[1:]]
            grids[name] = Grid(name, rows)
    return replace(book or Book(()), grids=tuple(grids.values()))


def _with_notes_held(update: Update, output: Earlier, book: Book | None, language: Language) -> Update:
    """The update with a sheet for the earlier output's notes, where they would otherwise have none."""
    tabs, written = Tabs(book), {sheet.name for sheet in update.sheets}
    held = [
        notes_sheet(kind, name, lines, language)
        for kind in notes.NOTED
        if kind not in tabs.own
        and (name := tabs.name_for(kind, language)) not in written
        and (lines := notes.noted_lines(output.tabs.own.get(kind), kind, language))
    ]
    stamps = tuple(stamp for stamp in update.stamps if all(stamp.tab != sheet.name for sheet in held))
    return replace(update, sheets=(*update.sheets, *held), stamps=stamps)


def _merged(earlier: Grid, own: Grid | None) -> list[Sequence[Cell]]:
    """The earlier output's lines, after those of the book's own sheet whose notes it lacks."""
    rows = list(earlier.rows)
    if own is not None and len(own.rows) > HEADER_ROW:
        first = len(own.rows[HEADER_ROW]) - 1
        known = {cell for row in rows for cell in row[first:]} | {None}
        fresh = [row for row in own.rows[HEADER_ROW + 1 :] if not known.issuperset(row[first:])]
        rows[HEADER_ROW + 1 : HEADER_ROW + 1] = fresh
    return rows
