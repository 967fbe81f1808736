"""The tables of a plan. Their columns never depend on the plan, but for one a type or a day at the end."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from locoplan.analysis.result import Itinerary, Result
from locoplan.clock import DAY, Time, to_minutes
from locoplan.report.consists import consists
from locoplan.report.table import Column, Holds, Table, changes, columns
from locoplan.schema import SUPPLY
from locoplan.sheets.sheet import Value
from locoplan.texts import Language, say, say_time

ALLOCATION: dict[str, Holds] = {
    "train": "text", "yard": "text", "when": "time", "to": "text", "arrives": "time", "consist": "prose",
    "hp_asked": "hp", "hp_given": "hp", "hp_missing": "hp", "locomotives": "prose", "row": "row",
}  # fmt: skip
MOVES: dict[str, Holds] = {
    "train": "text", "kind": "text", "from": "text", "departs": "time", "to": "text", "arrives": "time",
    "via": "prose", "type": "text", "count": "count", "locomotives": "prose", "cost": "money",
    "row": "row", "warning": "prose",
}  # fmt: skip
UNMET: dict[str, Holds] = {
    "train": "text", "yard": "text", "when": "time", "hp_asked": "hp", "hp_missing": "hp",
    "units": "count", "priority": "count", "row": "row", "reason": "prose",
}  # fmt: skip
FLEET: dict[str, Holds] = {
    "type": "text", "used": "count", "never_used": "count",
    "hauling": "share", "deadhead": "share", "light": "share", "parked": "share",
}  # fmt: skip


def allocation(result: Result) -> Table:
    situation, language = result.situation, result.language
    on_demand, _ = consists(result)
    counts: dict[int, Counter[str]] = {}
    for line in result.plan.allocation:
        counts.setdefault(line.demand, Counter())[line.type] += line.count
    missing = {short.demand: short.hp for short in result.plan.unmet_demand}
    strongest_first = sorted(situation.hp, key=lambda name: -situation.hp[name])
    nothing = say(
        language, "sheet.does_not_run" if situation.settings.whole_trains else "sheet.no_locomotive"
    )
    rows: list[list[Value]] = []
    for index, demand in enumerate(situation.demand):
        count = counts.get(index, Counter())
        consist = " + ".join(f"{count[name]} × {name}" for name in strongest_first if count[name])
        given = sum(situation.hp[name] * units for name, units in count.items())
        rows.append([
            demand.train, demand.yard, demand.when, demand.destination, demand.arrives,
            consist or (nothing if index in missing else None), demand.hp, given, missing.get(index, 0),
            _road_numbers(on_demand.get(index, ())), demand.row, *(count[name] for name in situation.hp),
        ])  # fmt: skip
    by_type = [Column(name, name, "count") for name in situation.hp]
    days = [_day(demand.when) for demand in situation.demand]
    groups = changes(days) if days == sorted(days) else []
    return Table(columns(language, ALLOCATION) + by_type, rows, sorted(missing), groups)


def moves(result: Result) -> Table:
    language = result.language
    _, on_move = consists(result)
    kinds = {kind: say(language, f"sheet.activity.{kind}") for kind in ("deadhead", "light")}
    warning = say(language, "sheet.on_short_train")
    in_order = sorted(enumerate(result.plan.moves), key=lambda entry: to_minutes(entry[1].departs))
    rows: list[list[Value]] = [
        [
            move.train, kinds[move.kind], move.origin, move.departs, move.destination, move.arrives,
            ", ".join(move.via) or None, move.type, move.count, _road_numbers(on_move.get(index, ())),
            move.cost, None if move.leg is None else result.situation.legs[move.leg].row,
            warning if index in result.on_short_trains else None,
        ]
        for index, move in in_order
    ]  # fmt: skip
    alarms = [row for row, (index, _) in enumerate(in_order) if index in result.on_short_trains]
    return Table(columns(language, MOVES), rows, alarms, changes([_day(m.departs) for _, m in in_order]))


def unmet_demand(result: Result) -> Table:
    demands = result.situation.demand
    in_order = sorted(
        zip(result.plan.unmet_demand, result.reasons, strict=True),
        key=lambda entry: (to_minutes(demands[entry[0].demand].when), entry[0].demand),
    )
    rows: list[list[Value]] = []
    for short, reason in in_order:
        demand = demands[short.demand]
        rows.append([
            demand.train, demand.yard, demand.when, demand.hp, short.hp,
            short.units, demand.priority, demand.row, reason.text.say(result.language),
        ])  # fmt: skip
    days = [_day(demands[short.demand].when) for short, _ in in_order]
    return Table(columns(result.language, UNMET), rows, groups=changes(days))


def stock(result: Result) -> Table:
    """One line for each yard and type that ever has a unit parked."""
    parked: dict[tuple[str, str], dict[Time, int]] = {}
    for line in result.stock:
        parked.setdefault((line.yard, line.type), {})[line.day] = line.count
    rows: list[list[Value]] = [
        [yard, name, *(by_day.get(day, 0) for day in result.days)]
        for yard in result.situation.yards
        for name in result.situation.hp
        if (by_day := parked.get((yard, name)))
    ]
    days = [Column(day, day_label(result.language, day), "count") for day in result.days]
    named = columns(result.language, {"yard": "text", "type": "text"})
    return Table(named + days, rows, groups=changes([row[0] for row in rows]))


def next_supply(result: Result) -> Table:
    """In Supply's own columns."""
    place = {yard: index for index, yard in enumerate(result.situation.yards)}
    free = [(i.free_yard, i.free_at, i) for i in result.itineraries if i.free_yard and i.free_at is not None]
    free.sort(key=lambda entry: (place[entry[0]], to_minutes(entry[1])))
    rows: list[list[Value]] = [[yard, i.type, at, 1, i.unit] for yard, at, i in free]
    holds: dict[str, Holds] = {
        "Yard": "text", "Type": "text", "Available": "time", "Count": "count", "Unit": "text",
    }  # fmt: skip
    named = [Column(name.lower(), SUPPLY.column(name).label(result.language), h) for name, h in holds.items()]
    return Table(named, rows, groups=changes([row[0] for row in rows]))


def fleet(result: Result) -> Table:
    rows: list[list[Value]] = [[getattr(use, key) for key in FLEET] for use in result.fleet]
    return Table(columns(result.language, FLEET), rows)


def day_label(language: Language, day: Time) -> str:
    if not isinstance(day, datetime):
        return say_time(language, day).capitalize()
    weekday = say(language, "sheet.weekdays").split()[day.weekday()]
    month = say(language, "sheet.months").split()[day.month - 1]
    return say(language, "sheet.day", weekday=weekday, day=day.day, month=month)


def _road_numbers(units: Iterable[Itinerary]) -> str | None:
    return ", ".join(itinerary.unit for itinerary in units) or None


def _day(time: Time) -> int:
    return to_minutes(time) // DAY
