"""The Settings table: its base values, and the scenarios in the columns to their right."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from locoplan.limits import Limits
from locoplan.names import BASE, fold, nearest, words
from locoplan.problem import Settings
from locoplan.schema import ALL_SETTINGS, RULE_SETTINGS, SETTING, SETTINGS, Setting
from locoplan.texts import Text
from locoplan.workbook.context.timeline import Timeline
from locoplan.workbook.context.values import Values, is_filled
from locoplan.workbook.layout.asides import is_note
from locoplan.workbook.layout.filled import Sheet
from locoplan.workbook.layout.labels import look_up
from locoplan.workbook.layout.rows import Records
from locoplan.workbook.parse.entry import Entry, Log, as_text, breakage, quoted
from locoplan.workbook.parse.numbers import SECONDS
from locoplan.workbook.parse.times import Stamp, parse_time
from locoplan.workbook.parse.vocabulary import NOTE_WORDS, UNUSABLE_UNITS, key, setting_words, word_set

_NOT_SCENARIOS = word_set(
    "unit units default defaults allowed allowedvalues range options "
    "format type author owner updated changedby "
    "lastchanged whatitdoes unidade unidades medida unidademedida padrao "
    "valorpadrao valorespermitidos opcoes "
    "formato tipo autor responsavel atualizado defaultvalue unitmeasure uom reference referencia paraqueserve"
)


_AS_DEFAULT = word_set("default auto automatic padrao automatico automatica")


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


def lay_out(records: Records, sheet: Sheet) -> SettingsTable:
    table = SettingsTable()
    header = records.header
    if header is None or header.missing:
        return table
    log, value_column = table.base.log, header.columns["Value"]
    named: dict[int, tuple[str, str | None]] = {}
    first: dict[str, Entry] = {}
    unit_column = next(
        (c for c, e in header.cells.items() if fold(as_text(e.value)) in ("unit", "units", "unidade")), -1
    )
    for row in records.rows:
        name, value = row["Setting"], row["Value"]
        cells = sheet.rows[value.row]
        label = look_up(name.value[:120], setting_words()) if isinstance(name.value, str) else None
        if label and label.meaning:
            if first.setdefault(label.meaning.name, name) is not name:
                cell = first[label.meaning.name].address
                log.fault(name, Text("read.repeated", value=quoted(name.value), cell=cell))
            elif label.unit in UNUSABLE_UNITS:
                log.fault(name, Text(f"read.column_in_{label.unit}", value=quoted(name.value)))
            beside = look_up(f"{name.value} ({as_text(cells.get(unit_column))[:20]})", setting_words())
            unit = (beside or label).unit
            named[value.row] = (label.meaning.name, unit if unit in SECONDS else None)
            if is_filled(value):
                table.base.given[label.meaning.name] = Given(value, named[value.row][1])
        elif is_filled(value) or any(
            c > value_column and as_text(cell)[:1].isdigit() for c, cell in cells.items()
        ):
            if not (is_note(name.value) and _guess(name) is None and not as_text(value.value).isdigit()):
                log.fault(name, _unknown(name))
        elif guess := _guess(name, 0.85):
            log.warn(name, Text("read.setting.mistyped", value=quoted(name.value), guess=guess.text))
    for column in sorted({c for row in named for c in sheet.rows[row]} | header.cells.keys()):
        if column > value_column and column != header.columns["Setting"]:
            cells_there = {row: sheet.rows[row].get(column) for row in named}
            given = {
                named[row][0]: Given(entry, named[row][1])
                for row, cell in cells_there.items()
                if is_filled(entry := Entry(cell, sheet.name, row, column))
            }
            _add_scenario(table, header.cells.get(column), given)
    return table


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
    if key(parts) in _NOT_SCENARIOS or (about_notes and (len(parts) == 1 or not readable)):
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


def read_settings(given: dict[str, Given], values: Values, timeline: Callable[[], Timeline]) -> Settings:
    """`timeline` is asked for only where a setting holds a time, since it takes a look at every table."""
    chosen: dict[str, Any] = {"time_limit": min(Settings().time_limit, values.limits.time_limit)}
    for setting in (setting for setting in RULE_SETTINGS if setting.name in given):
        value = _value(setting, given[setting.name], values)
        if value is not None and setting.holds == "time":
            value = timeline().alone(given[setting.name].entry, values.limits)
        if value is not None:
            chosen[setting.key] = value
    return Settings(**chosen)


def _value(setting: Setting, given: Given, values: Values) -> object:
    """A time is only seen to be one. Which it is depends on the other times."""
    if fold(as_text(given.entry.value)) in _AS_DEFAULT:
        return None
    read = values.reader(setting.holds, given.unit)
    if setting.name == "Unmet penalty":
        read = partial(values.money, thousands=True)
    return values.required(given.entry, setting.text, _stamp if setting.holds == "time" else read)


def _stamp(entry: Entry) -> Stamp:
    return parse_time(entry.value, False, date.today())
