import io
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from openpyxl import load_workbook

import locoplan
from locoplan import planning
from locoplan.cli import main, search
from locoplan.excel.template import sample_bytes, template_bytes
from locoplan.excel.xlsx.markup import TRANSITIONAL
from tests.excel.xlsx.packages import add_part, assert_sound, edited, parts

COMMANDS = ("solve", "compare", "size", "check", "serve", "addin", "template")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.delenv("LOCOPLAN_DEBUG", raising=False)
    Path("tiny.xlsx").write_bytes(sample_bytes("tiny"))


@pytest.fixture
def run(monkeypatch, capsys):
    def command(line):
        monkeypatch.setattr(sys, "argv", ["locoplan", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return command


def files():
    return sorted(path.name for path in Path().iterdir())


def change(tab, **cells):
    book = load_workbook("tiny.xlsx")
    for cell, value in cells.items():
        book[tab][cell] = value
    book.save("tiny.xlsx")


def test_help_names_every_command_and_each_has_its_own(run):
    assert all(f"  {command} " in run("--help")[1] for command in COMMANDS)
    assert [run(f"{command} -h")[0] for command in COMMANDS] == [0] * len(COMMANDS)
    assert run("--version")[:2] == (0, f"locoplan {locoplan.__version__}\n")


def test_solve_writes_a_copy_and_prints_a_summary(run):
    code, out, err = run("solve tiny.xlsx")
    assert (code, err, files()) == (0, "", ["tiny.plan.xlsx", "tiny.xlsx"])
    assert "230.00" in out
    assert out.endswith("Saved as tiny.plan.xlsx\n")
    assert Path("tiny.xlsx").read_bytes() == sample_bytes("tiny")


def test_json_stands_alone_and_writes_a_file_only_when_asked(run):
    code, out, err = run("solve tiny.xlsx --json")
    assert (code, json.loads(out)["objective"], err, files()) == (0, 1230.05, "", ["tiny.xlsx"])
    assert json.loads(run("solve tiny.xlsx --json -o out.xlsx")[1])["unmet"] == 1
    assert files() == ["out.xlsx", "tiny.xlsx"]


def test_a_second_run_in_place_adds_no_sheet_and_check_tells_when_results_are_stale(run):
    run("solve tiny.xlsx -o tiny.xlsx")
    first = parts(Path("tiny.xlsx").read_bytes())
    run("solve tiny.xlsx -o tiny.xlsx")
    second = parts(Path("tiny.xlsx").read_bytes())
    assert (first.keys(), first["xl/styles.xml"]) == (second.keys(), second["xl/styles.xml"])
    assert "up to date" in run("check tiny.xlsx")[1]
    change("Demand", C2=3000)
    code, out, _ = run("check tiny.xlsx")
    assert (code, "has changed" in out) == (0, True)


@pytest.mark.parametrize("command", ["solve", "compare", "check", "solve --json -o out.xlsx"])
def test_bad_input_lists_every_fault_and_writes_nothing(run, command):
    change("Demand", A3="Ipatnga\x9b", C4=-1)
    code, out, err = run(f"{command} tiny.xlsx")
    assert (code, files()) == (2, ["tiny.xlsx"])
    assert (err.count("Demand!A3"), err.count("Demand!C4"), err.count("\x9b")) == (1, 1, 0)
    if "--json" in command:
        assert [fault["cell"] for fault in json.loads(out)["errors"]] == ["A3", "C4"]
    else:
        assert out == ""


def test_compare_plans_the_sound_scenarios_and_still_exits_with_2(run):
    change("Settings", D1="Narrow", D2=1, E1="Wrong", E2="many")
    code, out, err = run("compare tiny.xlsx --json -o out.xlsx")
    scenarios = json.loads(out)["scenarios"]
    assert (code, list(scenarios), scenarios["Narrow"]["deadhead"]) == (2, ["Base", "Narrow", "Wrong"], 1)
    assert scenarios["Wrong"]["errors"][0]["cell"] == "E2"
    assert "Settings!E2" in err
    assert load_workbook("out.xlsx").active.title == "Comparison"
    assert json.loads(run("solve tiny.xlsx --scenario narrow --json")[1])["deadhead"] == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve gone.xlsx", "There is no file 'gone.xlsx'"),
        ("check .", "holds no CSV files"),
        ("check text.xlsx", "not a workbook"),
        ("solve tiny.xlsx --scenario Peak", "Peak"),
        ("solve tiny.xlsx --time-limit 0", "above 0"),
        ("solve tiny.xlsx --time-limit nan", "above 0"),
        ("compare tiny.xlsx --time-limit inf", "LOCOPLAN_MAX_TIME_LIMIT"),
        ("solve tiny.xlsx -o out.csv", "ends in .xlsx"),
        ("solve tiny.xlsx -o gone/out.xlsx", "There is no folder 'gone'"),
        ("template -o new.xls", "Save it as 'new.xlsx'"),
        ("template -o text.xlsx", "--force"),
        ("template -o new.xlsx --language fr", "'en', 'pt'"),
        ("addin -o locoplan.xlsx", "Save it as 'locoplan.xlam'"),
        ("addin --url ftp://127.0.0.1", "http"),
        ("addin --modules text.xlsx", "cannot be written"),
    ],
)
def test_each_mistake_gets_its_own_message(run, line, message):
    Path("text.xlsx").write_text("Yard,HP", encoding="utf-8")
    code, out, err = run(line)
    assert (code, out, files()) == (2, "", ["text.xlsx", "tiny.xlsx"])
    assert message in err


