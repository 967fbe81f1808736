"""From an entry of a problem back to the cell in which it was typed."""

from collections.abc import Mapping

from locoplan.schema import DEMAND, TRAINS, Table
from locoplan.texts import Text
from locoplan.workbook.layout.header import Record, clock_of
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Log
from locoplan.workbook.tables.reader import sheet_row

_STAND_INS = {"Yard": "From", "When": "Departs", "Arrives": "Running time", "Count": "Unit"}


class Cells:
    def __init__(self, found: Mapping[str, Records], has_power: bool, log: Log) -> None:
        """`has_power` says that Demand came from Trains."""
        self.found = {**found, DEMAND.name: found[TRAINS.name]} if has_power else found
        self.log = log
        self._rows: dict[str, dict[int, Record]] = {}

    def at(self, table: Table, row: int, name: str) -> Entry:
        if table.name not in self._rows:
            self._rows[table.name] = {sheet_row(one): one for one in reversed(self.found[table.name].rows)}
        record = self._rows[table.name][row]
        names = (clock_of(name), name, clock_of(_STAND_INS.get(name, "")), _STAND_INS.get(name, ""))
        entry = next((record[one] for one in names if one in record), next(iter(record.values())))
        header = self.found[table.name].header
        # The entries of a grid share their row, so its first cell stands for them.
        return (
            entry._replace(row=row - 1, column=min(header.columns.values()))
            if header and header.across and header.columns
            else entry
        )

    def warn(self, table: Table, row: int, name: str, message: Text) -> None:
        self.log.warn(self.at(table, row, name), message)
