"""How large an input may be. Each limit is set by `LOCOPLAN_MAX_<NAME>` in the environment."""

import os
from dataclasses import dataclass, fields

from locoplan.faults import BadInput, Fault
from locoplan.texts import Text


@dataclass(frozen=True, slots=True)
class Limits:
    body_mb: int = 50
    """A workbook file, or a request's body."""
    unpacked_mb: int = 400
    cells: int = 5_000_000
    scenarios: int = 30
    time_limit: int = 600
    """Seconds for one scenario."""
    horizon_days: int = 400
    count: int = 10_000
    """Units in one Count, Capacity or Max units, and units that one Demand row needs."""
    units: int = 200_000
    """All of Supply."""
    hp: int = 1_000_000
    cost: int = 100_000_000
    """One cost or penalty."""
    priority: int = 1_000

    @classmethod
    def from_environment(cls) -> "Limits":
        chosen = {}
        for limit in fields(cls):
            if (value := os.environ.get(variable(limit.name))) is not None:
                if not value.strip().isdecimal() or int(value) < 1:
                    raise BadInput(
                        [Fault(Text("limit.unreadable", variable=variable(limit.name), value=value))]
                    )
                chosen[limit.name] = int(value)
        return cls(**chosen)

    def require_time_limit(self, seconds: float | None) -> None:
        if seconds is not None and not 0 < seconds <= self.time_limit:
            raise BadInput([Fault(self.refusal("time_limit") if seconds > 0 else Text("api.time_limit"))])

    def refusal(self, name: str) -> Text:
        """Says that something is past the limit of that name, and how to raise it."""
        what = Text(f"limit.{name}", most=getattr(self, name))
        return Text("limit.passed", what=what, variable=variable(name))


def variable(name: str) -> str:
    return f"LOCOPLAN_MAX_{name.upper()}"