def test_an_output_that_is_open_is_refused_before_the_search(run, monkeypatch):
    Path("tiny.plan.xlsx").touch()
    monkeypatch.setattr("locoplan.excel.disk._held_open", lambda _: True)
    monkeypatch.delattr(planning, "optimize")
    assert run("solve tiny.xlsx") == (2, "", "'tiny.plan.xlsx' is open in Excel. Close it and try again.\n")


def test_macros_stay_and_the_name_says_so(run):
    def add_macros(content):
        add_part(content, "vbaProject.bin", b"macros", "vba", f"{TRANSITIONAL.relationships}/vbaProject")
        plain = b"openxmlformats-officedocument.spreadsheetml.sheet.main"
        types = content["[Content_Types].xml"]
        content["[Content_Types].xml"] = types.replace(plain, b"ms-excel.sheet.macroEnabled.main")

    Path("own.xlsm").write_bytes(edited(sample_bytes("tiny"), add_macros))
    assert run("solve own.xlsm")[0] == run("solve tiny.xlsx -o plain.xlsm")[0] == 0
    assert parts(Path("own.plan.xlsm").read_bytes())["xl/vbaProject.bin"] == b"macros"
    for name in ("own.plan.xlsm", "plain.xlsm"):
        assert b"macroEnabled" in parts(Path(name).read_bytes())["[Content_Types].xml"]
    code, _, err = run("solve own.xlsm -o own.xlsx")
    assert (code, "ends in .xlsm" in err) == (2, True)


def test_template_replaces_only_what_nobody_has_worked_on(run):
    assert run("template -o new.xlsx")[0] == run("template -o new.xlsx --language pt")[0] == 0
    assert Path("new.xlsx").read_bytes() == template_bytes("pt")
    change("Demand", C2=3000)
    assert run("template -o tiny.xlsx --sample tiny")[0] == 2
    assert run("template -o tiny.xlsx --sample tiny --force")[0] == 0
    assert Path("tiny.xlsx").read_bytes() == sample_bytes("tiny")


def test_addin_is_built_or_exported(run):
    assert run("addin --modules vba")[0] == 0
    assert files() == ["tiny.xlsx", "vba"]
    assert list(Path("vba").glob("*.bas"))
    assert run("addin -o mine.xlam --url http://127.0.0.1:9")[0] == 0
    assert "xl/vbaProject.bin" in parts(Path("mine.xlam").read_bytes())


def test_serve_gets_the_address(run, monkeypatch):
    asked = []
    monkeypatch.setattr("locoplan.web.server.serve", lambda *address: asked.append(address))
    assert run("serve")[0] == run("serve --host localhost --port 8123")[0] == 0
    assert asked == [("127.0.0.1", 8000), ("localhost", 8123)]


