from dataclasses import replace
from datetime import datetime, time, timedelta
from io import BytesIO
from pathlib import Path

import pytest
from openpyxl import load_workbook

from locoplan.excel.read.load import load_book
from locoplan.excel.template import sample_bytes, template_bytes
from locoplan.limits import Limits
from locoplan.schema import ALL_SETTINGS, SETTINGS, TABLE, TABLES
from locoplan.synthetic.samples import MAKERS
from locoplan.texts import LANGUAGES
from locoplan.workbook import read
from samples.make import ROOT, workbooks
from tests.excel.xlsx.packages import assert_sound, converted, parts


def reading(data):
    return read(load_book(data, Limits()), Limits())


def content(data):
    """Cells, hints and lists, which unlike the bytes do not change with openpyxl's version."""
    return [
        (
            sheet.title,
            [(cell.value, cell.number_format) for row in sheet for cell in row],
            [(str(rule.sqref), rule.formula1, rule.prompt, rule.error) for rule in rules(sheet)],
        )
        for sheet in load_workbook(BytesIO(data))
    ]


def rules(sheet, cell=None):
    return [rule for rule in sheet.data_validations.dataValidation if cell is None or cell in rule.sqref]


def test_the_committed_workbooks_are_what_the_script_makes():
    made = workbooks()
    committed = [path for folder in ("samples", "templates") for path in (ROOT / folder).glob("[!~]*.xlsx")]
    assert {path.relative_to(ROOT) for path in committed if ".plan" not in path.name} == set(map(Path, made))
    for name, data in made.items():
        saved = (ROOT / name).read_bytes()
        same = parts(saved) == parts(data) or content(saved) == content(data)
        assert same, f"{name} is out of date: run python samples/make.py"


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_template_follows_the_schema(language):
    assert_sound(template_bytes(language))
    book = load_workbook(BytesIO(template_bytes(language)))
    assert book.sheetnames[1:] == [table.label(language) for table in TABLES]
    for table in TABLES:
        sheet = book[table.label(language)]
        for column, header in zip(table.columns, sheet[5 if table.name == "Orders" else 1], strict=False):
            assert header.value == column.label(language)
            assert [rule.prompt for rule in rules(sheet, header.coordinate)] == [column.hint(language)]
            if column.holds in ("yard", "type", "kind"):
                assert [rule.type for rule in rules(sheet, f"{header.column_letter}5000")] == ["list"]
            if column.holds in ("name", "yard", "type"):
                assert sheet.column_dimensions[header.column_letter].number_format == "@"
        # Excel repairs a file whose hints are longer.
        assert all(len(rule.prompt or rule.error) <= 255 for rule in rules(sheet))
    names = [cell.value for cell in book[SETTINGS.label(language)]["A"][1:]]
    assert names == [setting.label(language) for setting in ALL_SETTINGS]


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_template_once_filled_in_is_read_in_its_language_with_the_default_settings(language):
    book = load_workbook(BytesIO(template_bytes(language)))
    when = datetime(2027, 5, 3, 8, 30)
    rows = {
        "Yards": ["007"],
        "Types": ["B", 3000],
        "Supply": ["007", "B", when, 1],
        "Demand": ["007", when, 3000],
    }
    for table, row in rows.items():
        book[TABLE[table].label(language)].append(row)
    book.save(saved := BytesIO())
    found = reading(saved.getvalue())
    base = found.scenarios["Base"]
    assert (found.language, base.faults, base.warnings) == (language, (), ())
    assert (base.problem.yards, base.problem.demand[0].when) == (("007",), when)
    assert base.problem.settings == type(base.problem.settings)()


@pytest.mark.parametrize(("name", "language"), [*((name, "en") for name in MAKERS), ("experiments", "pt")])
def test_a_sample_says_that_it_is_synthetic_and_reads_back_as_it_was_made(name, language):
    data, sample = sample_bytes(name, language), MAKERS[name](language)
    assert_sound(data)
    assert load_book(data, Limits()).grids[0].title.endswith(("synthetic sample", "exemplo sintético"))
    expected = {"Base": replace(sample.base, manual=None), **sample.scenarios}
    expected |= {"Manual": sample.base} if sample.base.manual else {}
    scenarios = reading(data).scenarios
    assert [(name, scenario.problem) for name, scenario in scenarios.items()] == list(expected.items())
    assert not any(scenario.warnings or scenario.assumptions for scenario in scenarios.values())


def test_the_guide_and_each_short_table_print_on_one_page(libreoffice, tmp_path):
    path = tmp_path / "modelo.xlsx"
    path.write_bytes(sample_bytes("tiny", "pt"))
    pdf = converted(libreoffice, path, "pdf").read_bytes()
    assert pdf.count(b"/Type/Page/") == len(load_workbook(path).sheetnames)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_weekly_sample_is_synthetic_and_lays_out_its_week(language):
    data = sample_bytes("weekly", language)
    assert_sound(data)
    assert load_book(data, Limits()).grids[0].title.endswith(("synthetic sample", "exemplo sintético"))
    base = reading(data).scenarios["Base"]
    assert (base.faults, base.warnings) == ((), ())
    assert (len(base.problem.legs), len(base.problem.demand)) == (7 * 6 + 10 + 3 + 2, 7 * 4 + 10 + 3 + 2)
    assert max(leg.arrives for leg in base.problem.legs) == datetime(2027, 5, 10, 13)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_weekly_template_needs_one_row_for_a_daily_train(language):
    book = load_workbook(BytesIO(template_bytes(language, "weekly")))
    rows = {
        "Yards": [["A"], ["B"]],
        "Types": [["T", 3000]],
        "Supply": [["A", "T", 1, 2]],
        "Trains": [["C1", "daily", 6000, "A", time(22), "B", timedelta(hours=25.5), None, 2, 3, None, 4]],
    }
    for table, typed in rows.items():
        for number, row in enumerate(typed, 2):
            for column, value in enumerate(row, 1):
                book[TABLE[table].label(language)].cell(number, column, value)
    book.save(stream := BytesIO())
    base = reading(stream.getvalue()).scenarios["Base"]
    assert (base.faults, base.warnings) == ((), ())
    assert [(row.arrives, row.priority, row.max_units) for row in base.problem.demand] == [
        (day + 1.0625, 2, 3) for day in range(1, 8)
    ]
    assert {leg.capacity for leg in base.problem.legs} == {4}
