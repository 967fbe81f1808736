"""Chains of links, and the few moments at which a light move over one need leave."""

import numpy as np

from locoplan.situation.links import Chain
from locoplan.solver.network.timetable import NONE, Ints, Timetable, ints

MOST_RUNS = 600_000


def best_chains(timetable: Timetable) -> list[Chain]:
    """Every chain that no other between the same yards beats in both hours and cost."""
    situation = timetable.situation
    if not situation.settings.light_moves or situation.manual is not None:
        return []
    return [c for origin in sorted(situation.track.neighbours) for c in situation.track.chains_from(origin)]


def shortest_within(chains: list[Chain], timetable: Timetable) -> list[Chain]:
    """All the chains, unless their runs would outgrow the memory and the time: then those of fewest links."""
    yards, situation = len(timetable.yards), timetable.situation
    runs = np.zeros(len(chains), np.int64)
    origin, destination = (ints(chain.yards[end] for chain in chains) for end in (0, -1))
    for pool in timetable.pools if chains else ():
        supplied = ints(timetable.yards[s.yard] for s in situation.starts if s.type in pool.types)
        freed = np.concatenate(
            [supplied, timetable.legs.destination, timetable.hauls.destination[pool.allowed]]
        )
        wanted = np.concatenate([timetable.legs.origin, timetable.hauls.origin[pool.allowed]])
        runs += np.minimum(
            np.bincount(freed[freed != NONE], minlength=yards)[origin],
            np.bincount(wanted, minlength=yards)[destination],
        )
    order = np.lexsort((ints(chain.cost for chain in chains), ints(len(chain.yards) for chain in chains)))
    if runs.sum() <= MOST_RUNS:
        return chains
    # Where no proof is within reach, a smaller network gives a better plan in the time.
    within = np.cumsum(runs[order]) <= MOST_RUNS // 3
    return [
        chains[index]
        for index, fits in zip(order, within, strict=True)
        if fits or len(chains[index].yards) == 2
    ]


def light_runs(
    chains: list[Chain], freed: dict[int, Ints], wanted: dict[int, Ints], turnaround: int
) -> tuple[Ints, Ints, Ints]:
    """The chain, departure and moment of use of each run worth having.

    A run leaves when a unit becomes free (`freed`, by yard) and serves the next departure at its
    far end (`wanted`). It is dropped where a later run, no dearer, is in time for the same one.
    """
    between: dict[tuple[int, int], list[int]] = {}
    for index, chain in enumerate(chains):
        if chain.yards[0] in freed and chain.yards[-1] in wanted:
            between.setdefault((chain.yards[0], chain.yards[-1]), []).append(index)
    found = [(ints(()), ints(()), ints(()))]
    for (origin, destination), indexes in between.items():
        starts, ends = freed[origin], wanted[destination]
        by_cheaper = np.full(len(starts), len(ends))
        for index in sorted(indexes, key=lambda i: chains[i].cost):
            serves = np.searchsorted(ends, starts + chains[index].minutes + turnaround)
            keep = (serves < by_cheaper) & (serves < np.append(serves[1:], len(ends)))
            by_cheaper = serves
            found.append((np.full(keep.sum(), index), starts[keep], ends[serves[keep]]))
    chain_of, departs, used = map(np.concatenate, zip(*found, strict=True))
    return chain_of, departs, used
