"""Remedies: what would give each short train more power, the best first."""

import json
from typing import Any

from locoplan import schema
from locoplan.analysis.result import Remedy
from locoplan.clock import span_minutes
from locoplan.edits import Edit, edit_json
from locoplan.report import looks
from locoplan.report.page import Page
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.table import Holds, Table, columns
from locoplan.schema import SETTING, SETTINGS, TABLE, as_entry
from locoplan.sheets.grid import Area
from locoplan.sheets.sheet import Look, Value
from locoplan.texts import Language, Text, say, say_time, sentences

_COLUMNS: dict[str, Holds] = {
    "rank": "row", "remedy": "prose", "train": "text", "yard": "text", "when": "time", "saves": "count",
    "objective": "money", "edit": "prose", "code": "text",
}  # fmt: skip
CODE = "locoplan edits "
"""Opens the small print from which Try it takes a line's edits. Saved workbooks carry this form."""


class RemediesSheet(PlanSheet):
    kind = "remedies"

    def applies(self) -> bool:
        return any(self.result.remedies.values())

    def table(self) -> Table:
        result, demands, language = self.result, self.situation.demand, self.language
        rows: list[list[Value]] = []
        for rank, one in enumerate(result.ranked_remedies, 1):
            row, edits = demands[one.demand], " ".join(_in_words(edit, language) for edit in one.edits)
            code = CODE + json.dumps(list(map(edit_json, one.edits)), ensure_ascii=False)
            rows.append(
                [
                    rank,
                    one.text.say(language),
                    row.train,
                    row.yard,
                    row.when,
                    one.saves,
                    one.objective,
                    edits,
                    code,
                ]
            )
        first_without = len(rows)
        for short in (short for short in self.plan.unmet_demand if not result.remedies.get(short.demand)):
            row, key = demands[short.demand], "none" if short.demand in result.remedies else "not_reached"
            rows.append([None, say(language, f"remedy.{key}"), row.train, row.yard, row.when, *[None] * 4])
        return Table(
            columns(language, _COLUMNS),
            rows,
            groups=[first_without] * (first_without < len(rows)),
            on_screen=6,
        )

    def lead(self, table: Table) -> tuple[Text, Look]:
        rows, found = len(self.plan.unmet_demand), len(self.result.ranked_remedies)
        lead = Text("remedy.lead" if rows else "sheet.lead.nothing_unmet", found=found, rows=rows)
        left = rows - len(self.result.remedies)
        return sentences(lead, Text("remedy.left", count=left) if left else None), looks.STRONG

    def finish(self, page: Page, area: Area, table: Table) -> None:
        page.style(looks.STRONG, area.top + 1, area.bottom, 1, 1)
        page.style(Look(colour="C9D0D8", size=8, wrap=False), area.top + 1, area.bottom, area.right)
        # Beside a filled cell the small print is cut off, and takes no room on paper.
        page.widths[-1:] = 9, 1
        page.rows[area.top + 1 :] = [[*row, " "] for row in page.rows[area.top + 1 :]]

    def as_json(self) -> list[Json]:
        return [
            {"row": (row := self.situation.demand[one.demand]).row, "train": row.train}
            | remedy_json(one, self.language)
            for one in self.result.ranked_remedies
        ]


def remedy_json(remedy: Remedy, language: Language) -> Json:
    figures = {"saves": remedy.saves, "objective": remedy.objective}
    return {"text": remedy.text.say(language), **figures, "edits": list(map(edit_json, remedy.edits))}


def _in_words(edit: Edit, language: Language) -> str:
    table = TABLE[edit.sheet]
    if table is SETTINGS:
        setting = SETTING[edit.values["Setting"]]
        cells = [f"{setting.label(language)} = {as_entry(edit.values['Value'], setting.holds, language)}"]
    else:
        cells = [
            f"{table.column(name).label(language)} = {_shown(value, table.column(name).holds, language)}"
            for name, value in edit.values.items()
        ]
    key = "set" if table is SETTINGS else "new_row" if edit.row is None else "in_row"
    return say(language, f"remedy.{key}", sheet=table.text, row=edit.row, cells="; ".join(cells))


def _shown(value: Any, holds: schema.Holds, language: Language) -> object:
    if holds in ("time", "day"):
        return say_time(language, value)
    return (
        "{}:{:02}".format(*divmod(span_minutes(value), 60))
        if holds == "hours"
        else as_entry(value, holds, language)
    )
