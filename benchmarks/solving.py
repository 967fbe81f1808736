"""Set locoplan beside the two baselines on the same workbooks, and print the tables in docs/performance.md.

    python -m benchmarks.solving [--only PATTERN] [--solvers locoplan,highs,cp-sat] [--limit S] [--seed N]

It runs the generated cases, then those in LOCOPLAN_CASES. Each run has a process of its own.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter, sleep
from typing import Any

import psutil

import locoplan
from benchmarks import baselines
from benchmarks.generated import LARGE, REGIONS, WEEKS
from locoplan import planning
from locoplan.answers import Solution
from locoplan.excel.forms import input_workbook
from locoplan.plan import Progress
from locoplan.report.outcomes import Planned
from locoplan.situation import Situation
from locoplan.solver import solve

BASELINES = {"highs": baselines.highs, "cp-sat": baselines.cp_sat}
LIMITS = {"weeks": 30, "regions": 20, "large": 60}
COLUMNS = (
    "Case|Limit|Solver|Objective|Over reference|Own gap|Best at|Proven at|MB|Read|Build|Solve|Check|Write"
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", default="", help="a regular expression for the names of the cases")
    parser.add_argument("--solvers", help="by default all three on the weeks, and locoplan alone on the rest")
    parser.add_argument(
        "--limit", type=float, help="seconds; by default 30, 20 for regions or 60 for the largest, and also 5"
    )
    parser.add_argument("--seed", type=int, default=101, help="for the generated cases")
    parser.add_argument("--one", nargs=3, metavar=("SOLVER", "BOOK", "OUT"), help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        solver, book, out = options.one
        Path(out).write_text(json.dumps(_measure(solver, Path(book), options.limit, Path(out))), "utf-8")
        return

    subprocess.run([sys.executable, "-m", "locoplan.solver.warm_up"], check=True)
    print(f"|{COLUMNS}|\n|---|--:|---|{'--:|' * 11}")
    ratios: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, book, group, reference in cases(Path(folder), options.only, options.seed):
            limit = options.limit or LIMITS[group]
            solvers = options.solvers or ("locoplan,highs,cp-sat" if group == "weeks" else "locoplan")
            runs = {solver: _run(solver, book, limit, Path(folder)) for solver in solvers.split(",")}
            reference = reference or max(run["bound"] for run in runs.values())
            for solver, run in runs.items():
                print(_line(name, limit, solver, run, reference), flush=True)
                if solver in BASELINES and "locoplan" in runs and group == "weeks":
                    ratios.setdefault(solver, []).append(
                        min(run["seconds"], limit) / runs["locoplan"]["seconds"]
                    )
            if group != "weeks" and "locoplan" in runs and not options.limit:
                print(
                    _line(name, 5, "locoplan", _run("locoplan", book, 5, Path(folder)), reference), flush=True
                )
    for solver, each in ratios.items():
        print(
            f"\n{solver} takes {geometric_mean(each):.1f} times as long: geometric mean of {len(each)} cases."
        )


def cases(folder: Path, only: str, seed: int) -> Iterator[tuple[str, Path, str, float | None]]:
    """Each one's name, workbook and group, and its optimum or lower bound where that is known."""
    for group, makers in (("weeks", WEEKS), ("regions", REGIONS), ("large", LARGE)):
        for name, make in makers.items():
            if re.search(only, name):
                book = folder / f"{name}.xlsx"
                book.write_bytes(input_workbook("en", make(seed)))
                yield name, book, group, None
    if given := os.environ.get("LOCOPLAN_CASES"):
        for listing, within in (("expected.json", ""), ("expected-desk.json", "regions")):
            for name, known in json.loads(Path(given, listing).read_text("utf-8")).items():
                stem, reference = Path(name).stem, known.get("objective", known.get("lower_bound"))
                if (
                    Path(name).parent.name == within
                    and reference
                    and "scenarios" not in known
                    and re.search(only, stem)
                ):
                    yield (
                        stem,
                        Path(given, name),
                        within or ("weeks" if "objective" in known else "large"),
                        reference,
                    )


def _run(solver: str, book: Path, limit: float, folder: Path) -> dict[str, Any]:
    out, peak = folder / "run.json", 0
    command = [
        sys.executable,
        "-m",
        "benchmarks.solving",
        "--limit",
        str(limit),
        "--one",
        solver,
        str(book),
        str(out),
    ]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as child:
        while child.poll() is None:
            peak = max(peak, child.memory_info().rss)
            sleep(0.05)
        if child.returncode:
            raise SystemExit(f"{solver} failed on {book.name}")
    return {**json.loads(out.read_text("utf-8")), "mb": peak / 2**20}


def _measure(solver: str, path: Path, limit: float, out: Path) -> dict[str, Any]:
    began = perf_counter()
    book = locoplan.read(path)
    problem = book.problem()
    read = perf_counter() - began
    if solver in BASELINES:
        return {**asdict(BASELINES[solver](problem, limit)), "read": read}
    heard: list[Progress] = []
    plan = solve(situation := Situation(problem), limit, progress=heard.append)
    best_at = next((step.seconds for step in heard if step.objective <= plan.objective), plan.seconds)
    began = perf_counter()
    result = planning.analyse(situation, plan)
    checked = perf_counter()
    locoplan.write(Solution(Planned(result), book), out.with_name(f"{path.stem}-{limit}.xlsx"))
    run = baselines.Run(plan.objective, plan.bound, heard[0].seconds, best_at, plan.seconds)
    return {**asdict(run), "read": read, "check": checked - began, "write": perf_counter() - checked}


def _line(name: str, limit: float, solver: str, run: dict[str, Any], reference: float) -> str:
    objective = run["objective"]
    quality = ["no plan", "", ""]
    if objective is not None:
        quality = [
            f"{objective:,.2f}",
            f"{objective / reference - 1:.2%}",
            f"{1 - run['bound'] / objective:.2%}",
        ]
    proven = run["seconds"] if objective is not None and run["bound"] > objective - 0.005 else None
    phases = (run["read"], run["built"], run["seconds"] - run["built"], run.get("check"), run.get("write"))
    found, spent = (
        ["" if s is None else f"{s:.2f}" for s in each] for each in ((run["best_at"], proven), phases)
    )
    return "|" + "|".join([name, f"{limit:g}", solver, *quality, *found, f"{run['mb']:.0f}", *spent]) + "|"


if __name__ == "__main__":
    main()
