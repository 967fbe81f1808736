"""Which tab holds which table of which scenario, judged by names and title cells alone."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from locoplan.faults import BadInput, Fault
from locoplan.names import BASE, fold, nearest, tidy, words
from locoplan.schema import DESK_TABLES, MANUAL, TABLE, TABLES, Table
from locoplan.sheets.grid import Cell
from locoplan.sheets.kinds import KINDS
from locoplan.sheets.mark import kind_of, tab_of
from locoplan.texts import LANGUAGES, Language, Text
from locoplan.workbook.parse.vocabulary import key, table_words

Titles = Sequence[tuple[str, Cell]]

LONGEST_TAB_NAME = 31
_LEAST_AFFIXED, _MOST_AFFIXED = 3, 200
_SCENARIO = re.compile(r"([^(]*)\(((?:[^()]|\([^()]*\))*)\)((?: ?\(\d+\))*)")


class Fit(IntEnum):
    """How well a tab's name fits a table. The best fit for a table hides the others."""

    OWN = 0
    SYNONYM = 1
    LOOSE = 2
    """Mistyped, or with other words around it, as in `Demand week 10`."""


@dataclass(frozen=True, slots=True)
class Claim:
    """A tab that may hold a table. Unless the name is the table's own, its header decides."""

    tab: str
    table: Table
    scenario: str
    fit: Fit
    language: Language | None = None
    affixed: bool = False
    """Whether the name fits only without words that the other tabs have too."""


def input_tabs(titles: Titles) -> list[str]:
    """The tabs whose cells are needed, of all scenarios. There are none in a workbook for something else."""
    found = claims(titles)
    needed = [claim for claim in found if claim.table.required and claim.fit != Fit.LOOSE]
    if all(claim.fit != Fit.OWN for claim in needed) and len({claim.tab for claim in needed}) < 2:
        return []
    return list(dict.fromkeys(claim.tab for claim in found))


def claims(titles: Titles) -> list[Claim]:
    found = []
    prefix, suffix = _shared_affix([tab for tab, title in titles if not kind_of(title)])
    for tab, title in titles:
        kind = kind_of(title)
        if kind and (name := KINDS[kind].read_as) and tab == tab_of(title):
            found.append(Claim(tab, TABLE[name], BASE, Fit.OWN))
            continue
        own = list(_claims_of(tab))
        if (prefix or suffix) and (stripped := _claims_without(tab, prefix, suffix)):
            own = [*stripped, *(claim for claim in own if claim.fit != Fit.LOOSE)]
        for claim in own:
            if kind is None or (KINDS[kind].pasted_over == claim.table.name and claim.fit == Fit.OWN):
                found.append(claim)
    named = {(claim.table.name, fold(claim.scenario)) for claim in found if claim.fit == Fit.OWN}
    return [c for c in found if c.fit == Fit.OWN or (c.table.name, fold(c.scenario)) not in named]


def _shared_affix(tabs: list[str]) -> tuple[str, str]:
    """What stands before or after every table's name, as in `Demand - Table 1`, if no name is plain."""
    plain = (claim for tab in tabs for claim in _claims_of(tab) if claim.fit != Fit.LOOSE)
    if any(claim.table.required and claim.scenario == BASE for claim in plain):
        return "", ""
    tables: dict[tuple[str, str], set[str]] = {}
    for tab in tabs[:_MOST_AFFIXED]:
        for gap in re.finditer(r"[\W_]+|(?<=[^\W\d])(?=\d)", tab):
            before, after = ("", tab[gap.start() :]), (tab[: gap.end()], "")
            for affix, stem in ((before, tab[: gap.start()]), (after, tab[gap.end() :])):
                spelling = key(words(stem))
                named = {
                    t.name
                    for t in TABLES
                    if t.required and spelling in table_words(t.name) and "(" not in stem
                }
                tables.setdefault(affix, set()).update(sorted(named)[:1])
    shared = [affix for affix, names in tables.items() if len(names) >= _LEAST_AFFIXED]
    return shared[0] if len(shared) == 1 else ("", "")


