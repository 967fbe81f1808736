"""Shop visits in words, and how they stand against Orders."""

from typing import Literal

from locoplan.analysis.result import Result, Visit
from locoplan.situation import Run
from locoplan.texts import Text, span

State = Literal["missed", "late", "made", "in_shop", "moved", "changed", "new", "planned"]


def missed(result: Result) -> list[Visit]:
    """Those that never begin come first."""
    return sorted((visit for visit in result.visits if visit.late), key=lambda visit: visit.run is not None)


def unmade(result: Result) -> list[Visit]:
    """Those that are still owed when the plan ends."""
    return [visit for visit in result.visits if visit.run is None]


def off_orders(result: Result) -> list[str]:
    """The units whose visits ahead Orders lacks or has otherwise, where there are orders."""
    booked = result.situation.ordered_visits

    def times(run: Run | None) -> object:
        return run and (run.origin, run.departs, run.arrives)

    ahead = (visit for visit in result.visits if result.situation.problem.orders and not visit.made)
    return [visit.asked.unit for visit in ahead if times(visit.run) != times(booked.get(visit.asked.unit))]


def states(result: Result) -> dict[str, State]:
    """By unit."""
    differing, booked = set(off_orders(result)), result.situation.ordered_visits

    def state(visit: Visit) -> State:
        if visit.run is None:
            return "missed"
        if visit.made:
            return "in_shop" if visit.run.arrives > result.situation.now else "made"
        if visit.late:
            return "late"
        if visit.asked.unit not in differing:
            return "planned"
        return "moved" if visit.ordered else "changed" if visit.asked.unit in booked else "new"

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
