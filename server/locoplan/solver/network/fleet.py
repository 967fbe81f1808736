"""Rules 11 and 12: the arcs that count units, as they are hired, taken into use or go round again."""

import numpy as np

from locoplan.situation import Start
from locoplan.solver.network.arcs import ENTER, SINK, WRAP, Arcs
from locoplan.solver.network.stops import Stops, minute_of, node_key, place_of
from locoplan.solver.network.timetable import Ints, Pool, Timetable, ints

HIRED, USED, OWN = range(3)
"""The fleet's limits: on all hired units, on all that are used of Supply, and then on each pool's own."""
_NO_LIMIT = 1 << 24


class Fleet:
    def __init__(self, timetable: Timetable, stops: Stops) -> None:
        self._timetable, self._stops, situation = timetable, stops, timetable.situation
        limits = [
            situation.settings.hire_limit,
            timetable.counting.most_used,
            *(p.own for p in timetable.pools),
        ]
        self.limits = ints(_NO_LIMIT if limit is None else min(limit, _NO_LIMIT) for limit in limits)
        self.entries = {} if situation.period else dict(stops.entries)
        """The node of each start, where Supply places the units."""
        if timetable.counting.counts_use:
            own = stops.own_nodes(minute_of(ints(self.entries.values())))
            self.entries = dict(zip(self.entries, own.tolist(), strict=True))
        self._lessor = int(stops.own_nodes(ints([situation.begins]))[0]) if situation.hire_costs else SINK
        self._turns: dict[int, int] = {}

    def supply(self, pool: Pool) -> dict[Start, tuple[int, int]]:
        """Each start's node and count. The units that may be hired have one with no yard."""
        situation = self._timetable.situation
        found = {s: (key, situation.starts[s]) for s, key in self.entries.items() if s.type in pool.types}
        if pool.hire and not situation.period:
            found[Start(pool.hire, "", situation.begins)] = self._lessor, pool.most_hired
        return found

    def entering(self, pool: Pool, runs: Arcs) -> Arcs:
        """A hired unit starts in a yard that one of the `runs` leaves."""
        parts, begins = [], self._timetable.situation.begins
        for start, (key, count) in self.supply(pool).items():
            if not start.yard:
                yards = np.unique(place_of(runs.tail[~self._stops.aboard(runs.tail)]))
                heads, limit = node_key(yards, 0 * yards + begins), HIRED
            elif self._timetable.counting.counts_use:
                heads, limit = ints([self._stops.entries[start]]), USED
            else:
                continue
            parts.append(Arcs.of(key, heads, ENTER, limit, minute_of(key), 0, 0, count, pool.index))
        return Arcs.join(parts)

    def wrapping(self, pool: Pool, arcs: Arcs) -> Arcs:
        """From each node of a later period, and from each yard as the period ends, to one period earlier."""
        if not (period := self._stops.period):
            return Arcs.join([])
        yards = np.unique(place_of(arcs.tail[~self._stops.aboard(arcs.tail)]))
        tails = keys = np.union1d(
            arcs.head[self._stops.beyond(arcs.head)], node_key(yards, 0 * yards + period.end)
        )
        while len(keys := (keys - period.minutes)[self._stops.beyond(keys - period.minutes)]):
            tails = np.union1d(tails, keys)
        heads, parts = tails - period.minutes, []

        def counted(tail: Ints, head: Ints, kind: int, limit: int, most: int) -> None:
            if most:
                parts.append(Arcs.of(tail, head, kind, limit, minute_of(tails), 0, 0, most, pool.index))

        counted(tails, heads, WRAP, HIRED, pool.most_hired)
        if self._timetable.counting.counts_use:
            # An arc has one limit, so these units pass two.
            new = [key for key in tails.tolist() if key not in self._turns]
            self._turns |= zip(new, self._stops.own_nodes(minute_of(ints(new))).tolist(), strict=True)
            counted(
                tails, between := ints(map(self._turns.__getitem__, tails.tolist())), ENTER, USED, pool.own
            )
            counted(between, heads, WRAP, OWN + pool.index, pool.own)
        else:
            counted(tails, heads, WRAP, OWN + pool.index, pool.own)
        return Arcs.join(parts)
