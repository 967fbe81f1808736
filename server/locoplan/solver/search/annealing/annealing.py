"""A plan under simulated annealing, on the overlay of the moves that the prices favour."""

import numpy as np

from locoplan.solver.network.network import Network
from locoplan.solver.network.overlay import Overlay
from locoplan.solver.network.timetable import NONE, Ints, Mask
from locoplan.solver.search.annealing import cycles
from locoplan.solver.search.compiled import Records
from locoplan.solver.search.relaxation.bound import Bound
from locoplan.solver.search.relaxation.paths import distances
from locoplan.solver.search.relaxation.period import cut

_BATCH = 200_000
"""Arcs looked at in one call of the kernel, which takes some milliseconds."""
_FORGETTING = 0.995
_DEAR = 0.15
"""As a share of the usual penalty. A move of a higher reduced cost is left out."""
_LIGHT_RUNS = 4
"""The most for each haul."""


class Annealing:
    """Any number of `Walker`s may work on one of these at once."""

    def __init__(self, network: Network, prices: Bound, flow: Ints) -> None:
        """The flow may break rule 7."""
        self.network, flow = network, network.padded(flow)
        self.overlay = overlay = Overlay(network, _favoured(network, prices) | (flow > 0))
        arcs, units = overlay.arcs, overlay.spread(flow)
        self.hauls = np.flatnonzero(arcs.hauls)
        self.charges = np.zeros(units.shape, cycles.CHARGE)
        self.charges["cost"] = np.append(network.arcs.cost, 0)[overlay.own]
        self.charges["limit"] = np.append(np.where(network.arcs.counted, network.arcs.ref, NONE), NONE)[
            overlay.own
        ]
        self.spare = (network.capacity - network.loads(overlay.gather(units)))[len(network.lead) :]
        """Within each of the fleet's limits."""
        self.arcs, self.layers = self._arc_records(units), self._layer_records(units, prices)
        ends = np.column_stack([arcs.tail, arcs.head]).ravel()
        order = np.argsort(ends, kind="stable")
        self.ways = np.column_stack([order, ends[order ^ 1]]).astype(np.int32)
        self.first = np.searchsorted(ends[order], np.arange(len(overlay.supply) + 1))
        self.totals: Records = np.zeros(1, cycles.TOTAL)
        short = self.arcs["whole"] & (self.arcs["power"] < self.arcs["need"])
        self.totals["breaches"] = (short & (self.arcs["units"] + self.arcs["riders"] > 0)).sum()
        self.totals["value"] = network.value(overlay.gather(units))
        self._move = _usual_move(network, flow)

    def close(self) -> Ints:
        """The flow as it stands between two moves. No walker changes it after this."""
        cycles.lock(self.totals)
        return self.overlay.gather(self.layers["flow"].astype(np.int64))

    def heat(self, progress: float) -> Records:
        """The settings at this share of the way from hot to cold."""
        left, heat = max(1 - progress, 0), np.zeros(1, cycles.HEAT)[0]
        # How much dearer a cycle may make the plan, on average; and one that helps a short train.
        heat["temperature"] = self._move * 0.7 * max(left, 0.08)
        heat["short_temperature"] = self._move * 2 * max(left, 0.02)
        # The share of a penalty that is spread over the missing HP, which draws spare HP to short trains.
        heat["smoothing"] = 0.2 * np.clip(4 * left - 0.2, 0, 1)
        # Random lengths break ties between paths, toward the short ones.
        heat["noise"] = self._move * 0.03 * min(1, 0.2 + 4 * left)
        # The price of breaking rule 7, which rises steeply at the end.
        heat["weight"] = self.network.objective.usual_penalty * 0.3 * 30 ** max(1 - 4 * left, 0) + self._move
        return heat

    def _arc_records(self, units: Ints) -> Records:
        network, arcs, hauls = self.network, self.overlay.arcs, self.hauls
        timetable, records, rows = network.timetable, np.zeros(len(arcs), cycles.ARC), arcs.ref[hauls]
        for name in ("tail", "head", "waits"):
            records[name] = getattr(arcs, name)
        records["units"], records["power"] = units.sum(axis=1), units @ network.pool_hp
        room = np.full(len(arcs), 1 << 30)
        room[arcs.rides], room[hauls] = network.capacity[arcs.ref[arcs.rides]], timetable.max_units[rows]
        records["room"] = np.minimum(room, 1 << 30)
        records["need"][hauls], records["strongest"][hauls] = timetable.need[rows], timetable.strongest[rows]
        records["penalty"][hauls] = network.objective.penalty[rows]
        records["works_on"][hauls], records["whole"][hauls] = ~timetable.used_once[rows], timetable.whole
        haul_of, owner = np.full(len(timetable.need) + 1, NONE), np.full(len(arcs), NONE)
        haul_of[rows] = hauls
        runs_with = timetable.runs_with[arcs.ref[arcs.rides]]
        owner[arcs.rides] = haul_of[runs_with]
        # A leg whose train no unit can reach never runs.
        records["room"][np.flatnonzero(arcs.rides)[(runs_with != NONE) & (haul_of[runs_with] == NONE)]] = 0
        records["owner"], records["riders"] = (
            owner,
            np.bincount(owner + 1, records["units"], len(arcs) + 1)[1:],
        )
        saving = np.full(len(network.arcs) + 1, np.inf)
        saving[network.keeps.run] = -network.arcs.cost[network.keeps.kept]
        records["saving"] = np.nan_to_num(saving[self.overlay.own].min(axis=1), posinf=0)
        return records

    def _layer_records(self, units: Ints, prices: Bound) -> Records:
        network, arcs, own = self.network, self.overlay.arcs, self.overlay.own
        records = np.zeros(own.shape, cycles.LAYER)
        records["flow"], records["most"] = units, np.append(network.arcs.most, 0)[own]
        records["least"] = np.append(np.maximum(network.arcs.least, network.floor), 0)[own]
        records["most"][arcs.waits] = network.timetable.sizes + network.stops.laps
        records["ordered"] = np.append(network.arcs.ordered, 0)[own]
        length = np.append(prices.length, np.inf)
        length[network.keeps.run] += np.minimum(length[network.keeps.kept], 0)
        tolls = np.append(prices.tolls * network.arcs.counted, 0)
        for pool in range(own.shape[1]):
            potential = distances(
                cut(arcs), np.where(arcs.waits, 0, length[own[:, pool]]), len(self.overlay.supply)
            )
            potential = (
                np.zeros(len(self.overlay.supply))
                if potential is None
                else np.nan_to_num(potential, posinf=0)
            )
            # No single arc's room shows a limit of the fleet, so its price must steer the search.
            cost = self.charges["cost"][:, pool] + tolls[own[:, pool]]
            records["reduced"][:, pool] = cost + potential[arcs.head] - potential[arcs.tail]
        return records


