"""Tells whether result sheets still belong to the input, and stamps those that do not."""

import re
from collections.abc import Iterable, Mapping, Sequence

from locoplan.clock import Time, to_minutes
from locoplan.report import looks
from locoplan.report.page import STAMP_ROW
from locoplan.report.placing import Tabs
from locoplan.sheets.kinds import PLAN_KINDS
from locoplan.sheets.sheet import Stamp
from locoplan.texts import Language, say

# Saved workbooks carry this form.
_RECORD = re.compile(r"locoplan input (\S+) (.+)", re.DOTALL)
_NOW = re.compile(r"locoplan now (\d{1,10}) (-|\d{1,10})")
_NO_PLAN = "-"


def record(scenario: str, fingerprint: str | None) -> str:
    """The small print that says which input a sheet was made from. It may stand in any cell."""
    return f"locoplan input {fingerprint or _NO_PLAN} {scenario}"


def recorded(tabs: Tabs, kind: str) -> dict[str, str | None]:
    """By scenario. Empty where there is no such sheet, or the record has been removed."""
    rows = tabs.own[kind].rows if kind in tabs.own else ()
    found = (_RECORD.fullmatch(cell) for row in rows for cell in row if isinstance(cell, str))
    return {line[2]: None if line[1] == _NO_PLAN else line[1] for line in found if line}


def now_record(now: Time, setting: Time | None) -> str:
    """The small print that says from when a plan was made, and what the Now setting held."""
    return f"locoplan now {to_minutes(now)} {'-' if setting is None else to_minutes(setting)}"


def recorded_now(tabs: Tabs, setting: Time | None, kind: str = "summary") -> int | None:
    """In minutes. None too where the setting has been changed since."""
    rows = tabs.own[kind].rows if kind in tabs.own else ()
    found = (_NOW.fullmatch(cell) for row in rows for cell in row if isinstance(cell, str))
    typed = "-" if setting is None else str(to_minutes(setting))
    return next((int(line[1]) for line in found if line and line[2] == typed), None)


def plan_is_fresh(tabs: Tabs, fingerprints: Mapping[str, str], kind: str = "summary") -> bool | None:
    """For a sheet of one scenario. None where it cannot be told."""
    then = recorded(tabs, kind)
    return all(fingerprints.get(name, "") == old for name, old in then.items()) if then else None


def comparison_is_fresh(tabs: Tabs, names: Sequence[str], fingerprints: Mapping[str, str]) -> bool | None:
    then = recorded(tabs, "comparison")
    return then == {name: fingerprints.get(name) for name in names} if then else None


def restamp_plan(tabs: Tabs, fingerprints: Mapping[str, str], language: Language) -> tuple[Stamp, ...]:
    fresh = plan_is_fresh(tabs, fingerprints)
    if fresh is False:
        return stamps(tabs, PLAN_KINDS, say(language, "stale.plan"))
    return stamps(tabs, PLAN_KINDS, "") if fresh and _is_stamped(tabs, "summary") else ()


def restamp_fleet_size(tabs: Tabs, fingerprints: Mapping[str, str], language: Language) -> tuple[Stamp, ...]:
    fresh = plan_is_fresh(tabs, fingerprints, "fleet_size")
    if fresh is False:
        return stamps(tabs, ["fleet_size"], say(language, "stale.fleet_size"))
    return stamps(tabs, ["fleet_size"], "") if fresh and _is_stamped(tabs, "fleet_size") else ()


def outdated_by(
    tabs: Tabs, scenario: str, fingerprint: str, kinds: Iterable[str], language: Language
) -> tuple[Stamp, ...]:
    """After a run of one scenario, which can tell only of the sheets that were made from that one."""
    found: tuple[Stamp, ...] = ()
    for kind in kinds:
        if recorded(tabs, kind).get(scenario, fingerprint) != fingerprint:
            sheets, key = (PLAN_KINDS, "plan") if kind == "summary" else ((kind,), kind)
            found += stamps(tabs, sheets, say(language, f"stale.{key}"))
    return found


def restamp_comparison(
    tabs: Tabs, names: Sequence[str], fingerprints: Mapping[str, str], language: Language
) -> tuple[Stamp, ...]:
    fresh = comparison_is_fresh(tabs, names, fingerprints)
    if fresh is False:
        return stamps(tabs, ["comparison"], say(language, "stale.comparison"))
    return stamps(tabs, ["comparison"], "") if fresh and _is_stamped(tabs, "comparison") else ()


def stamps(tabs: Tabs, kinds: Iterable[str], text: str) -> tuple[Stamp, ...]:
    return tuple(Stamp(tabs.own[k].name, STAMP_ROW, 0, [text], looks.STALE) for k in kinds if k in tabs.own)


def _is_stamped(tabs: Tabs, kind: str) -> bool:
    rows = tabs.own[kind].rows
    return len(rows) > STAMP_ROW and any(rows[STAMP_ROW][:1])
