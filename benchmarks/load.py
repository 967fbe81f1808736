"""Load a server of its own on loopback, check every answer, and print the table in docs/operations.md.

    python benchmarks/load.py [BOOK] [--requests 500] [--at-once 20] [--minutes 15]

BOOK is a tidy English workbook that is quickly proven optimal, by default the week sample. Each
request gets its own yard names, and one of several lengths of Demand and so of optima. An answer is
right if it holds the optimum that this process finds for that workbook, and no other sender's yards.
"""

import argparse
import contextlib
import http.client
import io
import json
import math
import os
import re
import statistics
import subprocess
import sys
import time
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import openpyxl
import psutil
from openpyxl.utils.datetime import to_excel

from locoplan import planning, workbook
from locoplan.excel.read.load import load_book
from locoplan.excel.template import sample_bytes
from locoplan.limits import Limits
from locoplan.version import __version__

Sheets = dict[str, list[list[Any]]]

ROUTES = {
    "addin": ("/optimize", "`/optimize`, from the add-in"),
    "xlwings": ("/optimize", "`/optimize`, from xlwings' client"),
    "file": ("/api/solve", "`/api/solve`, JSON"),
}
SENDER = "@SENDER@"
VARIANTS = 10
ALONE = 15


@dataclass(frozen=True)
class Request:
    sender: int
    route: str
    body: bytes
    objective: float


@dataclass(frozen=True)
class Timing:
    route: str
    seconds: float
    solving: float | None
    """The plan's own `seconds`, where the answer is JSON."""


