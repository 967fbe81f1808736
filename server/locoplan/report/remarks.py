"""The warnings and assumptions at the foot of a sheet, each with a link to its cell."""

from collections.abc import Sequence

from locoplan.faults import Fault
from locoplan.report import looks
from locoplan.report.page import Page
from locoplan.report.placing import Tabs
from locoplan.sheets.sheet import Look
from locoplan.texts import say

_MOST_REMARKS = 200


def lay_remarks(page: Page, warnings: Sequence[Fault], assumptions: Sequence[Fault], tabs: Tabs) -> None:
    _remarks(page, "summary.warnings", warnings, tabs, looks.CAUTION)
    _remarks(page, "summary.assumptions", assumptions, tabs, None)


def _remarks(page: Page, heading: str, remarks: Sequence[Fault], tabs: Tabs, look: Look | None) -> None:
    if not remarks:
        return
    page.section(say(page.language, heading))
    for remark in remarks[:_MOST_REMARKS]:
        if remark.sheet is None or remark.cell is None:
            page.paragraph(remark.say(page.language), look)
            continue
        row = page.paragraph(remark.message.say(page.language), look, [f"{remark.sheet}!{remark.cell}"])
        if remark.sheet in tabs.names:
            page.jump(row, 0, remark.sheet, remark.cell)
    if len(remarks) > _MOST_REMARKS:
        page.paragraph(say(page.language, "summary.more", count=len(remarks) - _MOST_REMARKS), look)
