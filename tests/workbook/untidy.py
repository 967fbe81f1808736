"""Makes a small random problem, and writes it down in a random mix of the ways that people keep one."""

import unicodedata
from dataclasses import replace
from datetime import datetime, time, timedelta

from locoplan import schema
from locoplan.problem import Demand, Leg, Link, LocoType, Problem, Settings, Supply
from locoplan.sheets.grid import Area, Book, Grid

YARDS = ["Tubarão", "Piraqueaçu", "Aimorés", "João Monlevade", "Fonte Nova", "540"]
TYPES = [
    LocoType("B-36", 3600, 1250.5),
    LocoType("DASH-8/9", 4000),
    LocoType("G12, curta", 1310),
    LocoType("70", 4300),
]
TRAINS = ["C1", "101", "M-07", "007", "Minério 2"]
PT_MONTHS = {3: "março", 4: "abril"}
SYNONYMS = {
    "en": {
        "HP": "Power (HP)",
        "Count": "Qty",
        "From": "Origin",
        "To": "Destination",
        "Train": "Train no.",
        "Departs": "Departure",
    },
    "pt": {
        "HP": "HP",
        "Count": "Qtde.",
        "Type": "Modelo",
        "Train": "Prefixo",
        "Departs": "Saída",
        "Cost": "Custo (R$)",
    },
}


def draw_problem(rng):
    dated = rng.random() < 0.7
    yards, types = rng.sample(YARDS, 4), rng.sample(TYPES, 3)
    names = [loco.name for loco in types]
    start = datetime(2027, 3, rng.choice([10, 29]))

    def at(quarters):
        return start + timedelta(hours=6 * quarters, minutes=quarters % 2 * 35) if dated else 1 + quarters / 4

    def maybe(value, otherwise=None):
        return value if rng.random() < 0.4 else otherwise

    # The 13th or the 29th shows the date order.
    supply = [Supply(yards[0], names[0], at(12 if start.day == 10 else 0), 2)]
    supply += [
        Supply(rng.choice(yards), rng.choice(names), at(rng.randrange(12)), rng.randint(1, 4))
        for _ in range(4)
    ]
    supply += [
        Supply(rng.choice(yards), rng.choice(names), at(0), 1, str(701 + n)) for n in range(maybe(2, 0))
    ]
    rich = rng.random() < 0.6
    demand = []
    for when in rng.sample(range(14), 5):
        entry = Demand(rng.choice(yards), at(when), rng.randrange(900, 15000, 50))
        if rich:
            allowed = maybe(tuple(rng.sample(names, rng.randint(1, 2))), ())
            entry = replace(
                entry,
                train=maybe(rng.choice(TRAINS)),
                types=allowed,
                priority=maybe(3, 1),
                max_units=maybe(4),
            )
            entry = maybe(replace(entry, destination=rng.choice(yards), arrives=at(when + 2)), entry)
        demand.append(entry)
    legs = []
    for train in rng.sample(TRAINS, 3):
        for when in rng.sample(range(12), rng.randint(1, 3)):
            origin, destination = rng.sample(yards, 2)
            options = (
                maybe("light", "deadhead"),
                maybe(rng.randint(0, 3)),
                maybe(rng.choice([0, 10.5, 1250, 1250.75])),
            )
            legs.append(Leg(train, origin, at(when), destination, at(when + rng.randint(0, 3)), *options))
    links = [Link(yards[0], other, rng.choice([0.75, 2.5, 26]), 40) for other in yards[1 : rng.randint(1, 3)]]
    settings = Settings(
        rng.randint(1, 8), 12.5, 1500, maybe(20000), rng.random() < 0.5, maybe(1.5, 0), rng.random() < 0.5
    )
    return Problem(
        yards,
        types,
        sorted(supply, key=lambda s: s.yard),
        sorted(demand, key=lambda d: d.yard),
        legs,
        links,
        settings,
    )


def essence(problem):
    """All but the row numbers and the order of supply and demand, which a grid changes."""
    supply, demand, legs, links = (
        [replace(entry, row=0) for entry in entries]
        for entries in (problem.supply, problem.demand, problem.legs, problem.links)
    )
    counts = {}
    for entry in supply:
        counts[replace(entry, count=0)] = counts.get(replace(entry, count=0), 0) + entry.count
    return problem.yards, problem.types, counts, len(demand), set(demand), legs, links, problem.settings


