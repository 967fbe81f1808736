"""The Yards and Types tables, which give every other table its names."""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import partial

from locoplan.names import fold, words
from locoplan.problem import LocoType
from locoplan.schema import TYPES, YARDS, Column
from locoplan.texts import Text
from locoplan.workbook.context.values import Values
from locoplan.workbook.layout.asides import is_note, is_total
from locoplan.workbook.layout.header import Record
from locoplan.workbook.layout.labels import spaced
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, as_text, breakage, is_dash, is_filled, quoted
from locoplan.workbook.parse.register import Register
from locoplan.workbook.parse.vocabulary import word_set

_CODE_WORDS = word_set("code id abbreviation abbr alias short name codigo cod sigla abreviatura prefixo nome")


def register_of(records: Records | None, what: str) -> Register:
    """Every name in the list, sound or not, so that the other tables can be laid out."""
    name = what.capitalize()
    register = Register(what, records.tab if records else "")
    entries = [row[name] for row in records.rows if name in row] if records else []
    for entry in entries:
        if (text := as_text(entry.value)) and fold(text) not in register.spellings:
            register.add(text)
    register.open = not register.spellings or any(e.value is None or breakage(e.value) for e in entries)
    if records and records.header and records.sheet:
        heads = [
            head for head in records.header.others if _CODE_WORDS.intersection(words(spaced(head.value)))
        ]
        cells = [
            (records.sheet.rows[entry.row].get(head.column), entry) for head in heads for entry in entries
        ]
        pairs = {
            (fold(as_text(code)), register.get(entry.value)) for code, entry in cells if code is not None
        }
        uses = Counter(code for code, _ in pairs)
        register.codes = {
            code: name for code, name in pairs if name and uses[code] == 1 and not register.knows(code)
        }
    return register


def yards_named_in(tables: Iterable[Records]) -> Register:
    """Stands in for a missing Yards sheet."""
    register = Register("yard")
    for records in tables:
        for row in records.rows:
            for cell in (row[name].value for name in ("Yard", "From", "To") if name in row):
                if as_text(cell) and not (is_dash(cell) or breakage(cell) or register.knows(cell)):
                    register.add(as_text(cell))
    return register


def read_yards(records: Records, register: Register, used: Collection[str], values: Values) -> list[str]:
    """`used` are the yards that other tables name, which are yards however much they look like notes."""
    rows = []
    for row in records.rows:
        entry = row["Yard"]
        text = as_text(entry.value)
        aside = is_note(entry.value) or is_total(text) or {"yards", "patios"} & set(words(text))
        if (aside or entry.value == 0) and register.get(text) not in used:
            values.log.assume(entry, Text("read.note_row", value=quoted(text)), records.tab)
        else:
            rows.append(row)
    return [name for name, _ in _named(records, rows, YARDS.column("Yard"), values)]


def read_types(records: Records, values: Values) -> list[LocoType]:
    named = {id(row): name for name, row in _named(records, records.rows, TYPES.column("Type"), values)}
    label, hire = TYPES.column("HP").text, TYPES.column("Hire cost")
    read_price = partial(values.money, thousands=True)
    types = []
    for row in records.rows:
        hp = values.required(row.get("HP"), label, lambda entry: values.hp(entry, of_type=True))
        price = row.get(hire.name)
        hire_cost = values.required(price, hire.text, read_price) if is_filled(price) else None
        if hp is not None and id(row) in named:
            types.append((LocoType(named[id(row)], hp, hire_cost), row["HP"]))
    for loco, entry in types:
        warn_if_tiny(entry, loco.hp, max(other.hp for other, _ in types), values)
    return [loco for loco, _ in types]


def warn_if_tiny(entry: Entry, hp: int, usual: int, values: Values) -> None:
    """An Excel set to English turns a typed 4.000 into 4."""
    if 0 < hp < 100 and usual >= 1000:
        values.log.warn(entry, Text("read.small_hp", value=quoted(entry.value)))


def _named(records: Records, rows: list[Record], column: Column, values: Values) -> list[tuple[str, Record]]:
    found: dict[str, tuple[str, Record]] = {}
    for row in rows:
        name = values.required(row.get(column.name), column.text, values.name)
        if name is not None and found.setdefault(fold(name), (name, row))[1] is not row:
            first = found[fold(name)][1][column.name]
            values.log.fault(row[column.name], Text("read.repeated", value=quoted(name), cell=first.address))
    if not rows and not records.log.faults:
        header = records.header
        place = header and Entry(None, records.tab, header.last_row + 1, header.columns[column.name])
        values.log.fault(place or records.tab, Text(f"read.{column.name.lower()}.none"))
    return list(found.values())
