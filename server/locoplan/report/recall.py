"""The plan that the result sheets show, read back so that it can be issued without another search."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, cast

from locoplan.analysis.audit.failure import AuditFailure
from locoplan.analysis.counts import plan_of
from locoplan.analysis.result import Result
from locoplan.analysis.units.assignment import assign_units
from locoplan.clock import cents, to_minutes
from locoplan.plan import RunKey
from locoplan.planning import analyse
from locoplan.report.checksum import is_unedited
from locoplan.report.notes import MOVES, find_columns
from locoplan.report.placing import Tabs
from locoplan.report.sheets.allocation import ALLOCATION
from locoplan.sheets.grid import Grid
from locoplan.situation import Run, Situation
from locoplan.situation.lines import with_visit
from locoplan.situation.runs import in_turn
from locoplan.texts import Language
from locoplan.workbook.parse.entry import as_text
from locoplan.workbook.tables.desk import unit_register

_OBJECTIVE_ROW, _BOUND_ROW = 17, 18
_Units = dict[RunKey, tuple[Run, list[str]]]


def recall(situation: Situation, tabs: Tabs, language: Language) -> Result | None:
    """None unless the sheets are unedited and pass the audit. The caller has seen that they are fresh."""
    grids = [tabs.own.get(kind) for kind in ("summary", "allocation", "moves")]
    summary, allocation, moves = grids
    if not (summary and allocation and moves and is_unedited(allocation) and is_unedited(moves)):
        return None
    try:
        units = _units(situation, _lines(allocation, ALLOCATION), _lines(moves, MOVES))
        objective, bound = (cents(cast(float, summary.rows[row][1])) for row in (_OBJECTIVE_ROW, _BOUND_ROW))
        types = {unit.name: unit.start.type for unit in situation.units}
        counts = Counter((key, types[name]) for key, (_, names) in units.items() for name in names)
        # The gap outlasts an issue, which lowers no other plan's objective by more than this one's.
        wanted = {key: names for key, (_, names) in units.items()}
        plan = plan_of(situation, counts, _own_runs(situation, units))
        plan = assign_units(situation, plan, wanted).plan if situation.handling else plan
        least = max(cents(plan.objective) - objective + bound, 0) / 100
        plan = replace(plan, bound=least, status="optimal" if objective == bound else "feasible")
        return analyse(situation, plan, language=language, wanted=wanted)
    except (LookupError, TypeError, ValueError, AuditFailure):
        return None


def _own_runs(situation: Situation, units: _Units) -> dict[str, tuple[RunKey, ...]]:
    found = {}
    for name, unit in situation.named.items():
        runs = in_turn([run for run, names in units.values() if name in names])
        fixed = {one.run.key for one in situation.fixed if name in one.units}
        whole, visit = with_visit(situation, unit, [run.key for run in runs])
        held = [place for place, run in enumerate(whole, 1) if run is visit or run.key in fixed]
        end = len(whole) if unit.appointment and not visit else max(held, default=0)
        found[name] = tuple(run.key for run in whole[:end])
    return found


def _lines(grid: Grid, keys: Iterable[str]) -> list[dict[str, Any]]:
    header, places = find_columns(grid, list(keys))
    lines = (
        {key: row[at] if at < len(row) else None for key, at in places.items()}
        for row in grid.rows[header + 1 :]
    )
    return [line for line in lines if line["locomotives"] is not None]


def _units(situation: Situation, hauls: list[dict[str, Any]], moves: list[dict[str, Any]]) -> _Units:
    register, found = unit_register(situation.problem), _Units()
    # Entries of a grid share their row, and may share their yard and time too.
    runs: dict[object, list[Run]] = defaultdict(list)
    for run in situation.hauls:
        row = situation.demand[run.demand or 0]
        runs[row.row, run.origin, run.departs, row.hp].append(run)
    legs = {
        (leg.row, run.origin, run.departs): run
        for leg, run in zip(situation.legs, situation.leg_runs, strict=True)
    }
    for line in (*hauls, *moves):
        if "when" in line:
            run = runs[line["row"], as_text(line["yard"]), to_minutes(line["when"]), line["hp_asked"]].pop(0)
        elif line["row"] is not None:
            run = legs[line["row"], as_text(line["from"]), to_minutes(line["departs"])]
        else:
            ends = (
                as_text(line["from"]),
                to_minutes(line["departs"]),
                as_text(line["to"]),
                to_minutes(line["arrives"]),
            )
            run = situation.light_run(*ends)
        found.setdefault(run.key, (run, []))[1].extend(register.as_typed(line["locomotives"]))
    return found
