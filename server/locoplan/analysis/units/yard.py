"""Which of the units that stand in a yard take each departure."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from locoplan.analysis.units.rides import Ride, Trip

# Looking further down a yard's queue hardly keeps more consists whole, and would not scale.
_GROUPS_WEIGHED = 16


@dataclass(slots=True, eq=False)
class Group:
    """Units that came in together and are still here."""

    ride: Ride
    units: dict[str, list[int]]
    due: dict[str, list[int]]
    """For the units that their train takes on again, the turns at which it does, earliest first."""

    def spare(self, turn: int) -> dict[str, int]:
        if not self.due:
            return {loco: len(units) for loco, units in self.units.items()}
        counts = {
            loco: len(units) - sum(due > turn for due in self.due.get(loco, ()))
            for loco, units in self.units.items()
        }
        return {loco: count for loco, count in counts.items() if count > 0}


class Yard:
    """Units are numbers, and a turn is a place in the order of all events."""

    def __init__(self) -> None:
        self.unused: dict[str, deque[tuple[int, int]]] = defaultdict(deque)
        """By type, the minute from which each unit of Supply is there, and the unit."""
        self.last_turn: dict[tuple[tuple[str, int], ...], int] = {}
        """For each make-up of two or more units, the last departure that has it."""
        self._groups: dict[str, dict[Group, None]] = defaultdict(dict)
        self._aboard: dict[tuple[str, str], list[Group]] = defaultdict(list)

    def receive(self, group: Group) -> None:
        for loco in group.units:
            self._groups[loco][group] = None
            if group.ride.train is not None:
                self._aboard[group.ride.train, loco].append(group)

    def send(self, trip: Trip, turn: int) -> dict[str, list[int]]:
        """Choose the trip's units. Only the first step bears on whether later trips find theirs."""
        ride = trip.rides[0]
        wanted = dict(trip.units)
        taken: dict[str, list[int]] = {loco: [] for loco in wanted}

        def take(group: Group | None, loco: str, most: int) -> None:
            count = min(most, wanted.get(loco, 0))
            if not count:
                return
            if group is None:
                taken[loco] += [self.unused[loco].popleft()[1] for _ in range(count)]
            else:
                taken[loco] += group.units[loco][:count]
                del group.units[loco][:count]
                if not group.units[loco]:
                    del group.units[loco], self._groups[loco][group]
            wanted[loco] -= count
            if not wanted[loco]:
                del wanted[loco]

        if ride.train is not None:
            for loco in trip.units:
                while loco in wanted and (group := self._still_aboard(ride, loco)):
                    take(group, loco, len(group.units[loco]))
        while wanted:
            group, spare, splits = self._best_group(wanted, ride.departs, turn)
            if group is None or splits:
                before = sum(wanted.values())
                for loco, count in list(wanted.items()):
                    there = sum(minute <= ride.departs for minute, _ in islice(self.unused[loco], count))
                    take(None, loco, there)
                if sum(wanted.values()) < before:
                    continue
            if group is None:
                loco = next(iter(wanted))
                group, spare = self._needed_last(loco, ride.departs, turn), {loco: 1}
            for loco, count in spare.items():
                take(group, loco, count)
        return taken

    def _still_aboard(self, ride: Ride, loco: str) -> Group | None:
        """The latest arrival on the ride's train. Of two, the one that keeps working or stays towed."""
        groups = self._aboard.get((ride.train or "", loco))
        while groups and loco not in groups[-1].units:
            groups.pop()
        if not groups:
            return None
        for group in reversed(groups):
            if group.ride.ready < groups[-1].ride.ready:
                break
            if loco in group.units and group.ride.kind == ride.kind:
                return group
        return groups[-1]

    def _free(self, loco: str, minute: int) -> Iterator[Group]:
        for group in self._groups[loco]:
            if group.ride.ready > minute:
                return
            yield group

    def _best_group(
        self, wanted: dict[str, int], minute: int, turn: int
    ) -> tuple[Group | None, dict[str, int], bool]:
        """The group to draw on, its spare units, and whether that splits a consist with work ahead."""
        best: tuple[Group | None, dict[str, int], bool] = None, {}, False
        best_rank = (-1, 0, 0)
        for loco in wanted:
            for group in islice(self._free(loco, minute), _GROUPS_WEIGHED):
                spare = group.spare(turn)
                if spare == wanted:
                    return group, spare, False
                fitting = sum(min(count, wanted.get(name, 0)) for name, count in spare.items())
                if not fitting:
                    continue
                left = sum(spare.values()) - fitting
                splits = bool(left) and self._wanted_whole(spare, turn)
                rank = (0 if splits else 1 if left else 2, fitting, -left)
                if rank > best_rank:
                    best, best_rank = (group, spare, splits), rank
        return best

    def _wanted_whole(self, units: dict[str, int], turn: int) -> bool:
        for make_up, last in self.last_turn.items():
            if last > turn and len(make_up) >= len(units):
                counts = dict(make_up)
                if all(counts.get(loco, 0) >= count for loco, count in units.items()):
                    return True
        return False

    def _needed_last(self, loco: str, minute: int, turn: int) -> Group:
        """A group with a unit to spare, or else the one whose train needs its unit last."""
        booked = []
        for group in self._free(loco, minute):
            if loco in group.spare(turn):
                return group
            booked.append(group)
        group = max(booked, key=lambda group: group.due[loco][-1])
        group.due[loco].pop()
        return group
