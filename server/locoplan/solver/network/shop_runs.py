"""Rule 10: the light runs that a named unit may need, beyond those that serve any unit."""

import numpy as np

from locoplan.situation.links import Chain
from locoplan.solver.network.chains import light_runs
from locoplan.solver.network.stops import minute_of, node_key, place_of
from locoplan.solver.network.timetable import Ints, Pool, Timetable, ints

LightRuns = tuple[Ints, Ints, Ints]
"""As `light_runs` gives them."""


def shop_yards(timetable: Timetable, pool: Pool) -> Ints:
    asked = (unit.appointment for unit in timetable.named(pool) if unit.appointment)
    return np.unique(ints(timetable.yards[yard] for one in asked for yard in one.row.yards))


def with_shop_runs(
    timetable: Timetable, pool: Pool, chains: list[Chain], freed: Ints, wanted: Ints, complete: bool
) -> LightRuns:
    """Where the list is not `complete`, only the runs to a shop or to a fixed order's yard."""
    situation, turnaround = timetable.situation, timetable.situation.turnaround
    asked = [unit.appointment for unit in timetable.named(pool) if unit.appointment]
    dues = sorted({one.due for one in asked if not one.dead})
    found = [_to_shops(chains, freed[minute_of(freed) <= max(dues, default=-np.inf)], timetable, pool)]
    if not complete:
        tails = ints(node_key(timetable.yards[f.run.origin], f.run.departs) for f in situation.fixed)
        found.append(light_runs(chains, freed, np.unique(tails), turnaround))
    else:
        come, ends = np.union1d(freed, found[0][2]), [freed]
        for one in asked:
            for yard in map(timetable.yards.__getitem__, one.row.yards):
                begins = np.maximum(minute_of(come[place_of(come) == yard]), one.earliest)
                ends.append(node_key(yard + 0 * begins, begins + one.minutes))
        freed = np.unique(np.concatenate(ends))
        found.append(light_runs(chains, freed, wanted, turnaround))
        for due in dues:
            # No later run can replace the last that the unit may make.
            before = freed[minute_of(freed) <= due]
            last = before[np.diff(place_of(before), append=len(timetable.yards)) != 0]
            found.append(light_runs(chains, last, wanted, turnaround))
    chain, tails, heads = np.unique(np.hstack([np.array(runs) for runs in found]), axis=1)
    return chain, tails, heads


def _to_shops(chains: list[Chain], freed: Ints, timetable: Timetable, pool: Pool) -> LightRuns:
    """A visit begins as the unit comes, so every arrival counts."""
    shops, found = set(shop_yards(timetable, pool).tolist()), [np.zeros((3, 0), np.int64)]
    for index, chain in enumerate(chains):
        if chain.yards[-1] in shops:
            tails = freed[place_of(freed) == chain.yards[0]]
            ready = minute_of(tails) + chain.minutes + timetable.situation.turnaround
            found.append(np.array([index + 0 * tails, tails, node_key(chain.yards[-1] + 0 * tails, ready)]))
    numbers, tails, heads = np.hstack(found)
    return numbers, tails, heads
