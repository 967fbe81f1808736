"""Words beside the data that would make a person leave a row out, such as `cancelled`."""

import re

from locoplan.names import fold
from locoplan.texts import Text
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.header import Header
from locoplan.workbook.parse.entry import Entry, Log, quoted

_WITHDRAWN = re.compile(
    r"\b(?:cancell?(?:ed|ad[oa]s?)|annulled|suspended|suspens[oa]s?|suprimid[oa]s?|anulad[oa]s?"
    r"|not running|nao circula|inactive|inativ[oa]s?|out of service|fora de (?:servico|operacao)"
    r"|unavailable|not available|indisponive(?:l|is)|nao disponivel|(?:in|under) (?:maintenance|repair)"
    r"|em (?:manutencao|reparo)|na oficina|avariad[oa]s?|imobilizad[oa]s?|defective|failed)\b"
    r"|^(?:maintenance|manutencao|repair|workshop|oficina)$"
)


def warn_of_withdrawn(sheet: Sheet, header: Header, rows: list[int], log: Log) -> None:
    """`rows` are those read as data. One warning for each wording, at its first cell."""
    read = {*header.columns.values(), *header.spread}
    counted = set(rows)
    met: set[str] = set()
    for row in sheet.after(header.last_row):
        cells = sheet.rows[row]
        heading = row not in counted and len(cells) == 1 and row + 1 in counted
        for column in cells if heading else cells.keys() - read if row in counted else ():
            if isinstance(cell := cells[column], str) and cell not in met:
                met.add(cell)
                if _WITHDRAWN.search(fold(cell[:200])):
                    log.warn(Entry(cell, sheet.name, row, column), Text("read.withdrawn", value=quoted(cell)))
