import errno
import os
import sys
from pathlib import Path

import pytest

from locoplan.excel.disk import read_file, require_writable, write_file
from locoplan.faults import BadInput
from locoplan.limits import Limits


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(b"old")
    return path


def test_a_full_disk_leaves_the_old_file_and_no_draft(plan, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(BadInput, match="No space left"):
        write_file(plan, b"new")
    assert {path: path.read_bytes() for path in plan.parent.iterdir()} == {plan: b"old"}


def test_the_new_file_has_the_old_ones_permissions(plan):
    plan.chmod(0o664)
    mode = plan.stat().st_mode
    require_writable(plan)
    write_file(plan, b"new")
    assert (plan.read_bytes(), plan.stat().st_mode, list(plan.parent.iterdir())) == (b"new", mode, [plan])


def test_a_file_that_windows_has_locked_is_said_to_be_open_in_excel(plan, monkeypatch):
    really_open = Path.open

    def sharing_violation(path, mode="r", *rest, **options):
        if path.name == plan.name and mode != "rb":
            raise PermissionError(errno.EACCES, "Permission denied")
        return really_open(path, mode, *rest, **options)

    monkeypatch.setattr(Path, "open", sharing_violation)
    with pytest.raises(BadInput, match=r"plan.xlsx' is open in Excel\. Close it"):
        require_writable(plan)
    with pytest.raises(BadInput, match="aberto no Excel"):
        write_file(plan, b"new", "pt")
    assert plan.read_bytes() == b"old"


@pytest.mark.parametrize("marker", ["~$plan.xlsx", ".~lock.plan.xlsx#"])
def test_a_marker_file_counts_only_where_nothing_is_locked(plan, monkeypatch, marker):
    plan.with_name(marker).touch()
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(BadInput, match="is open in Excel") as refused:
        write_file(plan, b"new")
    assert marker in str(refused.value)
    monkeypatch.setattr(sys, "platform", "win32")
    write_file(plan, b"new")
    assert plan.read_bytes() == b"new"


def test_a_read_only_file_is_not_replaced(plan, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(BadInput, match="is read-only"):
        write_file(plan, b"new")


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(BadInput, match="There is no folder"):
        require_writable(tmp_path / "gone" / "plan.xlsx")
    with pytest.raises(BadInput, match="is not a file"):
        require_writable(tmp_path)
    with pytest.raises(BadInput, match="holds no CSV files"):
        read_file(tmp_path, Limits())
    with pytest.raises(BadInput, match="There is no file"):
        read_file(tmp_path / "gone.xlsx", Limits())
