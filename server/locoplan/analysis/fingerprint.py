"""A short code that changes when a problem does."""

import json
from collections.abc import Hashable, Iterable
from hashlib import sha256

from locoplan import schema
from locoplan.problem import Problem
from locoplan.schema import Setting, Table, exact

# Saved workbooks hold codes taken over this layout. What it lacks follows it, where a problem uses that.
_TABLES = (
    ("Types", "name hp"),
    ("Supply", "row yard type available count unit"),
    ("Demand", "row train yard when destination arrives"),
    ("Demand", "hp types priority max_units"),
    ("Trains", "row train origin departs destination"),
    ("Trains", "arrives kind capacity cost"),
    ("Links", "origin destination hours cost"),
    ("Manual", "leg type count"),
)
_SETTINGS = (
    "deadhead_cost light_cost unmet_penalty",
    "capacity turnaround_hours time_limit",
    "light_moves whole_trains",
)


def fingerprint(problem: Problem) -> str:
    """Row numbers count, because the result sheets cite them."""

    def rows(table: Table, names: Iterable[str]) -> list[tuple[Hashable, ...]] | None:
        holds, entries = {column.field: column.holds for column in table.columns}, table.entries(problem)
        columns = ([exact(holds.get(name, "count"), getattr(e, name)) for e in entries] for name in names)
        return None if getattr(problem, table.attribute) is None else list(zip(*columns, strict=True))

    settings = {s.key: exact(s.holds, getattr(problem.settings, s.key)) for s in schema.RULE_SETTINGS}
    content: list[object] = [
        problem.dated,
        problem.yards,
        *(rows(schema.TABLE[t], names.split()) for t, names in _TABLES),
    ]
    content += [[settings.pop(key) for key in keys.split()] for keys in _SETTINGS]
    content += [
        [s.key, settings[s.key]] for s in schema.RULE_SETTINGS if settings.get(s.key) not in _unused(s)
    ]
    for table in (table for table in schema.TABLES if table not in (schema.YARDS, schema.MANUAL)):
        listed = [name for other, names in _TABLES if other == table.name for name in names.split()]
        used = [c.field for c in table.columns if c.field not in listed and not all(table.usual(problem, c))]
        if used:
            content.append([table.name, used, rows(table, used if listed else ["row", *used])])
    return sha256(json.dumps(content, default=int).encode("ascii")).hexdigest()[:16]


def _unused(setting: Setting) -> tuple[Hashable, ...]:
    return None, exact(setting.holds, setting.default)
