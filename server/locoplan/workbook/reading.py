"""A workbook's scenarios: which tabs and settings make up each, and its problem or its faults."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from locoplan.faults import BadInput, Fault
from locoplan.limits import Limits
from locoplan.machine import collector_paused
from locoplan.names import BASE, fold
from locoplan.schema import MANUAL, ORDERS, SETTINGS, TYPES, Holds
from locoplan.sheets.grid import Area, Book, Cell, address, cell_at
from locoplan.texts import Language, Text, some
from locoplan.workbook.assembly import Assembly, assemble
from locoplan.workbook.checks.figures import warn_of_penalty
from locoplan.workbook.checks.fleet import warn_of_hire, warn_of_period
from locoplan.workbook.context.evidence import Verdict, settle_order
from locoplan.workbook.index import ScenarioTabs, TableIndex, Tabs
from locoplan.workbook.parse.entry import Entry, Log, clean
from locoplan.workbook.scenario import Reading, Scenario
from locoplan.workbook.tables.desk import recorded_time, settle_now
from locoplan.workbook.tables.settings import (
    Column,
    SettingsTable,
    choice_of,
    lay_out,
    read_settings,
    repeats,
    span_of,
)
from locoplan.workbook.tabs import input_tabs, language_of_tabs

_MOST_PER_TAB = 500
_MOST_ALIKE = 5


@dataclass(frozen=True)
class Recipe:
    """Where each of a scenario's tables comes from."""

    name: str
    tabs: Tabs
    column: Column | None
    """Its column on the Settings sheet."""
    log: Log


def read(book: Book, limits: Limits, only: str | None = None) -> Reading:
    return Reader(book, limits).read(only)


def _refusal(book: Book, inputs: list[str], limits: Limits) -> Fault | None:
    if not inputs:
        return Fault(Text("read.not_ours"), scenario=BASE)
    cells = 0
    for grid in book.grids:
        if grid.name in inputs:
            cells += sum(map(len, grid.rows))
            if cells > limits.cells:
                corner = address(len(grid.rows) - 1, max(map(len, grid.rows)) - 1)
                return Fault(limits.refusal("cells"), grid.name, corner, scenario=BASE)
    return None


def _grouped(warnings: tuple[Fault, ...]) -> tuple[Fault, ...]:
    """Many like warnings on one tab become the first of them, with the cells of the next few."""
    alike: dict[tuple[str | None, str], list[Fault]] = {}
    for warning in warnings:
        alike.setdefault((warning.sheet, warning.message.key), []).append(warning)
    found = []
    for warning in warnings:
        group = alike[warning.sheet, warning.message.key]
        if len(group) <= _MOST_ALIKE:
            found.append(warning)
        elif warning is group[0]:
            cells = some((other.cell or "" for other in group[1:]), _MOST_ALIKE)
            found.append(
                replace(warning, message=Text("read.and_others", message=warning.message, cells=cells))
            )
    return tuple(found)


