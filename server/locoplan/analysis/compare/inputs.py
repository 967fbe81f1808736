"""What differs in the input of two scenarios, in words."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

from locoplan.analysis.wording import some
from locoplan.clock import cents, span_minutes, to_minutes
from locoplan.problem import Problem
from locoplan.texts import Text

Entry = tuple[Hashable, str, dict[str, Hashable]]
"""What tells a row from the others, what a dispatcher calls it, and its other values by aspect."""


def input_changes(base: Problem, other: Problem) -> Iterator[Text]:
    """Nothing where the two ask the same, in whatever order of rows."""
    yield from _settings(base, other)
    for table, entries in (("yards", _yards), ("types", _types)):
        yield from _table(table, entries(base), entries(other))
    yield from _supply(base, other)
    if base.demand != other.demand:
        yield from _table("demand", _demand(base), _demand(other))
        before, after = (sum(row.hp for row in problem.demand) for problem in (base, other))
        if before != after:
            yield Text("compare.hp_asked", base=before, other=after)
    if base.legs != other.legs:
        yield from _table("trains", _legs(base), _legs(other))
    yield from _table("links", _links(base), _links(other))
    if other.manual is not None and other.manual != base.manual:
        yield Text("compare.manual", count=sum(order.count for order in other.manual))


def _settings(base: Problem, other: Problem) -> Iterator[Text]:
    def shown(problem: Problem) -> dict[str, Text]:
        settings = problem.settings
        numbers = {
            "capacity": settings.capacity,
            "deadhead_cost": settings.deadhead_cost,
            "light_cost": settings.light_cost,
            "unmet_penalty": problem.penalty,
            "turnaround_hours": settings.turnaround_hours,
            "time_limit": settings.time_limit,
        }
        switches = {"light_moves": settings.light_moves, "whole_trains": settings.whole_trains}
        return {name: Text("compare.number", value=value) for name, value in numbers.items()} | {
            name: Text("schema.choice.yes" if value else "schema.choice.no")
            for name, value in switches.items()
        }

    before = shown(base)
    for name, value in shown(other).items():
        if value != before[name]:
            yield Text("compare.setting", name=Text(f"schema.setting.{name}"), base=before[name], other=value)


def _supply(base: Problem, other: Problem) -> Iterator[Text]:
    def stock(problem: Problem) -> Counter[tuple[str, str, int]]:
        counts: Counter[tuple[str, str, int]] = Counter()
        for row in problem.supply:
            counts[row.type, row.yard, to_minutes(row.available)] += row.count
        return counts

    before, after = stock(base), stock(other)
    gone, come = before - after, after - before
    parts = []
    for loco in dict.fromkeys(loco for loco, _, _ in (*come, *gone)):
        less, more = (sum(n for key, n in side.items() if key[0] == loco) for side in (gone, come))
        if more != less:
            side = come if more > less else gone
            yards = some([yard for name, yard, _ in side if name == loco])
            key = "compare.more_units" if more > less else "compare.fewer_units"
            parts.append(Text(key, count=abs(more - less), type=loco, yards=yards))
        if more and less:
            parts.append(Text("compare.moved_units", count=min(more, less), type=loco))
    if not parts and {row.unit for row in base.supply} != {row.unit for row in other.supply}:
        parts.append(Text("compare.road_numbers"))
    if parts:
        yield Text("compare.table", name=Text("schema.table.supply"), parts=parts)


def _table(table: str, before: Sequence[Entry], after: Sequence[Entry]) -> Iterator[Text]:
    old: dict[Hashable, list[Entry]] = defaultdict(list)
    for entry in reversed(_without(before, after)):
        old[entry[0]].append(entry)
    added, changed = [], []
    aspects: dict[str, None] = {}
    for key, name, values in _without(after, before):
        if old[key]:
            earlier = old[key].pop()[2]
            changed.append(name)
            aspects |= {aspect: None for aspect, value in values.items() if value != earlier[aspect]}
        else:
            added.append(name)
    removed = [name for entries in old.values() for _, name, _ in entries]
    parts = [
        Text(key, count=len(names), names=some(names))
        for key, names in (("compare.added", added), ("compare.removed", removed))
        if names
    ]
    if changed:
        what = [Text(f"compare.aspect.{aspect}") for aspect in aspects]
        parts.append(Text("compare.changed", count=len(changed), what=what, names=some(changed)))
    if parts:
        yield Text("compare.table", name=Text(f"schema.table.{table}"), parts=parts)


def _without(entries: Sequence[Entry], others: Sequence[Entry]) -> list[Entry]:
    twins = Counter((key, *values.values()) for key, _, values in others)
    left = []
    for entry in entries:
        whole = entry[0], *entry[2].values()
        twins[whole] -= 1
        if twins[whole] < 0:
            left.append(entry)
    return left


def _yards(problem: Problem) -> list[Entry]:
    return [(yard, yard, {}) for yard in problem.yards]


def _types(problem: Problem) -> list[Entry]:
    return [(loco.name, loco.name, {"hp": loco.hp}) for loco in problem.types]


def _demand(problem: Problem) -> list[Entry]:
    return [
        (
            (row.train, row.yard),
            row.train or row.yard,
            {
                "times": (to_minutes(row.when), row.arrives and to_minutes(row.arrives)),
                "hp": row.hp,
                "destination": row.destination,
                "types": frozenset(row.types),
                "priority": row.priority,
                "max_units": row.max_units,
            },
        )
        for row in sorted(problem.demand, key=lambda row: row.when)
    ]


def _legs(problem: Problem) -> list[Entry]:
    return [
        (
            (leg.train, leg.origin),
            leg.train,
            {
                "times": (to_minutes(leg.departs), to_minutes(leg.arrives)),
                "destination": leg.destination,
                "kind": leg.kind,
                "capacity": leg.capacity,
                "cost": leg.cost and cents(leg.cost),
            },
        )
        for leg in sorted(problem.legs, key=lambda leg: leg.departs)
    ]


def _links(problem: Problem) -> list[Entry]:
    return [
        (
            frozenset((link.origin, link.destination)),
            f"{link.origin}–{link.destination}",
            {"hours": span_minutes(link.hours), "cost": cents(link.cost)},
        )
        for link in problem.links
    ]
