"""Shop visits in words, and how they stand against Orders."""

from typing import Literal

from locoplan.analysis.result import Result, Visit
from locoplan.texts import Text, span

State = Literal["missed", "late", "made", "in_shop", "moved", "new", "planned"]


def missed(result: Result) -> list[Visit]:
    """Those that never begin come first."""
    return sorted((visit for visit in result.visits if visit.late), key=lambda visit: visit.run is not None)


def unmade(result: Result) -> list[Visit]:
    """Those that are still owed when the plan ends."""
    return [visit for visit in result.visits if visit.run is None]


def off_orders(result: Result) -> list[Visit]:
    """Those that Orders has otherwise, or lacks. None where there are no orders."""
    bookings = result.situation.bookings
    ahead = (b for b in bookings if b.run.kind == "shop" and not b.past and not b.dropped)
    booked = {name for booking in ahead for name in booking.order.units}
    return [
        visit
        for visit in (result.visits if bookings else ())
        if not visit.made and (visit.ordered or (visit.run and visit.asked.unit not in booked))
    ]


def states(result: Result) -> dict[str, State]:
    """By unit."""
    differing = {visit.asked.unit for visit in off_orders(result)}

    def state(visit: Visit) -> State:
        if visit.run is None:
            return "missed"
        if visit.made:
            return "in_shop" if visit.run.arrives > result.situation.now else "made"
        if visit.late:
            return "late"
        return "moved" if visit.ordered else "new" if visit.asked.unit in differing else "planned"

    return {visit.asked.unit: state(visit) for visit in result.visits}


def lateness(visit: Visit) -> Text:
    if visit.run is None:
        return Text("shop.no_visit", unit=visit.asked.unit, due=visit.asked.due)
    fields = {"unit": visit.asked.unit, "yard": visit.run.origin, "due": visit.asked.due}
    return Text("shop.begins_late", by=span(-(visit.spare or 0)), **fields)


def overview(result: Result) -> Text:
    ahead = [visit for visit in result.visits if not visit.made]
    if count := len(missed(result)):
        return Text("shop.missed", count=count, visits=len(ahead))
    if ahead:
        return Text("shop.in_time", count=len(ahead))
    return Text("shop.all_made" if result.visits else "shop.none")
