"""Reads a row of cells as a table's header."""

import re
from collections.abc import Callable, Sequence

from locoplan.clock import DAY
from locoplan.names import words
from locoplan.schema import DEMAND, SETTINGS, SUPPLY, TYPES, YARDS, Table
from locoplan.sheets.grid import Cell
from locoplan.workbook.layout.asides import is_bare_total
from locoplan.workbook.layout.header import (
    GRIDS,
    Header,
    are_road_numbers,
    clock_of,
    is_blank_tick,
    is_tick,
    stamp_of,
)
from locoplan.workbook.layout.labels import Label, read_label
from locoplan.workbook.layout.shorthand import Shorthand, are_times_of_day
from locoplan.workbook.parse.entry import DITTO_MARKS, Entry, as_text
from locoplan.workbook.parse.numbers import HORSEPOWER
from locoplan.workbook.parse.register import Registers
from locoplan.workbook.parse.times import Stamp
from locoplan.workbook.parse.vocabulary import NUMBER_WORDS, UNUSABLE_UNITS, choice_words, key
from locoplan.workbook.parse.weekdays import weekday_of

_MAY_MEAN_OTHER = frozenset(
    ["type", "tipo", "model", "modelo", "classes", "traintype", "tipotrem", "mode", "movement", "movimento"]
)
"""Such a header may be about the cargo, so its cells must show that it is not."""


