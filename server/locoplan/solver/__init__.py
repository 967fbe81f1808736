"""From a Situation to a Plan. Nothing here knows of cells, Flask or pandas."""

from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace
from time import perf_counter

import numpy as np

from locoplan import machine
from locoplan.plan import Counting, Plan, Progress
from locoplan.situation import Situation
from locoplan.solver.by_type import Unsplittable
from locoplan.solver.extract import to_plan
from locoplan.solver.model.named import model_of
from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.timetable import NONE, Timetable
from locoplan.solver.search.greedy import greedy_plan
from locoplan.solver.search.lines import with_lines
from locoplan.solver.search.manual import first_manual_plan
from locoplan.solver.search.mend import mended_orders
from locoplan.solver.search.polish import polished
from locoplan.solver.search.pool_flows import optimise_pools
from locoplan.solver.search.state import Search
from locoplan.solver.search.strategy import Strategy

_MOST_THREADS = 8
# Whether manual moves can be made is a check of the input, so a short limit does not cut it off.
_MANUAL_SECONDS = 10
_AGAIN = 0.1
"""The least share of the time limit for a second search."""
_TIDYING = 5e-6
"""Seconds for each arc, at most."""


def solve(
    situation: Situation,
    time_limit: float | None = None,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
    began: float | None = None,
    counting: Counting | None = None,
) -> Plan:
    """The best plan found within the time limit, or until `stop` says so. It is not yet audited.

    `stop` is polled on the calling thread, and `progress` is called from others. The time counts
    from `began`, by `perf_counter`.
    """
    began = perf_counter() if began is None else began
    seconds = situation.settings.time_limit if time_limit is None else time_limit
    try:
        return _solve(Timetable(situation, counting), began, seconds, progress, stop, workers)
    except Unsplittable:
        seconds = max(seconds, perf_counter() - began + _AGAIN * seconds)
        return _solve(Timetable(situation, counting, pooling=False), began, seconds, progress, stop, workers)


def _solve(
    timetable: Timetable,
    began: float,
    seconds: float,
    progress: Callable[[Progress], None] | None,
    stop: Callable[[], bool] | None,
    workers: int | None,
) -> Plan:
    situation, network = timetable.situation, Network(timetable)
    # Tidying and writing out the plan take no longer than building its network.
    tidying = min(perf_counter() - began, _TIDYING * len(network.arcs))
    search = Search(began, seconds - tidying, progress)
    if situation.manual is not None:
        model = model_of(network)
        first = model.network.plain(first_manual_plan(model, Search(began, max(seconds, _MANUAL_SECONDS))))
    elif situation.ordered:
        first = with_lines(network, mended_orders(network))
    elif network.named:
        first = with_lines(network, greedy_plan(network))
    else:
        first = Draft(network, np.zeros(len(network.arcs), np.int64))
    search.offer(*first)
    if situation.period or timetable.counting.counts_use:
        optimise_pools(*first, search)
    elif situation.manual is None and not situation.ordered and not network.named:
        search.offer(network, greedy_plan(network))
    search.raise_bound(network.objective.trivial_bound((network.hauls != NONE).any(axis=1)))
    stopped = False
    if (not search.proven or network.changes(first.flow)) and not search.over:
        threads = min(workers or machine.cores(), _MOST_THREADS)
        stopped = _run(Strategy(search, first).jobs(threads), search, stop)
    # The bound says nothing of whether more fixed orders could be kept.
    bound = search.bound if search.released <= search.fewest_released else min(search.bound, search.value - 1)
    plan = to_plan(polished(search.best()), max(bound, 0))
    if len(network.objective.unsure) and first.network.released(first.flow) <= search.released:
        # The search undervalues orders on a cycle, and may have given up some that were sound.
        other = to_plan(first._replace(flow=network.keeps.settle(first.flow)), max(bound, 0))
        plan = min(plan, other, key=lambda one: one.objective)
    return replace(plan, seconds=perf_counter() - began, stopped=stopped and plan.status != "optimal")


def _run(jobs: list[Callable[[], None]], search: Search, stop: Callable[[], bool] | None) -> bool:
    """The calling thread only watches, so that it can hear Ctrl-C while a solver is deep in C++."""
    stopped = False
    threads = ThreadPoolExecutor(len(jobs))
    running = [threads.submit(job) for job in jobs]
    try:
        while not search.over and not stopped:
            done, pending = wait(running, 0.05, FIRST_EXCEPTION)
            if not pending or any(job.exception() for job in done):
                break
            stopped = bool(stop and stop())
    finally:
        # A solver that is only just starting misses the first call. One that is deep in its LP may take
        # a second to hear, and is left to end by itself.
        for _ in range(5):
            search.end()
            done, _pending = wait(running, 0.02)
        threads.shutdown(wait=False)
    for job in done:
        job.result()
    return stopped
