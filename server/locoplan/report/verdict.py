"""What a plan comes to, in sentences that the sheets, the terminal and the web page share."""

import math

from locoplan.analysis.result import Result
from locoplan.limits import Limits
from locoplan.plan import Plan
from locoplan.report import hire, looks, visits
from locoplan.schema import SETTING
from locoplan.sheets.sheet import Look
from locoplan.texts import Text, departure, sentences

_FAR = 0.05
_LIMITS = (20, 60, 180, 600)


def headline(result: Result) -> Text:
    """What is wrong comes first, so that good news never stands above it."""
    plan, troubles = result.plan, broken(result)
    hired = Text("fleet.takes_hire", count=hire.hired_units(plan.hired)) if plan.hired else None
    if plan.unmet_demand or not troubles:
        return sentences(power(result), *troubles, hired)
    return sentences(*troubles, power(result) if result.warnings else Text("verdict.none_short"), hired)


def broken(result: Result) -> list[Text]:
    """What rule 10 asks and the plan does not give."""
    plan = result.plan
    released = [Text("verdict.released", count=len(plan.released))] if plan.released else []
    return [visits.overview(result), *released] if plan.missed else released


def power(result: Result) -> Text:
    shortfalls = result.plan.unmet_demand
    departures = len(result.situation.demand)
    if not shortfalls and departures and result.warnings:
        return Text("verdict.in_doubt", count=len(result.warnings))
    if not shortfalls:
        return Text("verdict.powered" if departures else "verdict.no_demand")
    if result.situation.settings.whole_trains:
        return Text("verdict.not_running", count=len(shortfalls), departures=departures)
    hp = sum(short.hp for short in shortfalls)
    return Text("verdict.short", count=len(shortfalls), departures=departures, hp=hp)


def look(result: Result) -> Look:
    return looks.BAD if result.plan.missed else power_look(result)


def power_look(result: Result) -> Look:
    return looks.BAD if result.plan.unmet_demand else looks.DOUBTFUL if result.warnings else looks.GOOD


def cost(result: Result) -> Text:
    plan = result.plan
    if not plan.moves:
        return Text("verdict.no_moves")
    handling = Text("fleet.handling", cost=result.breakdown.handling) if result.situation.handling else None
    return sentences(Text("verdict.cost", cost=plan.cost, deadhead=plan.deadhead, light=plan.light), handling)


def fixed_cost(result: Result) -> Text | None:
    if (unfixed := result.unfixed) is None:
        return None
    plan = result.plan
    extra = round(plan.objective - unfixed.objective, 2)
    figures = {"objective": plan.objective, "unfixed": unfixed.objective, "cost": extra}
    if not (unfixed.proven and plan.status == "optimal"):
        return Text("verdict.fixed_unproven", **figures)
    return Text("verdict.fixed_cost" if extra else "verdict.fixed_free", **figures)


def missed_visits(result: Result) -> list[Text]:
    return [sentences(visits.lateness(visit), visit.reason) for visit in visits.missed(result)]


def quality(result: Result) -> Text:
    plan = result.plan
    if plan.status == "optimal":
        return Text("verdict.proven" if result.situation.manual is None else "verdict.proven_manual")
    why = Text("verdict.stopped" if plan.stopped else "verdict.timed_out", setting=SETTING["Time limit"].text)
    if plan.bound <= 0:
        return Text("verdict.no_bound", why=why)
    return Text("verdict.unproven", gap=gap(plan), room=plan.objective - plan.bound, why=why)


def doubt(result: Result) -> Text | None:
    """For the headline of a plan that may be far from the best, with a time limit worth trying."""
    plan = result.plan
    if plan.gap <= _FAR:
        return None
    most = Limits.from_environment().time_limit
    longer = min(next((limit for limit in _LIMITS if limit >= 2.5 * plan.seconds), most), most)
    if longer < 1.2 * plan.seconds:
        return Text("verdict.far", gap=gap(plan))
    return Text("verdict.far_try", gap=gap(plan), setting=SETTING["Time limit"].text, seconds=longer)


def gap(plan: Plan) -> float:
    """Rounded up to 0.01%, so that an unproven plan never looks closer to the best than it is."""
    return math.ceil(round(plan.gap * 10_000, 9)) / 10_000


def towing(result: Result) -> Text | None:
    if not result.on_short_trains:
        return None
    trains = list(dict.fromkeys(str(result.plan.moves[i].train) for i in sorted(result.on_short_trains)))
    named, setting = trains[:6] + ["…"] * (len(trains) > 6), SETTING["Whole trains"].text
    return Text("verdict.towing", count=len(result.on_short_trains), trains=named, setting=setting)


def best_remedies(result: Result) -> list[Text]:
    rows = result.situation.demand
    return [
        Text(
            "remedy.line",
            remedy=one.text,
            count=one.saves,
            departure=departure((row := rows[one.demand]).train, row.yard, row.when),
        )
        for one in result.ranked_remedies[:3]
    ]