def test_a_failure_of_our_own_shows_no_traceback(run, monkeypatch):
    monkeypatch.setattr(planning, "optimize", lambda *_, **__: 1 / 0)
    code, out, err = run("solve tiny.xlsx")
    assert (code, out, err.count("\n"), files()) == (1, "", 1, ["tiny.xlsx"])
    assert "ZeroDivisionError" in err


def test_a_terminal_shows_progress_and_ctrl_c_saves_the_best_plan_so_far(run, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    def until(condition):
        for _ in range(6000):
            if condition():
                return
            time.sleep(0.01)
        raise TimeoutError

    optimize, terminal = planning.optimize, Terminal()

    def long_search(*what, progress, stop, **options):
        progress(locoplan.Progress(1, 1500, 1200))
        until(lambda: "best plan 1,500.00   bound 1,200.00" in terminal.getvalue())
        signal.raise_signal(signal.SIGINT)
        until(stop)
        return optimize(*what, stop=stop, **options)

    handler = signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(planning, "optimize", long_search)
    monkeypatch.setattr(search, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", terminal)
    assert run("solve tiny.xlsx")[0] == 0
    assert_sound(Path("tiny.plan.xlsx").read_bytes())
    assert terminal.getvalue().endswith(" \r")
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize(("encoding", "shown"), [(None, "Łódź".encode()), ("cp1252", b"?\xf3d?")])
def test_a_name_that_the_code_page_lacks_is_no_failure(encoding, shown):
    change("Demand", A3="Łódź")
    environment = {**os.environ, "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": encoding}
    done = subprocess.run(
        [sys.executable, "-m", "locoplan", "solve", "tiny.xlsx", "--json"],
        env={name: value for name, value in environment.items() if value is not None},
        capture_output=True,
    )
    assert (done.returncode, shown in done.stderr) == (2, True)
    assert "Łódź" in json.loads(done.stdout)["errors"][0]["message"]


def test_a_portuguese_system_gets_portuguese_before_any_workbook_is_read(run, monkeypatch):
    monkeypatch.setenv("LC_ALL", "pt_BR.UTF-8")
    assert "não existe" in run("check gone.xlsx")[2]


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("", "COMMAND"),
        ("plan tiny.xlsx", "plan"),
        ("solve", "BOOK"),
        ("solve tiny.xlsx --time 3", "--time"),
        ("solve tiny.xlsx --time-limit soon", "'soon' is not a number of seconds"),
        ("serve --port 70000", "'70000' is not a port"),
        ("template", "--output"),
    ],
)
def test_a_wrong_command_line_is_exit_2_and_says_what_is_wrong(run, line, named):
    code, out, err = run(line)
    assert (code, out, files()) == (2, "", ["tiny.xlsx"])
    assert named in err


@pytest.mark.parametrize("work", ["sheet", "input"])
def test_work_done_in_the_default_output_is_kept_when_it_is_replaced(run, work):
    for kept in ("tiny.plan.kept.xlsx", "tiny.plan.kept2.xlsx"):
        run("solve tiny.xlsx")
        book = load_workbook("tiny.plan.xlsx")
        (book.create_sheet("Crew") if work == "sheet" else book["Types"])["B2"] = 3700
        book.save("tiny.plan.xlsx")
        before = Path("tiny.plan.xlsx").read_bytes()
        code, out, _ = run("solve tiny.xlsx")
        assert (code, Path(kept).read_bytes()) == (0, before)
        assert kept in out


def test_an_output_with_only_notes_or_an_older_input_is_simply_replaced(run):
    run("compare tiny.xlsx")
    change("Types", B2=3700)
    run("solve tiny.xlsx")
    book = load_workbook("tiny.plan.xlsx")
    book["Moves"]["N6"] = "ring the yard"
    book.save("tiny.plan.xlsx")
    change("Types", B2=3800)
    run("solve tiny.xlsx")
    assert files() == ["tiny.plan.xlsx", "tiny.xlsx"]