def _claims_without(tab: str, prefix: str, suffix: str) -> list[Claim]:
    before, found, after = (
        tab.removeprefix(prefix).rpartition(suffix) if suffix else (tab.removeprefix(prefix), "", "")
    )
    if not tab.startswith(prefix) or found != suffix:
        return []
    return [
        replace(claim, tab=tab, affixed=True)
        for claim in _claims_of(before + after)
        if claim.fit != Fit.LOOSE
    ]


def loosely_named(tab: str) -> list[Table]:
    """The tables that a tab's name brings to mind, even where a better name hides it."""
    return [claim.table for claim in _claims_of(tab) if claim.fit != Fit.SYNONYM]


def language_of_tabs(tabs: Iterable[str]) -> Language:
    return most_spoken(claim.language for tab in tabs for claim in _claims_of(tab) if claim.fit != Fit.LOOSE)


def most_spoken(votes: Iterable[Language | None]) -> Language:
    return max(LANGUAGES, key=list(votes).count)


def scenario_tab(titles: Titles, tab: str, name: str, language: Language | None = None) -> str:
    """What to call a copy of the input tab `tab` so that it belongs to the scenario `name`.

    Raises BadInput where there can be no such copy.
    """
    name = tidy(name)
    found = claims(titles)
    claim = next((claim for claim in found if claim.tab == tab and claim.fit != Fit.LOOSE), None)
    stem = split_name(tab)[0]
    room = LONGEST_TAB_NAME - len(f"{stem} ()")
    copy = f"{stem} ({name})"
    if claim is None:
        refusal = Text("read.new.not_input", tab=tab)
    elif not name:
        refusal = Text("read.new.no_name")
    elif fold(name) == fold(BASE) or fold(name) == fold(MANUAL.name):
        refusal = Text("read.new.reserved", name=name)
    elif re.search(r"[\\/?*\[\]:]", name) or split_name(copy)[1] != name:
        refusal = Text("read.new.characters")
    elif len(name.encode("utf-16-le", "replace")) // 2 > room:
        refusal = Text("read.new.too_long", most=max(room, 0))
    else:
        taken = [c.tab for c in found if c.table is claim.table and fold(c.scenario) == fold(name)]
        taken += [other for other, _ in titles if fold(other) == fold(copy)]
        if not taken:
            return copy
        refusal = Text("read.new.taken", tab=taken[0])
    raise BadInput([Fault(refusal)], language or language_of_tabs(other for other, _ in titles))


def split_name(tab: str) -> tuple[str, str]:
    """`Demand (Peak)` is Demand of Peak. Excel's copy of that tab is Demand of `Peak (2)`."""
    found = _SCENARIO.fullmatch(tidy(tab).replace("（", "(").replace("）", ")"))
    if not found:
        return tidy(tab), BASE
    scenario = (found[2].strip() + found[3]).strip()
    return found[1].strip(), scenario if fold(scenario) not in ("", fold(BASE)) else BASE


def _claims_of(tab: str) -> Iterator[Claim]:
    stem, scenario = split_name(tab)
    parts = words(stem)
    # People number their tabs to keep them in order.
    spelling = key(parts[1:] if parts and parts[0].isdigit() else parts)
    meanings = [(table, meaning) for table in TABLES if (meaning := table_words(table.name).get(spelling))]
    for table, meaning in meanings:
        yield Claim(tab, table, scenario, Fit.OWN if meaning.own else Fit.SYNONYM, meaning.language)
    for table in () if meanings else TABLES:
        labels = [word for word, meaning in table_words(table.name).items() if meaning.own]
        # `Work orders` is likelier to be the user's own than a slip.
        within = scenario == BASE and table not in DESK_TABLES and set(labels) & set(parts)
        if within or nearest(spelling, labels, 0.8):
            yield Claim(tab, table, scenario, Fit.LOOSE)
