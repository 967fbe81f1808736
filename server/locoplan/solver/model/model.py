"""The rules of a plan as one integer program. Every search strategy works on this."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from locoplan.solver.model.core import Core, balance
from locoplan.solver.model.cover import Cover, Need, by_consist, by_power, needs_of
from locoplan.solver.model.program import Builder
from locoplan.solver.network.arcs import strong_components
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, OPEN, Ints, ints


@dataclass(frozen=True)
class Block:
    """The Demand rows that share one cover, with the columns and rows of each."""

    cover: Cover
    demands: Ints
    counts: Ints
    rest: Ints
    rows: Ints


class Model:
    """The first columns are the network's arcs, and the first rows its nodes."""

    def __init__(self, network: Network, listed: Callable[[Need], bool] = lambda _: True) -> None:
        """`listed` says which rows choose among consists, where these are few enough to list."""
        self.network = network
        self._build = Builder()
        self._build.columns(network.arcs.cost, network.arcs.least, network.arcs.most)
        self._keep_stock()
        self.blocks = [
            self._cover_demand(
                by_consist(need, need.consists)
                if listed(need) and need.consists is not None
                else by_power(need),
                demands,
            )
            for need, demands in needs_of(network).items()
        ]
        self.unmet = np.zeros(len(network.timetable.need), np.int64)
        """The column of each Demand row's unmet count."""
        for block in self.blocks:
            self.unmet[block.demands] = block.rest[:, 0]
        self._share_room()
        self.always = self.unmet
        """The columns that no core leaves out."""
        self.manual_rows = ints(())
        """Those that hold a plan to the manual moves, where the arcs' own limits do not."""
        self._further_rules()
        self.has_cycles = bool(network.timetable.situation.manual) and self._forbid_subtours()
        self._total_unmet()
        self.program = self._build.program(network.objective.offset)
        columns, rows = np.arange(self._build.width), np.arange(self._build.height)
        self.core = Core(self.program, network.arcs, network.supply, columns, rows)
        self.demand = np.full(self._build.width, NONE)
        self.demand[: len(network.arcs)] = np.where(network.arcs.hauls, network.arcs.ref, NONE)
        """For each column, the Demand row that it serves, if any."""
        self.is_consist = np.zeros(self._build.width, np.bool_)
        for block in self.blocks:
            self.demand[block.rest] = block.demands[:, None]
            self.is_consist[block.rest[:, 1:]] = block.cover.consists is not None

    @cached_property
    def by_power(self) -> "Model":
        """The same rules over the same arcs, with no row choosing among listed consists."""
        return type(self)(self.network, lambda _: False)

    def complete(self, flow: Ints) -> Ints:
        """All columns, from the units on each arc."""
        x = np.zeros(len(self.program.cost), np.int64)
        x[: len(flow)] = self.network.keeps.settle(flow)
        counts, pool = self.network.counts(flow), self.network.arcs.pool
        for block in self.blocks:
            x[block.rest] = block.cover.complete(counts[block.demands[:, None], pool[block.counts]])
        return x

    def _further_rules(self) -> None:
        pass

    def _keep_stock(self) -> None:
        """Rule 1."""
        arcs, supply = self.network.arcs, self.network.supply
        self._build.rows(supply, supply)
        stock = balance(arcs.tail, arcs.head, len(supply), len(arcs)).tocoo()
        self._build.terms(stock.row, stock.col, stock.data)

    def _cover_demand(self, cover: Cover, demands: Ints) -> Block:
        """Rules 3, 5 and 7."""
        hauls = self.network.hauls[demands]
        counts = hauls[hauls != NONE].reshape(len(demands), len(cover.need.pool_hp))
        cost = np.zeros((len(demands), len(cover.most)), np.int64)
        cost[:, 0] = self.network.objective.penalty[demands]
        rest = self._build.columns(cost, 0, cover.most).reshape(cost.shape)
        rows = self._build.rows(np.tile(cover.low, len(demands)), np.tile(cover.high, len(demands)))
        rows = rows.reshape(len(demands), len(cover.low))
        row, column = np.nonzero(cover.rows)
        self._build.terms(rows[:, row], np.hstack([counts, rest])[:, column], cover.rows[row, column])
        return Block(cover, demands, counts, rest, rows)

    def _share_room(self) -> None:
        """Rules 2, 11 and 12, and rule 7: a leg has no room unless its train has all its power."""
        network, timetable, owner = self.network, self.network.timetable, self.network.runs_with
        riding = np.flatnonzero(network.limit != NONE)
        leg = network.limit[riding]
        wanted = np.bincount(leg, network.arcs.most[riding], len(owner)).astype(np.int64)
        room = np.minimum(network.capacity, wanted)
        limited = np.flatnonzero((wanted > room) | ((owner != NONE) & (room > 0)))
        owned = limited[owner[limited] != NONE]
        # With whole trains the unmet count is all or nothing, so it can switch the leg off.
        scale = np.ones(len(room), np.int64)
        scale[owned] = timetable.all_unmet[owner[owned]]
        row = np.full(len(room), NONE)
        row[limited] = self._build.rows(-OPEN, (room * scale)[limited])
        kept = row[leg] != NONE
        self._build.terms(row[leg[kept]], riding[kept], scale[leg[kept]])
        self._build.terms(row[owned], self.unmet[owner[owned]], room[owned])

    def _total_unmet(self) -> None:
        """A last row, open until a search splits on it."""
        self._build.terms(self._build.rows(-OPEN, OPEN), self.unmet, self.network.objective.priority)

    def with_unmet(self, least: int, most: int) -> Core:
        """The whole model, for plans whose unmet count, weighed by priority, lies in this range."""
        low, high = np.append(self.program.low[:-1], least), np.append(self.program.high[:-1], most)
        return replace(self.core, program=replace(self.program, low=low, high=high))

    def flow(self, core: Core, x: Ints) -> Ints:
        flow = np.zeros(len(self.network.arcs), np.int64)
        flow[core.columns[: len(core.arcs)]] = x[: len(core.arcs)]
        return flow

    def _forbid_subtours(self) -> bool:
        """Rule 1: manual moves that form a cycle within one moment need real units to go round it."""
        arcs, supply = self.network.arcs, self.network.supply
        loop = strong_components(arcs, len(supply))
        looping = np.flatnonzero((loop[arcs.tail] == loop[arcs.head]) & arcs.rides)
        for arc in looping:
            inside = loop == loop[arcs.tail[arc]]
            row = self._build.rows(-OPEN, ints([supply[inside].sum()]))
            self._build.terms(row, arc, 1)
            self._build.terms(row, np.flatnonzero(inside[arcs.head] & ~inside[arcs.tail]), -1)
        return bool(len(looping))
