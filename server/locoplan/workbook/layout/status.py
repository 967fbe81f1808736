"""What would make a person leave a row out: a status such as `cancelled`, a remark, or a line through it."""

import re

from locoplan.names import fold, words
from locoplan.schema import SETTINGS, TYPES, YARDS
from locoplan.sheets.grid import Cell
from locoplan.texts import Text
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.header import Header, is_blank_tick, is_tick
from locoplan.workbook.layout.labels import spaced
from locoplan.workbook.parse.entry import Entry, Log, as_text, breakage, is_dash, quoted
from locoplan.workbook.parse.vocabulary import word_set

_OUT = (
    r"cancell?(?:ed|ad[oa]s?)|annulled|suspended|suspens[oa]s?|suprimid[oa]s?|anulad[oa]s?"
    r"|withdrawn|scrapped|retired"
    r"|not (?:running|operating|in service|available)|(?:does not|will not) run|inactive|inativ[oa]s?"
    r"|nao (?:circula|opera|disponivel|operacional)|out of (?:service|order|use)"
    r"|fora de (?:servico|operacao|uso)"
    r"|unavailable|unserviceable|inoperative|indisponive(?:l|is)|inoperantes?|bad order(?:ed)?"
    r"|b o|oos|baixad[oa]s?"
    r"|(?:in|under) (?:maintenance|repair|shop|the shop|overhaul)|em (?:manutencao|reparo|revisao)|na oficina"
    r"|avariad[oa]s?|imobilizad[oa]s?|sucatead[oa]s?|desativad[oa]s?|interditad[oa]s?"
    r"|defective|failed|broken(?: down)?"
)
_ONLY_OUT = re.compile(
    rf"{_OUT}|cancel|canc|canx|cxl|bo|maintenance|manutencao|repair|shop|shopped|workshop"
    r"|oficina|stored|deleted|void"
)
"""Short words count only where they are all that a cell says."""
_SAYS_OUT = re.compile(rf"\b(?:{_OUT})\b")
_SAYS_LATE = re.compile(
    r"\b(?:delayed|retimed|postponed|rescheduled|running late|\d ?h\w* late|atrasad[oa]"
    r"|adiad[oa]|remarcad[oa])\b"
)
_IN = re.compile(
    r"ok|okay|good|fit|ready|active|running|runs?|operates?|operating|operational|operative"
    r"|in service|in use|serviceable"
    r"|available|confirmed|scheduled|planned|booked|firm|on time|normal|regular|extra|new|open"
    r"|approved|enabled|included?|use|valid"
    r""
    r"|(?:ativ|confirmad|programad|planejad|previst|liberad|aprovad|pront|apt|abert|valid|nov)[oa]s?|bo[am]|operantes?"
    r"|operacional|disponivel|circula|opera|em (?:servico|operacao|uso)|no horario|incluir|usar|considerar"
)
_FLAG = re.compile(
    r"active|running|runs?|operates?|operating|operational|operative|in service|in use"
    r"|serviceable|available|enabled"
    r"|included?|use|ativ[oa]|operante|operacional|disponivel|circula|opera"
    r"|em (?:servico|operacao|uso)|incluir|usar|considerar"
)
"""Headings under which `no` leaves a row out. `Confirmed: no` may well run."""
_STATUS = word_set("status state condition situation estado situacao condicao")
_SUBJECTS = word_set(
    "is train unit loco locomotive current run y n s yes no sim nao flag trem locomotiva atual do da de"
)


def _plain(cell: Cell) -> str:
    return " ".join(words(as_text(cell)[:200]))


def says_out(cell: Cell) -> bool:
    text = _plain(cell)
    return bool(_SAYS_OUT.search(text) or _ONLY_OUT.fullmatch(text))


