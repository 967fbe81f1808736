"""The Settings table: its base values, and the scenarios in the columns to their right."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from locoplan.limits import Limits
from locoplan.names import BASE, fold, nearest, words
from locoplan.problem import Settings
from locoplan.schema import ALL_SETTINGS, RULE_SETTINGS, SETTING, SETTINGS, SPAN, Setting
from locoplan.texts import Text
from locoplan.workbook.context.timeline import Timeline
from locoplan.workbook.context.values import Values
from locoplan.workbook.layout.asides import is_note
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.header import Header
from locoplan.workbook.layout.labels import look_up, unit_in
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Log, as_text, breakage, is_filled, quoted
from locoplan.workbook.parse.numbers import SECONDS, figure_in
from locoplan.workbook.parse.times import Stamp, parse_time
from locoplan.workbook.parse.vocabulary import NOTE_WORDS, UNUSABLE_UNITS, key, setting_words, word_set
from locoplan.workbook.tables.trains import is_too_many_to_tow

_NOT_SCENARIOS = word_set(
    "unit units default defaults allowed allowedvalues range options "
    "format type author owner updated changedby "
    "lastchanged whatitdoes unidade unidades medida unidademedida padrao "
    "valorpadrao valorespermitidos opcoes "
    "formato tipo autor responsavel atualizado defaultvalue unitmeasure uom reference referencia paraqueserve"
)


_UNIT_HEADINGS = word_set("unit units unidade unidades uom unitmeasure medida unidademedida")
_MINUTES = word_set("min mins minutes minutos")
_ACROSS_WITHIN = 20
_LONGEST_TURNAROUND = 24
_AS_DEFAULT = word_set("default auto automatic padrao automatico automatica")
_USUAL_UNITS = {"hours": "hours", "seconds": "seconds", "period": "days"}
_AS_BLANK = {
    "Hire limit": word_set("nolimit unlimited semlimite ilimitado"),
    "Repeat days": word_set("no none never off nao nenhum nunca"),
}
"""By these a scenario's column takes back what Base has."""


class Given(NamedTuple):
    entry: Entry
    unit: str | None


@dataclass
class Column:
    """The settings that one column gives, by their English names."""

    name: str
    given: dict[str, Given] = field(default_factory=dict)
    log: Log = field(default_factory=Log)


@dataclass
class SettingsTable:
    base: Column = field(default_factory=lambda: Column(BASE))
    scenarios: dict[str, Column] = field(default_factory=dict)
    """By folded name."""


def turned_if_across(sheet: Sheet) -> Sheet:
    """Settings whose names run across the page are read with rows for columns."""
    top = sheet.numbers[:_ACROSS_WITHIN]
    named = [
        (row, c)
        for row in top
        for c, cell in sheet.rows[row].items()
        if isinstance(cell, str) and look_up(cell[:120], setting_words())
    ]
    if not named or len({column for _, column in named}) < len(named):
        return sheet
    row, column = named[0]
    cells = sheet.rows[row]
    lone = len(cells) == 1 and sheet.rows.get(row + 1, {}).keys() == {column} and len(named) == 1
    several = sum(at == row for at, _ in named) > 1 and not any(
        as_text(c)[:1].isdigit() for c in cells.values()
    )
    return sheet.turn(row) if lone or several else sheet


def lay_out(records: Records) -> SettingsTable:
    table = SettingsTable()
    header, sheet = records.header, records.sheet
    if header is None or header.missing or sheet is None:
        return table
    log, value_column = table.base.log, header.columns["Value"]
    named: dict[int, tuple[str, str | None]] = {}
    first: dict[str, Entry] = {}
    for row in records.rows:
        name, value, number = sheet.on_tab(row["Setting"]), sheet.on_tab(row["Value"]), row["Value"].row
        label = look_up(name.value[:120], setting_words()) if isinstance(name.value, str) else None
        if label and label.meaning:
            if first.setdefault(label.meaning.name, name) is not name:
                cell = first[label.meaning.name].address
                log.fault(name, Text("read.repeated", value=quoted(name.value), cell=cell))
            elif label.unit in UNUSABLE_UNITS:
                log.fault(name, Text(f"read.column_in_{label.unit}", value=quoted(name.value)))
            unit = _unit(SETTING[label.meaning.name], label.unit, row["Value"], sheet, header, log)
            named[number] = (label.meaning.name, unit)
            if is_filled(value):
                table.base.given[label.meaning.name] = Given(value, unit)
        elif is_filled(value) or any(
            c > value_column and as_text(cell)[:1].isdigit() for c, cell in sheet.rows[number].items()
        ):
            if not (is_note(name.value) and _guess(name) is None and not as_text(value.value).isdigit()):
                log.fault(name, _unknown(name))
        elif guess := _guess(name, 0.85):
            log.warn(name, Text("read.setting.mistyped", value=quoted(name.value), guess=guess.text))
    for column in sorted({c for row in named for c in sheet.rows[row]} | header.cells.keys()):
        if column > value_column and column != header.columns["Setting"]:
            entries = {row: Entry(sheet.rows[row].get(column), sheet.name, row, column) for row in named}
            given = {
                named[row][0]: Given(sheet.on_tab(entry), _shown_unit(entry, sheet) or named[row][1])
                for row, entry in entries.items()
                if is_filled(entry)
            }
            head = header.cells.get(column)
            _add_scenario(table, head and sheet.on_tab(head), given)
    return table


def _shown_unit(entry: Entry, sheet: Sheet) -> str | None:
    unit = unit_in(sheet.grid.suffixes.get((entry.row, entry.column)))
    return unit if unit in SECONDS else None


