"""Every sentence that a person reads, in one catalogue per language.

A catalogue is a folder of TOML files, and the key `summary.title` is `title` in `summary.toml`.
An entry with `one` and `other` forms is chosen by its `count`. Fields take these formats:
`{x:n}` a grouped number, `{x:money}`, `{x:percent}` of a fraction, `{x:time}` and `{x:day}`.
"""

import tomllib
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any, Literal

from locoplan.clock import DAY, Time, to_minutes

Language = Literal["en", "pt"]
LANGUAGES: tuple[Language, ...] = ("en", "pt")

_DECIMAL_COMMA = str.maketrans(",.", ".,")


class Text:
    """A sentence whose language is chosen later. A field may be another Text, or a list."""

    __slots__ = ("fields", "key")

    def __init__(self, key: str, /, **fields: object) -> None:
        self.key = key
        self.fields = fields

    def say(self, language: Language = "en") -> str:
        return say(language, self.key, **self.fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and (self.key, self.fields) == (other.key, other.fields)

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return f"Text({self.key!r}, **{self.fields!r})"


def say(language: Language, key: str, /, **fields: object) -> str:
    area, name = key.split(".", 1)
    entries = catalogue(language, area)
    if name not in entries:
        name += ".one" if fields.get("count") == 1 else ".other"
    return _Wording(language).vformat(entries[name], (), fields)


@cache
def catalogue(language: Language, area: str) -> dict[str, str]:
    source = files(__name__).joinpath(language, f"{area}.toml").read_text(encoding="utf-8")
    return dict(_flatten(tomllib.loads(source)))


def say_number(language: Language, number: float, decimals: int | None = None) -> str:
    """Grouped, with at most two decimals unless `decimals` fixes them."""
    text = f"{number:,.2f}".rstrip("0").rstrip(".") if decimals is None else f"{number:,.{decimals}f}"
    return text.translate(_DECIMAL_COMMA) if language == "pt" else text


def say_time(language: Language, time: Time) -> str:
    if isinstance(time, datetime):
        return time.strftime(say(language, "time.date_time"))
    day, minute = divmod(to_minutes(time), DAY)
    clock = f"{minute // 60:02}:{minute % 60:02}"
    return say(language, "time.day_and_clock" if minute else "time.day", day=day, clock=clock)


def weekday_label(language: Language, time: Time) -> str:
    """Among day numbers, 1 is a Monday."""
    return say(language, "sheet.weekdays").split()[(to_minutes(time) // DAY - 1) % 7]


def day_label(language: Language, day: Time) -> str:
    if not isinstance(day, datetime):
        return say_time(language, day).capitalize()
    weekday = weekday_label(language, day)
    month = say(language, "sheet.months").split()[day.month - 1]
    return say(language, "sheet.day", weekday=weekday, day=day.day, month=month)


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, entry in table.items():
        if isinstance(entry, dict):
            yield from _flatten(entry, f"{prefix}{name}.")
        else:
            yield prefix + name, entry


class _Wording(Formatter):
    def __init__(self, language: Language) -> None:
        self.language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Text):
            return value.say(self.language)
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        match format_spec:
            case "n":
                return say_number(self.language, value)
            case "money":
                return say_number(self.language, value, 2)
            case "percent":
                return say_number(self.language, value * 100) + "%"
            case "day":
                return day_label(self.language, value)
            case "time":
                return say_time(self.language, value)
        return format(value, format_spec)


def some(items: Iterable[str | Text], most: int = 3) -> Text:
    """`A, B and C`, or the first few and how many more. Each item is given once."""
    distinct = list(dict.fromkeys(items))
    if len(distinct) > most + 1:
        return Text("check.list.more", first=distinct[:most], more=len(distinct) - most)
    if len(distinct) > 1:
        return Text("check.list.several", first=distinct[:-1], last=distinct[-1])
    return Text("check.list.single", first=distinct)


def sentences(first: Text, *others: Text | None) -> Text:
    for second in filter(None, others):
        first = Text("sheet.two_sentences", first=first, second=second)
    return first


def span(minutes: int) -> Text:
    if minutes < 120:
        return Text("remedy.minutes", count=minutes)
    return Text("remedy.hours", hours=minutes // 60, minutes=minutes % 60)


def departure(train: str | None, yard: str, when: Time) -> Text:
    return Text(
        "verdict.train_departure" if train else "verdict.departure", train=train, yard=yard, when=when
    )


def short_time(language: Language, time: Time) -> str:
    """For a moment whose week is known."""
    if isinstance(time, datetime):
        return f"{say(language, 'sheet.weekdays').split()[time.weekday()]} {time:%H:%M}"
    return say_time(language, time)
