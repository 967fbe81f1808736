"""What differs in the input of two scenarios, in words."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from locoplan import schema
from locoplan.clock import to_minutes
from locoplan.problem import Problem
from locoplan.schema import Column, Setting, Table, exact
from locoplan.texts import Text, catalogue, some

Entry = tuple[Hashable, str, tuple[Hashable, ...]]
"""What tells a row from the others, what a dispatcher calls it, and the value in each column."""


def input_changes(base: Problem, other: Problem) -> Iterator[Text]:
    """Nothing where the two ask the same, in whatever order of rows."""
    for setting in sorted(schema.RULE_SETTINGS, key=lambda setting: setting.holds == "yes_no"):
        if (was := _shown(setting, base)) != (now := _shown(setting, other)):
            yield Text("compare.setting", name=setting.text, base=was, other=now)
    for table in schema.TABLES:
        if table is schema.SUPPLY:
            yield from _supply(base, other)
        elif table.identity and table.entries(base) != table.entries(other):
            yield from _table(table, _entries(table, base), _entries(table, other))
        if table is schema.DEMAND:
            before, after = (sum(row.hp for row in problem.demand) for problem in (base, other))
            if before != after:
                yield Text("compare.hp_asked", base=before, other=after)
    if other.manual is not None and other.manual != base.manual:
        yield Text("compare.manual", count=sum(order.count for order in other.manual))


def _shown(setting: Setting, problem: Problem) -> Text:
    value = problem.penalty if setting.key == "unmet_penalty" else getattr(problem.settings, setting.key)
    if setting.holds == "yes_no":
        return schema.choice_text("yes" if value else "no")
    key = "compare.time" if setting.holds == "time" else "compare.number"
    return Text("compare.none") if value is None else Text(key, value=value)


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
        yield Text("compare.table", name=schema.SUPPLY.text, parts=parts)


def _table(table: Table, before: Sequence[Entry], after: Sequence[Entry]) -> Iterator[Text]:
    old: dict[Hashable, list[Entry]] = defaultdict(list)
    for entry in reversed(_without(before, after)):
        old[entry[0]].append(entry)
    added, changed = [], []
    aspects: dict[Text, None] = {}
    for key, name, values in _without(after, before):
        if old[key]:
            earlier = old[key].pop()[2]
            changed.append(name)
            aspects |= {
                _aspect(c): None
                for c, was, now in zip(table.columns, earlier, values, strict=True)
                if was != now
            }
        else:
            added.append(name)
    removed = [name for entries in old.values() for _, name, _ in entries]
    parts = [
        Text(key, count=len(names), names=some(names))
        for key, names in (("compare.added", added), ("compare.removed", removed))
        if names
    ]
    if changed:
        parts.append(Text("compare.changed", count=len(changed), what=list(aspects), names=some(changed)))
    if parts:
        yield Text("compare.table", name=table.text, parts=parts)


def _aspect(column: Column) -> Text:
    key = "aspect." + ("times" if column.holds == "time" else column.field)
    return Text(f"compare.{key}") if key in catalogue("en", "compare") else column.text


def _without(entries: Sequence[Entry], others: Sequence[Entry]) -> list[Entry]:
    twins = Counter((key, values) for key, _, values in others)
    left = []
    for key, name, values in entries:
        twins[key, values] -= 1
        if twins[key, values] < 0:
            left.append((key, name, values))
    return left


def _entries(table: Table, problem: Problem) -> list[Entry]:
    """In order of time, where the table has one."""
    cells: dict[str, list[Any]] = {
        c.name: [exact(c.holds, value) for value in table.values(problem, c)] for c in table.columns
    }
    keys = list(zip(*(cells.pop(name) for name in table.identity), strict=True))
    columns = [cells.get(column.name, [None] * len(keys)) for column in table.columns]
    entries: list[Entry] = [
        (frozenset(key), "–".join(key), row)
        if table is schema.LINKS
        else (key, next(filter(None, key), ""), row)
        for key, row in zip(keys, zip(*columns, strict=True), strict=True)
    ]
    times = [at for at, column in enumerate(table.columns) if column.holds == "time"][:1]
    return sorted(entries, key=lambda entry: [entry[2][at] or 0 for at in times])
