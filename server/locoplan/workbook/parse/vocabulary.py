"""Other words for the tables, columns, settings and choices, beside the labels in the schema.

Each entry is a pair of lists, English then Portuguese. Case, accents, punctuation and small words
such as `of` and `de` do not matter.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from locoplan import schema
from locoplan.names import words
from locoplan.texts import LANGUAGES, Language

Synonyms = tuple[str, str]
_NONE = ("", "")

_SMALL_WORDS = frozenset(["of", "the", "at", "in", "for", "de", "do", "da", "dos", "das", "em"])

TABLES: dict[str, Synonyms] = {
    "Yards": (
        "yard, stations, terminals, locations, depots, yard list",
        "pátio, estações, terminais, locais, lista de pátios",
    ),
    "Types": (
        "type, loco types, locomotive types, models, classes, locomotives, locos, fleet",
        "tipo, tipos de locomotiva, tipos de locomotivas, modelos, locomotivas, frota",
    ),
    "Supply": (
        "supplies, availability, available, loco supply, locomotive supply, "
        "locomotives, locos, fleet, inventory",
        "ofertas, disponibilidade, oferta de locomotivas, locomotivas, frota, suprimento",
    ),
    "Demand": (
        "demands, HP demand, power demand, requirements, needs",
        "demandas, demanda de potência, demanda de HP, necessidade, necessidades, procura",
    ),
    "Trains": (
        "train, timetable, schedule, train schedule, legs, train legs, train plan",
        "trem, grade, grade de trens, horários, programação, programação de trens, comboios",
    ),
    "Settings": (
        "setting, parameters, params, options, config, configuration",
        "parâmetro, configurações, configuração, opções, ajustes",
    ),
    "Links": ("link, light links, network, connections", "ligação, conexões, trechos, malha, enlaces"),
    "Manual": ("manual plan, manual moves", "plano manual, movimentos manuais"),
    "Events": ("event, disruptions", "ocorrência, eventos"),
    "Shop": ("shops, shop visits", "oficinas, visitas à oficina"),
}

_YARD = ("station, terminal, location, depot, place", "estação, local, localização, terminal")
_FROM = (
    "origin, departure yard, departure station, start yard",
    "de, pátio de partida, pátio de saída, estação de partida, partida pátio, saída pátio, partida estação",
)
_TO = (
    "destination, dest, arrival yard, arrival station, end yard",
    "para, até, pátio de chegada, estação de chegada, chegada pátio, chegada estação",
)
_DEPARTS = (
    "departure, depart, departing, dep, leaves, leave, start, ETD",
    "saída, sai, parte, início",
)
_TYPE = ("model, class, series", "modelo, classe, série")


def _all(*groups: Synonyms) -> Synonyms:
    return ", ".join(group[0] for group in groups), ", ".join(group[1] for group in groups)


COLUMNS: dict[str, Synonyms] = {
    "Yard": _YARD,
    "Type": _TYPE,
    "HP": (
        "power, horsepower, power HP, HP demand, power demand, total HP, total power, kW, MW",
        "potência, CV, potência HP, demanda de HP, potência total, HP total",
    ),
    "Available": (
        "availability, available from, avail, when, ready, free, free from, since, from",
        "disponibilidade, disponível a partir de, a partir de, quando, liberação, livre",
    ),
    "Count": (
        "quantity, qty, units, locomotives, locos, number of units, number of locomotives, no of units, "
        "number of locos, no of locos, amount, how many, units available, available units",
        "qtd, qtde, qde, quant, unidades, locomotivas, número de locomotivas, nº de locomotivas, disponíveis",
    ),
    "Unit": (
        "road number, road no, unit number, unit no, loco number, loco no, "
        "locomotive number, locomotive, loco",
        "unidade, número da locomotiva, nº da locomotiva, prefixo, matrícula",
    ),
    "When": _all(_DEPARTS, ("departs, needed, required, due, needed by", "partida, momento")),
    "Train": (
        "train number, train no, symbol, train symbol, service",
        "prefixo, número do trem, nº do trem, prefixo do trem, comboio",
    ),
    "To": _TO,
    "Arrives": ("arrival, arrive, arriving, arr, ETA, end", "chega, fim"),
    "Types": (
        "allowed types, types allowed, allowed, permitted types, allowed type, models, classes, type, model",
        "tipos permitidos, tipo permitido, modelos, modelos permitidos, tipo, modelo",
    ),
    "Priority": ("prio", "prior"),
    "Max units": (
        "maximum units, max locos, max locomotives, maximum locomotives, unit limit, max count, units max",
        "máx locomotivas, máx unidades, máximo de unidades, unidades máximas, limite de locomotivas, "
        "qtd máxima, quantidade máxima, nº máximo de locomotivas, número máximo de locomotivas, máx locos",
    ),
    "From": _FROM,
    "Departs": _DEPARTS,
    "Kind": (
        "mode, move kind, move type, movement, type, train type",
        "modalidade, movimento, tipo de movimento, tipo, tipo de trem",
    ),
    "Capacity": ("cap, max units, max locos, slots", "vagas, máximo de locomotivas"),
    "Cost": ("price, costs", "preço, custos, custo unitário"),
    "Setting": (
        "settings, parameter, option, name, key, item",
        "parâmetros, configuração, opção, nome, ajuste",
    ),
    "Value": ("values, base, base value", "valores, valor base"),
    "Hours": (
        "hour, hrs, duration, time, running time, run time, travel time, transit time, minutes",
        "hora, duração, tempo, tempo de percurso, tempo de viagem, minutos",
    ),
}

COLUMNS["Running time"] = _all(
    COLUMNS["Hours"], ("hours, journey time, trip time", "horas, tempo de trânsito")
)
COLUMNS["Days"] = (
    "frequency, weekdays, days of week, running days, run days, operating days, days of operation, runs on",
    "dias, dias da semana, dias de circulação, dias de operação, periodicidade",
)

COLUMNS_OF_TABLE: dict[tuple[str, str], Synonyms] = {
    ("Yards", "Yard"): ("name, yards, stations", "nome, pátios, estações"),
    ("Types", "Type"): ("name, types, locomotive, loco", "nome, tipos, locomotiva"),
    ("Types", "Hire cost"): (
        "cost of hire, cost to hire, hiring cost, hire price, hire charge, rental cost, rental price, "
        "rent cost, lease cost, leasing cost",
        "preço do aluguel, valor do aluguel, custo de locação, preço da locação, custo de aluguer",
    ),
    ("Supply", "Yard"): ("yards", "pátios"),
    ("Demand", "Yard"): _all(_FROM, ("from, yards", "origem, pátios")),
    ("Demand", "HP"): ("demand", "demanda, necessidade"),
    ("Trains", "Yard"): ("stop, calls at", "parada, paragem"),
    ("Manual", "From"): ("yard", "pátio"),
    ("Events", "Event"): ("what happened", "evento"),
    ("Events", "Hours"): ("delay, hours late, minutes late, minutes", "atraso, minutos"),
    ("Events", "Since"): ("start, failed", "início, a partir de"),
    ("Events", "Until"): ("end, back", "fim, retorno"),
    ("Orders", "Units"): ("locomotives, locos, road numbers, consist", "unidades"),
    ("Shop", "Unit"): ("engine, units, locomotives, locos", "locomotivas, máquina"),
    ("Shop", "Yard"): (
        "yards, shop, shops, workshop, shop yard, shop yards, shop location, where",
        "pátios, oficina, oficinas, pátio da oficina, onde",
    ),
    ("Shop", "Hours"): (
        "hrs, duration, shop hours, shop time, hours in shop, time in shop, work hours, estimated hours, "
        "downtime, minutes",
        "duração, horas de oficina, tempo de oficina, tempo na oficina, permanência, minutos",
    ),
    ("Shop", "Due"): (
        "due by, deadline, latest, latest start, no later than, not after, inspection due, next due, "
        "start by, begin by",
        "vencimento, vence, limite, prazo final, prazo limite, até",
    ),
    ("Shop", "Earliest"): (
        "earliest start, not before, no earlier than, from",
        "não antes de, mais cedo, início mais cedo, desde",
    ),
    ("Links", "From"): ("yard A, yard 1", "pátio A, pátio 1"),
    ("Links", "To"): ("yard B, yard 2", "pátio B, pátio 2"),
}

SETTINGS: dict[str, Synonyms] = {
    "Capacity": (
        "train capacity, leg capacity, default capacity, units per train, max units per train",
        "capacidade do trem, capacidade por trem, locomotivas por trem",
    ),
    "Deadhead cost": ("cost deadhead, towing cost", "custo de reboque, custo rebocadas, custo por rebocada"),
    "Light cost": ("cost light, light move cost, light engine cost", "custo escoteiras, custo por escoteira"),
    "Unmet penalty": (
        "penalty, unmet demand penalty, shortfall penalty",
        "penalidade por falta, penalidade por demanda não atendida, penalização, multa",
    ),
    "Light moves": (
        "allow light moves, light moves allowed, light move, light engines, light running",
        "escoteira, permitir escoteiras, permite escoteiras, movimentos escoteiros",
    ),
    "Turnaround hours": (
        "turnaround, turnaround time, turn time",
        "giro, horas de giro, tempo de preparação, tempo de manobra, tempo de retorno",
    ),
    "Whole trains": (
        "whole train, full trains, whole trains only",
        "trens inteiros, trem completo, trem inteiro",
    ),
    "Time limit": ("solver time limit, timeout, max time", "tempo limite, tempo máximo"),
    "Now": ("current time, plan from", "hora atual, replanejar a partir de"),
    "First day": (
        "start date, first date, start day, from date",
        "data inicial, dia inicial, data de início",
    ),
    "Last day": ("end date, last date, end day, to date", "data final, dia final, data de fim"),
    "Handling cost": (
        "handling, cost of handling, coupling cost, shunting cost, switching cost",
        "custo de manobras, custo por manobra, custo de engate, custo de acoplamento",
    ),
    "Hire limit": (
        "max hire, max hires, max hired, max hired units, maximum hire, maximum hired units, hiring limit, "
        "rental limit, lease limit",
        "máximo de alugadas, máximo de aluguel, limite de alugadas, limite de locação, limite de aluguer",
    ),
    "Repeat days": (
        "repeat, repeats, repeat every, repeats every, repeat after, repeat period, cycle, cycle length",
        "repetir, repete a cada, repetição, período de repetição, ciclo, duração do ciclo",
    ),
    "Language": ("lang", "língua, linguagem"),
    "Date order": ("date format, dates", "ordem das datas, formato da data, formato das datas"),
}

CHOICES: dict[str, Synonyms] = {
    "deadhead": (
        "deadheading, deadheaded, DH, dead, towed, tow, dead in tow",
        "rebocado, rebocadas, reboque, a reboque, morta",
    ),
    "light": ("light engine, light move, light running, light travel, LE", "escoteiro, escoteiras"),
    "haul": ("hauls, hauling, working", "tracionando, traciona, puxando"),
    "shop": ("workshop, maintenance", "manutenção"),
    "late": ("delayed, delay", "atraso, atrasada"),
    "cancelled": ("canceled, cancel, annulled", "cancelada, cancelamento, suprimido"),
    "out of service": ("failed, failure, bad order, OOS", "avariada, avariado, avaria, imobilizada"),
    "yes": ("y, true, on, 1, allowed", "s, verdadeiro, permitido, permitidas"),
    "no": ("n, false, off, 0, banned, not allowed", "falso, proibido, proibidas"),
    "en": ("en, en-US, en-GB, eng", "inglês"),
    "pt": ("Portuguese, Brazilian Portuguese", "pt, pt-BR, pt-PT, português Brasil, português brasileiro"),
    "day_first": (
        "day, DMY, DM, dd/mm, dd/mm/yy, dd/mm/yyyy, day/month, day/month/year",
        "dia, DMA, dd/mm/aa, dd/mm/aaaa, dia/mês, dia/mês/ano",
    ),
    "month_first": (
        "month, MDY, MD, mm/dd, mm/dd/yy, mm/dd/yyyy, month/day, month/day/year",
        "mês, MDA, mm/dd/aa, mm/dd/aaaa, mês/dia, mês/dia/ano",
    ),
}


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


DATE_WORDS = word_set("date day data dia dt")
CLOCK_WORDS = word_set("time hour hora horario hr")
FILLER_WORDS = word_set(
    "name id code loco locos locomotive locomotives unit per leg req required "
    "needed planned scheduled yard station "
    "nome codigo cod sigla locomotiva locomotivas unidade por trecho "
    "necessaria necessario requerida prevista "
    "previsto programada patio estacao"
)
"""Words that a header may add without changing what it means."""
HINT_WORDS = word_set(
    "units unidades optional opcional obrigatorio whole inteiro total number numero no n of de "
    "blank all todos"
)
"""What a header may hint at in brackets."""
FOREIGN_WORDS = word_set(
    "wagon wagons car cars vagao vagoes axles eixos t ton tons tonne tonnes tonelada toneladas tu tb "
    "teu teus m metres meters metros ft feet hp cv kw used usada utilizada ocupada maintenance manutencao "
    "not nao except exceto excluded excluidos banned forbidden proibido proibidos unavailable indisponiveis"
)
"""In brackets, these show that a column of counts or types is about something else."""
NUMBER_WORDS = word_set("number no num nr n numero id")
NOTE_WORDS = word_set(
    "note notes remark remarks comment comments description meaning means explanation hint hints help source "
    "why reason info information details example nota notas obs observacao "
    "observacoes comentario comentarios "
    "descricao significado explicacao dica dicas ajuda fonte motivo justificativa detalhes exemplo anotacoes"
)
FOOTER_WORDS = NOTE_WORDS | word_set(
    "page printed prepared updated checked approved generated issued signed pagina impresso elaborado "
    "atualizado conferido aprovado gerado emitido"
)
PLAIN_TOTAL_WORDS = word_set("total totals totais subtotal subtotals subtotais")
TOTAL_WORDS = PLAIN_TOTAL_WORDS | word_set("sum soma somatorio average avg media")
"""Soma and Media are places too, so a listed name outweighs these."""
SUMMARY_WORDS = TOTAL_WORDS | word_set("max maximum maximo min minimum minimo peak pico")
"""These label a row of summary figures, but may be part of a column's name."""
ALL_TYPES = word_set("all any * todos todas qualquer")
UNITS = {
    word: unit
    for unit, spellings in {
        "seconds": "s sec secs second seconds seg segundo segundos",
        "minutes": "min mins minute minutes minuto minutos",
        "hours": "h hr hrs hs hour hours hora horas",
        "days": "d day days dia dias",
        "kilowatts": "kw kilowatt kilowatts quilowatt quilowatts",
        "megawatts": "mw megawatt megawatts",
        "rates": "km mile miles milha t ton tons tonne tonelada tkb tku",
        "thousands": "thousand thousands mil milhar milhares k khp 1000 x1000 000 000s",
    }.items()
    for word in spellings.split()
}


