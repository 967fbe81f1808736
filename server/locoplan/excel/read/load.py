"""A workbook file's bytes to plain cells."""

import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal
from xml.parsers.expat import ExpatError

from locoplan.excel.disk import read_file
from locoplan.excel.read.delimited import CsvTabs, csv_parts
from locoplan.excel.read.package import Package
from locoplan.excel.read.stored import Budget, SheetCells, Tabs, TopCells, refusal
from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.machine import collector_paused
from locoplan.report.placing import wanted_tabs
from locoplan.sheets.grid import Book, Cell, Grid, headings_of
from locoplan.sheets.mark import kind_of
from locoplan.texts import Text
from locoplan.workbook import Reader
from locoplan.workbook.tabs import language_of_tabs

FileKind = Literal["xlsx", "xlsm", "xlsb", "xls", "ods", "csv"]

_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_MB = 2**20
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, ExpatError, struct.error, EOFError, OSError, LookupError, ValueError,
    OverflowError, NotImplementedError,
)  # fmt: skip


def file_kind(data: bytes) -> FileKind:
    """The format, from the content alone. Raises BadInput for what is no workbook."""
    if data.startswith(_COMPOUND_FILE):
        # An xlsx with a password is wrapped in the same container as an xls.
        if "EncryptedPackage".encode("utf-16-le") in data and "EncryptionInfo".encode("utf-16-le") in data:
            raise refusal(Text("file.password"))
        return "xls"
    if not data.startswith(b"PK"):
        raise refusal(Text("file.not_a_workbook") if data else Text("file.empty"))
    with _named_damage():
        package = Package(data)
        if package.encrypted:
            raise refusal(Text("file.password"))
        if csv_parts(package):
            return "csv"
        if b"opendocument.spreadsheet" in package.head("mimetype"):
            if b"encryption-data" in package.head("META-INF/manifest.xml"):
                raise refusal(Text("file.password"))
            return "ods"
        types = package.head("[Content_Types].xml")
        if package.workbook.endswith(".bin"):
            return "xlsb"
        if b"spreadsheetml" not in types and b"ms-excel" not in types:
            raise refusal(Text("file.not_a_workbook"))
        if package.workbook.startswith(("word/", "ppt/")):
            raise refusal(Text("file.not_a_workbook"))
        return "xlsm" if b"macroEnabled.main" in types else "xlsx"


@collector_paused()
def load_book(
    data: bytes, limits: Limits, wanted: Callable[[list[tuple[str, Cell]]], list[str]] = wanted_tabs
) -> Book:
    """Every tab's title cell and headings, and the rows of those that `wanted` picks by name and title."""
    if len(data) > limits.body_mb * _MB:
        raise refusal(limits.refusal("body_mb"))
    with _named_damage():
        tabs = _open(data, limits)
        titles = [(name, tabs.title(index)) for index, name in enumerate(tabs.names)]
        needed = set(wanted(titles))
        budget = Budget(limits)
        sheets = {index: SheetCells(name, budget) for index, name in enumerate(tabs.names) if name in needed}
        try:
            tabs.fill(sheets)
        except BadInput as refused:
            raise BadInput(refused.faults, language_of_tabs(tabs.names)) from None
        others = [
            index for index, (_, title) in enumerate(titles) if index not in sheets and not kind_of(title)
        ]
        tops: dict[int, SheetCells] = {index: TopCells(tabs.names[index]) for index in others if sheets}
        # Damage to a sheet that is not needed is no reason to refuse a plan.
        with suppress(*_DAMAGE):
            tabs.fill(tops)
        grids = []
        for index, (name, title) in enumerate(titles):
            grid = (
                sheets[index].grid() if index in sheets else Grid(name, () if title is None else ((title,),))
            )
            headings = headings_of(tops[index].grid().rows) if index in tops else ()
            grids.append(replace(grid, hidden=index in tabs.hidden, headings=headings))
        return Book(tuple(grids), tabs.date1904)


def _open(data: bytes, limits: Limits) -> Tabs:
    kind = file_kind(data)
    if kind == "xls":
        from locoplan.excel.read.xls import XlsTabs

        return XlsTabs(data)
    package = Package(data)
    if package.unpacked > limits.unpacked_mb * _MB:
        raise refusal(limits.refusal("unpacked_mb"))
    if kind == "csv":
        return CsvTabs(package)
    if kind == "ods":
        from locoplan.excel.read.ods import OdsTabs

        return OdsTabs(package)
    if kind == "xlsb":
        from locoplan.excel.read.xlsb import XlsbTabs

        return XlsbTabs(package, limits)
    from locoplan.excel.read.xlsx import XlsxTabs

    return XlsxTabs(package, limits)


@contextmanager
def _named_damage() -> Iterator[None]:
    try:
        yield
    except BadInput:
        raise
    except _DAMAGE as error:
        raise BadInput([Fault(Text("file.damaged"))]) from error


class InputFile:
    """A workbook file as it was when it was read."""

    def __init__(self, path: Path, data: bytes | None = None) -> None:
        limits = Limits.from_environment()
        self.path, self.data = path, read_file(path, limits) if data is None else data
        self.reader = Reader(load_book(self.data, limits), limits)
