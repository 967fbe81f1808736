"""The Problems sheet: each fault with a link to its cell."""

from collections.abc import Sequence

from locoplan.faults import Fault
from locoplan.report import looks
from locoplan.report.layout import lay_table, widths_of
from locoplan.report.page import HEADER_ROW, Page
from locoplan.report.placing import Tabs
from locoplan.report.table import Holds, Table, columns
from locoplan.sheets.sheet import Sheet, Value
from locoplan.texts import Language, say

PROBLEMS: dict[str, Holds] = {
    "sheet": "text", "cell": "text", "message": "prose", "level": "text", "scenario": "text",
}  # fmt: skip
_MESSAGE_WIDTH = 90


def problems_sheet(
    language: Language,
    tabs: Tabs,
    faults: Sequence[Fault],
    warnings: Sequence[Fault] = (),
    assumptions: Sequence[Fault] = (),
    *,
    scenario: str | None = None,
) -> Sheet:
    """`scenario` names the only one that was read, where the others were not."""
    # A fault on a plain sheet is found once in every scenario that shares the sheet.
    found: dict[tuple[str, str | None, str | None, str], list[str]] = {}
    for level, findings in (("fault", faults), ("warning", warnings), ("assumption", assumptions)):
        for finding in findings:
            at_row = finding.cell is None and finding.row is not None
            message = finding.say(language) if at_row else finding.message.say(language)
            names = found.setdefault((level, finding.sheet, finding.cell, message), [])
            if finding.scenario and finding.scenario not in names:
                names.append(finding.scenario)
    rows: list[list[Value]] = [
        [tab, cell, message, say(language, f"problems.level.{level}"), ", ".join(names) or None]
        for (level, tab, cell, message), names in found.items()
    ]
    count = sum(level == "fault" for level, *_ in found)
    table = Table(columns(language, PROBLEMS), rows)
    widths = widths_of(table)
    widths[table.position("message")] = _MESSAGE_WIDTH
    page = Page("problems", tabs.name_for("problems", language), language, widths)
    key = "problems.faults" if count else "problems.none_in" if scenario else "problems.none"
    lead = say(language, key, count=count, name=scenario)
    page.open(say(language, "sheet.rewritten"), lead, looks.BAD if count else looks.GOOD)
    area = lay_table(page, table)
    level_column = table.position("level")
    page.style(looks.BAD, area.top + 1, area.top + count, level_column, level_column)
    for row, (_, tab, cell, _) in enumerate(found, area.top + 1):
        if tab is not None and tab in tabs.names:
            page.jump(row, 1 if cell else 0, tab, cell or "A1")
    return page.sheet(header_row=HEADER_ROW, filter=area if rows else None)
