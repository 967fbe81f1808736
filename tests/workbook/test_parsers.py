import math
from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from locoplan.clock import from_minutes
from locoplan.sheets.grid import Unsaved
from locoplan.workbook.parse.entry import Unreadable
from locoplan.workbook.parse.numbers import parse_number, parse_span
from locoplan.workbook.parse.times import parse_clock, parse_time

MORNING = datetime(2027, 3, 11, 8, 30)


@pytest.mark.parametrize(
    "cell",
    [
        MORNING, datetime(2027, 3, 11, 8, 29, 59, 700000), 46457.35417, "46457,35417", "46,457.35417",
        "2027-03-11 08:30", "2027-03-11T08:30:00", "2027-03-11T08:30:00.000Z", "2027-03-11T08:30-03:00",
        "2027/3/11 8:30", "20270311T0830", 202703110830, "11/03/2027 08h30", "11/03/2027 8h30min",
        "11.03.2027 08.30", "11-03-27 0830", "11/03/27 8:30 AM", "11/3/2027, 8:30 a.m.", "08:30 11/03/2027",
        "11/03/2027 - 08:30h", "11/03/2027 às 8h30", "11 March 2027 08:30", "March 11th, 2027 at 8:30am",
        "11-Mar-27 08:30", "11MAR2027 08:30", "11/mar./2027 08:30", "Thu, 11 Mar 2027 08:30:00",
        "quinta-feira, 11 de março de 2027 08:30", "11/03/2027 (qui) 08:30", "11/03 08:30", "11 mar 8h30",
    ],
)  # fmt: skip
def test_forms_of_one_moment(cell):
    stamp = parse_time(cell, near=date(2027, 3, 1))
    assert (stamp.kind, from_minutes(stamp.day_first, True)) == ("date", MORNING)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("3/13/27 12:00 AM", datetime(2027, 3, 13)),
        ("3/13/27 12:15 PM", datetime(2027, 3, 13, 12, 15)),
        ("3/13/27 9 PM", datetime(2027, 3, 13, 21)),
        ("3/13/27 24:00", datetime(2027, 3, 14)),
        ("Thu 3/11/27", datetime(2027, 3, 11)),
        ("1º de fevereiro de 2027 14h", datetime(2027, 2, 1, 14)),
        ("5 set 2027 meio-dia", datetime(2027, 9, 5, 12)),
        ("Jan 2", datetime(2028, 1, 2)),
    ],
)
def test_dates_with_one_reading(cell, expected):
    stamp = parse_time(cell, near=date(2027, 12, 30))
    assert {from_minutes(m, True) for m in (stamp.day_first, stamp.month_first) if m} == {expected}


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        (3, 3), ("1,5", 1.5), ("1.250", 1.25), ("Day 3", 3), ("dia 3 12h", 3.5), ("D3 06:00", 3.25),
        ("3º dia", 3), ("Day 2, 24:00", 3), ("Day 1.5", 1.5), ("2 18:00", 2.75), ("Day 2 at 6 pm", 2.75),
        (timedelta(days=1.5), 1.5), (datetime(1899, 12, 31, 12), 1.5), (datetime(1904, 1, 3), 2),
    ],
)  # fmt: skip
def test_day_numbers(cell, day):
    stamp = parse_time(cell)
    assert (stamp.kind, from_minutes(stamp.day_first, False)) == ("day", day)


def test_a_serial_follows_the_workbooks_date_system():
    assert from_minutes(parse_time(44995.35417, date1904=True).day_first, True) == MORNING


@pytest.mark.parametrize(
    "cell",
    [
        "soon", "31/02/2027", "13/13/2027", "11/03/2027 72:00", "11/03/2027 08:61", "11/03/2027 13:00 AM", -1,
        "11/03/2027 08:30-10:30", "11/03/2027 8", "March 2027", "Mon Tu", "11/03/202", True, "D+1", "1-2-3",
        "11/03/2027 8:3", "11/03/2027?", "2027-03",
    ],
)  # fmt: skip
def test_what_is_no_time(cell):
    with pytest.raises(Unreadable):
        parse_time(cell, near=date(2027, 3, 1))


@pytest.mark.parametrize(
    "cell",
    [time(8, 30), "8:30", "08h30", "8.30", "0830", 830, 0.354167, datetime(1899, 12, 30, 8, 30), "8:30 AM"],
)
def test_times_of_day(cell):
    assert parse_clock(cell, "hours")[:2] == ("clock", 510)


def test_a_whole_number_in_a_clock_column_follows_its_column():
    assert [parse_clock(1, style).day_first for style in ("hours", "hhmm", "fractions")] == [60, 1, 1440]


@pytest.mark.parametrize(
    ("cell", "holds", "value"),
    [
        ("3.600", "hp", 3600),
        ("3,600 hp", "hp", 3600),
        ("3 600", "hp", 3600),
        ("3'600", "hp", 3600),
        ("3600HP", "hp", 3600),
        ("3.600,00", "hp", 3600),
        ("3,600.0", "hp", 3600),
        ("3.6E+03", "hp", 3600),
        ("３６００", "hp", 3600),
        ("10,5", "money", 10.5),
        ("R$ 10,50", "money", 10.5),
        ("$1,234,567.89", "money", 1234567.89),
        ("10,50 €", "money", 10.5),
        ("0,125", "money", 0.125),
        ("-R$ 5", "money", -5),
        ("2 units", "count", 2),
    ],
)
def test_numbers(cell, holds, value):
    assert parse_number(cell, holds).value == value


@pytest.mark.parametrize(
    "cell", ["3,60,0", "2 3", "2x3600", "3600 kW", "1.2.3", "nan", "1e999", "10%", ".", True, math.inf]
)
def test_what_is_no_number(cell):
    with pytest.raises(Unreadable):
        parse_number(cell, "hp")


@pytest.mark.parametrize(
    "cell",
    [
        2.5, "2,5", "2.500", "2:30", "02:30:00", "2h30", "2 h 30 min", "2.5 hours", "150 min",
        "2 horas e 30 minutos", time(2, 30), timedelta(hours=2.5), datetime(1899, 12, 30, 2, 30),
    ],
)  # fmt: skip
def test_lengths_of_time(cell):
    assert parse_span(cell, "hours") == 9000


PIECES = [
    *"0123456789/-.,:+ hTZ()º²٣", "11", "03", "2027", "9999", "0000", "24:00", "23:59:59", "mar", "março",
    "May", "Day ", "AM", " pm", "R$", "hp", "e", "e308", "min", "qui", "feira", "de", "9" * 25,
]  # fmt: skip
CELLS = st.one_of(
    st.lists(st.sampled_from(PIECES), min_size=1, max_size=12).map("".join),
    st.text(min_size=1),
    st.floats(),
    st.integers(),
    st.datetimes(),
    st.times(),
    st.timedeltas(),
    st.sampled_from(
        [True, Unsaved(), 10**400, "1" * 30_000, "1 " * 15_000, "1h" * 29 + "!", "1," * 29 + "x"]
    ),
)


@settings(max_examples=1500)
@given(CELLS)
def test_any_cell_gives_a_value_or_a_named_fault(cell):
    for parse in (
        lambda: max(minutes or 0 for minutes in parse_time(cell, near=date(2027, 3, 1))[1:3]),
        lambda: max(minutes or 0 for minutes in parse_clock(cell, "hhmm")[1:3]),
        lambda: parse_number(cell, "money").value,
        lambda: parse_span(cell, "hours"),
    ):
        try:
            assert math.isfinite(parse())
        except Unreadable as unreadable:
            assert 0 < len(unreadable.message.say("pt")) < 300
