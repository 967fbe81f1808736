"""The result sheets, a file for each."""

from functools import cache
from importlib import import_module

from locoplan.report.sheets.plan_sheet import PlanSheet
from locoplan.sheets.kinds import KINDS, PLAN_KINDS


@cache
def plan_tables() -> dict[str, type[PlanSheet]]:
    """The sheets of a plan, by the names of their tables. Each is the class that its module is named for."""
    found = {}
    for key in PLAN_KINDS:
        module = import_module(f"{__name__}.{key}")
        found[str(KINDS[key].table)] = getattr(module, key.title().replace("_", "") + "Sheet")
    return found
