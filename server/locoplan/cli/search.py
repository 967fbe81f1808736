"""A search that shows its progress on a terminal, and that Ctrl-C ends with the best plan so far."""

import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from locoplan.cli import INTERRUPTED
from locoplan.cli.terminal import printable
from locoplan.plan import Progress
from locoplan.texts import Language, say

Answer = TypeVar("Answer")

_TICK_SECONDS = 0.2
# A quick plan shows no progress at all.
_QUIET_SECONDS = 1


class Search:
    def __init__(self, language: Language, *, name_scenarios: bool = False, sizing: bool = False) -> None:
        self._language = language
        self._name_scenarios = name_scenarios
        self._sizing = sizing
        self._latest: Progress | None = None
        self._stopping = threading.Event()
        self._shown = ""

    def progress(self, latest: Progress) -> None:
        self._latest = latest

    def stop(self) -> bool:
        return self._stopping.is_set()

    def run(self, work: Callable[[], Answer]) -> Answer:
        """On another thread, since Python handles Ctrl-C only while its main thread is outside the solver."""
        started = time.monotonic()
        before = signal.signal(signal.SIGINT, self._interrupt)
        try:
            with ThreadPoolExecutor(1) as thread:
                answer = thread.submit(work)
                try:
                    while not wait([answer], _TICK_SECONDS).done:
                        if sys.stderr.isatty() and (seconds := time.monotonic() - started) > _QUIET_SECONDS:
                            self._show(self._line(seconds))
                finally:
                    self._stopping.set()
                    self._show("")
                return answer.result()
        finally:
            signal.signal(signal.SIGINT, before)

    def _interrupt(self, *_: object) -> None:
        if self.stop():
            # Nothing has been written yet, and an orderly exit would wait for the solver.
            os._exit(INTERRUPTED)
        self._stopping.set()

    def _line(self, seconds: float) -> str:
        language, latest = self._language, self._latest
        if self.stop():
            return say(language, "cli.progress.stopping")
        if self._sizing:
            done, steps = latest.step if latest and latest.step else (0, 0)
            key = "cli.progress.sizing" if steps else "cli.progress.counting"
            return say(language, key, seconds=int(seconds), done=done, steps=steps)
        if latest is None:
            return say(language, "cli.progress.starting", seconds=int(seconds))
        figures = {"seconds": int(seconds), "objective": latest.objective, "bound": latest.bound}
        line = say(language, "cli.progress.searching", **figures)
        return f"{latest.scenario}: {line}" if self._name_scenarios and latest.scenario else line

    def _show(self, line: str) -> None:
        """Over the last line, with no escape codes, which older Windows consoles would print."""
        line = printable(line)[: shutil.get_terminal_size().columns - 1]
        if line != self._shown:
            sys.stderr.write(f"\r{line.ljust(len(self._shown))}\r")
            sys.stderr.flush()
            self._shown = line