class Variant:
    """The workbook without its last few Demand rows, in the form that each route takes."""

    def __init__(self, sheets: Sheets, dropped: int) -> None:
        sheets = sheets | {"Demand": sheets["Demand"][: len(sheets["Demand"]) - dropped]}
        self._bodies = {"addin": _as_addin(sheets), "xlwings": _as_xlwings(sheets), "file": _as_file(sheets)}
        plan = planning.optimize(workbook.read(load_book(self._bodies["file"], Limits()), Limits())).plan
        if plan.status != "optimal":
            sys.exit("The workbook was not proven optimal, so its answers cannot be checked.")
        self._objective = plan.objective

    def request(self, sender: int, route: str) -> Request:
        def signed(data: bytes) -> bytes:
            return data.replace(SENDER.encode(), f"@{sender}@".encode())

        if route != "file":
            return Request(sender, route, signed(self._bodies[route]), self._objective)
        with (
            zipfile.ZipFile(io.BytesIO(self._bodies[route])) as source,
            zipfile.ZipFile(copy := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target,
        ):
            for name in source.namelist():
                target.writestr(name, signed(source.read(name)))
        return Request(sender, route, copy.getvalue(), self._objective)


def read_sheets(data: bytes) -> Sheets:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = {s.title: [list(row) for row in s.values if any(c is not None for c in row)] for s in book}
    renamed = {row[0]: f"{row[0]} {SENDER}" for row in sheets["Yards"][1:]}
    return {name: [[renamed.get(c, c) for c in row] for row in rows] for name, rows in sheets.items()}


def _as_file(sheets: Sheets) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def _as_xlwings(sheets: Sheets) -> bytes:
    sent = [{"name": name, "values": rows, "pictures": [], "tables": []} for name, rows in sheets.items()]
    document = {"client": "VBA", "book": {"active_sheet_index": 0}, "names": [], "sheets": sent}
    return json.dumps(document, default=lambda when: f"{when:%Y-%m-%dT%H:%M:%S}.000Z").encode()


def _as_addin(sheets: Sheets) -> bytes:
    """The add-in sends times as serial numbers, with their columns' formats."""
    sent = []
    for name, rows in sheets.items():
        dated = sorted({at for row in rows for at, cell in enumerate(row) if isinstance(cell, datetime)})
        formats = [[column, 1, len(rows) - 1, "yyyy-mm-dd hh:mm"] for column in dated]
        sent.append({"name": name, "values": rows, "whole": True, "formats": formats})
    document = {"client": "locoplan", "book": {"active_sheet_index": 0}, "sheets": sent}
    return json.dumps(document, default=to_excel).encode()


@contextlib.contextmanager
def own_server() -> Iterator[tuple[int, psutil.Process]]:
    """With every setting at its default, whatever this shell has set."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("LOCOPLAN_")}
    command = [sys.executable, "-m", "locoplan", "serve", "--host", "127.0.0.1", "--port", "0"]
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as server:
        try:
            assert server.stdout is not None
            found = re.search(rb"127\.0\.0\.1:(\d+)", server.stdout.readline())
            if not found:
                sys.exit("The server did not start.")
            yield int(found[1]), psutil.Process(server.pid)
        finally:
            server.terminate()


def send(port: int, request: Request, deadline: float) -> Timing:
    began = time.perf_counter()
    if began > deadline:
        sys.exit("Out of time. Raise --minutes, or lower --requests.")
    headers = {"X-Locoplan-Addin": __version__} if request.route == "addin" else {}
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=deadline - began)) as link:
        link.request("POST", ROUTES[request.route][0], request.body, headers)
        response = link.getresponse()
        text = response.read().decode()
    seconds = time.perf_counter() - began
    senders = set(re.findall(r"@(\d+)@", text))
    optimum = re.search(rf"[|:, ]{re.escape(str(request.objective))}\b", text)
    plan = json.loads(text) if request.route == "file" and response.status == 200 else None
    right = plan["objective"] == request.objective if plan else optimum
    if response.status != 200 or not right or senders != {str(request.sender)}:
        sys.exit(f"Wrong answer to sender {request.sender} ({request.route}): {response.status} {text[:300]}")
    return Timing(request.route, seconds, plan and plan["seconds"])


def megabytes(server: psutil.Process) -> float:
    return sum(process.memory_info().rss for process in [server, *server.children(recursive=True)]) / 2**20


def spread(timings: list[Timing], route: str) -> tuple[float, float]:
    """The median and the 95th percentile."""
    seconds = sorted(timing.seconds for timing in timings if timing.route == route)
    return statistics.median(seconds), seconds[math.ceil(0.95 * len(seconds)) - 1]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("book", nargs="?", type=Path)
    parser.add_argument("--requests", type=int, default=500, help="in all, from 6 to 5,000")
    parser.add_argument("--at-once", type=int, default=20, help="from 3 to 32, which the queue holds")
    parser.add_argument("--minutes", type=float, default=15, help="give up after this long")
    asked = parser.parse_args()
    if not (3 <= asked.at_once <= 32 and asked.at_once + 3 <= asked.requests <= 5000):
        parser.error("--at-once must be from 3 to 32, and --requests at least 3 more and at most 5,000")

    sheets = read_sheets(asked.book.read_bytes() if asked.book else sample_bytes("week", "en"))
    variants = [Variant(sheets, dropped) for dropped in range(VARIANTS)]
    routes = list(ROUTES)
    single = [variants[0].request(0, route) for route in routes] * min(ALONE, asked.requests // 3)
    many = [variants[n % VARIANTS].request(n + 1, routes[n % len(routes)]) for n in range(asked.requests)]
    deadline = time.perf_counter() + 60 * asked.minutes

    with own_server() as (port, server), ThreadPoolExecutor(asked.at_once) as senders:

        def together(requests: list[Request]) -> Iterator[Timing]:
            return senders.map(lambda request: send(port, request, deadline), requests)

        list(together(single[:6]))  # Waits for the workers to start.
        alone = [send(port, request, deadline) for request in single]
        began = time.perf_counter()
        burst = list(together(many[: asked.at_once]))
        memory, steady = [megabytes(server)], []
        for timing in together(many[asked.at_once :]):
            steady.append(timing)
            memory.append(megabytes(server))
        elapsed = time.perf_counter() - began

    solving = statistics.median(timing.solving for timing in alone if timing.solving is not None)
    print(
        f"| Seconds | Alone | Alone, less solving | {asked.at_once} at once: median | 95th percentile", end=""
    )
    print(f" | Next {len(steady)}: median | 95th percentile |\n|---" + "|--:" * 6 + "|")
    for route, (_, label) in ROUTES.items():
        one = spread(alone, route)[0]
        figures = [one, one - solving, *spread(burst, route), *spread(steady, route)]
        print(f"| {label} | " + " | ".join(f"{figure:.2f}" for figure in figures) + " |")
    fifths = [statistics.median(memory[len(memory) * n // 5 :][: len(memory) // 5 + 1]) for n in range(5)]
    print(
        f"\nAll {len(many)} answers were right and their senders' own, at {len(many) / elapsed:.1f} a second."
    )
    print(f"Memory of all processes, by fifths of the run: {', '.join(f'{mb:.0f}' for mb in fifths)} MB.")


if __name__ == "__main__":
    main()
