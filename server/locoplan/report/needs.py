"""What a fleet sizing comes to, in sentences that the sheet, the terminal and the web page share."""

from locoplan.analysis.result import FleetPoint, Sizing
from locoplan.report import hire
from locoplan.schema import SETTING, TYPES
from locoplan.texts import Text, sentences


def answer(sizing: Sizing) -> Text:
    """A fleet that leaves nothing unmet is enough, even where a smaller one has not been ruled out."""
    if _is_open(sizing):
        return Text("size.needs.unknown", fleet=sizing.fleet)
    how = "exactly" if sizing.proven else "about" if sizing.unmet else "at_most"
    short = Text("size.always_short" if sizing.proven else "size.still_short", count=sizing.unmet)
    return sentences(
        Text(f"size.needs.{how}", count=sizing.needed, fleet=sizing.fleet), short if sizing.unmet else None
    )


def _is_open(sizing: Sizing) -> bool:
    """Trains are short, and the search ended before it found a use for any extra unit, or ruled one out."""
    return not sizing.proven and bool(sizing.unmet) and sizing.needed == sizing.fleet


def proof(sizing: Sizing) -> Text:
    if sizing.proven:
        return Text("size.proven")
    why = "verdict.stopped" if sizing.stopped else "verdict.timed_out"
    return Text("size.unproven", why=Text(why, setting=SETTING["Time limit"].text))


def findings(sizing: Sizing) -> list[Text]:
    """What to add or what can be spared, and what the next unit would gain."""
    more, enough, found = sizing.needed - sizing.fleet, sizing.enough, []
    now, next_up, best = (point_at(sizing, n) for n in (sizing.fleet, sizing.fleet + 1, sizing.needed))
    if more > 0 and enough.hired:
        found.append(Text("size.add", units=hire.placed(enough.hired)))
    elif more < 0 and any(enough.unused.values()):
        found.append(Text("size.spare", units=hire.counted(enough.unused)))
    elif more == 0 and not _is_open(sizing):
        found.append(Text("size.just_right"))
    if now and next_up and next_up.hired and more > 1 and next_up.unmet < now.unmet:
        units = hire.placed(next_up.hired)
        found.append(Text("size.next", units=units, before=now.unmet, after=next_up.unmet))
    if best and best.proven and best.weighed > enough.weighed:
        figures = {"fleet": best.fleet, "count": best.unmet}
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
