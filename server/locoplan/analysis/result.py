"""An audited plan with all that is known about it, and several of them side by side."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from locoplan.clock import Time
from locoplan.edits import Edit
from locoplan.faults import Fault
from locoplan.plan import Hire, Plan
from locoplan.problem import ShopVisit
from locoplan.situation import Situation
from locoplan.situation.runs import Run
from locoplan.texts import Language, Text

if TYPE_CHECKING:
    from locoplan.analysis.calls import Call

Activity = Literal["haul", "deadhead", "light", "wait", "shop"]


@dataclass(frozen=True, slots=True)
class Step:
    activity: Activity
    origin: str
    starts: Time
    destination: str | None
    """None, as is `ends`, for a haul whose units leave the plan."""
    ends: Time | None
    train: str | None = None
    demand: int | None = None
    """For a haul, an index into `Situation.demand`."""
    move: int | None = None
    """For a deadhead or light step, an index into `Plan.moves`."""


@dataclass(frozen=True, slots=True)
class Itinerary:
    unit: str
    """The road number, or a stable made-up label."""
    type: str
    supply: int
    """An index into `Problem.supply`, or -1 for a hired unit."""
    yard: str
    available: Time
    steps: tuple[Step, ...]
    """In time order with no gap. Empty for a unit that is never used."""
    free_yard: str | None
    """None, as is `free_at`, for a unit that has left the plan."""
    free_at: Time | None
    """After the last turnaround."""
    line: int | None = None
    """Under Repeat days its number on the roster, from 1, and `next_line` that of the line that its
    locomotive takes in the next period. None for a unit that is not in use."""
    next_line: int | None = None

    @property
    def hired(self) -> bool:
        return self.supply < 0


@dataclass(frozen=True, slots=True)
class FleetUse:
    """One type's units, and the shares of their time in the plan, which add up to 1."""

    type: str
    used: int
    never_used: int
    hauling: float
    deadhead: float
    light: float
    parked: float
    shop: float = 0
    hired: bool = False
    """A type's hired units have figures of their own."""


@dataclass(frozen=True, slots=True)
class Parked:
    """Units that stand in a yard at the end of a day."""

    yard: str
    type: str
    day: Time
    count: int


@dataclass(frozen=True, slots=True)
class Reason:
    """Why a Demand row is short. Where several things hold at once, `kind` is the first of `causes`."""

    kind: str
    text: Text
    causes: tuple[str, ...] = ()
    rows: tuple[int, ...] = ()
    """The other trains that it names, as indexes into `Situation.demand`."""
    legs: tuple[int, ...] = ()
    """The legs that are full, or that Manual does not use, as indexes into `Situation.legs`."""
    first_at: Time | None = None
    """When the first unit that cannot be in time could be ready at the row's yard."""


@dataclass(frozen=True, slots=True)
class Change:
    """A run ahead whose units differ from Orders."""

    run: Run
    on: tuple[str, ...]
    off: tuple[str, ...]
    kept: tuple[str, ...]
    missing: int
    """The HP that a haul lacks, and `power` whether that is more or less than it was ordered to."""
    power: Literal["lost", "gained"] | None
    causes: tuple[Text, ...]


@dataclass(frozen=True, slots=True)
class Visit:
    """What the plan makes of one row of Shop."""

    asked: ShopVisit
    type: str
    dead: bool
    """Whether the unit is dead in tow until then."""
    run: Run | None
    """The visit itself, from `departs` to `arrives` at `origin`. None where the unit gets none."""
    made: bool
    """Whether it began before Now."""
    late: bool
    """Whether it pays the penalty: it begins after Due, or never."""
    came: Run | None
    """What brings the unit. None where Supply puts it at the shop, and for a visit that is made."""
    arrives: Time | None
    """From when the unit stands at the shop."""
    spare: int | None
    """Minutes from its beginning until Due, for a visit ahead."""
    reason: Text | None
    """Why it is late."""
    ordered: Run | None
    """The visit on Orders, where the plan has moved or dropped it."""


@dataclass(frozen=True, slots=True)
class Unfixed:
    """The same problem with no order fixed."""

    objective: float
    proven: bool
    """If not, a plan better still may exist."""


@dataclass(frozen=True, slots=True)
class Breakdown:
    """The parts of the objective, which add up to it."""

    moves: float
    """Without their handling."""
    handling: float
    hire: float
    changes: float
    unmet: float
    visits: float
    """The penalties for missed shop visits."""
    allocation: float


@dataclass(frozen=True, slots=True)
class Remedy:
    """Edits under which an audited plan gives a Demand row more power."""

    demand: int
    text: Text
    edits: tuple[Edit, ...]
    saves: int
    objective: float
    effort: float
    held: int
    """The minutes for which the train waits."""


