"""Links: track for light runs."""

import re

from locoplan.problem import Link
from locoplan.schema import LINKS
from locoplan.texts import Text
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import as_text, quoted
from locoplan.workbook.tables.reader import TableReader

_CLOCK_WITH_POINT = re.compile(r"[1-9]\d*[.,](?:[1-4]|[0-5]\d)")


def read_links(records: Records, reader: TableReader) -> list[Link]:
    found = []
    clocks = reader.values.are_clocks([row["Hours"].value for row in records.rows if "Hours" in row])
    head = records.header.cells.get(records.header.columns.get("Hours", -1)) if records.header else None
    as_clock = head is not None and re.search(r"h[:.]m", as_text(head.value).lower()) is not None
    met: dict[tuple[str, str], Link] = {}
    for row, given in reader.rows(records, LINKS):
        if as_clock and not clocks and _CLOCK_WITH_POINT.fullmatch(as_text(row["Hours"].value)):
            reader.log.fault(row["Hours"], Text("read.point_for_colon", value=quoted(row["Hours"].value)))
        if "origin" in given and given["origin"] == given.get("destination"):
            reader.log.fault(row["To"], Text("read.link_to_itself"))
        elif given.keys() >= {"origin", "destination", "hours", "cost"}:
            found.append(link := Link(**given))
            met[link.origin, link.destination] = link
            back = met.get((link.destination, link.origin))
            if back and (back.hours, back.cost) != (link.hours, link.cost):
                reader.log.warn(row["To"], Text("read.link_both_ways", row=back.row))
    return found
