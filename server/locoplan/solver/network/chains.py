"""Chains of links, and the few moments at which a light move over one need leave."""

import numpy as np

from locoplan.situation.links import Chain
from locoplan.solver.network.stops import minute_of, node_key, place_of
from locoplan.solver.network.timetable import NONE, Ints, Timetable, ints

MOST_RUNS = 600_000


def best_chains(timetable: Timetable) -> list[Chain]:
    """Every chain that no other between the same yards beats in both hours and cost."""
    situation = timetable.situation
    if not situation.settings.light_moves or situation.manual is not None:
        return []
    return [c for origin in sorted(situation.track.neighbours) for c in situation.track.chains_from(origin)]


def too_many_runs(chains: list[Chain], timetable: Timetable) -> bool:
    """Whether listing every light run might outgrow the memory and the time."""
    yards, situation = len(timetable.yards), timetable.situation
    if situation.period:
        # Runs are priced in by shortest paths to the plan's end, and a repeating plan has none.
        return False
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
    return bool(runs.sum() + len(chains) * len(situation.named) > MOST_RUNS)


def light_runs(chains: list[Chain], freed: Ints, wanted: Ints, turnaround: int) -> tuple[Ints, Ints, Ints]:
    """The chain, and the keys of the tail and head, of each run worth having.

    A run leaves when a unit becomes free (`freed`, as sorted keys) and serves the next departure at its
    far end (`wanted`). It is dropped where a later run, no dearer, is in time for the same one.
    """
    origin, destination = (ints(chain.yards[end] for chain in chains) for end in (0, -1))
    takes = ints(chain.minutes for chain in chains) + turnaround
    order = np.lexsort((ints(chain.cost for chain in chains), destination, origin))
    found = [(ints(()), ints(()), ints(()))]
    for own in np.split(order, np.flatnonzero(np.diff(origin[order])) + 1) if chains else ():
        starts, far = freed[place_of(freed) == origin[own[0]]], destination[own, None]
        too_late = np.searchsorted(place_of(wanted), far, side="right")
        serves = np.searchsorted(wanted, node_key(far, minute_of(starts) + takes[own, None]))
        by_cheaper = np.where(np.diff(far, axis=0, prepend=NONE) == 0, np.roll(serves, 1, axis=0), too_late)
        chain, start = np.nonzero((serves < by_cheaper) & (serves < np.hstack([serves, too_late])[:, 1:]))
        found.append((own[chain], starts[start], wanted[serves[chain, start]]))
    chain_of, tails, heads = map(np.concatenate, zip(*found, strict=True))
    return chain_of, tails, heads
