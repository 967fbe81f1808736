"""Find the units that would best lessen a shortfall, whatever in the plan stands in their way."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from heapq import merge
from operator import itemgetter

from locoplan.analysis.reasons.facts import Facts, best_power
from locoplan.analysis.reasons.routes import Hop, Label, State
from locoplan.analysis.reasons.stands import Stand, Stands
from locoplan.clock import cents
from locoplan.plan import Shortfall


@dataclass(frozen=True, slots=True)
class Source:
    """Which units may be drawn on, over which hops."""

    spare: bool
    states: int


_ANY = State.OPEN | State.FULL | State.SHUT | State.NOT_RUNNING | State.POWERED
SPARE = Source(True, State.OPEN)
SPARE_IF_ROOM = Source(True, State.OPEN | State.FULL | State.SHUT)
SPARE_IF_LIGHT = Source(True, State.OPEN | State.BANNED)
NEEDED = Source(False, State.OPEN)
EASIEST_FIRST = (
    SPARE,
    SPARE_IF_ROOM,
    Source(True, _ANY & ~State.POWERED),
    NEEDED,
    Source(True, _ANY),
    Source(False, _ANY),
)


@dataclass(frozen=True, slots=True)
class Pick:
    stand: Stand
    hops: list[Hop]


@dataclass(frozen=True, slots=True)
class Selection:
    picks: list[Pick]
    dropped: list[Stand]
    """The units of the present consist that would have to make way."""
    size: int
    fare: int
    """In cents, as is what the row would save in penalty."""
    saving: int

    @property
    def pays(self) -> bool:
        return self.fare + len(self.picks) - len(self.dropped) < self.saving


class Candidates:
    def __init__(self, facts: Facts, stands: Stands) -> None:
        self.facts = facts
        self.stands = stands
        self.situation = facts.situation

    def find(self, short: Shortfall, sources: Sequence[Source], *, capped: bool = True) -> Selection | None:
        """Enough to save one virtual unit, or all of them under Whole trains. `capped` heeds Max units."""
        situation, row = self.situation, self.situation.demand[short.demand]
        strongest = situation.strongest_hp(row)
        target = row.hp if situation.settings.whole_trains else row.hp - (short.units - 1) * strongest
        slots = row.max_units if capped else None
        types = [
            loco
            for loco in situation.allowed_types(row)
            if slots is None or situation.hp[loco] + (slots - 1) * strongest >= target
        ]
        consist = self.stands.consists.get(short.demand, [])
        counts = Counter(stand.type for stand in consist)
        power = row.hp - short.hp
        taken = {stand.unit for stand in consist}
        picks: list[Pick] = []
        loads: Counter[Hop] = Counter()
        for source in sources:
            heeds_room = not source.states & State.FULL
            again = True
            while again:
                again = False
                closed = {hop for hop, load in loads.items() if heeds_room and load >= hop.room}
                for pick in self.in_time(short.demand, types, source, closed):
                    # A spare stands for any unit that could swap with it, so it is told by its stand.
                    unit = ~pick.stand.unit if source.spare else pick.stand.unit
                    if unit in taken:
                        continue
                    if heeds_room and any(loads[hop] >= hop.room for hop in pick.hops):
                        again = True
                        break
                    counts[pick.stand.type] += 1
                    power, before = best_power(situation, row, counts, capped=capped), power
                    if power > before:
                        taken.add(unit)
                        picks.append(pick)
                        loads.update(pick.hops)
                    if power >= target:
                        return self._trimmed(short, consist, picks, target, slots)
        return None

    def in_time(
        self, demand: int, types: Sequence[str], source: Source, closed: Container[Hop] = ()
    ) -> Iterator[Pick]:
        """Units that could be in time, the cheapest to fetch first."""
        stands = self.stands.spare if source.spare else self.stands.needed
        name, first = (
            ("spare", self.stands.first_spare) if source.spare else ("supply", self.facts.first_supply)
        )

        routes, hp = self.facts.routes, self.situation.hp

        def labels(family: tuple[str, ...]) -> Iterator[tuple[int, str, Label]]:
            found = routes.leading_to(
                demand, family, source.states, (name, first), by_cost=True, closed=closed
            )
            return ((label.rank, loco, label) for label in found for loco in family)

        present = sorted((loco for loco in types if first[loco]), key=hp.__getitem__, reverse=True)
        for _, loco, label in merge(*map(labels, routes.families(present)), key=itemgetter(0)):
            hops = None
            for stand in stands(loco, label):
                hops = label.hops() if hops is None else hops
                yield Pick(stand, hops)

    def _trimmed(
        self, short: Shortfall, consist: list[Stand], picks: list[Pick], target: int, slots: int | None
    ) -> Selection:
        """Leave out the units that the stronger ones found later have made needless."""
        situation, row = self.situation, self.situation.demand[short.demand]
        hp = situation.hp
        everyone = [pick.stand for pick in picks] + sorted(consist, key=lambda stand: stand.work is not None)
        everyone.sort(key=lambda stand: hp[stand.type])
        out = set(everyone[: max(len(everyone) - slots, 0)] if slots is not None else ())
        power = sum(hp[stand.type] for stand in everyone if stand not in out)
        needless = [(pick.stand, target) for pick in reversed(picks)]
        needless += [(stand, row.hp) for stand in consist if row.destination is not None]
        for stand, enough in needless:
            if stand not in out and power - hp[stand.type] >= enough:
                out.add(stand)
                power -= hp[stand.type]
        picks = [pick for pick in picks if pick.stand not in out]
        left = -(-max(row.hp - power, 0) // situation.strongest_hp(row))
        return Selection(
            picks,
            dropped=[stand for stand in consist if stand in out],
            size=len(everyone) - len(out),
            fare=sum(hop.cost for pick in picks for hop in pick.hops),
            saving=(short.units - left) * row.priority * cents(situation.penalty),
        )
