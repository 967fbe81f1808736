"""The input sheets, with a hint on each header and a list or a check on each column."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from locoplan import schema
from locoplan.problem import Problem, Settings
from locoplan.report.page import HEADER_ROW
from locoplan.report.records import Record
from locoplan.schema import Holds, Table, as_entry
from locoplan.sheets.grid import column_letters
from locoplan.sheets.kinds import KINDS
from locoplan.sheets.mark import title_for
from locoplan.texts import Language, say

DARK, PALE, GREY = "1F3864", "DCE4F2", "595959"
_LAST_ROW = 1_048_576
_WIDTHS: dict[Holds, int] = {"name": 14, "yard": 23, "type": 14, "types": 20, "time": 18}
_WIDTHS |= {"weekdays": 16, "day": 18, "units": 24, "event": 17, "yards": 34}
_FORMATS: dict[Holds, str] = {"hp": "#,##0", "money": "#,##0.00", "clock": "[hh]:mm"}
# As text, so that Excel leaves train 007 and yard 1-2 as they are typed.
_FORMATS |= dict.fromkeys(("name", "yard", "yards", "type", "types", "unit", "units", "weekdays"), "@")
_LISTS: dict[Holds, tuple[str, Table]] = {
    "yard": ("YardNames", schema.YARDS),
    "type": ("TypeNames", schema.TYPES),
}
_LEAST_WHOLE: dict[Holds, int] = {"count": 0, "hp": 0, "priority": 1}
# No day number is this large, and no date's serial number since 1954 is smaller.
_FIRST_DATE = "20000"


def name_lists(book: Workbook, language: Language) -> None:
    """Ranges that grow with the Yards and Types tables, so that drop-down lists have no blank tail."""
    for name, table in _LISTS.values():
        tab = f"'{table.label(language)}'"
        cells = f"OFFSET({tab}!$A$1,1,0,MAX(1,COUNTA({tab}!$A:$A)-1),1)"
        book.defined_names[name] = DefinedName(name, attr_text=cells)


def add_table(book: Workbook, name: str, table: Table, language: Language, rows: Sequence[Record]) -> None:
    sheet = new_sheet(book, name)
    sheet.sheet_properties.tabColor = DARK if table.required else PALE
    top = 1
    if kind := next((kind.key for kind in KINDS.values() if kind.read_as == table.name), None):
        top = HEADER_ROW + 1
        sheet.cell(1, 1, title_for(kind, language, name)).font = font(color=DARK, bold=True, size=16)
        sheet.cell(2, 1, table.hint(language)).font = font(color=GREY)
    sheet.freeze_panes, sheet.print_title_rows = f"A{top + 1}", f"{top}:{top}"
    sheet.page_setup.orientation = "landscape" if len(table.columns) > 5 else "portrait"
    dates = say(language, "guide.date_format")
    for index, column in enumerate(table.columns):
        letter, label = column_letters(index), column.label(language)
        below = f"{letter}{top + 1}:{letter}{_LAST_ROW}"
        number_format = _FORMATS.get(column.holds, "General")
        alignment = _alignment(column.holds)
        width = 26 if table is schema.YARDS else _WIDTHS.get(column.holds, 11)
        sheet.column_dimensions[letter].width = max(width, len(label) + 5)
        sheet.column_dimensions[letter].number_format = number_format
        sheet.column_dimensions[letter].alignment = alignment
        _header(sheet.cell(top, index + 1), label, column.hint(language), column.required, alignment)
        _guard(sheet, below, column.holds, language)
        if column.holds in ("time", "day"):
            _show_times(sheet, below, dates)
        for number, row in enumerate(rows, top + 1):
            if (entry := row[index]) is not None:
                cell = sheet.cell(number, index + 1, entry)
                cell.number_format = dates if isinstance(entry, datetime) else number_format
                cell.alignment = alignment
                if isinstance(entry, str):
                    cell.data_type = "s"


def add_settings(
    book: Workbook,
    language: Language,
    problem: Problem | None,
    scenarios: Mapping[str, Problem],
    span: Sequence[datetime] = (),
) -> None:
    base = Settings() if problem is None else problem.settings
    # Every scenario gets a column, even an empty one, since the columns set the scenarios' order.
    others = {name: other.settings for name, other in scenarios.items()}
    sheet = new_sheet(book, schema.SETTINGS.label(language))
    sheet.sheet_properties.tabColor = PALE
    sheet.freeze_panes, sheet.page_setup.orientation = "B2", "landscape"
    sheet.page_setup.fitToHeight = 1
    heads = [(column.label(language), column.hint(language)) for column in schema.SETTINGS.columns]
    heads += [(name, say(language, "guide.scenario_hint")) for name in others]
    heads.append((say(language, "guide.notes"), say(language, "guide.notes_hint")))
    for index, (label, hint) in enumerate(heads):
        is_value = 0 < index < len(heads) - 1
        _header(sheet.cell(1, index + 1), label, hint, index < 2, Alignment("center" if is_value else "left"))
        width = max(18, len(label) + 4) if is_value else 80 if index else 24
        sheet.column_dimensions[column_letters(index)].width = width
    for number, setting in enumerate(schema.ALL_SETTINGS, 2):
        value, *changed = (
            as_entry(getattr(one, setting.key, None), setting.holds, language)
            for one in (base, *others.values())
        )
        value = dict(zip(schema.SPAN, span, strict=False)).get(setting.name, value)
        row = [setting.label(language), value, *(None if entry == value else entry for entry in changed)]
        for index, entry in enumerate(row):
            sheet.cell(number, index + 1, entry).alignment = Alignment(
                "center" if index else "left", "center"
            )
        if isinstance(value, datetime) or any(isinstance(entry, datetime) for entry in changed):
            dates = say(language, "guide.date_format")
            for cell in sheet[number][1 : len(row)]:
                cell.number_format = dates.split()[0] if setting.holds == "day" else dates
        note = sheet.cell(number, len(heads), setting.hint(language))
        note.font, note.alignment = font(color=GREY), Alignment(vertical="center", wrap_text=True)
        sheet.row_dimensions[number].height = 32
        _guard(sheet, f"B{number}:{column_letters(len(row) - 1)}{number}", setting.holds, language)


def new_sheet(book: Workbook, name: str) -> Worksheet:
    sheet: Worksheet = book.create_sheet(name)
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight, sheet.page_setup.paperSize = 0, 9
    return sheet


def font(*, color: str = "000000", bold: bool = False, size: int = 11) -> Font:
    return Font("Calibri", size, bold, color=color)


def _alignment(holds: Holds) -> Alignment:
    """The indent keeps a name clear of a number or a time in the column before it."""
    return Alignment("left" if _FORMATS.get(holds) == "@" or holds in schema.CHOICES else "right", indent=1)


def _header(cell: Any, label: str, hint: str, required: bool, align: Alignment) -> None:
    sheet, cell.value, cell.data_type = cell.parent, label, "s"
    cell.font = font(color="FFFFFF" if required else DARK, bold=True)
    cell.fill = PatternFill("solid", fgColor=DARK if required else PALE)
    cell.alignment = Alignment(align.horizontal, "center", indent=align.indent)
    sheet.row_dimensions[cell.row].height = 21
    shown = DataValidation(sqref=cell.coordinate, showInputMessage=True, promptTitle=label[:32], prompt=hint)
    sheet.add_data_validation(shown)


def _guard(sheet: Worksheet, cells: str, holds: Holds, language: Language) -> None:
    """Only ever a warning: a scenario may have yards of its own, and the reader takes more than these do."""
    if holds in _LISTS:
        name, table = _LISTS[holds]
        rule = DataValidation("list", name, error=say(language, "guide.not_listed", sheet=table.text))
    elif choices := schema.choice_labels(holds, language):
        error = say(language, "guide.not_a_choice", choices=choices)
        rule = DataValidation("list", '"' + ",".join(choices) + '"', error=error)
    elif holds in _LEAST_WHOLE:
        least = _LEAST_WHOLE[holds]
        error = say(language, "guide.not_whole", least=least)
        rule = DataValidation("whole", str(least), operator="greaterThanOrEqual", error=error)
    elif holds == "period":
        rule = DataValidation(
            "decimal", "0", operator="greaterThan", error=say(language, "guide.not_a_period")
        )
    elif holds in ("money", "hours", "seconds", "time", "day"):
        error = say(language, "guide.not_a_time" if holds in ("time", "day") else "guide.not_a_number")
        rule = DataValidation("decimal", "0", operator="greaterThanOrEqual", error=error)
    else:
        return
    rule.allowBlank = rule.showErrorMessage = True
    rule.errorStyle, rule.errorTitle = "warning", "locoplan"
    rule.add(cells)
    sheet.add_data_validation(rule)


def _show_times(sheet: Worksheet, cells: str, dates: str) -> None:
    """By size, since a column formatted for dates would show day 1 as 1 January 1900."""
    as_date = DifferentialStyle(numFmt=NumberFormat(numFmtId=200, formatCode=dates))
    rule = Rule("cellIs", operator="greaterThanOrEqual", formula=[_FIRST_DATE], dxf=as_date)
    sheet.conditional_formatting.add(cells, rule)
