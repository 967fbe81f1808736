"""Rule 10 in the integer program: a run's copies count as one run, and fixed orders are kept."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from locoplan.solver.model.cover import Need
from locoplan.solver.model.model import Model
from locoplan.solver.network.layered import Layered
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, OPEN, Ints, Mask, ints


class NamedModel(Model):
    network: Layered

    def complete(self, flow: Ints) -> Ints:
        x = super().complete(flow)
        x[self.kept] = self.network.kept(flow)
        return x

    def _further_rules(self) -> None:
        network, base = self.network, self.network.base.arcs
        self._cover_with_copies()
        self._share(base.keeps)
        self.manual_rows = self._share(base.fixed)
        self.kept = self._build.columns(np.zeros(len(network.keeping)), 0, 1)
        """For each keepable order, whether it is kept."""
        for column, units in zip(self.kept, network.keeping, strict=True):
            for arcs in units:
                self._build.terms(row := self._build.rows(0, OPEN), arcs, 1)
                self._build.terms(row, column, -1)
        self._build.terms(self._build.rows(network.least_kept, OPEN), self.kept, 1)
        self.always = np.append(self.always, self.kept)

    def _cover_with_copies(self) -> None:
        arcs, hauls = self.network.arcs, self.network.hauls
        copies = np.setdiff1d(np.flatnonzero(arcs.hauls), hauls)
        for block in self.blocks:
            own = copies[np.isin(arcs.ref[copies], block.demands)]
            if len(own):
                place = np.searchsorted(block.demands, arcs.ref[own])
                column = (arcs.pool[block.counts[place]] == arcs.pool[own, None]).argmax(axis=1)
                self._build.terms(block.rows[place], own[:, None], block.cover.rows[:, column].T)

    def _share(self, among: Mask) -> Ints:
        """The limits of these arcs of the base hold for all their copies together."""
        base, source = self.network.base.arcs, self.network.source
        row = np.full(len(base) + 1, NONE)
        row[np.flatnonzero(among)] = rows = self._build.rows(base.least[among], base.most[among])
        copies = np.flatnonzero(row[source] != NONE)
        self._build.terms(row[source[copies]], copies, 1)
        return rows


class CountsModel(Model):
    """A relaxation of keeping every fixed order, in which any units of the same types will do."""

    def _further_rules(self) -> None:
        network = self.network
        held = {(one.run.key, name) for one in network.keepable for name in one.units}
        counts = Counter(network.ordered_arcs[key, network.named[name].pool] for key, name in held)
        arcs = ints(sorted(counts))
        self._build.terms(self._build.rows(ints(counts[arc] for arc in arcs), OPEN), arcs, 1)


def model_of(network: Network, listed: Callable[[Need], bool] = lambda _: True) -> Model:
    return NamedModel(Layered(network), listed) if network.named else Model(network, listed)