PERIODS = {
    word: days
    for days, spellings in {
        1: "day days daily dia dias diario diaria diariamente",
        7: "week weeks weekly semana semanas semanal semanalmente",
        14: "fortnight fortnightly",
    }.items()
    for word in spellings.split()
}
UNUSABLE_UNITS = ("thousands", "rates")


class Meaning(NamedTuple):
    name: str
    own: bool
    """Whether it is the schema's label, which wins over a synonym."""
    language: Language | None
    """None where both languages use the word."""


def key(parts: Iterable[str]) -> str:
    parts = list(parts)
    return "".join(part for part in parts if part not in _SMALL_WORDS) or "".join(parts)


def _index(labels: Mapping[str, Iterable[str]], synonyms: Mapping[str, Synonyms]) -> dict[str, Meaning]:
    found: dict[str, Meaning] = {}
    for own in (True, False):
        for name, spellings in labels.items():
            for language, listed in zip(
                LANGUAGES, spellings if own else synonyms.get(name, _NONE), strict=True
            ):
                for spelling in filter(None, (key(words(entry)) for entry in listed.split(","))):
                    known = found.setdefault(spelling, Meaning(name, own, language))
                    if known.language != language and known.own == own:
                        found[spelling] = known._replace(language=None)
    return found


def _labels(named: schema.Named) -> list[str]:
    """Each language's label, with and without its unit in brackets."""
    return [f"{label}, {label.partition('(')[0]}" for label in map(named.label, LANGUAGES)]


@cache
def table_words(table: str) -> dict[str, Meaning]:
    return _index({table: _labels(schema.TABLE[table])}, TABLES)


@cache
def column_words(table: str, shorthand: bool = False) -> dict[str, Meaning]:
    columns = schema.TABLE[table].shorthand if shorthand else schema.TABLE[table].columns
    synonyms = {
        c.name: _all(COLUMNS.get(c.name, _NONE), COLUMNS_OF_TABLE.get((table, c.name), _NONE))
        for c in columns
    }
    if table in ("Events", "Shop"):
        # `Time` on a list of events or beside a due date says when, and not how long.
        synonyms["Hours"] = COLUMNS_OF_TABLE[table, "Hours"]
    return _index({column.name: _labels(column) for column in columns}, synonyms)


@cache
def setting_words() -> dict[str, Meaning]:
    return _index({setting.name: _labels(setting) for setting in schema.ALL_SETTINGS}, SETTINGS)


@cache
def choice_words(holds: schema.Holds) -> dict[str, Meaning]:
    return _index({c: map(schema.choice_text(c).say, LANGUAGES) for c in schema.CHOICES[holds]}, CHOICES)
