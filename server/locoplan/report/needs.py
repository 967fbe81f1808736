"""What a fleet sizing comes to, in sentences that the sheet, the terminal and the web page share."""

from locoplan.analysis.result import FleetPoint, Sizing
from locoplan.report import hire
from locoplan.schema import SETTING, TYPES
from locoplan.texts import Text, sentences


def answer(sizing: Sizing) -> Text:
    """A fleet that leaves nothing unmet is enough, even where a smaller one has not been ruled out."""
    how = "exactly" if sizing.proven else "about" if sizing.unmet else "at_most"
    short = Text("size.always_short" if sizing.proven else "size.still_short", count=sizing.unmet)
    return sentences(
        Text(f"size.needs.{how}", count=sizing.needed, fleet=sizing.fleet), short if sizing.unmet else None
    )


def proof(sizing: Sizing) -> Text:
    if sizing.proven:
        return Text("size.proven")
    why = "verdict.stopped" if sizing.stopped else "verdict.timed_out"
    return Text("size.unproven", why=Text(why, setting=SETTING["Time limit"].text))


def findings(sizing: Sizing) -> list[Text]:
    """What to add or what can be spared, and what the next unit would gain."""
    more, found = sizing.needed - sizing.fleet, []
    now, next_up, enough = (point_at(sizing, n) for n in (sizing.fleet, sizing.fleet + 1, sizing.needed))
    if more > 0 and enough and enough.hired:
        found.append(Text("size.add", units=hire.placed(enough.hired)))
    elif more < 0 and enough and any(enough.unused.values()):
        found.append(Text("size.spare", units=hire.counted(enough.unused)))
    elif more == 0:
        found.append(Text("size.just_right"))
    if now and next_up and next_up.hired and more > 1:
        units = hire.placed(next_up.hired)
        found.append(Text("size.next", units=units, before=now.unmet, after=next_up.unmet))
    top = max((row.priority for row in sizing.situation.demand), default=1)
    if enough and enough.proven and enough.weighed > sizing.unmet * top:
        figures = {"fleet": enough.fleet, "count": enough.unmet}
        found.append(Text("size.not_worth_it", penalty=SETTING["Unmet penalty"].text, **figures))
    if not sizing.curve:
        found.append(Text("size.no_curve"))
    elif sizing.stopped:
        found.append(Text("size.cut_short"))
    return found


def terms(sizing: Sizing) -> list[Text]:
    """What the figures take for granted."""
    situation = sizing.situation
    days, now = situation.settings.repeat_days, situation.settings.now
    names = {"repeat": SETTING["Repeat days"].text, "cost": TYPES.column("Hire cost").text}
    said = [Text("size.terms.once" if days is None else "size.terms.repeats", count=days, **names)]
    if now is not None:
        said.append(Text("size.terms.now", now=now))
    if situation.hire_costs:
        said.append(Text("size.terms.hire", limit=SETTING["Hire limit"].text, **names))
    return said


def point_at(sizing: Sizing, fleet: int) -> FleetPoint | None:
    return next((point for point in sizing.curve if point.fleet == fleet), None)