def _unit(
    setting: Setting, named: str | None, value: Entry, sheet: Sheet, header: Header, log: Log
) -> str | None:
    """The unit of a length of time: from the value's format, a cell beside it, or the setting's name."""
    if (usual := _USUAL_UNITS.get(setting.holds)) is None:
        return None
    named = named if named in SECONDS else None
    if shown := _shown_unit(value, sheet):
        return shown
    for column, entry in sheet.entries(value.row).items():
        if column in header.columns.values() or not isinstance(entry.value, str):
            continue
        head, unit = header.cells.get(column), unit_in(entry.value)
        for_units = head is not None and key(words(as_text(head.value))) in _UNIT_HEADINGS
        if unit in SECONDS and (named in (None, unit) or for_units):
            if unit != (named or usual):
                log.assume(
                    sheet.on_tab(entry), Text("read.unit_beside", unit=Text(f"read.unit.{unit}")), sheet.name
                )
            return unit
        in_minutes = _MINUTES.intersection(words(entry.value[:300])) and named != "minutes"
        if (
            (unit in SECONDS or in_minutes)
            and figure_in(value.value)
            and not any(map(str.isdigit, entry.value))
        ):
            read_as = Text(f"read.unit.{named or usual}")
            log.warn(
                sheet.on_tab(entry),
                Text("read.setting.other_unit", value=quoted(entry.value), name=setting.text, unit=read_as),
            )
    return named


def _add_scenario(table: SettingsTable, head: Entry | None, given: dict[str, Given]) -> None:
    log = table.base.log
    trial = Values(Limits(), "en", (), Log())
    readable = [one.entry for name, one in given.items() if _value(SETTING[name], one, trial) is not None]
    if head is None or breakage(head.value) or fold(as_text(head.value)) == fold(BASE):
        if readable:
            log.warn(head or readable[0], Text("read.setting.unnamed_column"))
        return
    name = as_text(head.value)
    parts = words(name)
    about_notes = NOTE_WORDS.intersection(parts)
    only_units = given and all(unit_in(one.entry.value) for one in given.values()) and not readable
    if key(parts) in _NOT_SCENARIOS or only_units or (about_notes and (len(parts) == 1 or not readable)):
        return
    if not readable and any(len(as_text(one.entry.value).split()) > 2 for one in given.values()):
        log.assume(head, Text("read.setting.notes_column", value=quoted(name)), head.place)
    elif fold(name) in table.scenarios:
        table.scenarios[fold(name)].log.fault(head, Text("read.setting.scenario_twice", value=quoted(name)))
    else:
        table.scenarios[fold(name)] = Column(name, given)


def _guess(name: Entry, cutoff: float = 0.7) -> Setting | None:
    known = setting_words()
    close = nearest(key(words(as_text(name.value)[:80])), known, cutoff)
    return SETTING[known[close].name] if close else None


def _unknown(name: Entry) -> Text:
    if name.value is None:
        return Text("read.blank", name=SETTINGS.column("Setting").text)
    if broken := breakage(name.value):
        return broken
    if guess := _guess(name):
        return Text("read.setting.mistyped", value=quoted(name.value), guess=guess.text)
    return Text(
        "read.setting.unknown", value=quoted(name.value), names=[setting.text for setting in ALL_SETTINGS]
    )


def choice_of(given: dict[str, Given], name: str) -> str | None:
    """Language or Date order, which are needed before the rest. Their faults are logged with the rest."""
    value = _value(SETTING[name], given[name], Values(Limits(), "en", (), Log())) if name in given else None
    return value if isinstance(value, str) else None


def span_of(given: dict[str, Given]) -> dict[str, Entry]:
    """The cells of First day and Last day, which the other times decide how to read."""
    entries = {name: given[name].entry for name in SPAN if name in given}
    return {name: entry for name, entry in entries.items() if fold(as_text(entry.value)) not in _AS_DEFAULT}


def read_settings(given: dict[str, Given], values: Values, timeline: Callable[[], Timeline]) -> Settings:
    """`timeline` is asked for only where a setting holds a time, since it takes a look at every table."""
    chosen: dict[str, Any] = {"time_limit": min(Settings().time_limit, values.limits.time_limit)}
    for setting in (setting for setting in RULE_SETTINGS if setting.name in given):
        value = _value(setting, given[setting.name], values)
        if value is not None and setting.holds == "time":
            value = timeline().alone(given[setting.name].entry, values.limits)
        if value is not None:
            chosen[setting.key] = value
    if chosen.get("turnaround_hours", 0) > _LONGEST_TURNAROUND:
        values.log.warn(
            given["Turnaround hours"].entry, Text("read.long_turnaround", hours=chosen["turnaround_hours"])
        )
    if is_too_many_to_tow(chosen.get("capacity", 0)):
        values.log.warn(given["Capacity"].entry, Text("read.large_capacity", value=chosen["capacity"]))
    return Settings(**chosen)


def _value(setting: Setting, given: Given, values: Values) -> object:
    """A time is only seen to be one. Which it is depends on the other times."""
    if _is_default(setting, given):
        return None
    read = values.reader(setting.holds, given.unit)
    if setting.name == "Unmet penalty":
        read = partial(values.money, thousands=True)
    return values.required(given.entry, setting.text, _stamp if setting.holds in ("time", "day") else read)


def _is_default(setting: Setting, given: Given) -> bool:
    typed = fold(as_text(given.entry.value))
    return typed in _AS_DEFAULT or typed.replace(" ", "") in _AS_BLANK.get(setting.name, ())


def repeats(given: dict[str, Given]) -> bool:
    return "Repeat days" in given and not _is_default(SETTING["Repeat days"], given["Repeat days"])


def _stamp(entry: Entry) -> Stamp:
    return parse_time(entry.value, False, date.today())
