import re
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path

import pytest
from openpyxl import load_workbook

import locoplan
from locoplan import BadInput, Demand, Leg, LocoType, Problem, Settings, Supply
from locoplan.api import ValuesOnly
from locoplan.excel.template import sample_bytes
from tests.excel.xlsx.packages import assert_sound, converted

IN_CODE = Problem(
    yards=["Port", "Mine"],
    types=[LocoType("B-36", 3600)],
    supply=[Supply("Port", "B-36", available=1, count=3)],
    demand=[Demand("Mine", when=2, hp=7000)],
    legs=[Leg("=1+1", "Port", 1, "Mine", 2)],
)


@pytest.fixture
def tiny(tmp_path):
    path = tmp_path / "tiny.xlsx"
    path.write_bytes(sample_bytes("tiny"))
    return path


def change(path, tab, cell, value):
    book = load_workbook(path)
    book[tab][cell] = value
    book.save(path)


def note(path, train, text=None):
    """Read the note on a train's line of Moves, or type one."""
    row = next(row for row in load_workbook(path)["Moves"] if row[0].value == train)
    return row[-1].value if text is None else change(path, "Moves", row[-1].coordinate, text)


def test_importing_loads_nothing_heavy():
    heavy = "{'ortools', 'pandas', 'numpy', 'openpyxl', 'flask', 'PIL', 'lxml', 'xlwings'}"
    code = f"import sys, locoplan.cli.parser; locoplan.read; print({heavy} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_every_public_name_is_there():
    assert all(getattr(locoplan, name) for name in locoplan.__all__)
    assert not hasattr(locoplan, "nothing")


def test_read_solve_write(tiny):
    book = locoplan.read(tiny)
    plan = locoplan.solve(book)
    out = locoplan.write(plan)
    assert (out.name, tiny.read_bytes()) == ("tiny.plan.xlsx", sample_bytes("tiny"))
    assert_sound(out.read_bytes())
    assert load_workbook(out).active.title == "Summary"
    assert (plan.status, plan.objective, plan.deadhead, plan.light, plan.unmet) == (
        "optimal",
        1230.05,
        3,
        2,
        1,
    )
    assert plan.moves["cost"].sum() == plan.cost == plan.as_json()["cost"] == 230
    assert plan.unmet_demand["train"].tolist() == ["C02"]
    tables = (plan.allocation, plan.stock, plan.itineraries, plan.fleet)
    assert len(plan.allocation) == 4
    assert all("type" in table or "consist" in table for table in tables)
    assert plan.next_supply.empty
    assert "1,230.05" in repr(plan)
    assert repr(book) == "<Workbook tiny.xlsx: Base>"


def test_a_problem_built_in_code(tmp_path):
    plan = locoplan.solve(IN_CODE)
    assert plan.objective == 20.02
    with pytest.raises(BadInput, match="give a path"):
        locoplan.write(plan)
    out = locoplan.write(plan, tmp_path / "plan.xlsx")
    assert_sound(out.read_bytes())
    assert [cell.data_type for cell in load_workbook(out)["Moves"]["A"] if cell.value == "=1+1"] == ["s"]


def test_problems_built_in_code_are_compared_by_name(tmp_path):
    narrow = replace(IN_CODE, settings=Settings(capacity=1))
    plans = locoplan.compare({"Narrow": narrow, "Base": IN_CODE, "Wrong": replace(IN_CODE, yards=["Port"])})
    assert {name: plan.unmet for name, plan in plans.items()} == {"Base": 0, "Narrow": 1}
    assert list(plans) == ["Base", "Narrow"]
    assert list(plans.faults) == ["Wrong"]
    assert len(plans.table) >= 2
    with pytest.raises(BadInput, match="Mine"):
        plans["Wrong"]
    assert "Comparison" in load_workbook(locoplan.write(plans, tmp_path / "both.xlsx"))
    with pytest.raises(BadInput, match="named Base"):
        locoplan.compare({"Narrow": narrow})


def test_faults_come_with_their_cells(tiny):
    assert locoplan.check(tiny)
    assert len(locoplan.read(tiny).problem("base").demand) == 4
    with pytest.raises(BadInput, match="Peak"):
        locoplan.read(tiny).problem("Peak")
    change(tiny, "Demand", "A3", "Ipatnga")
    found = locoplan.check(tiny)
    assert not found
    assert [(fault.sheet, fault.cell) for fault in found.faults] == [("Demand", "A3")]
    for use in (locoplan.solve, locoplan.Workbook.problem):
        with pytest.raises(BadInput, match=r"Demand!A3.*Ipatinga"):
            use(locoplan.read(tiny))


def test_notes_in_the_file_that_is_replaced_are_carried_over(tiny):
    out = locoplan.write(locoplan.solve(tiny))
    note(out, "L1", "Crew called")
    locoplan.write(locoplan.solve(tiny), tiny)
    note(tiny, "K01", "Typed in the source")
    for _ in range(2):
        locoplan.write(locoplan.solve(tiny))
        assert (note(out, "L1"), note(out, "K01")) == ("Crew called", "Typed in the source")
        assert sum(row.count("Typed in the source") for row in load_workbook(out)["Moves"].values) == 1


def test_carrying_notes_never_writes_to_a_sheet_of_the_users(tiny):
    out = locoplan.write(locoplan.solve(tiny))
    note(out, "L1", "Crew called")
    book = load_workbook(tiny)
    book.create_sheet("Moves")["A1"] = "Mine"
    book.save(tiny)
    after = load_workbook(locoplan.write(locoplan.solve(tiny)))
    assert list(after["Moves"].values) == [("Mine",)]
    assert any("Crew called" in row for row in after["Moves 2"].values)


def test_a_save_during_the_search_is_not_undone(tiny):
    plan = locoplan.solve(tiny)
    change(tiny, "Demand", "C2", 9000)
    locoplan.write(plan, tiny)
    assert load_workbook(tiny)["Demand"]["C2"].value == 9000
    assert "has changed" in repr(locoplan.check(tiny))


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_format_that_cannot_be_written_comes_back_as_xlsx(libreoffice, tiny, kind):
    book = load_workbook(tiny)
    own = book.create_sheet("Own")
    row = ["007", 2.5, True, datetime(2027, 5, 3, 8, 30), time(8, 30), "=1+1"]
    own.append(row)
    own.merge_cells("A3:B3")
    own["A3"] = "Merged"
    book.save(tiny)
    plan = locoplan.solve(converted(libreoffice, tiny, kind))
    with pytest.warns(ValuesOnly, match=f"An {kind} file cannot be written back"):
        out = locoplan.write(plan)
    assert out.name == "tiny.plan.xlsx"
    assert_sound(out.read_bytes())
    own = load_workbook(out)["Own"]
    assert [cell.value for cell in own[1]][:6] == [*row[:-1], 2]
    assert str(own.merged_cells) == "A3:B3"
    assert locoplan.read(out).problem() == plan.problem


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    root = Path(__file__).parent.parent
    examples = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text("utf-8"), re.DOTALL)
    shutil.copytree(root / "samples", tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples), {})
    assert sorted(path.name for path in tmp_path.glob("*.xlsx")) == ["capacity.xlsx", "fleet.plan.xlsx"]
