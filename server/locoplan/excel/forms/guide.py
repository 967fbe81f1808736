"""The first sheet of the template and of each sample: how to fill the workbook in, on one page."""

from collections.abc import Sequence
from math import ceil

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, PatternFill, Side
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from locoplan.excel.forms.input_sheets import DARK, GREY, font, new_sheet
from locoplan.schema import MANUAL, ORDERS, WEEKLY, Table
from locoplan.texts import Language, say

_LABEL_WIDTH, _TEXT_WIDTH = 22, 92
_LINE_POINTS = 15
_SECTIONS = {
    "steps": ("fill", "optimize", "read"),
    "sheets": (),
    "know": ("headers", "times", "moves", "working_on", "scenarios", "shift"),
    "whole": ("whole_no", "whole_yes"),
}
_WEEKLY_TOPICS = ("fill", "times", "working_on", "scenarios")
"""Those that read otherwise where the timetable is typed once."""


def add_guide(book: Workbook, language: Language, tables: Sequence[Table], sample: str | None) -> None:
    sheet = new_sheet(book, say(language, "guide.tab"))
    sheet.sheet_view.showGridLines, sheet.sheet_view.tabSelected = False, True
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = _LABEL_WIDTH, _TEXT_WIDTH
    title = say(language, "guide.sample_title" if sample else "guide.title")
    sheet.cell(1, 1, title).font = font(color=DARK, bold=True, size=16)
    sheet.cell(2, 1, say(language, "guide.purpose")).font = font(color=GREY)
    if sample:
        _heading(sheet, say(language, "sample.heading"))
        _line(sheet, say(language, "sample.synthetic_label"), say(language, "sample.synthetic"))
        for cell in sheet[sheet.max_row]:
            cell.fill = PatternFill("solid", fgColor="FFF2CC")
        _line(sheet, say(language, "sample.about_label"), say(language, f"sample.about.{sample}"))
    for section, topics in _SECTIONS.items():
        _heading(sheet, say(language, f"guide.heading.{section}"))
        for topic in topics:
            form = "weekly" if WEEKLY in tables and topic in _WEEKLY_TOPICS else "text"
            _line(sheet, say(language, f"guide.label.{topic}"), say(language, f"guide.{form}.{topic}"))
        if section == "sheets":
            _list_sheets(sheet, language, tables)


def _list_sheets(sheet: Worksheet, language: Language, tables: Sequence[Table]) -> None:
    for table in tables:
        name, hint = table.label(language), table.hint(language)
        if table is WEEKLY:
            hint = say(language, "guide.weekly.trains")
        elif table is MANUAL:
            hint = say(language, "guide.manual", hint=hint)
        _line(sheet, name, hint if table.required else say(language, "guide.optional", hint=hint))
        cell = sheet.cell(sheet.max_row, 1)
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"'{name}'!A{6 if table is ORDERS else 2}")
        cell.font = font(color="0563C1", bold=True)


def _heading(sheet: Worksheet, text: str) -> None:
    row = sheet.max_row + 1
    sheet.cell(row, 1, text).font = font(color=DARK, bold=True, size=13)
    sheet.row_dimensions[row].height = 32
    for column in (1, 2):
        sheet.cell(row, column).border = Border(bottom=Side("thin", DARK))


def _line(sheet: Worksheet, label: str, text: str) -> None:
    row = sheet.max_row + 1
    sheet.cell(row, 1, label).font = font(bold=True)
    sheet.cell(row, 2, text)
    for cell in sheet[row]:
        cell.alignment = Alignment(vertical="top", wrap_text=True)
    sheet.row_dimensions[row].height = ceil(len(text) / _TEXT_WIDTH) * _LINE_POINTS + 4