class Reader:
    """Reads each scenario of a workbook once, when it is first asked for."""

    def __init__(self, book: Book, limits: Limits) -> None:
        self.book, self.limits = book, limits
        self._settings: dict[str | None, SettingsTable] = {None: SettingsTable()}
        self._assemblies: dict[tuple[object, ...], Assembly] = {}
        self._scenarios: dict[str, Scenario] = {}

    @collector_paused()
    def read(self, only: str | None = None) -> Reading:
        """Every scenario, with its problem or its faults. With `only`, others may keep just their names."""
        inputs = input_tabs([(grid.name, grid.title) for grid in self.book.grids])
        if refusal := _refusal(self.book, inputs, self.limits):
            return Reading(language_of_tabs(inputs), {BASE: Scenario(BASE, None, (refusal,))})
        if len(self.recipes) > self.limits.scenarios:
            too_many = Fault(self.limits.refusal("scenarios"), scenario=BASE)
            return Reading(self.language, {BASE: Scenario(BASE, None, (too_many,))})
        for recipe in self.recipes:
            if recipe.name not in self._scenarios and (only is None or fold(only) == fold(recipe.name)):
                self._scenarios[recipe.name] = self.scenario(recipe)
        scenarios = {r.name: self._scenarios.get(r.name) or Scenario(r.name, None) for r in self.recipes}
        of_tab = {tab: recipe.name for recipe in reversed(self.recipes) for tab in recipe.tabs.values()}
        return Reading(self.language, scenarios, of_tab)

    @cached_property
    def tables(self) -> TableIndex:
        return TableIndex(self.book)

    @cached_property
    def language(self) -> Language:
        chosen = choice_of(self.settings(self.tables.base.tabs).base.given, "Language")
        return self.tables.language if chosen is None else "pt" if chosen == "pt" else "en"

    def settings(self, tabs: Tabs) -> SettingsTable:
        tab = tabs.get(SETTINGS.name)
        if tab not in self._settings and (records := self.tables.records(SETTINGS, tabs)):
            self._settings[tab] = lay_out(records)
            self._settings[tab].base.log.add(records.log)
        return self._settings[tab]

    @cached_property
    def recipes(self) -> list[Recipe]:
        """Base, the Settings columns, the scenarios of tabs, and last the manual plans."""
        base, owners = self.tables.base, self.tables.owners
        columns = self.settings(base.tabs).scenarios
        found = {fold(BASE): self._recipe(BASE, base, None)}
        for folded, column in columns.items():
            found[folded] = self._recipe(column.name, owners.get(folded, base), column)
        for folded, own in owners.items():
            if folded not in found and own.tabs.keys() != {MANUAL.name}:
                found[folded] = self._recipe(own.name, own, None)
        for folded, own in owners.items():
            if tab := own.tabs.get(MANUAL.name):
                name = MANUAL.name if own is base else " ".join(tab.split())
                # Tabs and a column that are themselves called Manual belong to the manual plan.
                model = found.get(fold(name)) or found.get(folded) or found[fold(BASE)]
                if self._is_idle_manual(tab, model):
                    continue
                found.pop(fold(name), None)
                log = Log()
                log.add(model.log)
                log.add(own.logs[MANUAL.name])
                if folded not in found and not re.fullmatch(r"\d+", own.name):
                    log.warn(tab, Text("read.manual.no_scenario", value=own.name))
                found[fold(name)] = Recipe(name, model.tabs | {MANUAL.name: tab}, model.column, log)
        return list(found.values())

    def _is_idle_manual(self, tab: str, model: Recipe) -> bool:
        """The template's Manual sheet, left empty, is no scenario of a timetable that repeats."""
        given = self.settings(model.tabs).base.given | (model.column.given if model.column else {})
        records = self.tables.records(MANUAL, model.tabs | {MANUAL.name: tab}) if repeats(given) else None
        return records is not None and not records.rows and not records.log.faults

    def _recipe(self, name: str, own: ScenarioTabs, column: Column | None) -> Recipe:
        base, log = self.tables.base, Log()
        for table, said in (base.logs | {t: said for t, said in own.logs.items() if t in own.tabs}).items():
            if table != MANUAL.name:
                log.add(said)
        tabs = {table: tab for table, tab in (base.tabs | own.tabs).items() if table != MANUAL.name}
        return Recipe(name, tabs, column, log)

    def scenario(self, recipe: Recipe) -> Scenario:
        tables, log = self.tables, Log()
        table, base_table = self.settings(recipe.tabs), self.settings(tables.base.tabs)
        given = table.base.given | (recipe.column.given if recipe.column else {})
        for said in (recipe.log, table.base.log, recipe.column.log if recipe.column else Log()):
            log.add(said)
        if table is not base_table:
            for folded in table.scenarios.keys() - base_table.scenarios.keys():
                unread = Text("read.setting.column_unread", name=table.scenarios[folded].name)
                log.warn(recipe.tabs[SETTINGS.name], unread)
        order = choice_of(given, "Date order") or choice_of(base_table.base.given, "Date order")
        verdict = Verdict("day_first" if order == "day_first" else "month_first") if order else None
        verdict = verdict or self._verdict(recipe)
        values = tables.values(recipe.tabs, self.limits, Log())
        span = span_of(given)
        settings = read_settings(
            given, values, partial(tables.timeline, recipe.tabs, verdict, values.log, span)
        )
        identity = (*recipe.tabs.items(), verdict, *span.items())
        if identity not in self._assemblies:
            self._assemblies[identity] = assemble(tables, recipe.tabs, verdict, span, self.limits)
        assembly = self._assemblies[identity]
        log.add(assembly.log)
        log.add(values.log)
        typed_now, record = settings.now, assembly.record
        issued = recorded_time(record.now if record else None, assembly.problem.dated)
        if record and issued is not None:
            settings = settle_now(settings, issued, record, recipe.tabs[ORDERS.name], log)
        faults = self._in_order(log.faults, recipe)
        problem = None if faults else replace(assembly.problem, settings=settings)
        cells = {name: one.entry for name, one in given.items()}
        if problem:
            warn_of_hire(problem, cells, recipe.tabs[TYPES.name], log)
            warn_of_period(problem, cells, log)
        if problem and "Unmet penalty" in given:
            warn_of_penalty(problem, cells["Unmet penalty"], log)
        remarks = (
            _grouped(self._in_order(log.warnings, recipe, None)),
            self._in_order(log.assumptions, recipe),
        )
        return Scenario(
            recipe.name,
            problem,
            faults,
            *remarks,
            assembly.sources,
            typed_now,
            partial(self._read_cell, recipe, verdict, span),
            assembly.by_weekday,
            cells,
            issued,
            assembly.record_cell,
        )

    def _read_cell(
        self, recipe: Recipe, verdict: Verdict | None, span: dict[str, Entry], holds: Holds, cell: Cell
    ) -> Any:
        values = self.tables.values(recipe.tabs, self.limits, Log())
        entry, read = Entry(clean(cell), "", 0, 0), values.reader(holds)
        if holds in ("time", "day"):
            read = partial(
                self.tables.timeline(recipe.tabs, verdict, values.log, span).alone, limits=self.limits
            )
        elif holds == "yard":
            read = values.listed(self.tables.registers(recipe.tabs).yards)
        value = values.required(entry, SETTINGS.column("Value").text, read)
        if values.log.faults:
            raise BadInput([Fault(fault.message) for fault in values.log.faults], self.language)
        return value

    def _verdict(self, recipe: Recipe) -> Verdict | None:
        """Base decides the date order if it can, so that a slip in one scenario cannot upset another."""
        horizon = self.limits.horizon_days
        if verdict := settle_order(self.tables.surveys(self.recipes[0].tabs), horizon):
            return verdict
        own = self.tables.surveys(recipe.tabs)
        if not any(seen.stamp.form == "ordered" for one in own for seen in one.times):
            return None
        everything = {id(one): one for other in self.recipes for one in self.tables.surveys(other.tabs)}
        verdict = settle_order(list(everything.values()), horizon)
        return verdict if verdict and verdict.unanimous else settle_order(own, horizon)

    def _in_order(
        self, faults: list[Fault], recipe: Recipe, most: int | None = _MOST_PER_TAB
    ) -> tuple[Fault, ...]:
        """By tab, row and column, as a dispatcher would go through them."""
        tabs = {grid.name: index for index, grid in enumerate(self.tables.book.grids)}

        def place(fault: Fault) -> tuple[int, int, int]:
            cell = cell_at(fault.cell) if fault.cell else Area(-1, 0, -1, 0)
            return tabs.get(fault.sheet or "", -1), cell.top, cell.left

        by_tab: dict[str | None, list[Fault]] = {}
        for fault in sorted(faults, key=place):
            by_tab.setdefault(fault.sheet, []).append(fault)
        for listed in by_tab.values():
            if most and (more := len(listed) - most) > 1:
                listed[most:] = [replace(listed[most], message=Text("read.more", count=more))]
        return tuple(replace(fault, scenario=recipe.name) for listed in by_tab.values() for fault in listed)
