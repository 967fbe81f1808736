"""Input workbooks, blank or filled from a problem, laid out by the schema."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from io import BytesIO
from zipfile import ZipFile

from lxml.etree import cleanup_namespaces
from openpyxl import Workbook
from openpyxl.writer.excel import ExcelWriter

from locoplan.excel.forms.guide import add_guide
from locoplan.excel.forms.input_sheets import add_settings, add_table, name_lists
from locoplan.excel.xlsx.markup import TRANSITIONAL
from locoplan.excel.xlsx.package import Package
from locoplan.excel.xlsx.styles import put_in_order
from locoplan.problem import Problem
from locoplan.report.records import Entry, records
from locoplan.schema import DEMAND, DESK_TABLES, MANUAL, SETTINGS, TABLES, TRAINS, WEEKLY
from locoplan.texts import Language, say

# A fixed date, so that the same workbook is the same bytes.
_MADE = datetime(2026, 1, 1)


def input_workbook(
    language: Language,
    problem: Problem | None = None,
    scenarios: Mapping[str, Problem] | None = None,
    *,
    sample: str | None = None,
    weekly: Sequence[Mapping[str, Entry]] | None = None,
    span: Sequence[datetime] = (),
) -> bytes:
    """A scenario gets a tab for each table in which it differs. `sample` labels the workbook synthetic.

    `weekly` holds the rows of the one table that then stands for Demand and Trains, and `span` its two days.
    """
    scenarios = scenarios or {}
    book = Workbook()
    book.remove(book.worksheets[0])
    # A Manual sheet is a scenario even when it is empty.
    tables = [t for t in TABLES if t is not MANUAL or problem is None or problem.manual is not None]
    tables = [t for t in tables if t not in DESK_TABLES or problem is None or t.entries(problem)]
    if weekly is not None:
        tables = [WEEKLY if table is TRAINS else table for table in tables if table not in (DEMAND, MANUAL)]
    add_guide(book, language, tables, sample)
    name_lists(book, language)
    for table in tables:
        if table is SETTINGS:
            add_settings(book, language, problem, scenarios, span)
        elif table is WEEKLY:
            typed = [[row.get(column.name) for column in table.columns] for row in weekly or ()]
            add_table(book, table.label(language), table, language, typed)
        else:
            add_table(book, table.label(language), table, language, records(problem, table, language))
    for name, scenario in scenarios.items():
        for table in TABLES:
            rows = records(scenario, table, language)
            if rows and rows != records(problem, table, language):
                add_table(book, f"{table.label(language)} ({name})", table, language, rows)

    book.properties.creator = "locoplan"
    book.properties.created = book.properties.modified = _MADE
    book.properties.title = say(language, "guide.sample_title" if sample else "guide.title")
    saved = BytesIO()
    ExcelWriter(book, ZipFile(saved, "w")).save()
    package = Package(saved.getvalue())
    for font in package.edit("xl/styles.xml").findall("{*}fonts/{*}font"):
        put_in_order(font)
    # Declared once on the root, as Excel does and as some readers assume.
    cleanup_namespaces(package.edit("xl/workbook.xml"), top_nsmap={"r": TRANSITIONAL.relationships})
    return package.save()
