"""The two kinds of time, and whole minutes and cents to count with."""

from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

Time = datetime | float
"""The railway's local date-time, or a day number: 1 is the start of day 1 and 1.5 its noon."""

DAY = 1440
_MINUTE = timedelta(minutes=1)


@lru_cache(maxsize=1 << 16)
def to_minutes(time: Time) -> int:
    """The nearest whole minute. Midnights are multiples of DAY in both kinds of time."""
    if isinstance(time, datetime):
        return time.toordinal() * DAY + time.hour * 60 + time.minute + (time.second >= 30)
    return round(time * DAY)


def from_minutes(minutes: int, dated: bool) -> Time:
    if dated:
        return datetime.min + (minutes - DAY) * _MINUTE
    return minutes // DAY if minutes % DAY == 0 else round(minutes / DAY, 6)


def span_minutes(hours: float) -> int:
    return round(hours * 60)


def cents(money: float) -> int:
    """Half a cent rounds up, as Excel shows it."""
    if money == int(money):
        return int(money) * 100
    return int((Decimal(str(money)) * 100).to_integral_value(ROUND_HALF_UP))


def time_json(time: Time | None) -> str | float | None:
    if isinstance(time, datetime):
        return time.isoformat(timespec="minutes")
    return int(time) if time is not None and time == int(time) else time