@dataclass(frozen=True)
class Result:
    scenario: str
    language: Language
    made: datetime
    situation: Situation
    plan: Plan
    fingerprint: str
    """Changes when the problem does, so that stale sheets can be told."""
    itineraries: tuple[Itinerary, ...]
    fleet: tuple[FleetUse, ...]
    stock: tuple[Parked, ...]
    """Counts above zero only."""
    days: tuple[Time, ...]
    """The start of each day of the plan."""
    reasons: tuple[Reason, ...]
    """One for each of `plan.unmet_demand`."""
    on_short_trains: frozenset[int]
    """Indexes of the moves that ride a train which itself lacks power."""
    warnings: tuple[Fault, ...] = ()
    assumptions: tuple[Fault, ...] = ()
    changed: tuple[Change, ...] = ()
    """Soonest first."""
    remedies: Mapping[int, Remedy | None] = field(default_factory=dict)
    """By index into `Situation.demand`. A row that was not reached in time is absent."""
    typed_now: Time | None = None
    """What the Now setting holds, which may not be the Now of the plan."""
    issued: bool = False
    """Whether it has just been written to Orders."""
    by_weekday: bool = False
    """Whether day number 1 is a Monday."""
    visits: tuple[Visit, ...] = ()
    """In the order of Shop."""
    unfixed: Unfixed | None = None
    """None where no order is fixed, or no time was left to find out."""

    @cached_property
    def breakdown(self) -> Breakdown:
        from locoplan.analysis.figures import breakdown

        return breakdown(self.situation, self.plan)

    @cached_property
    def calls(self) -> "list[list[Call]]":
        from locoplan.analysis.calls import calls_of

        return calls_of(self.situation, self.plan, self.itineraries)

    @cached_property
    def ranked_remedies(self) -> list[Remedy]:
        """Those that gain most for the least effort first."""
        found = filter(None, self.remedies.values())
        return sorted(found, key=lambda one: -(self.plan.objective - one.objective) / one.effort)

    @cached_property
    def consists(self) -> tuple[dict[int, list[Itinerary]], dict[int, list[Itinerary]]]:
        """The locomotives by index into `Situation.demand`, and by index into `Plan.moves`."""
        on_demand, on_move = defaultdict(list), defaultdict(list)
        for itinerary in self.itineraries:
            for step in itinerary.steps:
                if step.demand is not None:
                    on_demand[step.demand].append(itinerary)
                elif step.move is not None:
                    on_move[step.move].append(itinerary)
        return on_demand, on_move


@dataclass(frozen=True, slots=True)
class PowerChange:
    """A Demand row that lacks more or less power than in Base."""

    train: str | None
    yard: str
    when: Time
    base_missing_hp: int
    missing_hp: int


@dataclass(frozen=True, slots=True)
class Difference:
    """One scenario against Base."""

    inputs: tuple[Text, ...]
    gains: tuple[PowerChange, ...]
    losses: tuple[PowerChange, ...]
    cautions: tuple[Text, ...]
    """Why the objectives cannot be compared, or why their difference is not certain."""


@dataclass(frozen=True)
class Comparison:
    language: Language
    made: datetime
    names: tuple[str, ...]
    """Every scenario in order, Base first. Each is in `results` or in `faults`."""
    results: Mapping[str, Result]
    faults: Mapping[str, tuple[Fault, ...]]
    differences: Mapping[str, Difference]
    """For each planned scenario but Base, where Base was planned."""


@dataclass(frozen=True, slots=True)
class FleetPoint:
    """The best plan that was found with no more than `fleet` units."""

    fleet: int
    unmet: int
    weighed: int
    """The unmet count, weighed by priority."""
    cost: float
    """Of the moves, with their handling."""
    hired: tuple[Hire, ...]
    """The units to add, and where."""
    unused: Mapping[str, int]
    """By type, the units of Supply that it leaves unused."""
    objective: float
    proven: bool


@dataclass(frozen=True)
class Sizing:
    """How many locomotives a timetable needs."""

    scenario: str
    language: Language
    made: datetime
    situation: Situation
    fingerprint: str
    fleet: int
    needed: int
    proven: bool
    """Whether `needed` is."""
    unmet: int
    """What is still unmet with `needed` units. Where that is proven, no fleet leaves less."""
    curve: tuple[FleetPoint, ...]
    """The smallest fleet first. After a stop, the points that were done, which may be none."""
    stopped: bool
    seconds: float
    enough: FleetPoint
    """A plan that leaves so little unmet with `needed` units. It is the curve's, unless that leaves more."""
    warnings: tuple[Fault, ...] = ()
    assumptions: tuple[Fault, ...] = ()


@dataclass(frozen=True, slots=True)
class Size:
    """How much one scenario holds."""

    yards: int
    types: int
    units: int
    demand: int
    trains: int
    """Distinct names in Trains and Demand."""
    legs: int
    links: int


@dataclass(frozen=True)
class Check:
    """What can be told without solving. A finding that scenarios share is listed once."""

    language: Language
    names: tuple[str, ...]
    """Every scenario in order, Base first."""
    faults: tuple[Fault, ...]
    warnings: tuple[Fault, ...]
    assumptions: tuple[Fault, ...]
    sizes: Mapping[str, Size]
    """For each scenario that could be read, as are the fingerprints."""
    fingerprints: Mapping[str, str]