class HeaderReader:
    """Reads one row of cells as a header. `below` gives some filled cells of a column under a row."""

    def __init__(
        self,
        table: Table,
        registers: Registers,
        below: Callable[[int, int], list[Cell]],
        powered: bool = False,
    ) -> None:
        """`powered` says that there is no Demand, so that Trains may give the HP."""
        self.powered = powered
        self.weekdays = False
        """Whether the names of weekdays may head a grid."""
        self.table = table
        self.registers = registers
        self.below = below
        self._labels: dict[str, Label | None] = {}

    def label(self, cell: Cell) -> Label | None:
        if not isinstance(cell, str):
            return None
        if cell not in self._labels:
            label = read_label(cell, self.table)
            # A yard called Depot or Terminal is no header.
            is_yard = (
                label
                and not (label.meaning and label.meaning.own and label.exact)
                and self.registers.yards.knows(cell)
            )
            self._labels[cell] = None if is_yard else label
        return self._labels[cell]

    def read(self, cells: dict[int, Entry], last_row: int, clocks: dict[int, Entry] | None = None) -> Header:
        header = Header(self.table, cells, last_row)
        labels = {column: label for column, entry in cells.items() if (label := self.label(entry.value))}
        header.votes = [label.meaning.language for label in labels.values() if label.meaning]
        timed = [column.name for column in self.table.columns if column.holds == "time"]
        for name in (column.name for column in self.table.columns if column.name not in timed):
            named = [c for c, label in labels.items() if label.meaning and label.meaning.name == name]
            if (column := self._best(header, name, named, labels)) is not None:
                header.columns[name] = column
                if measure := labels[column].unit:
                    header.units[name] = measure
                if labels[column].remark and self.table.column(name).holds in (
                    "count",
                    "hp",
                    "types",
                    "money",
                ):
                    header.guessed.append(name)
        self._place_times(header, timed, labels)
        # `Locomotive` may head the types as well as the road numbers.
        unit = header.columns.get("Unit") if "Type" in header.missing else None
        if unit is not None and any(map(self.registers.types.knows, self.below(last_row, unit))):
            header.columns["Type"] = header.columns.pop("Unit")
        if self.table is SUPPLY and header.missing == ["Count"]:
            self._find_count(header)
        if self.table.shorthand and timed[0] in header.columns:
            Shorthand(header, self.registers, self.below).place(self.powered)
        if self.table.name in GRIDS and (header.missing or self._needs_days(header)):
            self._spread(header, clocks or {})
        return header

    def _find_count(self, header: Header) -> None:
        """`No.` may head the road numbers, and `Available` beside a date may head how many are."""
        for entry in header.others:
            parts = set(words(as_text(entry.value)))
            if (
                parts
                and parts <= NUMBER_WORDS
                and are_road_numbers(self.below(header.last_row, entry.column))
            ):
                header.columns["Unit"] = entry.column
                header.guessed.append("Unit")
                return
        column = header.columns.get(clock_of("Available"))
        label = self.label(header.cells[column].value) if column in header.cells else None
        if column is not None and label and label.part == "whole":
            cells = self.below(header.last_row, column)
            if cells and all(re.fullmatch(r"0|[1-9][0-9]?", as_text(cell)) for cell in cells):
                header.columns["Count"] = header.columns.pop(clock_of("Available"))
                header.guessed.append("Count")

    def _needs_days(self, header: Header) -> bool:
        """Whether the rows give a time of day alone, and days run across the top."""
        column = header.columns.get("When")
        return (
            self.table is DEMAND
            and column is not None
            and clock_of("When") not in header.columns
            and any(self._head("When", entry) for entry in header.others)
            and self.holds_clocks(header, column)
        )

    def _best(self, header: Header, name: str, named: list[int], labels: dict[int, Label]) -> int | None:
        def rank(column: int) -> tuple[bool, ...]:
            label = labels[column]
            own = bool(label.meaning and label.meaning.own)
            empty = self.table is not SETTINGS and not self.below(header.last_row, column)
            return empty, label.unit in (*UNUSABLE_UNITS, *HORSEPOWER), not label.exact, not own

        named = [
            column for column in named if self._plausible(header, name, column, labels[column], len(named))
        ]
        if len(named) < 2:
            return named[0] if named else None
        best, *others = sorted(named, key=rank)
        for column in others:
            # In a list of names the wrong choice cannot pass unseen, and further values are scenarios.
            harmless = name == "Value" or (self.table in (YARDS, TYPES) and name != "HP" and rank(best)[-1])
            differs = self.below(header.last_row, column) != self.below(header.last_row, best)
            if rank(column) == rank(best) and differs and not harmless:
                header.rivals.append((name, column))
        return best

    def _plausible(self, header: Header, name: str, column: int, label: Label, claims: int) -> bool:
        """Whether the cells bear out a header that is only a synonym."""
        holds = self.table.column(name).holds
        if holds in ("count", "types") and label.foreign:
            return False
        if label.meaning and label.meaning.own and label.exact:
            return True
        vague = key(words(as_text(header.cells[column].value))) in _MAY_MEAN_OTHER
        doubtful = {
            "kind": vague or not label.exact,
            "types": vague,
            "yard": claims > 1,
            "time": label.part == "whole",
        }
        if not doubtful.get(holds) or not (cells := self.below(header.last_row, column)):
            return True
        if holds == "kind":
            return any(key(words(as_text(cell))) in choice_words("kind") for cell in cells)
        if holds == "types":
            return any(map(self.registers.types.mentioned_in, cells))
        if holds == "yard":
            return self.registers.yards.open or any(map(self.registers.yards.knows, cells))
        return any(self.label(cell) or re.search(r"\d", as_text(cell)) for cell in cells)

    def _place_times(self, header: Header, timed: list[str], labels: dict[int, Label]) -> None:
        slots: dict[str, dict[str, int]] = {name: {} for name in timed}
        for name in timed:
            for part in ("whole", "date", "clock"):
                named = [
                    c
                    for c, label in labels.items()
                    if label.meaning and (label.meaning.name, label.part) == (name, part)
                ]
                if (column := self._best(header, name, named, labels)) is not None:
                    slots[name][part] = column
        for column, label in labels.items():
            if label.meaning is None and (owner := self._owner(header, slots, column, label.part)):
                slots[owner][label.part] = column
        for name, slot in slots.items():
            # One heading may be merged over a date and its time.
            beside = max(slot.values(), default=-1) + 1
            if (
                len(slot) == 1
                and "clock" not in slot
                and beside not in header.cells
                and self.holds_clocks(header, beside)
            ):
                slot["clock"] = beside
            self._join(header, name, slot)
        start = slots[timed[0]] if timed else {}
        if list(slots.get("Arrives", ())) in (["whole"], ["clock"]) and clock_of(timed[0]) in header.columns:
            # With one date for the row, Arrives is a time of day if it is headed as the departure is.
            part, column = next(iter(slots["Arrives"].items()))
            if start.get(part) == header.columns[clock_of(timed[0])] and not self._dated(header, column):
                header.columns[clock_of("Arrives")] = header.columns.pop("Arrives")

    def _owner(self, header: Header, slots: dict[str, dict[str, int]], column: int, part: str) -> str | None:
        """The time that a bare `Date` or `Time` belongs to. The first of `slots` is the departure."""
        start = next(iter(slots))
        free = [name for name in slots if part not in slots[name]]
        if part == "clock" and "whole" in slots[start] and len(slots[start]) == 1:
            # Anywhere but beside the departure, `Time` may well be the running time.
            return start if column - 1 == slots[start]["whole"] else None
        # `Time` follows its date, and `Date` comes before its time.
        beside = column - 1 if part == "clock" else column + 1
        owners = [name for name in free if beside in slots[name].values()]
        owners += [name for name in free if name == start or slots[name] or "To" in header.columns]
        return owners[0] if owners else None

    def _join(self, header: Header, name: str, slot: dict[str, int]) -> None:
        """Choose the column of the day and, if there is one, that of the time of day."""
        whole, day, clock = slot.get("whole"), slot.get("date"), slot.get("clock")
        if day is not None and (whole, clock) != (None, None) and not any(self._stamps(header, day)):
            # Beside a whole time, a weekday's name is only a caption.
            cells, other = self.below(header.last_row, day), clock if whole is None else whole
            named = bool(cells) and all(weekday_of(cell) is not None or cell in DITTO_MARKS for cell in cells)
            if not (named and other is not None and are_times_of_day(self.below(header.last_row, other))):
                day = None
        if whole is not None and day is not None and clock is None:
            days = {s.day_first // DAY for s in self._stamps(header, day) if s and s.day_first is not None}
            repeats_day = days == {
                s.day_first // DAY for s in self._stamps(header, whole) if s and s.day_first is not None
            }
            day, clock = (whole, None) if self._dated(header, whole) or repeats_day else (day, whole)
        elif whole is not None and (day is None or self._dated(header, whole)):
            day = whole
            if not self.has_whole_days(header, whole):
                clock = None
        if day is None:
            day, clock = clock, None
        if day is not None:
            header.columns[name] = day
        if clock is not None:
            header.columns[clock_of(name)] = clock

    def holds_clocks(self, header: Header, column: int) -> bool:
        stamps = self._stamps(header, column)
        return 2 * sum(stamp is not None and stamp.is_within_a_day for stamp in stamps) > len(stamps)

    def has_whole_days(self, header: Header, column: int) -> bool:
        return not any(s and (s.day_first or s.month_first or 0) % DAY for s in self._stamps(header, column))

    def _stamps(self, header: Header, column: int) -> list[Stamp | None]:
        return [stamp_of(cell) for cell in self.below(header.last_row, column)]

    def _dated(self, header: Header, column: int) -> bool:
        stamps = [stamp for stamp in self._stamps(header, column) if stamp]
        return 2 * sum(stamp.kind == "date" for stamp in stamps) > len(stamps)

    def _spread(self, header: Header, clocks: dict[int, Entry]) -> None:
        filling, choices = GRIDS[self.table.name]
        if self._needs_days(header) and "Yard" in header.columns:
            header.columns[clock_of("When")] = header.columns.pop("When")
        if "Yard" not in header.columns and any(self._head(choices[0], entry) for entry in header.others):
            # The corner of a grid may say what is beside it, as `Day` or `HP`, and not what is under it.
            for name in {choices[0], filling} & header.columns.keys():
                if self._mostly_yards(self.below(header.last_row, header.columns[name])):
                    header.columns["Yard"] = header.columns.pop(name)
        for across in choices:
            found = [head for entry in header.others if (head := self._head(across, entry))]
            if across not in header.missing or not found:
                continue
            if across != "Yard" and "Yard" not in header.columns:
                corner = [c for c in range(found[0].column) if c not in header.columns.values()]
                yards = [c for c in corner if self._mostly_yards(self.below(header.last_row, c))]
                if not yards or self.registers.yards.knows(header.cells.get(yards[0], found[0]).value):
                    continue
                if any(
                    stamp and stamp.form != "serial" and stamp.kind == "date"
                    for stamp in self._stamps(header, found[0].column)[1:]
                ):
                    continue
                header.columns["Yard"] = yards[0]
            if across != "Type" and not set(header.missing) <= {across, filling}:
                continue
            header.across = across
            # Unless the grid holds only ticks, a column named like its filling can only be the rows' sums.
            if not (across == "When" and self._holds_ticks(header, found)):
                header.columns.pop(filling, None)
            for entry in found:
                header.spread[entry.column] = {across: entry}
                if entry.column in clocks:
                    header.spread[entry.column][clock_of(across)] = clocks[entry.column]
            return

    def _holds_ticks(self, header: Header, heads: list[Entry]) -> bool:
        cells = [cell for head in heads for cell in self.below(header.last_row, head.column)]
        return all(is_tick(cell) or is_blank_tick(cell) for cell in cells)

    def _head(self, across: str, entry: Entry) -> Entry | None:
        """The cell as the heading of a grid's column, if it can be one."""
        if across not in ("Type", "Yard"):
            return (
                entry if (stamp := stamp_of(entry.value, self.weekdays)) and stamp.kind != "clock" else None
            )
        register = self.registers.types if across == "Type" else self.registers.yards
        for cell in (entry.value, as_text(entry.value).partition("(")[0].strip()):
            if register.knows(cell) and not is_bare_total(cell):
                return entry._replace(value=cell)
        return None

    def _mostly_yards(self, cells: Sequence[Cell]) -> bool:
        return 2 * sum(map(self.registers.yards.knows, cells)) > len(cells)