class Walker:
    """One thread's work on a plan. On a plan of its own, the same calls always give the same result."""

    def __init__(self, annealing: Annealing, seed: int) -> None:
        self.annealing, nodes = annealing, len(annealing.first)
        self._state: Records = np.zeros(1, cycles.WALKER)[0]
        self._state["random"], self._state["best"] = np.random.default_rng(seed).integers(1 << 62), np.inf
        self._best = np.zeros(annealing.layers.shape, np.int32)
        self._scratch = (
            np.zeros(cycles.MOST_PARTS, cycles.PART),
            np.zeros((nodes, 2), cycles.LABEL),
            np.zeros((2, len(annealing.ways) + 2), cycles.ENTRY),
            np.zeros(2 * nodes, np.int64),
        )

    @property
    def value(self) -> float:
        """Of the best plan that it has seen. Infinite while every one broke rule 7."""
        return float(self._state["best"])

    def flow(self) -> Ints:
        return self.annealing.overlay.gather(self._best.astype(np.int64))

    def walk(self, progress: float) -> None:
        shared = self.annealing
        if not len(shared.hauls):
            return
        plan = shared.arcs, shared.layers, shared.network.pool_hp, shared.first, shared.ways, shared.hauls
        heat = shared.heat(progress)
        shared.arcs["weight"][shared.hauls] *= _FORGETTING
        cycles.anneal(
            *plan,
            shared.charges,
            shared.spare,
            shared.totals,
            self._state,
            *self._scratch,
            self._best,
            heat,
            _BATCH,
        )


def _favoured(network: Network, prices: Bound) -> Mask:
    """The moves of least reduced cost, as many as a search can get through."""
    reduced, moves = prices.reduced_cost[: len(network.arcs)], network.arcs.moves
    dear, most = (
        _DEAR * network.objective.usual_penalty,
        int(_LIGHT_RUNS * network.arcs.hauls.sum() + network.arcs.rides.sum()),
    )
    if moves.sum() > most:
        dear = min(dear, np.partition(reduced[moves], most)[most])
    chosen: Mask = reduced <= max(dear, 1)
    return chosen


def _usual_move(network: Network, flow: Ints) -> float:
    """The scale of the temperatures: what one of the plan's moves costs, or would cost."""
    arcs = network.arcs
    paid = arcs.moves & (arcs.cost > 0)
    if flow[paid].any():
        return float(np.exp(np.average(np.log(arcs.cost[paid]), weights=flow[paid])))
    return float(arcs.cost[paid].min()) if paid.any() else 1.0
