"""Fleet size: how many locomotives the timetable needs, then the curve as a table and a picture."""

from locoplan.analysis.result import FleetPoint, Sizing
from locoplan.faults import Fault
from locoplan.report import hire, looks, needs, stale
from locoplan.report.layout import lay_table, widths_of
from locoplan.report.page import Page
from locoplan.report.placing import Tabs
from locoplan.report.remarks import lay_remarks
from locoplan.report.table import Column, Holds, Table
from locoplan.schema import choice_text
from locoplan.sheets.sheet import Look, Sheet, Value
from locoplan.texts import say

_COLUMNS: dict[str, Holds] = {
    "fleet": "count", "change": "count", "unmet": "count", "weighed": "count", "cost": "money",
    "proven": "text", "add": "prose", "where": "prose", "unused": "prose",
}  # fmt: skip
_NARROWEST_PAGE = 130
"""As wide as the picture."""


def curve_table(sizing: Sizing, *, whole: bool = False) -> Table:
    """Unless `whole`, it leaves out the columns that would say nothing."""
    language, curve = sizing.language, sizing.curve

    def cells(point: FleetPoint) -> dict[str, Value]:
        return {
            "fleet": point.fleet, "change": point.fleet - sizing.fleet, "unmet": point.unmet,
            "weighed": point.weighed, "cost": point.cost,
            "proven": choice_text("yes" if point.proven else "no").say(language),
            "add": hire.by_type(point.hired) or None, "where": hire.yards_by_type(point.hired) or None,
            "unused": hire.counted(point.unused) or None,
        }  # fmt: skip

    shown = {
        "weighed": any(point.weighed != point.unmet for point in curve),
        **dict.fromkeys(("add", "where"), sizing.needed > sizing.fleet),
        "unused": sizing.needed < sizing.fleet,
    }
    keys = [key for key in _COLUMNS if whole or shown.get(key, True)]
    named = [Column(key, say(language, f"size.heading.{key}"), _COLUMNS[key]) for key in keys]
    return Table(named, [[row[key] for key in keys] for row in map(cells, curve)])


def fleet_size_sheet(sizing: Sizing, tabs: Tabs, pictures: bool) -> Sheet:
    language, table = sizing.language, curve_table(sizing)
    widths = widths_of(table)
    widths[0] = max(widths[0], 16)
    widths[-1] += max(0, _NARROWEST_PAGE - sum(widths))
    page = Page("fleet_size", tabs.name_for("fleet_size", language), language, widths)
    colour = looks.NAVY if sizing.proven and not sizing.unmet else looks.AMBER
    row = page.paragraph(needs.answer(sizing).say(language), Look(bold=True, size=13, colour=colour))
    page.heights.setdefault(row, 20)
    page.paragraph(say(language, "size.byline", scenario=sizing.scenario, made=sizing.made), looks.QUIET)
    page.add()
    area = lay_table(page, table)
    for key, code in (("change", '+#,##0_W;-#,##0_W;"="_W'), ("unmet", "#,##0_W"), ("fleet", "#,##0_W")):
        at = table.position(key)
        page.style(Look(number_format=code), area.top + 1, area.bottom, at, at)
    proven = table.position("proven")
    page.style(Look(align="center"), area.top, area.bottom, proven, proven)
    for row, point in enumerate(sizing.curve, area.top + 1):
        if point.fleet in (sizing.fleet, sizing.needed):
            page.style(looks.STRONG, row, right=proven)
    page.add()
    page.paragraph(needs.proof(sizing).say(language), None if sizing.proven else looks.CAUTION)
    for finding in needs.findings(sizing):
        page.paragraph(finding.say(language))
    if pictures and len(sizing.curve) > 1:
        from locoplan.report.pictures.curve_drawing import draw_curve

        page.picture(draw_curve(sizing))
    page.section(say(language, "size.how_to_read"))
    for line in (say(language, "size.key"), *(term.say(language) for term in needs.terms(sizing))):
        page.paragraph(line, looks.QUIET)
    passed_over = map(Fault, tabs.left_alone(["fleet_size"], language))
    lay_remarks(page, (*passed_over, *sizing.warnings), sizing.assumptions, tabs)
    page.add()
    page.add(stale.record(sizing.scenario, sizing.fingerprint), look=looks.SMALL_PRINT)
    return page.sheet(landscape=False)
