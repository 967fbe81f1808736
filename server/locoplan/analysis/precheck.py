"""What is plainly wrong or hopeless in a problem, found without a search."""

from collections.abc import Iterator

from locoplan.analysis.result import Size
from locoplan.faults import Fault
from locoplan.problem import Demand
from locoplan.situation import Situation
from locoplan.texts import Text


def size_of(situation: Situation) -> Size:
    return Size(
        yards=len(situation.yards),
        types=len(situation.hp),
        units=len(situation.units),
        demand=len(situation.demand),
        trains=len({run.train for run in situation.runs if run.train}),
        legs=len(situation.legs),
        links=len(situation.links),
    )


def hopeless_rows(situation: Situation) -> Iterator[Fault]:
    """A warning for each Demand row that its own Max units leaves short."""
    for row in situation.demand:
        if row.max_units is not None and is_hopeless(situation, row):
            strongest = situation.strongest_hp(row)
            power = {"hp": row.hp, "most": row.max_units * strongest, "needed": -(-row.hp // strongest)}
            message = Text("read.never_met", count=row.max_units, **power)
            yield Fault(message, sheet="Demand", row=row.row, column="Max units")


def is_hopeless(situation: Situation, row: Demand) -> bool:
    return row.max_units is not None and row.max_units * situation.strongest_hp(row) < row.hp
