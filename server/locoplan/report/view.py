"""What the page shows of a plan, a comparison or a workbook's faults, worded in one language.

The sentences and tables are the report's, so the page and the result workbook cannot disagree.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import datetime
from itertools import accumulate
from typing import Any

from locoplan.analysis.result import Comparison, Result, Sizing
from locoplan.edits import edit_json
from locoplan.names import BASE
from locoplan.report import hire, needs, rosters, verdict
from locoplan.report.breakdown import breakdown_table
from locoplan.report.changes import differs, overview, standing
from locoplan.report.pictures.chart import chart
from locoplan.report.pictures.curve import curve
from locoplan.report.pictures.diagram import diagram
from locoplan.report.pictures.line_order import forms_a_line
from locoplan.report.sheets import plan_tables
from locoplan.report.sheets.comparison import FIGURES, comparison_lead, comparison_table, figures_of, topics
from locoplan.report.sheets.fleet_size import curve_table
from locoplan.report.sheets.yard_orders import light_names
from locoplan.report.table import Column, Holds, Table, changes
from locoplan.sheets.sheet import Value
from locoplan.texts import Language, Text, say, say_number, say_time, some, weekday_label

View = dict[str, Any]

_MOST_ROWS = 3000
"""Of a table, and of the chart's bars. It holds a week of some 1,300 trains, all within the search."""
_SAYS_NOTHING: dict[Value, Value] = {"priority": 1}
_FIRST_MISSED = 3
_MOST_LINES = 4000
"""Of trains and moves in a diagram that is drawn whole."""


def plan_view(result: Result) -> View:
    plan, situation, language = result.plan, result.situation, result.language
    towing = verdict.towing(result)
    folded = sorted((kind.folded, name, kind) for name, kind in plan_tables().items() if kind.folded)
    whole = len(situation.demand) + len(plan.moves) <= _MOST_LINES
    return {
        "scenario": result.scenario,
        "verdict": verdict.headline(result).say(language),
        "tone": "bad" if plan.unmet_demand or plan.missed else "caution" if result.warnings else "good",
        "cost": verdict.cost(result).say(language),
        "hired": (hired := hire.overview(result)) and hired.say(language),
        "repeats": (repeats := rosters.overview(result)) and repeats.say(language),
        "missed": [line.say(language) for line in verdict.missed_visits(result)[:_FIRST_MISSED]],
        "fixed": (fixed := verdict.fixed_cost(result)) and fixed.say(language),
        "quality": verdict.quality(result).say(language),
        "doubt": (doubt := verdict.doubt(result)) and doubt.say(language),
        "proven": plan.status == "optimal",
        "towing": towing and towing.say(language),
        "figures": [
            _figure(result, name) for name in ("unmet", "cost", "deadhead", "light", "allocated", "objective")
        ],
        "standing": (state := standing(result)) and state.say(language),
        "overview": overview(result) if situation.problem.orders else None,
        "changed": _table(plan_tables()["changed"](result).table(), result),
        "issuable": result.scenario == BASE
        and not result.issued
        and not (plan.hired or situation.period)
        and differs(result),
        "shortfalls": _table(plan_tables()["unmet_demand"](result).table(), result),
        "shop": _table(plan_tables()["shop"](result).table(), result),
        "remedies": _remedies(result),
        "rosters": _rosters(result),
        "breakdown": _table(breakdown_table(result), result),
        "chart": _chart(result),
        "yard_orders": _yard_orders(result),
        "names": _names(result),
        "forms_a_line": forms_a_line(situation),
        "diagram": asdict(diagram(result, whole=whole)) if situation.demand else None,
        "folded": [name for _, name, _ in folded],
        **{name: _table(kind(result).table(), result) for _, name, kind in folded},
        "warnings": [finding.as_json(language) for finding in result.warnings],
        "assumptions": [finding.as_json(language) for finding in result.assumptions],
    }


