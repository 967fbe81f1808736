"""Changed orders in words that can be read out, and whether a plan is a draft or in force."""

from locoplan.analysis.result import Change, Result
from locoplan.clock import DAY, to_minutes
from locoplan.names import BASE
from locoplan.report.visits import off_orders
from locoplan.texts import Language, Text, say, say_time, short_time, some

_NAMED = 6


def differs(result: Result) -> bool:
    """Whether an issue would change Orders."""
    return bool(result.changed or off_orders(result)) or not result.situation.problem.orders


def standing(result: Result) -> Text | None:
    """None for a plan that has neither a Now nor orders."""
    problem = result.situation.problem
    in_force = result.issued or (result.scenario == BASE and not differs(result))
    state = Text("changes.in_force" if in_force else "changes.draft")
    if problem.settings.now is not None:
        return Text("changes.from_now", now=problem.settings.now, standing=state)
    return state if problem.orders or result.issued else None


def overview(result: Result) -> str:
    """How many orders change, which trains lose or gain power, and whose visits differ."""
    moved = off_orders(result)
    if not result.changed and not moved:
        return say(
            result.language, "changes.none" if result.situation.problem.orders else "changes.no_orders"
        )
    parts = [say(result.language, "changes.count", count=len(result.changed))] if result.changed else []
    for power in ("lost", "gained"):
        if trains := [c.run.train or c.run.origin for c in result.changed if c.power == power]:
            parts.append(say(result.language, f"changes.{power}", trains=some(trains, _NAMED)))
    if moved:
        parts.append(say(result.language, "shop.off_orders", units=some(moved, _NAMED)))
    return " ".join(parts)


def by_urgency(result: Result) -> list[Change]:
    return sorted(result.changed, key=lambda change: change.power != "lost")


def sentence(change: Change, result: Result) -> str:
    run, language = change.run, result.language
    verb = "swap" if change.on and change.off else "off" if change.off else "add" if change.kept else "on"
    order = Text(f"changes.{run.kind}.{verb}", on=some(change.on, 99), off=some(change.off, 99))
    if change.missing:
        key = (
            "short"
            if change.on or change.kept
            else "stays"
            if result.situation.settings.whole_trains
            else "no_power"
        )
        order = Text(f"changes.{key}", order=order, hp=change.missing)
    name = run.train or Text(
        "changes.no_train" if run.kind == "haul" else "changes.light_run", yard=run.destination
    )
    time = result.situation.time(run.departs)
    # Within a week the weekday is enough.
    within = result.changed[-1].run.departs // DAY - to_minutes(result.days[0]) // DAY < 7
    said = short_time(language, time) if within else say_time(language, time)
    return say(language, "changes.line", run=name, yard=run.origin, time=said, order=order)


def cause(change: Change, language: Language) -> str:
    return " ".join(text.say(language) for text in change.causes)
