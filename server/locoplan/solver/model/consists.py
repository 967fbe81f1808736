"""Every Demand row's consists in one table, as the columns of the relaxation."""

import numpy as np
from scipy.sparse import csr_array

from locoplan.solver.model.cover import MOST_CONSISTS, Need, needs_of
from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import NONE, Floats, Ints, ints

_MOST_IN_ALL, _MOST_FOR_ONE = 1_000_000, 5_000


class Consists:
    """A row's consists are neighbours, with the empty one first."""

    def __init__(self, network: Network) -> None:
        demands, pools = network.hauls.shape
        most = int(np.clip(_MOST_IN_ALL // max(demands, 1), MOST_CONSISTS, _MOST_FOR_ONE))
        self.needs, self._hauls = needs_of(network), network.hauls
        self.sampled = np.zeros(demands, np.bool_)
        """The rows that have too many consists to list. They get those of one pool alone."""
        lists = []
        for need, rows in self.needs.items():
            listed = need.listing(most)
            self.sampled[rows] = listed is None
            lists.append(_unmixed(need) if listed is None else listed)
        sizes = np.zeros(demands, np.int64)
        for rows, listed in zip(self.needs.values(), lists, strict=True):
            sizes[rows] = len(listed)
        self.first: Ints = np.cumsum(sizes) - sizes
        self.row = np.repeat(np.arange(demands), sizes)
        self.counts = np.zeros((len(self.row), pools), np.int32)
        unmet = np.zeros(len(self.row), np.int64)
        for (need, rows), listed in zip(self.needs.items(), lists, strict=True):
            places = self.first[rows, None] + np.arange(len(listed))
            self.counts[places[:, :, None], self._served(need, rows)[:, None]] = listed
            unmet[places] = need.unmet(listed)
        self.cost: Floats = (unmet * network.objective.penalty[self.row]).astype(np.float64)
        self.powered = unmet == 0
        consist, pool = np.nonzero(self.counts)
        self.units = csr_array(
            (self.counts[consist, pool].astype(np.float64), (consist, self.row[consist] * pools + pool)),
            shape=(len(self.row), demands * pools),
        )
        """The counts as a matrix, with a column for each Demand row and pool."""

    def _served(self, need: Need, rows: Ints) -> Ints:
        return np.nonzero(self._hauls[rows] != NONE)[1].reshape(len(rows), len(need.pool_hp))

    def least(self, values: Floats) -> Floats:
        """For each row, the least of its consists' values."""
        found: Floats = np.minimum.reduceat(values, self.first)
        return found

    def mean(self, shares: Floats) -> Floats:
        """The units of each pool on each row, where it takes these shares of its consists."""
        found: Floats = (self.units.T @ shares).reshape(len(self.first), self.counts.shape[1])
        return found

    def likeliest(self, shares: Floats) -> Ints:
        """Each row's consist of the largest share, or where they are only sampled, their rounded mean."""
        counts = self.counts[np.lexsort((-shares, self.row))[self.first]].astype(np.int64)
        mean = self.mean(shares).round().astype(np.int64)
        for need, rows in self.needs.items():
            if self.sampled[rows[0]]:
                places = rows[:, None], self._served(need, rows)
                counts[places] = need.without_spare(mean[places])
        return counts


def _unmixed(need: Need) -> Ints:
    """Mixtures of these come close to any long consist."""
    full = np.diag(ints(need.most))
    return np.unique(np.vstack([0 * full[:1], full, (full - 1).clip(0)]), axis=0)