def comparison_view(comparison: Comparison) -> View:
    language, table = comparison.language, comparison_table(comparison)
    # What is short and what it costs come first, and each difference from Base stands under its figure.
    figures = figures_of(comparison)
    keys = dict.fromkeys(
        ["scenario", "status", "unmet", *(key for key in figures if key not in FIGURES), "cost", *figures]
    )
    columns = [table.columns[table.position(key)] for key in keys]

    def cell(row: Sequence[Value], column: Column) -> object:
        text = _word(row[table.position(str(column.key))], column.holds, language)
        change = row[table.position(f"{column.key}_change")] if column.key in figures else None
        if not isinstance(change, int | float) or column.key == "seconds":
            return text
        sign = "+" if change > 0 else "−"
        return {"text": text, "note": sign + _word(abs(change), column.holds, language) if change else "="}

    return {
        "verdict": comparison_lead(comparison).say(language),
        "key": say(language, "compared.key"),
        "table": {
            "columns": [
                {"label": column.label, "holds": "number" if column.key in figures else "name"}
                for column in columns
            ],
            "rows": [[cell(row, column) for column in columns] for row in table.rows],
            "alarms": list(table.alarms),
        },
        "scenarios": [_scenario(comparison, name) for name in comparison.names],
    }


def sizing_view(sizing: Sizing) -> View:
    language, table = sizing.language, curve_table(sizing)

    def cell(value: Value, column: Column) -> str:
        if column.key == "change" and isinstance(value, int):
            return ("+" if value > 0 else "−") + say_number(language, abs(value)) if value else "="
        return _word(value, column.holds, language)

    return {
        "scenario": sizing.scenario,
        "verdict": needs.answer(sizing).say(language),
        "tone": "good" if sizing.proven and not sizing.unmet and sizing.needed <= sizing.fleet else "caution",
        "proven": sizing.proven,
        "proof": needs.proof(sizing).say(language),
        "findings": [finding.say(language) for finding in needs.findings(sizing)],
        "curve": asdict(curve(sizing)) if len(sizing.curve) > 1 else None,
        "table": {
            "columns": list(map(_column, table.columns)),
            "rows": [list(map(cell, row, table.columns)) for row in table.rows],
        },
        "key": " ".join(text.say(language) for text in (Text("size.key"), *needs.terms(sizing))),
        "warnings": [finding.as_json(language) for finding in sizing.warnings],
        "assumptions": [finding.as_json(language) for finding in sizing.assumptions],
    }


def _figure(result: Result, name: str) -> View:
    language, note = result.language, "hired" if name == "objective" and result.plan.hired else name
    return {
        "label": say(language, f"page.figure.{name}"),
        "value": _word(getattr(result.plan, name), FIGURES[name], language),
        "note": say(language, f"page.figure.{note}_note"),
        "tone": "bad" if name == "unmet" and result.plan.unmet else None,
    }


def _scenario(comparison: Comparison, name: str) -> View:
    language, result = comparison.language, comparison.results.get(name)
    listed = [
        {
            "label": say(language, f"compared.topic.{topic}"),
            "lines": lines,
            "count": count if topic in ("gains", "losses") else None,
            "caution": topic in ("caution", "faults"),
        }
        for topic, lines, count in topics(comparison, name)
    ]
    return {"name": name, "verdict": result and verdict.headline(result).say(language), "topics": listed}


def _remedies(result: Result) -> View | None:
    """`edits` has an entry for each ranked row. The rows after those have no remedy."""
    demand, unmet, ranked = result.situation.demand, result.plan.unmet_demand, result.ranked_remedies
    left = [demand[short.demand] for short in unmet if short.demand not in result.remedies]
    if not ranked and not left:
        return None
    lead = [Text("page.remedies.lead", found=len(ranked), rows=len(unmet))] if ranked else []
    if left:
        lead.append(
            Text("page.remedies.left", count=len(left), trains=some([d.train or d.yard for d in left]))
        )
    return _table(plan_tables()["remedies"](result).table(), result, _MOST_ROWS if ranked else 0) | {
        "lead": " ".join(text.say(result.language) for text in lead),
        "edits": [list(map(edit_json, one.edits)) for one in ranked[:_MOST_ROWS]],
        **({} if ranked else {"more": 0}),
    }


