"""Lays a network of yards out along one axis, as a time–distance diagram needs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from statistics import median

from locoplan.clock import DAY, span_minutes
from locoplan.situation import Situation

Pair = frozenset[str]
_MOST_ENDS = 5


def line_order(situation: Situation) -> dict[str, float]:
    """Each yard's place from 0 to 1, in order. Neighbours stand apart by their running time.

    The Yards sheet's own order is kept unless one that follows the track makes for much shorter lines.
    """
    minutes, traffic = _pairs(situation)
    order = list(situation.yards)
    along_track = _along_track(order, minutes)
    # Where every run takes a day or two, running times say nothing of where the yards lie.
    telling = any(running % DAY for running in minutes.values())
    if telling and _ink(along_track, traffic) < 0.8 * _ink(order, traffic):
        order = along_track
    known = [minutes.get(frozenset(pair)) for pair in pairwise(order)]
    usual = median([gap for gap in known if gap] or [1])
    # Kept near the usual gap, so that every name has room.
    gaps = [min(max(usual if gap is None else gap, 0.7 * usual), 2 * usual) for gap in known]
    length = sum(gaps) or 1
    return {yard: at / length for yard, at in zip(order, accumulate(gaps, initial=0), strict=False)}


def forms_a_line(situation: Situation) -> bool:
    """Whether the tree of shortest runs is a line with a branch or two, which one axis can show."""
    minutes, _ = _pairs(situation)
    ends = sum(len(neighbours) == 1 for neighbours in _spanning_tree(situation.yards, minutes).values())
    return ends <= _MOST_ENDS or not any(running % DAY for running in minutes.values())


def _pairs(situation: Situation) -> tuple[dict[Pair, int], Counter[Pair]]:
    """The shortest running time between each two yards, and how many runs there are."""
    minutes: dict[Pair, int] = {}
    traffic: Counter[Pair] = Counter()
    ways = [
        (run.origin, run.destination, run.arrives - run.departs) for run in situation.runs if run.destination
    ]
    ways += [(link.origin, link.destination, span_minutes(link.hours)) for link in situation.links]
    for origin, destination, running in ways:
        if origin != destination:
            pair = frozenset((origin, destination))
            minutes[pair] = min(running, minutes.get(pair, running))
            traffic[pair] += 1
    return minutes, traffic


def _ink(order: Sequence[str], traffic: Mapping[Pair, int]) -> int:
    place = {yard: index for index, yard in enumerate(order)}
    return sum(count * abs(place[one] - place[other]) for (one, other), count in traffic.items())


def _along_track(yards: Sequence[str], minutes: Mapping[Pair, int]) -> list[str]:
    """Walk the tree of shortest runs from one far end, taking each branch before the main line goes on."""
    tree = _spanning_tree(yards, minutes)
    order: dict[str, None] = {}
    for yard in yards:
        if yard in order:
            continue
        end = list(_parents(tree, yard))[-1]
        parents = _parents(tree, end)
        size = dict.fromkeys(parents, 1)
        for child, parent in reversed(parents.items()):
            if parent is not None:
                size[parent] += size[child]
        waiting = [end]
        while waiting:
            order[here := waiting.pop()] = None
            waiting += sorted((y for y in tree[here] if y not in order), key=lambda y: -size[y])
    return list(order)


def _spanning_tree(yards: Sequence[str], minutes: Mapping[Pair, int]) -> dict[str, list[str]]:
    tree: dict[str, list[str]] = {yard: [] for yard in yards}
    group = {yard: [yard] for yard in yards}
    for pair in sorted(minutes, key=minutes.__getitem__):
        one, other = sorted(pair, key=lambda yard: (len(group[yard]), yard))
        if group[one] is not group[other]:
            tree[one].append(other)
            tree[other].append(one)
            group[other] += group[one]
            group.update(dict.fromkeys(group[one], group[other]))
    return tree


def _parents(tree: Mapping[str, Sequence[str]], root: str) -> dict[str, str | None]:
    """Nearest the root first."""
    parents: dict[str, str | None] = {root: None}
    queue = [root]
    for yard in queue:
        for neighbour in tree[yard]:
            if neighbour not in parents:
                parents[neighbour] = yard
                queue.append(neighbour)
    return parents
