"""Plan a railway's locomotives from an Excel workbook.

book = locoplan.read("week.xlsx")
plan = locoplan.solve(book)
locoplan.write(plan, "week.plan.xlsx")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from locoplan.version import __version__

if TYPE_CHECKING:
    from locoplan.answers import Check, Comparison, FleetSize, Issue, Solution, Workbook
    from locoplan.api import check, compare, issue, read, size, solve, write
    from locoplan.faults import BadInput, Fault
    from locoplan.plan import Progress
    from locoplan.problem import (
        Demand,
        Event,
        Leg,
        Link,
        LocoType,
        ManualMove,
        Order,
        Problem,
        Settings,
        ShopVisit,
        Supply,
    )

__all__ = [
    "BadInput", "Check", "Comparison", "Demand", "Event", "Fault", "FleetSize", "Issue", "Leg", "Link",
    "LocoType", "ManualMove", "Order", "Problem", "Progress", "Settings", "ShopVisit", "Solution", "Supply",
    "Workbook", "__version__", "check", "compare", "issue", "read", "size", "solve", "write",
]  # fmt: skip

# Each module is imported on first use, since every command and every worker process imports this one.
_HOMES = {
    "answers": ("Check", "Comparison", "FleetSize", "Issue", "Solution", "Workbook"),
    "api": ("check", "compare", "issue", "read", "size", "solve", "write"),
    "faults": ("BadInput", "Fault"),
    "plan": ("Progress",),
    "problem": (
        "Demand",
        "Event",
        "Leg",
        "Link",
        "LocoType",
        "ManualMove",
        "Order",
        "Problem",
        "Settings",
        "ShopVisit",
        "Supply",
    ),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
