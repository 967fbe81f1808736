import re
from pathlib import Path

import pytest

from locoplan import schema
from locoplan.schema import as_entry
from locoplan.texts import LANGUAGES
from locoplan.workbook.layout.labels import look_up, read_label
from locoplan.workbook.parse.vocabulary import setting_words

NAMED = [
    *schema.TABLES,
    *schema.ALL_SETTINGS,
    *(column for table in schema.TABLES for column in table.columns),
]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_label_is_read_back_as_itself(language):
    for table in schema.TABLES:
        for column in table.columns:
            assert read_label(column.label(language), table).meaning.name == column.name
    for setting in schema.ALL_SETTINGS:
        assert look_up(setting.label(language), setting_words()).meaning.name == setting.name


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_name_is_documented_and_has_a_hint_that_fits_excels_prompt(language):
    page = (Path(__file__).parents[2] / "docs" / "workbook.md").read_text(encoding="utf-8")
    for named in NAMED:
        assert named.label(language) in page
        assert 0 < len(named.hint(language)) <= 255


def test_the_docs_tables_list_each_column_under_its_sheet_and_each_setting_with_its_default():
    page = (Path(__file__).parents[2] / "docs" / "workbook.md").read_text(encoding="utf-8")
    rows = [
        [cell.strip() for cell in line.split("|")[1:-1]] for line in page.splitlines() if line[:2] == "| "
    ]
    listed, sheet = {}, None
    for row in (row for row in rows if len(row) == 4):
        sheet = row[0].split(",")[0] or sheet
        for name in re.split("[,;] ", row[1]):
            listed[sheet, name] = row[2]
    for table in schema.TABLES:
        for column in table.columns:
            assert column.required or listed[table.name, column.name] != "yes"
            assert listed[table.name, column.name] or not column.required
    defaults = {row[0].split(",")[0]: row[1] for row in rows if len(row) == 3}
    for setting in schema.ALL_SETTINGS:
        shown = as_entry(setting.default, setting.holds, "en")
        assert defaults[setting.name] == str(shown) or shown is None
