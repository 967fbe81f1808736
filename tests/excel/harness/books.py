"""Small synthetic workbooks, and what is compared between two routes' sheets."""

import io
import re
from datetime import datetime

import openpyxl

from locoplan import planning, workbook
from locoplan.excel.read.load import load_book
from locoplan.excel.save import write_update
from locoplan.limits import Limits
from locoplan.report.update import comparison_update, plan_update
from locoplan.sheets.mark import kind_of


def at(day, hour, minute=0):
    return datetime(2027, 3, day, hour, minute)


def tables(**changed):
    """Its trains have names that Excel would retype, and one of them cannot be powered."""
    return {
        "Yards": [["Yard"], ["Tubarão"], ["Łódź"]],
        "Types": [["Type", "HP"], ["B-36", 3600]],
        "Supply": [["Yard", "Type", "Available", "Count"], ["Tubarão", "B-36", at(1, 6), 3]],
        "Demand": [
            ["Yard", "When", "HP", "Train"],
            ["Łódź", at(2, 8, 20), 10000, '50% "a|b~c" \\ é'],
            ["Łódź", at(1, 7), 3000, "12345678901234567890"],
        ],
        "Trains": [
            ["Train", "From", "Departs", "To", "Arrives", "Capacity", "Cost"],
            ["007", "Tubarão", at(1, 8), "Łódź", at(1, 12), 1, 0.5],
            ["10-2-3", "Tubarão", at(1, 9), "Łódź", at(1, 13), 1, 10.25],
            ["=1+1", "Tubarão", at(1, 10), "Łódź", at(1, 14, 35), 1, 20],
        ],
    } | changed


def build(tabs):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tabs.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    return book


def to_bytes(book):
    saved = io.BytesIO()
    (build(book) if isinstance(book, dict) else book).save(saved)
    return saved.getvalue()


def load(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def file_route(data, scenario="Base", pictures=True):
    """The update and the workbook that the file route makes. No scenario means Compare."""
    book = load_book(data, Limits())
    reading = workbook.read(book, Limits())
    if scenario is None:
        update = comparison_update(planning.compare(reading), book, pictures)
    else:
        update = plan_update(planning.optimize(reading, scenario), book, pictures)
    return update, write_update(data, update)


def values(sheet):
    # Not by rows, which would walk all the way down to a stray format.
    return {cell.coordinate: cell.value for cell in sheet._cells.values() if cell.value is not None}


def users_sheets(data):
    return {sheet.title: values(sheet) for sheet in load(data) if not kind_of(sheet["A1"].value)}


def result_values(data):
    """Every result sheet's cells, without when the run was made and how long it took."""
    found = {}
    for sheet in _results(data):
        cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
        labels = [cell for cell in cells if cell.value in ("Seconds", "Segundos")]
        found[sheet.title] = {
            cell.coordinate: _comparable(cell)
            for cell in cells
            if isinstance(cell.value, str) or not any(_is_timed(cell, label) for label in labels)
        }
    return found


def result_looks(data):
    """Flat, so that a failure names the cell."""
    found = {}
    for sheet in _results(data):
        found[sheet.title] = {
            "frozen": sheet.freeze_panes,
            "filter": sheet.auto_filter.ref,
            "merged": sorted(map(str, sheet.merged_cells.ranges)),
            "widths": {
                column: round(size.width - 5 / 7, 1)
                for size in sheet.column_dimensions.values()
                for column in range(size.min, size.max + 1)
            },
        } | {
            cell.coordinate: _look(cell)
            for row in sheet.iter_rows()
            for cell in row
            if cell.value is not None
        }
    return {(tab, what): look for tab, looks in found.items() for what, look in looks.items()}


def _is_timed(cell, label):
    """Summary gives seconds along a row, and Comparison down its last columns."""
    return cell.row == label.row if label.column == 1 else cell.column >= label.column


def _results(data):
    return [sheet for sheet in load(data) if kind_of(sheet["A1"].value)]


def _comparable(cell):
    assert cell.data_type != "f", f"{cell.coordinate} became a formula"
    if isinstance(cell.value, str):
        moment = r"(\d{4}-\d\d-\d\d|\d\d/\d\d/\d{4}) \d\d:\d\d"
        of_the_run = cell.row == 2 or re.fullmatch(moment, cell.value)
        return re.sub(moment, "when it ran", cell.value) if of_the_run else cell.value
    return round(cell.value, 9) if isinstance(cell.value, float) else cell.value


def _style(side):
    return side and side.style


def _look(cell):
    def colour(chosen):
        return chosen.rgb[2:] if chosen is not None and chosen.type == "rgb" else None

    return (
        bool(cell.font.b),
        bool(cell.font.i),
        cell.font.sz,
        colour(cell.font.color),
        colour(cell.fill.fgColor) if cell.fill.patternType else None,
        cell.number_format.replace("\\", ""),
        cell.alignment.horizontal,
        cell.alignment.vertical,
        bool(cell.alignment.wrap_text),
        # One line between two rows may be stored with either.
        _style(cell.border.top) or (_style(cell.offset(-1, 0).border.bottom) if cell.row > 1 else None),
        cell.hyperlink and cell.hyperlink.location.replace("'", ""),
    )
