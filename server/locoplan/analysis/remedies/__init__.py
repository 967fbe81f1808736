"""For each row that is short, the smallest change to the workbook that was seen to give it more power."""

from collections.abc import Iterator, Sequence
from time import perf_counter

from locoplan.analysis.remedies.residual import Residual
from locoplan.analysis.remedies.spares import NEEDS_EDIT, Label, OutOfTime
from locoplan.analysis.remedies.trial import Trial
from locoplan.analysis.result import Itinerary, Remedy
from locoplan.plan import Plan, Shortfall
from locoplan.situation import Situation

_LONGEST_HOLD = 12 * 60
_MOST_AUDITS = 4
"""For one row. The last is kept for adding a unit, which seldom fails."""
_MOST_UNITS = 8


def find_remedies(
    situation: Situation, plan: Plan, itineraries: Sequence[Itinerary], seconds: float
) -> dict[int, Remedy | None]:
    """By Demand row, the most urgent first. Rows that were not reached in time are absent."""
    deadline, found = perf_counter() + seconds, dict[int, Remedy | None]()
    if situation.period:
        # A remedy mends one departure, and cannot say how the fleet then comes round again.
        return dict.fromkeys(short.demand for short in plan.unmet_demand)
    if not plan.unmet_demand or seconds <= 0:
        return found
    residual, longest = Residual(situation, plan, itineraries, deadline), 0.0
    for short in sorted(
        plan.unmet_demand,
        key=lambda s: (-situation.demand[s.demand].priority, situation.hauls[s.demand].departs),
    ):
        if (began := perf_counter()) + longest > deadline:
            break
        try:
            found[short.demand] = _remedy(residual, plan, short)
        except OutOfTime:
            break
        longest = (longest + perf_counter() - began) / 2
    return found


def _remedy(residual: Residual, plan: Plan, short: Shortfall) -> Remedy | None:
    trials = sorted(
        (trial for trial in _trials(residual, short) if trial.edits), key=lambda trial: trial.effort
    )
    adding = [
        trial for trial in trials if trial.edits[-1].sheet == "Supply" or trial.edits[0].sheet == "Supply"
    ]
    for trial in dict.fromkeys([*trials[: _MOST_AUDITS - 1], *adding[:1], *adding[-1:]]):
        mended = trial.audited()
        if mended and mended.objective < plan.objective and mended.unmet < plan.unmet:
            return Remedy(
                short.demand,
                trial.text,
                trial.edits,
                plan.unmet - mended.unmet,
                mended.objective,
                trial.effort,
                trial.held,
            )
    return None


def _trials(residual: Residual, short: Shortfall) -> Iterator[Trial]:
    situation, first = residual.situation, Trial(residual, short.demand)
    row = first.row
    # The row needs all its power, or enough to be one unit less short.
    enough = 0 if situation.settings.whole_trains else (short.units - 1) * situation.strongest_hp(row)
    allowed = situation.allowed_types(row)
    capped = row.max_units is not None and residual.load(residual.stock.counts, first.run) >= row.max_units
    if capped and not first.editable:
        return
    types = sorted(
        situation.hp if first.editable else allowed,
        key=lambda loco: (loco not in allowed, -situation.hp[loco]),
    )
    alone = [
        loco
        for loco in types
        if short.hp - situation.hp[loco] <= enough
        and residual.fits(residual.stock.counts, short.demand, loco)
    ]
    for loco in alone:
        yield from _one_unit(residual, short.demand, loco)
    if not alone and (trial := _several(first, types, enough, fetching=True)):
        yield trial
    if trial := _several(
        Trial(residual, short.demand), [loco for loco in types if loco in allowed], enough, fetching=False
    ):
        yield trial


def _one_unit(residual: Residual, demand: int, loco: str) -> Iterator[Trial]:
    run, labels = residual.situation.hauls[demand], residual.labels(loco)
    free = {
        yard: min(one.time for one in found if one.cost < NEEDS_EDIT)
        for yard, found in labels.items()
        if found and found[0].cost < NEEDS_EDIT
    }

    def soonest(held: int) -> Label | None:
        """With no edit. The unit may be lent, and made up for by its own arrival."""
        found = [one for one in labels.get(run.origin, ()) if one.cost < NEEDS_EDIT]
        if run.destination:
            found += (
                residual.ways(loco)
                .search(residual.stock, loco, [(run.destination, run.ready + held)], free)
                .get(run.origin, [])
            )
        return min(found, key=lambda one: (max(one.time, run.departs + held), one.cost), default=None)

    held = 0
    while (label := soonest(held)) and run.departs + held < label.time <= run.departs + _LONGEST_HOLD:
        held = label.time - run.departs
    if label and label.time <= run.departs + held:
        trial = Trial(residual, demand)
        if not held or trial.hold(held):
            trial.fetch(loco, label)
            yield trial
    in_time = next((one for one in labels.get(run.origin, ()) if one.time <= run.departs), None)
    if in_time and in_time.cost >= NEEDS_EDIT:
        trial = Trial(residual, demand)
        trial.fetch(loco, in_time)
        yield trial


def _several(trial: Trial, types: Sequence[str], enough: int, *, fetching: bool) -> Trial | None:
    """Unit by unit: the one that is easiest to fetch, or else a new one."""
    residual, run, hp = trial.residual, trial.run, trial.situation.hp
    allowed = trial.situation.allowed_types(trial.row)
    for _ in range(_MOST_UNITS):
        fitting = [loco for loco in types if residual.fits(trial.stock.counts, trial.demand, loco)]
        in_time = [
            (label.cost + NEEDS_EDIT * (loco not in allowed), place, label)
            for place, loco in enumerate(fitting if fetching else ())
            for label in (
                residual.labels(loco) if trial.stock is residual.stock else residual.search(trial.stock, loco)
            ).get(run.origin, ())
            if label.time <= run.departs
        ]
        if in_time:
            _, place, label = min(in_time)
            trial.fetch(fitting[place], label)
        elif new := [loco for loco in fitting if loco in allowed]:
            # The weakest that will do.
            trial.add_unit(min(new, key=lambda loco: (max(trial.missing - hp[loco], enough), hp[loco])))
        if trial.missing <= enough:
            return trial
    return None