class Keeper:
    """One dispatcher's habits."""

    def __init__(self, rng):
        self.rng = rng
        self.language = rng.choice(["en", "pt"])
        self.marks = rng.choice([".,", ",."])
        self.day_first = rng.random() < 0.5
        self.date1904 = rng.random() < 0.2
        self.epoch = datetime(1904, 1, 1) if self.date1904 else datetime(1899, 12, 30)

    def often(self, chance=0.3):
        return self.rng.random() < chance

    def book(self, problem):
        def label(choice):
            return schema.choice_text(choice).say(self.language)

        supply = [
            [s.yard, s.type, s.available, None if s.unit and self.often() else s.count, s.unit]
            for s in problem.supply
        ]
        demand = [
            [
                d.yard,
                d.when,
                d.hp,
                d.train,
                d.destination,
                d.arrives,
                ", ".join(d.types) or None,
                d.priority if d.priority > 1 else None,
                d.max_units,
            ]
            for d in problem.demand
        ]
        legs = [
            [
                g.train,
                g.origin,
                g.departs,
                g.destination,
                g.arrives,
                label(g.kind) if g.kind == "light" or self.often() else None,
                g.capacity,
                g.cost,
            ]
            for g in problem.legs
        ]
        settings = []
        for setting in schema.ALL_SETTINGS[:8]:
            value = getattr(problem.settings, setting.key)
            value = label("yes" if value else "no") if setting.holds == "yes_no" else value
            settings.append([self.sloppy(setting.label(self.language)), self.cell(setting.holds, value)])
        tables = [
            [[yard] for yard in problem.yards],
            [[loco.name, loco.hp, loco.hire_cost] for loco in problem.types],
            supply,
            demand,
            legs,
            settings,
            [[link.origin, link.destination, link.hours, link.cost] for link in problem.links],
        ]
        grids = [self.grid(table, rows) for table, rows in zip(schema.TABLES, tables, strict=False)]
        grids += [
            Grid(name, [["Yard"], ["ring them", 2]]) for name in ("Summary", "Demand notes") if self.often()
        ]
        self.rng.shuffle(grids)
        return Book(tuple(grids), self.date1904)

    def grid(self, table, rows):
        columns = []
        for index, column in enumerate(table.columns):
            values = [row[index] for row in rows]
            if column.required or any(value is not None for value in values) or self.often(0.1):
                columns.append((column, values))
        names = [column.name for column, _ in columns]
        if names == ["Yard", "When", "HP"] and self.often(0.6):
            written = self.across(columns, 1, 2)
        elif names == ["Yard", "Type", "Available", "Count"] and self.often(0.5):
            written = self.across(columns, 1, 3)
        else:
            groups = [self.column(column, values) for column, values in columns]
            if table is not schema.SETTINGS and self.often(0.5):
                self.rng.shuffle(groups)
            written = [one for group in groups for one in group]
        return self.page(table, written)

    def across(self, columns, top, filling):
        heads = sorted(set(columns[top][1]))
        fixed = [pair for index, pair in enumerate(columns) if index not in (top, filling)]
        written = [one for column, values in fixed for one in self.column(column, values)]
        for head in heads:
            figures = [
                f if h == head else self.rng.choice([None, None, 0, "-"])
                for h, f in zip(columns[top][1], columns[filling][1], strict=True)
            ]
            cells = [self.cell(columns[filling][0].holds, f) if f != "-" else f for f in figures]
            written.append(("figures", self.cell(columns[top][0].holds, head), cells))
        return written

    def column(self, column, values):
        """One or two sheet columns, each as its role, its heading and its cells."""
        label = column.label(self.language)
        label = SYNONYMS[self.language].get(column.name, label) if self.often() else label
        if column.holds == "time" and self.often():
            pairs = [self.split(value) if value else (None, None) for value in values]
            heads = ("{} date", "{} time") if self.language == "en" else ("Data de {}", "{} (hora)")
            return [
                ("", self.sloppy(head.format(label)), [pair[i] for pair in pairs])
                for i, head in enumerate(heads)
            ]
        exact = column.holds == "name" and column.name != "Unit"
        cells = [
            self.name(v, exact)
            if v and column.holds in ("name", "yard", "type", "types", "kind")
            else self.cell(column.holds, v)
            for v in values
        ]
        role = "figures" if column.name in ("HP", "Count") and column.table != "Types" else ""
        if (column.table, column.name) in (
            ("Supply", "Yard"),
            ("Demand", "Yard"),
            ("Trains", "Train"),
            ("Links", "From"),
        ):
            role = "group"
            if self.often(0.5):
                # The last row keeps its name, since a grid's unnamed last row could be its total.
                cells = [
                    None if 0 < i < len(cells) - 1 and values[i - 1] == values[i] else cell
                    for i, cell in enumerate(cells)
                ]
        return [(role, self.sloppy(label), cells)]

    def page(self, table, written):
        if self.often():
            written.append(
                (
                    "",
                    "Remarks",
                    [self.rng.choice([None, "call the yard", "total rebuild"]) for _ in written[0][2]],
                )
            )
        margin = [None] * self.rng.choice([0, 0, 1, 3])
        header = margin + [head for _, head, _ in written]
        rows = [["Operations centre"], [None, "Week", 10], ["Issued:", datetime(2026, 1, 5)], []][
            : self.rng.choice([0, 0, 1, 4])
        ]
        rows.append(header)
        group = next((len(margin) + i for i, one in enumerate(written) if one[0] == "group"), None)
        merged = []
        for cells in zip(*(cells for _, _, cells in written), strict=True):
            row = margin + list(cells)
            if self.often(0.1):
                rows.append([])
            if self.often(0.07):
                rows.append(header)
            if (
                group is not None
                and row[group] is None
                and rows[-1] not in ([], header)
                and rows[-1][group]
                and self.often()
            ):
                merged.append(Area(len(rows) - 1, group, len(rows), group))
            rows.append(row)
        if any(role == "figures" for role, _, _ in written) and self.often():
            rows.append(margin + [{"group": "Total", "figures": 99}.get(role) for role, _, _ in written])
        if self.often(0.2):
            rows += [[], [*margin, "Note: checked on Friday"]]
        hidden = frozenset(row for row in range(1, len(rows)) if self.often(0.1))
        return Grid(self.sloppy(table.label(self.language)), rows, tuple(merged), hidden)

    def sloppy(self, text):
        if self.often(0.2):
            text = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
        return self.rng.choice(
            [text, text, text.upper(), text.lower() + " ", " " + text.replace(" ", "\xa0")]
        )

    def name(self, name, exact):
        if name.isdigit() and name[0] != "0" and self.often(0.6):
            return self.rng.choice([int, float])(name)
        return name + self.rng.choice(["", "\xa0 "]) if exact else self.sloppy(name)

    def cell(self, holds, value):
        if value is None or holds in ("value", "setting"):
            return value
        if holds == "time":
            return self.time(value)
        if isinstance(value, str):
            return self.name(value, False)
        if holds == "hours" and self.often(0.6):
            hour, minute = int(value), round(value % 1 * 60)
            return self.rng.choice([f"{hour}:{minute:02}", f"{hour}h{minute:02}", timedelta(hours=value)])
        if self.often(0.5):
            return value
        # A cost of 1.500 in an English workbook is rightly asked about, so a foreign mark comes with cents.
        foreign = (self.marks[0] == ".") != (self.language == "pt")
        grouped = f"{value:,.2f}" if holds == "money" and (foreign or self.often()) else f"{value:,}"
        text = grouped.translate(str.maketrans(",.", self.rng.choice([self.marks, "\xa0" + self.marks[1]])))
        return self.rng.choice({"hp": [text, f"{text} hp"], "money": [text, f"R$ {text}"]}.get(holds, [text]))

    def clock(self, hour, minute):
        return self.rng.choice(
            [
                f"{hour:02}:{minute:02}",
                f"{hour}h{minute:02}",
                f"{time(hour, minute):%I:%M} {'AM' if hour < 12 else 'PM'}",
            ]
        )

    def day(self, moment):
        d, m = moment.day, moment.month
        first, second = (d, m) if self.day_first else (m, d)
        ordered = [f"{first:02}/{second:02}/2027", f"{first}/{second}/27"]
        named = [
            f"{moment:%Y-%m-%d}",
            f"{d} de {PT_MONTHS[m]} de 2027",
            f"{'Mar' if m == 3 else 'Apr'} {d}, 2027",
        ]
        return self.rng.choice(ordered + named)

    def time(self, value):
        if not isinstance(value, datetime):
            day, hour = int(value), round(value % 1 * 24)
            return self.rng.choice(
                [value, str(value).replace(".", self.marks[1]), f"Day {day} {self.clock(hour, 0)}"]
            )
        if value.time() == time() and self.often():
            return f"{self.day(value - timedelta(days=1))} 24:00"
        serial = round((value - self.epoch) / timedelta(days=1), 5)
        return self.rng.choice(
            [value, serial, *[f"{self.day(value)} {self.clock(value.hour, value.minute)}"] * 2]
        )

    def split(self, value):
        if isinstance(value, datetime):
            day, clock = self.rng.choice([datetime.combine(value, time()), self.day(value)]), value.time()
        else:
            day, clock = self.rng.choice([int(value), f"Dia {int(value)}"]), time(round(value % 1 * 24))
        fraction = (clock.hour * 60 + clock.minute) / 1440
        return day, self.rng.choice([clock, self.clock(clock.hour, clock.minute), fraction])


def as_from_the_addin(book):
    """No merges and no hidden rows, and every time as a date."""

    def sent(cell):
        if isinstance(cell, time):
            return datetime.combine(datetime(1899, 12, 30), cell)
        return datetime(1899, 12, 30) + cell if isinstance(cell, timedelta) else cell

    return replace(
        book, grids=tuple(Grid(g.name, [[sent(cell) for cell in row] for row in g.rows]) for g in book.grids)
    )
