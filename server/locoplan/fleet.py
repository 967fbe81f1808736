"""The name of each unit in Supply."""

from collections.abc import Collection, Iterator
from hashlib import sha256
from itertools import count
from typing import NamedTuple

from locoplan.clock import to_minutes
from locoplan.names import squeeze
from locoplan.problem import Problem


class NamedUnit(NamedTuple):
    name: str
    labelled: bool
    """Whether the name is made up, for lack of a road number."""
    supply: int
    """An index into `Problem.supply`."""


def named_units(problem: Problem) -> Iterator[NamedUnit]:
    """By type, and then by when and where each is available.

    A unit with no road number gets a label such as `B-36 #4`, which depends on neither the plan nor
    the order of the rows.
    """
    rank = {name: position for position, name in enumerate(problem.hp)}
    rows = sorted(
        (rank[row.type], to_minutes(row.available), row.yard, row.unit or "", index)
        for index, row in enumerate(problem.supply)
        if row.type in rank
    )
    # Compared loosely, since labels go back into Supply next week, beside the road numbers.
    taken = {squeeze(row.unit) for row in problem.supply if row.unit}
    serials = {name: count(1) for name in rank}
    stems = {name: squeeze(name) for name in rank}
    for *_, number, index in rows:
        row = problem.supply[index]
        for _ in range(row.count):
            free = (n for n in serials[row.type] if f"{stems[row.type]}{n}" not in taken)
            yield NamedUnit(number or f"{row.type} #{next(free)}", not number, index)


def label_codes(problem: Problem) -> dict[str, list[str]]:
    """For each type, a code of what its first label stands for, its first two labels, and so on."""
    codes: dict[str, list[str]] = {}
    for unit in named_units(problem):
        if unit.labelled:
            row = problem.supply[unit.supply]
            chain = codes.setdefault(row.type, [])
            meaning = ascii((chain[-1:], unit.name, row.yard, to_minutes(row.available)))
            chain.append(sha256(meaning.encode()).hexdigest()[:6])
    return codes


def shifted_types(problem: Problem, recorded: Collection[str]) -> set[str]:
    """Those whose labels may not mean what they did when these codes were taken."""
    return {loco for loco, codes in label_codes(problem).items() if set(recorded).isdisjoint(codes)}
