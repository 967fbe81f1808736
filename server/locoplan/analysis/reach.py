"""How soon one unit could be in each yard, if no other train wanted anything."""

from bisect import bisect_left
from functools import cache, cached_property
from itertools import groupby, islice

from locoplan.situation import Run, Situation, Start
from locoplan.situation.events import NEVER


class Reach:
    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        self._anywhere = cache(lambda start, works_until: self._scan(start, works_until, ()))

    @cached_property
    def _runs(self) -> list[Run]:
        def carries(run: Run) -> bool:
            if run.demand is None:
                return run.capacity > 0 and not (run.banned or run.stranded)
            row = self._situation.demand[run.demand]
            return row.hp > 0 and row.max_units != 0 and run.destination is not None

        return sorted(filter(carries, self._situation.runs), key=lambda run: run.departs)

    def boards(self, start: Start, run: Run, works_until: int = NEVER) -> bool:
        ready, aboard = self._anywhere(start, works_until)
        return min(ready.get(run.origin, NEVER), aboard.get((run.origin, run.train), NEVER)) <= run.departs

    def soonest(self, start: Start, yards: tuple[str, ...], works_until: int) -> tuple[int, str]:
        """The first minute at which it could be ready in one of these yards, or NEVER."""
        ready = self._scan(start, works_until, yards)[0]
        return min((ready.get(yard, NEVER), yard) for yard in yards)

    def _scan(
        self, start: Start, works_until: int, goals: tuple[str, ...]
    ) -> tuple[dict[str, int], dict[tuple[str, str | None], int]]:
        """A connection scan. After `works_until` the unit can only be towed."""
        situation, ready, aboard = self._situation, dict[str, int](), dict[tuple[str, str | None], int]()
        linked = situation.settings.light_moves and situation.manual is None and situation.links

        def arrive(at: Start) -> bool:
            gained = bool(at.train) and at.aboard < aboard.get((at.yard, at.train), NEVER)
            if gained:
                aboard[at.yard, at.train] = at.aboard
            if at.ready >= ready.get(at.yard, NEVER):
                return gained
            ready[at.yard] = at.ready
            if linked and at.ready <= works_until:
                for chain in situation.track.chains_from(situation.yards.index(at.yard)):
                    to, then = (
                        situation.yards[chain.yards[-1]],
                        at.ready + chain.minutes + situation.turnaround,
                    )
                    ready[to] = min(ready.get(to, NEVER), then)
            return True

        def takes(run: Run) -> bool:
            if (
                run.demand is not None
                and (types := situation.demand[run.demand].types)
                and start.type not in types
            ):
                return False
            there = (
                ready.get(run.origin, NEVER) <= run.departs
                or aboard.get((run.origin, run.train), NEVER) <= run.departs
            )
            return there and (run.kind == "deadhead" or run.departs <= works_until)

        arrive(start)
        first = bisect_left(self._runs, start.earliest, key=lambda run: run.departs)
        for minute, together in groupby(islice(self._runs, first, None), lambda run: run.departs):
            reached = (ready.get(yard, NEVER) for yard in goals or situation.yards)
            if any(time <= minute for time in reached) if goals else all(time <= minute for time in reached):
                break
            runs = [run for run in together if ready.get(run.destination or "", NEVER) > run.arrives]
            # A run that takes no time may lead to another of the same minute.
            while sum(arrive(start.after(run)) and run.arrives == minute for run in runs if takes(run)):
                pass
        return ready, aboard
