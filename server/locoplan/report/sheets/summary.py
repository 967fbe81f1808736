"""The Summary sheet: the answers first, then the figures, the fleet, what to check and the pictures."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from locoplan.analysis.calls import TIGHT, Call, tight_connections
from locoplan.analysis.result import FleetUse, Result
from locoplan.faults import Fault
from locoplan.report import hire, looks, rosters, stale, verdict, visits
from locoplan.report.breakdown import breakdown_table
from locoplan.report.changes import by_urgency, cause, overview, sentence
from locoplan.report.layout import lay_table
from locoplan.report.page import STAMP_ROW, Page, byline
from locoplan.report.pictures.chart import chart
from locoplan.report.pictures.line_order import forms_a_line
from locoplan.report.placing import Tabs
from locoplan.report.remarks import lay_remarks
from locoplan.report.sheets.plan_sheet import Json, PlanSheet
from locoplan.report.table import Holds, Table, columns
from locoplan.report.verdict import best_remedies
from locoplan.sheets.kinds import PLAN_KINDS
from locoplan.sheets.sheet import Look, Sheet, Value
from locoplan.texts import Text, departure, say, say_time, sentences, some

_WIDTHS = (32, 17, 17, 17, 17, 17, 22)
_WIDTHS_WITH_SHOP = (32, 17, 15, 15, 15, 15, 15, 15)
_WHOLE = Look(number_format="#,##0_W", bold=True)
_MONEY = Look(number_format="#,##0.00_W", bold=True)
_SHARE = Look(number_format="0.00%_W", bold=True)
_MOST_CHANGES = 12
_MOST_TIGHT = 5
_FLEET: dict[str, Holds] = {
    "type": "text", "used": "count", "never_used": "count",
    "hauling": "share", "deadhead": "share", "light": "share", "parked": "share",
}  # fmt: skip


class SummarySheet(PlanSheet):
    kind, folded = "summary", 3

    def table(self) -> Table:
        def cell(use: FleetUse, key: str) -> Value:
            if key == "type" and use.hired:
                return say(self.language, "fleet.hired_type", type=use.type)
            return cast(Value, getattr(use, key))

        rows = [[cell(use, key) for key in self._fleet()] for use in self.result.fleet]
        return Table(columns(self.language, self._fleet()), rows)

    def as_json(self) -> list[Json]:
        keys = [*self._fleet(), *["hired"] * bool(self.situation.hire_costs)]
        return [{key: getattr(use, key) for key in keys} for use in self.result.fleet]

    def _fleet(self) -> dict[str, Holds]:
        return {**_FLEET, "shop": "share"} if self.result.visits else _FLEET

    def sheet(self, tabs: Tabs, pictures: bool, notice: Text | None) -> Sheet:
        """A notice shares the headline's row, so that no cell that users' formulas read is moved."""
        result, language = self.result, self.language
        passed_over = map(Fault, tabs.left_alone(PLAN_KINDS, language))
        result = replace(result, warnings=(*passed_over, *result.warnings))
        widths = _WIDTHS_WITH_SHOP if result.visits else _WIDTHS
        page = Page("summary", tabs.name_for("summary", language), language, widths)
        record = stale.record(result.scenario, result.fingerprint)
        page.rows[0] = [*page.rows[0], *[None] * (page.last_column - 1), record]
        page.style(replace(looks.SMALL_PRINT, align="right"), 0, left=page.last_column)
        lead = self.headline(
            verdict.headline(result),
            verdict.doubt(result),
            overview(result) if self.situation.problem.orders else None,
            notice,
        )
        page.open(byline(result), lead, Look(bold=True, size=13, colour=verdict.look(result).colour))
        page.heights.setdefault(2, 20)
        if (now := self.situation.settings.now) is not None:
            page.rows[STAMP_ROW] = [*[None] * page.last_column, stale.now_record(now, result.typed_now)]
            page.style(replace(looks.SMALL_PRINT, align="right"), STAMP_ROW, left=page.last_column)
        _answers(page, result, tabs)
        _figures(page, result)
        page.section(say(language, "summary.fleet"))
        page.heights.pop(lay_table(page, self.table()).top)
        if any(itinerary.steps and itinerary.free_yard is None for itinerary in result.itineraries):
            page.paragraph(say(language, "summary.no_hauling_time"), looks.QUIET)
        _breakdown(page, result)
        _hired(page, result)
        _rosters(page, result, tabs)
        _visits(page, result, tabs)
        _changes(page, result, tabs)
        _remedies(page, result, tabs)
        _tightest(page, result)
        lay_remarks(page, result.warnings, result.assumptions, tabs)
        if pictures and result.situation.demand:
            from locoplan.report.pictures.chart_drawing import draw_chart
            from locoplan.report.pictures.diagram_drawing import draw_diagram
            from locoplan.report.pictures.power import draw_power

            page.picture(draw_power(result), new_page=True)
            drawn = None if forms_a_line(self.situation) else chart(result)
            first = draw_chart(drawn, language, 1)[0] if drawn and drawn.lines else draw_diagram(result)
            page.picture(first, new_page=True)
        return page.sheet()


def _answers(page: Page, result: Result, tabs: Tabs) -> None:
    language, plan = result.language, result.plan
    powered = Text("summary.in_doubt" if result.warnings else "summary.yes")
    if plan.unmet_demand:
        powered = Text("summary.no", sheet=tabs.name_for("unmet", language))
    towing = verdict.towing(result)
    to_check = [*verdict.broken(result), *filter(None, [towing])]
    alarming = bool(to_check or result.warnings)
    if result.warnings:
        to_check.append(Text("summary.warnings_below", count=len(result.warnings)))
    if result.assumptions:
        to_check.append(Text("summary.assumptions_below", count=len(result.assumptions)))
    answers: dict[str, tuple[Sequence[Text | str], Look | None]] = {
        "powered": ([powered], verdict.power_look(result)),
        "cost": ([sentences(verdict.cost(result), hire.overview(result), verdict.fixed_cost(result))], None),
        "best": ([verdict.quality(result)], None if plan.status == "optimal" else looks.CAUTION),
        "made": ([say_time(language, result.made)], None),
        "scenario": ([result.scenario], None),
        "check": (
            to_check or [Text("summary.nothing")],
            looks.CAUTION if alarming else None,
        ),
    }
    for question, (texts, look) in answers.items():
        answer = " ".join(text if isinstance(text, str) else text.say(language) for text in texts)
        row = page.paragraph(answer, look, [say(language, f"summary.question.{question}")])
        page.style(looks.STRONG, row, right=0)


def _figures(page: Page, result: Result) -> None:
    language, plan = result.language, result.plan
    page.section(say(language, "summary.figures"))
    for name, value, look in (
        ("cost", plan.cost, _MONEY),
        ("deadhead", plan.deadhead, _WHOLE),
        ("light", plan.light, _WHOLE),
        ("allocated", plan.allocated, _WHOLE),
        ("unmet", plan.unmet, _WHOLE),
        ("objective", plan.objective, _MONEY),
        ("bound", plan.bound, _MONEY),
        ("gap", verdict.gap(plan), _SHARE),
        ("seconds", round(plan.seconds, 2), _MONEY),
    ):
        meaning = say(language, f"summary.meaning.{name}", penalty=result.situation.penalty)
        if name == "objective" and plan.changes:
            prices = {"penalty": result.situation.penalty, "price": result.situation.settings.change_cost}
            meaning = say(language, "changes.meaning", changes=plan.changes, **prices)
        if name == "objective" and plan.missed:
            meaning += " " + say(language, "shop.meaning", penalty=result.situation.penalty)
        if name == "objective" and plan.hired:
            meaning = say(language, "breakdown.see")
        if name == "cost" and result.situation.handling:
            meaning = say(language, "fleet.cost_meaning")
        row = page.paragraph(meaning, looks.QUIET, [say(language, f"summary.figure.{name}"), value])
        page.style(look, row, left=1, right=1)
    page.widths[1] = max(page.widths[1], len(f"{plan.objective:,.2f}") + 3)


def _breakdown(page: Page, result: Result) -> None:
    page.section(say(page.language, "breakdown.title"))
    *parts, total = breakdown_table(result).rows
    for part, amount, details in parts:
        row = page.paragraph(str(details), looks.QUIET, [part, amount])
        page.style(replace(_MONEY, bold=None), row, left=1, right=1)
    row = page.add(*total[:2])
    page.style(Look(bold=True, rule_above=True), row, right=1)
    page.style(_MONEY, row, left=1, right=1)


def _hired(page: Page, result: Result) -> None:
    if result.plan.hired:
        page.section(say(page.language, "fleet.hired_heading"))
    for yard in hire.by_yard(result.plan.hired):
        names = [line.unit for line in result.itineraries if line.hired and line.yard == yard]
        row = page.paragraph(", ".join(names), None, [yard, len(names)])
        page.style(_WHOLE, row, left=1, right=1)


def _rosters(page: Page, result: Result, tabs: Tabs) -> None:
    if repeats := rosters.overview(result):
        page.section(say(page.language, "roster.heading"))
        page.paragraph(repeats.say(page.language))
        tab = tabs.name_for("rosters", page.language)
        page.jump(page.paragraph(say(page.language, "roster.see", sheet=tab)), 0, tab, "A1")


def _visits(page: Page, result: Result, tabs: Tabs) -> None:
    if not result.visits:
        return
    language, missed = page.language, verdict.missed_visits(result)
    page.section(say(language, "shop.heading"))
    page.paragraph(visits.overview(result).say(language), looks.BAD if missed else None)
    for line in missed[:_MOST_CHANGES]:
        page.paragraph(line.say(language), Look(colour=looks.RED))
    if (more := len(missed) - _MOST_CHANGES) > 0:
        page.paragraph(say(language, "summary.more", count=more))
    tab = tabs.name_for("shop_plan", language)
    page.jump(page.paragraph(say(language, "shop.see", sheet=tab)), 0, tab, "A1")


def _changes(page: Page, result: Result, tabs: Tabs) -> None:
    if result.changed:
        page.section(say(page.language, "changes.heading"))
    for change in by_urgency(result)[:_MOST_CHANGES]:
        line = f"{sentence(change, result)}. {cause(change, page.language)}".strip()
        page.paragraph(line, looks.BAD if change.power == "lost" else None)
    if (more := len(result.changed) - _MOST_CHANGES) > 0:
        tab = tabs.name_for("changes", page.language)
        page.jump(page.paragraph(say(page.language, "changes.more", count=more, sheet=tab)), 0, tab, "A1")


def _remedies(page: Page, result: Result, tabs: Tabs) -> None:
    if best := best_remedies(result):
        page.section(say(page.language, "remedy.heading"))
        for line in best:
            page.paragraph(line.say(page.language))
        tab = tabs.name_for("remedies", page.language)
        page.jump(page.paragraph(say(page.language, "remedy.see", sheet=tab)), 0, tab, "A1")


def _tightest(page: Page, result: Result) -> None:
    if tight := tight_connections(result.situation, result.calls):
        page.section(say(page.language, "chart.tightest", count=len(tight), minutes=TIGHT))
    together: dict[tuple[object, ...], list[Call]] = {}
    for call in tight:
        together.setdefault((call.spare, call.yard, call.goes), []).append(call)
    for calls in list(together.values())[:_MOST_TIGHT]:
        if goes := calls[0].goes:
            run = departure(goes.train, goes.origin, result.situation.time(goes.departs))
            page.paragraph(
                say(
                    page.language,
                    "chart.connection",
                    run=run,
                    units=some(c.unit for c in calls),
                    spare=calls[0].spare,
                )
            )
