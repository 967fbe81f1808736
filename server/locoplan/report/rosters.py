"""A repeating plan as numbered lines, and where their locomotives must be as the period begins."""

from dataclasses import replace

from locoplan.analysis.result import Itinerary, Result
from locoplan.names import in_number_order
from locoplan.situation import Run
from locoplan.texts import Text


def lines(result: Result) -> list[Itinerary]:
    return sorted((one for one in result.itineraries if one.line), key=lambda one: one.line or 0)


def on_the_way(result: Result) -> dict[str, Run]:
    """By unit, the run of the period before that has not yet arrived."""
    if (period := result.situation.period) is None:
        return {}
    return {u.name: u.last for u in result.situation.units if u.last and u.last.arrives > period.start}


def next_runs(result: Result) -> dict[str, Run]:
    """By unit, its first run after this period."""
    if (period := result.situation.period) is None:
        return {}
    first = {calls[0].unit: calls[0].goes for calls in result.calls if calls}
    by_number, found = {line.line: line for line in lines(result)}, {}
    for line in by_number.values():
        later, after = period.minutes, by_number[line.next_line]
        while (run := first[after.unit]) is None:
            later, after = later + period.minutes, by_number[after.next_line]
        found[line.unit] = replace(
            run, departs=run.departs + later, arrives=run.arrives + later, ready=run.ready + later
        )
    return found


def overview(result: Result) -> Text | None:
    if (days := result.situation.settings.repeat_days) is None:
        return None
    in_use = Text("roster.in_use", count=len(lines(result)), units=len(result.itineraries))
    return Text("roster.repeats", count=days, in_use=in_use)


def heading(result: Result) -> Text:
    situation = result.situation
    return Text("roster.positions", time=situation.period and situation.time(situation.period.start))


def positions(result: Result) -> list[Text]:
    """A sentence for each yard, then for each run that is under way."""
    situation, moving = result.situation, on_the_way(result)
    standing: dict[str, list[Itinerary]] = {yard: [] for yard in situation.yards}
    coming: dict[tuple[int, str, str | None], list[Itinerary]] = {}
    for line in sorted(lines(result), key=lambda line: in_number_order(line.unit)):
        if run := moving.get(line.unit):
            coming.setdefault((run.arrives, line.yard, run.train), []).append(line)
        else:
            standing[line.yard].append(line)

    def named(units: list[Itinerary]) -> list[Text]:
        return [Text("roster.unit", unit=one.unit, line=one.line) for one in units]

    said = [Text("roster.stands", yard=yard, units=named(units)) for yard, units in standing.items() if units]
    for (arrives, yard, train), units in sorted(coming.items(), key=lambda entry: entry[0][:2]):
        key = "roster.on_train" if train else "roster.on_its_way"
        said.append(Text(key, train=train, yard=yard, time=situation.time(arrives), units=named(units)))
    return said
