from pathlib import Path

import pytest

from locoplan import schema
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