def _rosters(result: Result) -> View | None:
    sheet, language = plan_tables()["rosters"](result), result.language
    if not sheet.applies():
        return None
    return _table(sheet.table(), result) | {
        "lead": say(language, "roster.lead"),
        "heading": rosters.heading(result).say(language),
        "positions": [position.say(language) for position in rosters.positions(result)],
    }


def _chart(result: Result) -> View | None:
    """Cut between units, so that no line lacks a bar."""
    if not plan_tables()["tight_connections"](result).applies():
        return None
    drawn = chart(result)
    kept = sum(bars <= _MOST_ROWS for bars in accumulate(len(line.bars) for line in drawn.lines))
    return asdict(replace(drawn, lines=drawn.lines[:kept])) | {"more": len(drawn.lines) - kept}


def _yard_orders(result: Result) -> View | None:
    """Cut between yards, since half of a yard's orders would pass for the whole."""
    sheet = plan_tables()["yard_orders"](result)
    if not sheet.applies():
        return None
    table = sheet.table()
    ends = [*changes([row[table.position("yard")] for row in table.rows]), len(table.rows)]
    most = max((end for end in ends if end <= _MOST_ROWS), default=ends[0])
    times: list[Any] = [row[table.position("time")] for row in table.rows[:most]]
    return _table(table, result, most) | {
        # A yard's page is handed on alone, so it says which plan it is from, and if that is in force.
        "about": sheet.headline(Text("page.result.plan", scenario=result.scenario)).replace("\n", ". "),
        "more_yards": sum(end > most for end in ends),
        "days": [row for row in table.groups if row < most],
        "by_time": sorted(range(most), key=times.__getitem__),
    }


def _names(result: Result) -> View:
    """What the search can find."""
    trains = [run.train for run in result.situation.runs] + [name for name, _ in light_names(result).values()]
    return {
        "yards": list(result.situation.yards),
        "trains": list(dict.fromkeys(filter(None, trains))),
        "units": [itinerary.unit for itinerary in result.itineraries],
    }


def _table(table: Table, result: Result, most: int = _MOST_ROWS) -> View:
    """Road numbers first, and without the columns that say nothing throughout: a screen has no room."""
    rows = table.rows[:most]

    def word(value: Value, holds: Holds) -> str:
        text = _word(value, holds, result.language)
        numbered = holds == "time" and result.by_weekday and isinstance(value, int | float)
        if isinstance(value, datetime | int | float) and (numbered or isinstance(value, datetime)):
            return f"{weekday_label(result.language, value)} {text}"
        return text

    kept = [
        (at, column)
        for at, column in enumerate(table.columns[: table.on_screen])
        if any(row[at] != _SAYS_NOTHING.get(column.key) for row in rows) or not isinstance(column.key, str)
    ]
    kept.sort(key=lambda entry: entry[1].key != "locomotives")
    return {
        "columns": [_column(column) for _, column in kept],
        "rows": [[word(row[at], column.holds) for at, column in kept] for row in rows],
        "alarms": [row for row in table.alarms if row < len(rows)],
        "more": len(table.rows) - len(rows),
    }


def _column(column: Column) -> View:
    holds = column.holds if column.holds in ("text", "prose", "time") else "number"
    return {
        "key": column.key if isinstance(column.key, str) else "day",
        "label": column.label,
        "holds": holds,
    }


def _word(value: Value, holds: Holds, language: Language) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if holds == "time" or isinstance(value, datetime):
        return say_time(language, value)
    if holds == "row":
        return str(value)
    if holds == "share":
        return say_number(language, value * 100) + "%"
    return say_number(language, value, 2 if holds in ("money", "seconds") else None)
