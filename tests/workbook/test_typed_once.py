"""A timetable typed once gives the problem of the timetable written out in full."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import pairwise
from random import Random

import pytest

from locoplan import schema
from locoplan.clock import DAY, from_minutes, to_minutes
from locoplan.commands import Call, check
from locoplan.limits import Limits
from locoplan.planning import plan_problem
from locoplan.problem import Demand, Leg
from locoplan.sheets.grid import Book
from locoplan.workbook import Reader, read
from locoplan.workbook.parse.weekdays import parse_weekdays
from locoplan.workbook.tabs import Fit, claims
from tests.workbook.books import SETTINGS, SUPPLY, book, faults, keys, march, problem, said, scenario
from tests.workbook.untidy import Keeper, as_from_the_addin, draw_problem, essence

WEEKLY = ["Train", "Days", "HP", "From", "Departs", "To", "Arrives"]
FIRST = ["C1", "Mon, Fri", 3600, "Tubarão", time(22), "Colatina", time(1, 30)]
SECOND = ["C1", None, None, "Colatina", time(2), "Itabira", time(9)]
STOPS = ["Train", "Days", "HP", "Yard", "Arrives", "Departs"]
SPAN = [SETTINGS, ["First day", march(15)], ["Last day", march(21)]]


def week(*rows, header=WEEKLY, **more):
    return {"Demand": None, "Trains": [header, *rows], "Settings": SPAN} | more


def times(entries):
    return [(leg.departs, leg.arrives) for leg in entries]


@pytest.mark.parametrize(
    ("days", "typed"),
    [
        ("0123456", ["daily", "Diário", "todos os dias", "1234567", 1234567, "Mon-Sun", "1-7"]),
        (
            "01234",
            ["Mon-Fri", "seg a sex", "2ª a 6ª", "weekdays", "dias úteis", "1111100", "MTWTF--", "Mo-Fr"],
        ),
        ("01234", ["de segunda-feira a sexta-feira", "Monday to Friday", "daily except Sat, Sun", "YYYYYNN"]),
        (
            "024",
            ["Mon, Wed, Fri", "1.3.5..", 135, "1,3,5", "seg/qua/sex", "Mon-Wed-Fri", "MoWeFr", "x.x.x.."],
        ),
        ("4560", ["Fri-Mon", "sex a seg", "Mon, Fri-Sun"]),
        ("56", ["weekends", "fim de semana", "sáb e dom", ".....67", "Saturdays and Sundays"]),
    ],
)
def test_days_in_every_spelling(days, typed):
    assert [parse_weekdays(cell) for cell in typed] == [set(map(int, days))] * len(typed)


@pytest.mark.parametrize(
    "cell", ["weekly", "TS", "2 a 6", "Mon-", 8, 11, "5-1", "3x", True, march(5), "Mon?"]
)
def test_days_with_no_one_meaning(cell):
    assert parse_weekdays(cell) is None


def test_a_train_runs_on_its_days_and_past_midnight_and_keeps_its_rows():
    found = problem(week(FIRST, SECOND))
    assert times(found.legs) == [
        pair
        for d in (15, 19)
        for pair in ((march(d, 22), march(d + 1, 1, 30)), (march(d + 1, 2), march(d + 1, 9)))
    ]
    assert [leg.row for leg in found.legs] == [2, 3, 2, 3]
    assert found.demand == tuple(
        Demand("Tubarão", march(d, 22), 3600, "C1", "Itabira", march(d + 1, 9), row=2) for d in (15, 19)
    )


def test_with_no_dates_it_is_one_week_of_day_numbers():
    supply = [SUPPLY, ["Tubarão", "B-36", time(6), 2]]
    found = problem(week(FIRST, Settings=None, Supply=supply))
    assert (found.supply[0].available, times(found.legs)) == (1.25, [(1.916667, 2.0625), (5.916667, 6.0625)])
    assert problem(week(FIRST, Supply=supply)).supply[0].available == march(15, 6)


def test_a_dated_row_stays_one_run():
    extra = ["X", None, 3600, "Tubarão", march(16, 8), "Colatina", time(12)]
    assert times(problem(week(FIRST, extra)).legs)[2:] == [(march(16, 8), march(16, 12))]
    assert keys(scenario(week(FIRST, ["X", "daily", *extra[2:]])).warnings) == [
        ("Trains!B3", "days_on_dated")
    ]


def test_demand_starts_again_where_the_hp_changes():
    same, more = ([*SECOND[:2], hp, *SECOND[3:]] for hp in (3600, 7000))
    assert len(problem(week(FIRST, same)).demand) == 2
    assert [(row.yard, row.destination, row.row) for row in problem(week(FIRST, more)).demand[:2]] == [
        ("Tubarão", "Colatina", 2),
        ("Colatina", "Itabira", 3),
    ]


def test_the_legs_of_a_sheet_sorted_by_time_still_make_one_train():
    rows = [
        ["C1", None, 3600, "Tubarão", march(15, 6), "Colatina", march(15, 9)],
        ["C2", None, None, "Itabira", march(15, 7), "Colatina", march(15, 9)],
        ["C1", None, None, "Colatina", march(15, 10), "Itabira", march(15, 12)],
    ]
    assert [(row.destination, row.arrives) for row in problem(week(*rows)).demand] == [
        ("Itabira", march(15, 12))
    ]


def test_demand_takes_its_midnights_from_the_legs():
    demand = [["Train", "Days", "Yard", "When", "HP"], ["C1", "Mon, Fri", "Colatina", time(2), 3600]]
    found = problem(week(FIRST, SECOND, Demand=demand))
    assert [row.when for row in found.demand] == [march(16, 2), march(20, 2)]


def test_an_event_names_one_run_by_its_day():
    events = [["Event", "Train", "Day", "Hours"], ["late", "C1", march(19), 2]]
    result = plan_problem(problem(week(FIRST, SECOND, Events=events)), workers=1)
    assert [leg.departs for leg in result.situation.legs] == [
        march(15, 22),
        march(16, 2),
        march(20),
        march(20, 4),
    ]


@pytest.mark.parametrize(
    ("tabs", "fault"),
    [
        (week(FIRST, Settings=None), ("Trains!B2", "ask_span")),
        (week(FIRST, Settings=SPAN[:2]), ("Trains!B2", "ask_span")),
        (week(FIRST, Settings=[*SPAN[:2], ["Last day", march(14)]]), ("Settings!B3", "span_backwards")),
        (week(["C1", "often", *FIRST[2:]], SECOND), ("Trains!B2", "not_weekdays")),
        (week(FIRST, ["C2", *SECOND[1:]]), ("Trains!B3", "no_days")),
        (week(FIRST, [*SECOND[:5], "Itabirra", time(9)]), ("Trains!F3", "yard.mistyped")),
        (week([*FIRST[:6], march(16, 1)]), ("Trains!G2", "dated_with_days")),
        (week([*FIRST[:6], time(22)]), ("Trains!G2", "no_running_time")),
        (
            week([*FIRST[:4], None, time(22)], [None, None, None, "Colatina", "soon"], header=STOPS),
            ("Trains!E3", "not_a_time"),
        ),
    ],
)
def test_a_fault_names_the_typed_cell_once(tabs, fault):
    assert faults(tabs) == [fault]


def test_the_limits_apply_before_the_rows_are_laid_out():
    def until(days):
        return week(
            ["C1", "daily", *FIRST[2:]], Settings=[*SPAN[:2], ["Last day", march(15) + timedelta(days - 1)]]
        )

    assert len(problem(until(20), limits=Limits(cells=140)).legs) == 20
    assert faults(until(21), limits=Limits(cells=140)) == [("Trains!B2", "limit.passed")]
    assert faults(until(100_000)) == [("Settings!B3", "limit.passed")]


def test_a_scenario_may_have_a_span_of_its_own():
    settings = [[*SETTINGS, "Fortnight"], SPAN[1], [*SPAN[2], march(28)]]
    assert [len(problem(week(FIRST, Settings=settings), name).legs) for name in ("Base", "Fortnight")] == [
        2,
        4,
    ]


def test_times_of_day_as_hours_or_without_their_format():
    in_hours = [*WEEKLY[:4], "Departs (h)", "To", "Arrives (h)"]
    for tabs in (
        week([*FIRST[:4], 22, "Colatina", 25.5], header=in_hours),
        week([*FIRST[:4], 22 / 24, "Colatina", 1.0625]),
    ):
        assert problem(tabs) == problem(week(FIRST))


def test_one_train_with_no_hp_among_many_is_doubted():
    rows = [["C0", "daily", None, *FIRST[3:]], *([f"C{n}", *FIRST[1:]] for n in (1, 2, 3))]
    assert keys(scenario(week(*rows)).warnings) == [("Trains!C2", "lone_unpowered")]
    assert scenario(week(*rows[:3])).warnings == ()


def test_check_says_what_an_older_client_cannot_send():
    readers = (Reader(replace(book(), values_only=bare), Limits()) for bare in (False, True))
    told = [keys(check(reader, Call()).check.assumptions) for reader in readers]
    assert told == [[], [(None, "values_only")]]


def test_monday_follows_sunday():
    rows = [["C1", None, 3600, "Tubarão", "Sun 22:00", "Colatina", "Mon 01:30"]]
    assert times(problem(week(*rows)).legs) == [(march(21, 22), march(22, 1, 30))]


class WeeklyKeeper(Keeper):
    """Types each train once, and everything else as any keeper would."""

    def timetable(self, trains):
        rng, pt = self.rng, self.language == "pt"
        stops, ticks, kilowatts, status = (self.often(0.4) for _ in range(4))
        ends = "Arrives" if stops else rng.choice(["Arrives", "Running time", "offset"])
        style = rng.choice(["any", "military", "dotted", "past 24"])
        names = ("seg ter qua qui sex sáb dom" if pt else "Mon Tue Wed Thu Fri Sat Sun").split()

        def clock(minutes):
            hour, minute = divmod(minutes % DAY, 60)
            if style == "past 24" and minutes >= DAY and ends != "offset":
                return rng.choice([timedelta(minutes=minutes), f"{minutes // 60}:{minute:02}"])
            plain = {"military": f"{hour:02}{minute:02}", "dotted": f"{hour:02}.{minute:02}"}
            return plain.get(style) or rng.choice([time(hour, minute), self.clock(hour, minute)])

        rows = []
        cancelled = [(f"Z{n}", *trains[0][1:]) for n in range(status)]
        for train, days, legs in [*trains, *cancelled]:
            digits = "".join(str(day + 1) if day in days else "." for day in range(7))
            arrived = hp_above = None
            for index, (origin, departs, destination, arrives, hp) in enumerate(legs):
                row = {"Train": train if not index or self.often(0.5) else None}
                if not index or self.often(0.5):
                    row |= (
                        {names[day]: "x" for day in days}
                        if ticks
                        else {"Days": rng.choice([digits, ", ".join(names[day] for day in days)])}
                    )
                if hp != hp_above or self.often():
                    row["HP"] = (hp + 0.5) / 1.34102209 if kilowatts else self.cell("hp", hp)
                row |= {"Departs": clock(departs), "Status": "cancelado" if train[0] == "Z" else "ok"}
                if stops:
                    row |= {"Yard": self.sloppy(origin), "Arrives": clock(arrived) if index else None}
                else:
                    row |= {"From": self.sloppy(origin), "To": destination, "Arrives": clock(arrives)}
                    row |= {
                        "Running time": self.cell("hours", (arrives - departs) / 60),
                        "offset": arrives // DAY,
                    }
                rows.append(row)
                arrived, hp_above = arrives, hp
            if stops:
                rows.append({"Yard": legs[-1][2], "Arrives": clock(arrived), "Status": rows[-1]["Status"]})
        columns = ["Train", "HP", "Departs", *(["Yard"] if stops else ["From", "To"]), *["Status"] * status]
        columns += {"offset": ["Arrives", "offset"]}.get(ends, [ends]) + (names if ticks else ["Days"])
        rng.shuffle(columns)
        heads = {
            column.name: column.label(self.language)
            for column in (*schema.TRAINS.columns, *schema.TRAINS.shorthand)
        }
        heads |= {"offset": "Chegada no dia seguinte" if pt else "arrivalDayOffset"}
        heads |= {"HP": "Potência (kW)" if pt else "Power (kW)"} if kilowatts else {}
        return self.page(
            schema.TRAINS, [("", heads.get(name, name), [row.get(name) for row in rows]) for name in columns]
        )


def draw_trains(rng, yards):
    trains = []
    for train in ("C1", "M-07", "Minério 2"):
        clock, route, legs = rng.randrange(0, DAY, 15), rng.sample(yards, rng.randint(2, 4)), []
        for origin, destination in pairwise(route):
            arrives = clock + rng.randrange(60, 400, 15)
            legs.append((origin, clock, destination, arrives, rng.choice([3600, 7000])))
            clock = arrives + rng.choice([0, 30, 45])
        trains.append((train, sorted(rng.sample(range(7), rng.randint(1, 7))), legs))
    return trains


def written_out(trains, days, dated):
    legs, demand = [], []
    for train, weekdays, typed in trains:
        for day in (day for day in days if (day - 1) % 7 in weekdays):
            for index, (origin, departs, destination, arrives, hp) in enumerate(typed):
                leaves, comes = (from_minutes(day * DAY + minutes, dated) for minutes in (departs, arrives))
                legs.append(Leg(train, origin, leaves, destination, comes))
                if index and demand[-1].hp == hp:
                    demand[-1] = replace(demand[-1], destination=destination, arrives=comes)
                else:
                    demand.append(Demand(origin, leaves, hp, train, destination, comes))
    return {"legs": legs, "demand": demand}


@pytest.mark.parametrize("seed", range(200))
def test_any_mix_of_new_and_old_forms_gives_the_problem_written_out(seed):
    rng = Random(seed)
    drawn, keeper = draw_problem(rng), WeeklyKeeper(rng)
    trains = draw_trains(rng, list(drawn.yards))
    first = to_minutes(datetime(2027, 3, 10)) // DAY if drawn.dated else 1
    days = range(first, first + rng.choice([7, 7, 10]))
    grids = {read_name(grid.name): grid for grid in keeper.book(drawn).grids}
    grids["trains"] = keeper.timetable(trains)
    del grids["demand"]
    rows = [[setting.label(keeper.language), value] for setting, value in settings_of(drawn, days)]
    grids["settings"] = replace(
        grids["settings"], rows=list(zip(*rows, strict=True)) if keeper.often() else rows, merged=()
    )
    suffix = rng.choice(["", "", " - Table 1"])
    book = Book(
        tuple(replace(grid, name=grid.name.strip() + suffix) for grid in grids.values()), keeper.date1904
    )
    found = read(as_from_the_addin(book) if seed % 2 else book, Limits()).scenarios["Base"]
    assert said(found.faults) == []
    assert essence(found.problem) == essence(replace(drawn, **written_out(trains, days, drawn.dated)))


def read_name(tab):
    return next((claim.table.key for claim in claims([(tab, None)]) if claim.fit == Fit.OWN), tab)


def settings_of(drawn, days):
    given = [(setting, getattr(drawn.settings, setting.key)) for setting in schema.ALL_SETTINGS[:8]]
    ends = [
        (schema.SETTING[name], from_minutes(day * DAY, drawn.dated))
        for name, day in zip(schema.SPAN, (days[0], days[-1]), strict=True)
    ]
    return given + (ends if drawn.dated or len(days) > 7 else [])