def find_status_columns(sheet: Sheet, header: Header) -> None:
    for head in header.others if header.table not in (YARDS, TYPES) else ():
        parts = words(spaced(head.value))
        # `Not running` keeps its first word, and `Runs? (yes/no)` loses its last two.
        for text in (" ".join(parts), " ".join(word for word in parts if word not in _SUBJECTS)):
            if _ONLY_OUT.fullmatch(text) and (_SAYS_OUT.fullmatch(text) or text == "cancel"):
                header.aids[head.column] = "out if yes"
            elif _FLAG.fullmatch(text):
                header.aids[head.column] = "out if no"
            elif text in _STATUS or text in (
                "operational status",
                "operating status",
                "situacao operacional",
            ):
                header.aids[head.column] = "status"
            else:
                continue
            break


class Statuses:
    """Reads the columns that are there to say whether a row counts."""

    def __init__(self, sheet: Sheet, header: Header, log: Log) -> None:
        self.sheet = sheet
        self.header = header
        self.log = log
        self.columns = {
            c: use for c, use in header.aids.items() if use == "status" or use.startswith("out if")
        }
        self.ticked = {
            column
            for column, use in self.columns.items()
            if use == "out if no"
            and (cells := sheet.below(header.last_row, column))
            and all(map(is_tick, cells))
        }
        """Columns with only ticks, where a blank may well mean no."""
        self._doubted: set[tuple[int, Cell]] = set()

    def withdrawing(self, row: int) -> Entry | None:
        """The cell that leaves the row out, if any does."""
        for column, use in self.columns.items():
            entry = Entry(self.sheet.rows[row].get(column), self.sheet.name, row, column)
            entry = self.sheet.merged_into(row, column) or entry
            out = self._is_out(entry, use)
            if out:
                return entry
            if out is None and (column, entry.value) not in self._doubted:
                self._doubted.add((column, entry.value))
                name = quoted(self.header.cells[column].value)
                message = "read.status_blank" if entry.value is None else "read.status_unknown"
                self.log.warn(entry, Text(message, value=quoted(entry.value), column=name))
        return None

    def _is_out(self, entry: Entry, use: str) -> bool | None:
        cell = entry.value
        if cell is None or is_dash(cell):
            return None if entry.column in self.ticked or (use == "out if no" and cell is not None) else False
        if breakage(cell):
            return None
        text = _plain(cell)
        if _ONLY_OUT.fullmatch(text):
            return True
        if is_tick(cell):
            return use == "out if yes"
        if is_blank_tick(cell):
            return None if use == "status" else use == "out if no"
        return False if _IN.fullmatch(text) else None


def warn_of_remarks(sheet: Sheet, header: Header, rows: list[int], log: Log) -> None:
    """`rows` are those that count. One warning for each wording, at its first cell."""
    read = {*header.columns.values(), *header.spread, *header.aids}
    counted = set(rows)
    met: set[str] = set()
    for row, cells in sheet.rows.items():
        heading = row not in counted and len(cells) == 1 and any(n in counted for n in sheet.after(row, 2))
        for column in cells if heading else cells.keys() - read if row in counted else ():
            if isinstance(cell := cells[column], str) and cell not in met and column not in header.ticks:
                met.add(cell)
                entry = Entry(cell, sheet.name, row, column)
                if says_out(cell) and (row > header.last_row or len(cell.split()) < 4):
                    log.warn(entry, Text("read.withdrawn", value=quoted(cell)))
                elif _SAYS_LATE.search(fold(cell[:200])):
                    log.warn(entry, Text("read.late_remark", value=quoted(cell)))


def warn_of_looks(sheet: Sheet, header: Header, rows: list[int], log: Log) -> None:
    """Cells that were read though they are struck through, or hold a value that was never calculated."""
    counted, read = set(rows), {*header.columns.values(), *header.spread, *header.ticks, *header.aids}
    for message, places in (
        ("read.struck", sheet.grid.struck),
        ("read.uncalculated", sheet.grid.uncalculated),
    ):
        found = sorted(
            (row, column)
            for row, column in places
            if row in counted and column in sheet.rows[row] and (column in read or header.table is SETTINGS)
        )
        if found:
            first = sheet.on_tab(Entry(None, sheet.name, *found[0]))
            log.warn(first, Text(message, count=len({row for row, _ in found})))
