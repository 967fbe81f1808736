"""Rule 10 for a proof: the pools' networks and every named unit's own, joined into one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from locoplan.solver.network.arcs import SHOP, SINK, WAIT, Arcs, Shrunk, shrink
from locoplan.solver.network.flows import with_waits
from locoplan.solver.network.keeps import Keeps
from locoplan.solver.network.network import Draft, Network
from locoplan.solver.network.timetable import NONE, Ints, Mask, ints
from locoplan.solver.network.unit_network import ENTRY, EXIT, UnitNetwork


class Layered(Network):
    """A run has several arcs here for one pool: the pool's own, and a copy for each named unit."""

    def __init__(self, base: Network, steps_open: Sequence[Mask] | None = None) -> None:
        """`steps_open` narrows each unit's network, as `open_steps` gives it."""
        vars(self).update(vars(base))
        self.base, self.lines = base, {}
        self.least_kept = 0
        """Of the `keepable` orders."""
        parts, supply, self._steps = [base.arcs], base.fleet.copy(), dict[str, slice]()
        for name, own in base.named.items():
            start = sum(map(len, parts))
            self._steps[name] = slice(start, start + len(own.steps))
            parts.append(_copies(base.arcs, own, len(supply) - ENTRY))
            supply[base.sources.get(own.unit.start, SINK)] -= 1
            supply = np.append(supply, np.arange(ENTRY, own.nodes) == ENTRY)
        supply[SINK] = 0
        whole = Arcs.join(parts)
        self._whole, self._whole_supply = replace(whole, least=0 * whole.least), supply
        steps = np.concatenate([own.steps for own in base.named.values()])
        # The ways to a manual move must stay, though no single copy of it is bound to be used.
        shrunk = Shrunk(self._whole, supply, np.arange(len(whole)), np.arange(len(supply)))
        self._kept = shrunk.kept
        if not whole.fixed.any():
            if steps_open:
                self._kept = np.flatnonzero(np.concatenate([np.ones(len(base.arcs), np.bool_), *steps_open]))
            shrunk = shrink(self._whole[self._kept], supply)
            self._kept = self._kept[shrunk.kept]
        self.source = np.append(np.arange(len(base.arcs)), steps["arc"])[self._kept]
        """The base's arc that each one copies, if any."""
        on_time = np.append(base.arcs.tail < 0, steps["visits"] & ~steps["misses"])[self._kept]
        visits = sum(bool(own.unit.appointment) for own in base.named.values())
        self.objective = base.objective.over_copies(self.source, on_time, visits)
        self.arcs, self.supply = replace(shrunk.arcs, cost=self.objective.arc_cost), shrunk.supply
        self.keeps, self.hauls = Keeps(self.arcs, self.source), self._haul_arcs()
        self.floor = np.where(self._kept < len(base.arcs), 0, self.arcs.most)
        place = np.full(len(whole), NONE)
        place[self._kept] = np.arange(len(self._kept))
        self.keeping = [
            [
                np.setdiff1d(place[self._steps[name].start + base.named[name].passing(one.run.key)], NONE)
                for name in one.units
            ]
            for one in base.keepable
        ]
        """For each keepable order and each of its units, the arcs by which it is on the run."""

    def counts(self, flow: Ints) -> Ints:  # type: ignore[override]
        counts, hauls = np.zeros_like(self.hauls), self.arcs.hauls
        np.add.at(counts, (self.arcs.ref[hauls], self.arcs.pool[hauls]), flow[hauls])
        return counts

    def kept(self, flow: Ints) -> Ints:
        return ints(all(flow[arcs].any() for arcs in units) for units in self.keeping)

    def released(self, flow: Ints) -> int:
        return len(self.keeping) - int(self.kept(flow).sum())

    def lifted(self, draft: Draft) -> Ints:
        """The same plan as a flow here."""
        flow = np.zeros(len(self._whole), np.int64)
        flow[: len(draft.flow)] = (draft.flow - draft.network.floor) * draft.network.arcs.chosen
        for name, line in draft.network.lines.items():
            flow[self._steps[name].start + line.path] = 1
        return self.keeps.settle(flow[self._kept] * ~self.arcs.waits)

    def plain(self, flow: Ints) -> Draft:
        whole = np.zeros(len(self._whole), np.int64)
        whole[self._kept] = self.keeps.settle(flow)
        whole = with_waits(self._whole, self._whole_supply, whole)
        lines = {name: own.walked(whole[self._steps[name]]) for name, own in self.base.named.items()}
        total = np.bincount(self.source + 1, flow, len(self.base.arcs) + 1)[1:].astype(np.int64)
        return Draft(self.base.holding(lines), total * self.base.arcs.chosen)


def open_steps(network: Network, keeping_all: bool) -> list[Mask]:
    """For each named unit. Once every fixed order is known to be kept, few ways lead from one to the next."""
    found = []
    for name, own in network.named.items():
        found.append(
            own.keeping({one.run.key for one in network.keepable if keeping_all and name in one.units})
        )
    return found


def _copies(arcs: Arcs, own: UnitNetwork, offset: int) -> Arcs:
    steps = own.steps
    others = Arcs.of(0, 0, [SHOP, WAIT], NONE, 0, 0, 0, 1, own.pool)
    copied = Arcs.join([arcs, others])[np.where(steps["arc"] == NONE, -1 - steps["visits"], steps["arc"])]
    departs = arcs.departs.min(initial=0) + 0 * copied.departs
    departs = np.where(steps["visits"], np.append(arcs.departs[own.stands], 0)[steps["since"]], departs)
    return replace(
        copied,
        tail=steps["tail"].astype(np.int64) + offset,
        head=np.where(steps["head"] == EXIT, steps["to"], steps["head"] + offset).astype(np.int64),
        departs=np.where(steps["arc"] == NONE, departs, copied.departs),
        most=np.where(copied.waits, copied.most, 1),
    )
