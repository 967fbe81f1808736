"""How many units can get to each Demand row at all.

Without this the relaxation takes half of a consist of two where only one unit is near, as it often is
in the first hours, and its bound falls far short.
"""

import numpy as np

from locoplan.solver.network.network import Network
from locoplan.solver.network.timetable import OPEN, Ints
from locoplan.solver.search.compiled import kernel

_PLENTY = 12


def units_in_reach(network: Network) -> Ints:
    """For each Demand row and pool. OPEN where there are plenty, or not all the ways there are listed."""
    if not network.complete or network.stops.period:
        return np.full(network.hauls.shape, OPEN)
    arcs, nodes = network.arcs, len(network.supply)
    order = np.argsort(arcs.tail, kind="stable")
    units, seen, stack = np.zeros((3, nodes), np.int64)
    first = np.searchsorted(arcs.tail[order], np.arange(nodes + 1))
    _count(network.fleet, first, arcs.head[order], units, seen, stack)
    found: Ints = np.append(np.where(units < _PLENTY, units, OPEN)[arcs.tail], 0)[network.hauls]
    return found


@kernel
def _count(supply: Ints, first: Ints, heads: Ints, units: Ints, seen: Ints, stack: Ints) -> None:
    """A depth-first search from each source. All that follows a node with plenty has plenty too."""
    for source in range(1, len(supply)):
        stack[0], seen[source], size = source, source, int(supply[source] > 0)
        while size:
            size -= 1
            node = stack[size]
            if units[node] < _PLENTY:
                units[node] += supply[source]
                for arc in range(first[node], first[node + 1]):
                    if seen[heads[arc]] != source:
                        stack[size], seen[heads[arc]], size = heads[arc], source, size + 1
