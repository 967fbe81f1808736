"""Reasons that hold for a plan proven best: what stands in the way of the units that are easiest to fetch."""

from collections import Counter
from collections.abc import Iterable, Iterator

from locoplan.analysis.reasons.candidates import (
    EASIEST_FIRST,
    SPARE,
    SPARE_IF_LIGHT,
    Candidates,
    Pick,
    Selection,
)
from locoplan.analysis.reasons.naming import name_leg, name_route, name_row, of_types
from locoplan.analysis.reasons.routes import Hop, State
from locoplan.analysis.result import Reason
from locoplan.plan import Shortfall
from locoplan.texts import Text, some


class Obstacles:
    def __init__(self, candidates: Candidates) -> None:
        self.candidates = candidates
        self.situation = candidates.situation

    def about(self, short: Shortfall) -> list[Reason]:
        parts = self._max_units(short)
        if not parts and (selection := self.candidates.find(short, EASIEST_FIRST)):
            parts = [
                *self._used(short, selection),
                *self._full(selection),
                *self._not_running(short, selection),
                *self._powered(selection),
                *self._manual(selection),
                *self._cost(selection),
            ]
            if (
                parts
                and self.situation.settings.whole_trains
                and len(set(map(_is_free, selection.picks))) > 1
            ):
                parts.append(Reason("whole_trains", Text("reason.whole_trains")))
        if not parts:
            # True of any shortfall in a plan proven best.
            kind = "trade_off" if self.situation.manual is None else "manual"
            parts = [
                Reason(kind, Text("reason.trade_off" if kind == "trade_off" else "reason.manual_trade_off"))
            ]
        return parts + self._light_banned(short)

    def _max_units(self, short: Shortfall) -> list[Reason]:
        most = self.situation.demand[short.demand].max_units
        selection = None if most is None else self.candidates.find(short, [SPARE], capped=False)
        if most is None or selection is None or selection.size <= most or not selection.pays:
            return []
        text = Text("reason.max_units_spare", count=most, needed=selection.size)
        return [Reason("max_units", text), *self._manual(selection), *self._used(short, selection)]

    def _used(self, short: Shortfall, selection: Selection) -> Iterator[Reason]:
        situation = self.situation
        work = [pick.stand.work for pick in selection.picks if pick.stand.work is not None]
        if rows := list(dict.fromkeys(step.demand for step in work if step.demand is not None)):
            some_spare = any(pick.stand.work is None for pick in selection.picks)
            fields = {
                "train": name_row(situation, rows[0]),
                "of": of_types(situation, situation.demand[short.demand]),
            }
            yield Reason(
                "used", Text("reason.rest_used" if some_spare else "reason.used", **fields), rows=tuple(rows)
            )
        moves = self.candidates.facts.routes.plan.moves
        ordered = [moves[step.move].leg for step in work if step.move is not None]
        if legs := tuple(dict.fromkeys(leg for leg in ordered if leg is not None)):
            trains = some(name_leg(situation, leg) for leg in legs)
            yield Reason("manual", Text("reason.sent_away", trains=trains))
        later = [stand.work for stand in selection.dropped if stand.work is not None]
        if later:
            rows = [step.demand for step in later if step.demand is not None]
            onward = [name_row(situation, row) for row in rows]
            onward += [
                name_leg(situation, moves[step.move].leg or 0) for step in later if step.move is not None
            ]
            yield Reason("used", Text("reason.makes_way", trains=onward[0]), rows=tuple(rows))

    def _full(self, selection: Selection) -> Iterator[Reason]:
        loads = Counter(hop for pick in selection.picks for hop in pick.hops if hop.leg is not None)
        full = [hop for hop, load in loads.items() if load > hop.room]
        if not full:
            return
        picks = [pick for pick in selection.picks if any(hop in full for hop in pick.hops)]
        legs = tuple(hop.leg for hop in full if hop.leg is not None)
        trains = some(name_leg(self.situation, leg) for leg in legs)
        yield Reason(
            "full", Text("reason.full", count=len(legs), yards=_origins(picks), trains=trains), legs=legs
        )

    def _not_running(self, short: Shortfall, selection: Selection) -> Iterator[Reason]:
        def powered_by(hop: Hop) -> int | None:
            return hop.demand if hop.leg is None else self.situation.leg_runs[hop.leg].powered_by

        stuck = [
            (pick, row)
            for pick in selection.picks
            for hop in pick.hops
            if hop.state & State.NOT_RUNNING
            if (row := powered_by(hop)) is not None and row != short.demand
        ]
        if rows := tuple(dict.fromkeys(row for _, row in stuck)):
            trains = some(name_row(self.situation, row) for row in rows)
            yards = _origins(pick for pick, _ in stuck)
            text = Text("reason.not_running", count=len(rows), yards=yards, trains=trains)
            yield Reason("not_running", text, rows=rows)

    def _powered(self, selection: Selection) -> Iterator[Reason]:
        loads = Counter(hop for pick in selection.picks for hop in pick.hops if hop.demand is not None)
        hops = [hop for hop, load in loads.items() if load > hop.room and hop.state != State.NOT_RUNNING]
        if rows := tuple(hop.demand for hop in hops if hop.demand is not None):
            yards = _origins(pick for pick in selection.picks if any(hop in hops for hop in pick.hops))
            trains = some(name_row(self.situation, row) for row in rows)
            listed = {leg.train for leg in self.situation.legs}
            key = (
                "legs_unfit" if all(self.situation.demand[row].train in listed for row in rows) else "no_legs"
            )
            advice = Text(f"reason.{key}")
            yield Reason(
                "no_spare", Text("reason.no_spare", yards=yards, trains=trains, advice=advice), rows=rows
            )

    def _manual(self, selection: Selection) -> Iterator[Reason]:
        picks = [pick for pick in selection.picks if any(hop.leg is not None for hop in pick.hops)]
        if picks and self.situation.manual is not None:
            hops = [hop for pick in picks for hop in pick.hops]
            text = Text("reason.not_ordered", yards=_origins(picks), route=name_route(self.situation, hops))
            yield Reason("manual", text, legs=tuple(hop.leg for hop in hops if hop.leg is not None))

    def _cost(self, selection: Selection) -> Iterator[Reason]:
        if selection.pays:
            return
        picks = [pick for pick in selection.picks if pick.hops]
        hops = [hop for pick in picks for hop in pick.hops]
        fare = sum(hop.cost for hop in hops if hop.demand is None)
        money = {"cost": fare / 100, "penalty": selection.saving / 100}
        if fare:
            key = "reason.cost" if fare > selection.saving else "reason.cost_even"
            route = name_route(self.situation, hops)
            text = Text(key, count=len(picks), yards=_origins(picks), route=route, **money)
        else:
            text = Text("reason.no_penalty", penalty=money["penalty"])
        yield Reason("cost", text)

    def _light_banned(self, short: Shortfall) -> list[Reason]:
        if self.situation.settings.light_moves or self.situation.manual is not None:
            return []
        selection = self.candidates.find(short, [SPARE_IF_LIGHT])
        if selection is None or not selection.pays or any(stand.work for stand in selection.dropped):
            return []
        picks = [pick for pick in selection.picks if any(hop.state & State.BANNED for hop in pick.hops)]
        text = Text("reason.light_would_do", yards=_origins(picks))
        return [Reason("light_banned", text)] if picks else []


def _is_free(pick: Pick) -> bool:
    return pick.stand.work is None and all(hop.state == State.OPEN for hop in pick.hops)


def _origins(picks: Iterable[Pick]) -> Text:
    return some(pick.stand.yard for pick in picks)
