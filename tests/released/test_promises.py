"""A program written against a release keeps working, and a workbook that it saved opens whole.

Each folder here was made by record.py, and never changes. Installed add-ins are held by
tests/web/protocol/test_compatibility.py and tests/excel/addin/test_released.py.
"""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import locoplan
from tests.released import record


@pytest.fixture(
    params=sorted(Path(__file__).parent.glob("*/offered.json")), ids=lambda path: path.parent.name
)
def release(request):
    return request.param.parent, json.loads(request.param.read_text(encoding="utf-8"))


def test_every_call_that_worked_still_does(release):
    now = record.signatures()
    for name, then in release[1]["signatures"].items():
        by_place = [one[:2] for one in then if one[1] != "KEYWORD_ONLY"]
        assert [one[:2] for one in now[name][: len(by_place)]] == by_place, name
        defaults = {parameter: default for parameter, _, default in now[name]}
        assert all(default in (None, defaults[parameter]) for parameter, _, default in then), name
        added = defaults.keys() - {parameter for parameter, _, _ in then}
        assert all(defaults[parameter] is not None for parameter in added), name


def test_every_flag_is_still_there(release):
    now = record.flags()
    assert release[1]["flags"]
    for command, flags in release[1]["flags"].items():
        assert set(flags) <= set(now[command])


@pytest.mark.parametrize("language", ["en", "pt"])
def test_its_workbook_gives_the_same_keys_attributes_and_check(release, language):
    then, now = release[1][language], record.about(release[0] / f"{language}.xlsx")
    assert set(then["json"]) <= set(now["json"])
    for name, listed in then["attributes"].items():
        found = now["attributes"][name]
        assert found[: len(listed)] == listed if name in record.FRAMES else set(listed) <= set(found), name
    # This also says that the saved results are up to date, and so holds their fingerprints.
    assert (now["check"], now["check_faulty"]) == (then["check"], then["check_faulty"])


@pytest.mark.parametrize("language", ["en", "pt"])
def test_its_workbook_is_refilled_in_place_with_its_input_notes_and_fixed_cells(release, language, tmp_path):
    saved = release[0] / f"{language}.xlsx"
    path = shutil.copy(saved, tmp_path / "book.xlsx")
    for command in (locoplan.solve, locoplan.compare):
        locoplan.write(command(path), path)
    assert record.fixed_cells(path).items() >= release[1][language]["cells"].items()
    then, now = openpyxl.load_workbook(saved), openpyxl.load_workbook(path)
    assert now.sheetnames[: len(then.sheetnames)] == then.sheetnames
    notes = []
    for sheet in then:
        if "· locoplan" not in sheet["A1"].value:
            assert list(now[sheet.title].values) == list(sheet.values)
        # Another plan that is as good may put the note's line in another row.
        before, after = (
            [(row[:3], row.index(record.NOTE)) for row in one.values if record.NOTE in row]
            for one in (sheet, now[sheet.title])
        )
        assert after == before
        notes += after
    assert len(notes) == 2
