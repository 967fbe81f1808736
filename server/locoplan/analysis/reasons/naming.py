"""Trains and routes as a dispatcher would name them."""

from collections.abc import Iterable

from locoplan.analysis.reasons.routes import Hop
from locoplan.analysis.result import Reason
from locoplan.problem import Demand
from locoplan.situation import Situation
from locoplan.texts import Text, some


def name_row(situation: Situation, demand: int) -> Text:
    row = situation.demand[demand]
    train = row.train or Text("reason.row", row=row.row)
    return Text("reason.train", train=train, yard=row.yard, time=row.when)


def name_leg(situation: Situation, index: int) -> Text:
    leg = situation.legs[index]
    return Text("reason.train", train=leg.train, yard=leg.origin, time=leg.departs)


def name_route(situation: Situation, hops: Iterable[Hop]) -> Text:
    def name(hop: Hop) -> Text:
        return (
            Text("reason.links")
            if hop.demand is None
            else Text("reason.row", row=situation.demand[hop.demand].row)
        )

    return some(hop.train or name(hop) for hop in hops)


def of_types(situation: Situation, row: Demand) -> Text | str:
    """What follows "unit" where the row does not take every type."""
    *first, last = types = situation.allowed_types(row)
    if len(types) == len(situation.hp):
        return ""
    return Text("reason.of_types", count=len(types), first=first, last=last)


def joined(parts: list[Reason]) -> Reason:
    """Several sentences as one reason, of the first one's kind."""
    text = parts[0].text
    for part in parts[1:]:
        text = Text("reason.joined", first=text, second=part.text)
    return Reason(
        parts[0].kind,
        text,
        causes=tuple(dict.fromkeys(part.kind for part in parts)),
        rows=tuple(dict.fromkeys(row for part in parts for row in part.rows)),
        legs=tuple(dict.fromkeys(leg for part in parts for leg in part.legs)),
        first_at=next((part.first_at for part in parts if part.first_at is not None), None),
    )
