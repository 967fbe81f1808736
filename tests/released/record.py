"""Records what a release offers, through its public ways in alone.

With the release on PYTHONPATH: python tests/released/record.py tests/released/VERSION
"""

import inspect
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl

import locoplan

NOTE = "Ask the night shift"
FRAMES = ("allocation", "moves", "unmet_demand", "stock", "itineraries", "fleet", "next_supply")
SUMMARY_ROWS = (*range(5, 11), *range(13, 22), 24)


def run(*words):
    command = [sys.executable, "-m", "locoplan", *map(str, words)]
    english = os.environ | {"LC_ALL": "C.UTF-8"}
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=english)


def signatures():
    """Each public function, class and method, with its parameters."""
    found = {}
    for name in locoplan.__all__:
        thing = getattr(locoplan, name)
        own = [(name, thing)] if callable(thing) else []
        if inspect.isclass(thing):
            methods = inspect.getmembers(thing, inspect.isfunction)
            own += [(f"{name}.{method}", call) for method, call in methods if method[0] != "_"]
        # Only locoplan makes these.
        for label, call in (pair for pair in own if pair[0] not in ("Solution", "Comparison", "Check")):
            found[label] = [
                [one.name, one.kind.name, None if one.default is one.empty else repr(one.default)]
                for one in inspect.signature(call).parameters.values()
            ]
    return found


def flags():
    commands = re.findall(r"^    (\w+) ", run("--help").stdout, re.MULTILINE)
    return {
        name: sorted(set(re.findall(r"(?<= )--?[a-z][\w-]*", run(name, "--help").stdout)))
        for name in commands
    }


def attributes(path):
    book = locoplan.read(path)
    plan = locoplan.solve(book)
    things = [book, plan, plan.problem, locoplan.compare(book), locoplan.check(book)]
    found = {type(thing).__name__: [name for name in dir(thing) if name[0] != "_"] for thing in things}
    return found | {name: list(map(str, getattr(plan, name).columns)) for name in FRAMES}


def keys(document, path=""):
    if isinstance(document, list):
        return {key for entry in document for key in keys(entry, path)}
    if isinstance(document, dict):
        return {key for name, entry in document.items() for key in keys(entry, f"{path}/{name}")}
    return {path}


def json_keys(path, faulty):
    documents = run("solve", path, "--json"), run("compare", path, "--json"), run("solve", faulty, "--json")
    return sorted(keys([json.loads(document.stdout) for document in documents]))


def fixed_cells(path):
    """The cells that users' formulas may point at: Summary's labels and figures, and every table's header."""
    found = {}
    for sheet in openpyxl.load_workbook(path):
        title = str(sheet["A1"].value)
        if title.endswith(" · locoplan") and title.split()[0] in ("Summary", "Resumo"):
            cells = [f"A{row}" for row in SUMMARY_ROWS] + [f"B{row}" for row in range(13, 21)]
            found |= {
                f"{sheet.title}!{cell}": sheet[cell].value for cell in cells + [f"{c}24" for c in "BCDEFG"]
            }
        elif title.endswith(" · locoplan"):
            found |= {f"{sheet.title}!{cell.coordinate}": cell.value for cell in sheet[5] if cell.value}
    return found


def made_faulty(path, folder):
    book = openpyxl.load_workbook(path)
    book[next(name for name in book.sheetnames if name in ("Demand", "Demanda"))]["A2"] = "Nowhere"
    book.save(faulty := Path(folder, "faulty.xlsx"))
    return faulty


def about(path):
    with tempfile.TemporaryDirectory() as folder:
        faulty = made_faulty(path, folder)
        return {
            "attributes": attributes(path),
            "json": json_keys(path, faulty),
            "check": run("check", path).stdout,
            "check_faulty": run("check", faulty).stderr,
        }


def save_workbook(path, language):
    """The tiny sample with a scenario, planned and compared, and with a note on each sheet that takes one."""
    run("template", "-o", path, "--language", language, "--sample", "tiny").check_returncode()
    book = openpyxl.load_workbook(path)
    settings = book["Settings" if language == "en" else "Parâmetros"]
    settings["D1"], settings["D2"] = "Tight", 0
    book.save(path)
    run("solve", path, "-o", path).check_returncode()
    book = openpyxl.load_workbook(path)
    for sheet in book:
        if (last := sheet.cell(5, sheet.max_column)).value in (
            "Notes",
            "Notas",
            "Observações",
        ) and "·" in sheet["A1"].value:
            sheet.cell(6, last.column, NOTE)
    book.save(path)
    for command in ("solve", "compare"):
        run(command, path, "-o", path).check_returncode()


def record(folder):
    folder.mkdir(exist_ok=True)
    found = {"signatures": signatures(), "flags": flags()}
    for language in ("en", "pt"):
        save_workbook(path := folder / f"{language}.xlsx", language)
        found[language] = about(path) | {"cells": fixed_cells(path)}
    (folder / "offered.json").write_text(json.dumps(found, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
