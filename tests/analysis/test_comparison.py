from dataclasses import replace

import pytest

from locoplan.analysis.compare.difference import difference
from locoplan.analysis.compare.inputs import input_changes
from locoplan.problem import LocoType, ManualMove
from tests.analysis.build import at, leg, link, plan, problem, row, units
from tests.oracle.truth import with_row, with_settings
from tests.steps import analyse

BASE = problem(
    [units("A", 2), units("B")],
    [row("T", "A", 1), row("T", "A", 25), row("U", "B", 2)],
    [leg("T", "A", 1, "B", 2), leg("L", "A", 1, "C", 2, kind="light")],
)


def result(asked, *rows, bound=None):
    made = plan(asked, [(index, "x", 1) for index in rows], status="feasible")
    return analyse(asked, replace(made, bound=made.objective if bound is None else bound))


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (replace(BASE, demand=BASE.demand[::-1], legs=BASE.legs[::-1], supply=BASE.supply[::-1]), []),
        (
            with_settings(BASE, capacity=4, light_moves=False),
            ["Capacity: 4 instead of 6.", "Light moves: no instead of yes."],
        ),
        (
            with_settings(BASE, light_cost=200),
            ["Light cost: 200 instead of 100.", "Unmet penalty: 20,000 instead of 10,000."],
        ),
        (
            replace(BASE, supply=[units("A", 2), units("B"), units("C", 3, loco="y")]),
            ["Supply: 3 more y (C)."],
        ),
        (
            replace(BASE, supply=[units("A", 2, hour=3)]),
            ["Supply: 1 fewer x (A and B), 2 x at another yard or time."],
        ),
        (
            with_row(BASE, 1, hp=5000),
            ["Demand: 1 row differs in HP (T).", "Power asked in all: 11,000 HP instead of 9,000."],
        ),
        (
            replace(
                BASE,
                legs=[leg("T", "A", 2, "B", 3), leg("N", "B", 4, "A", 5)],
                settings=replace(BASE.settings, unmet_penalty=10_000),
            ),
            ["Trains: 1 row added (N), 1 row removed (L), 1 row differs in times (T)."],
        ),
        (replace(BASE, links=[link("A", "B", 1, 5)]), ["Links: 1 row added (A–B)."]),
        (replace(BASE, types=[LocoType("x", 3600), BASE.types[1]]), ["Types: 1 row differs in HP (x)."]),
        (
            replace(BASE, manual=[ManualMove(0, "x", 2)]),
            [
                "The moves are those on the Manual sheet (2 units moved), "
                "and only the allocation is optimised."
            ],
        ),
    ],
)
def test_differences_in_input_are_told_in_words(other, words):
    changes = list(input_changes(BASE, other))
    assert [text.say() for text in changes] == words
    assert all(text.say("pt") != text.say() for text in changes)


def test_trains_gain_and_lose_power_even_when_retimed_reordered_or_new():
    other = replace(BASE, demand=[row("N", "C", 3), row("U", "B", 3), row("T", "A", 26), row("T", "A", 2)])
    found = difference(result(BASE, 0, 2), result(other, 2, 3))
    assert [(c.train, c.when, c.base_missing_hp, c.missing_hp) for c in found.gains] == [
        ("T", at(26), 3000, 0)
    ]
    assert [(c.train, c.base_missing_hp, c.missing_hp) for c in found.losses] == [
        ("N", 0, 3000),
        ("U", 0, 3000),
    ]


@pytest.mark.parametrize(
    ("other", "keys"),
    [
        (with_settings(BASE, capacity=1, light_moves=False), []),
        (with_settings(BASE, unmet_penalty=10_000), []),
        (with_settings(BASE, unmet_penalty=500), ["penalty_differs"]),
        (with_settings(BASE, deadhead_cost=11), ["costs_differ"]),
        (replace(BASE, legs=[replace(BASE.legs[0], cost=3), BASE.legs[1]]), ["costs_differ"]),
        (replace(BASE, legs=BASE.legs[:1]), ["penalty_differs"]),
        (with_row(BASE, 2, priority=2), ["priorities_differ"]),
        (with_row(BASE, 2, hp=6000), ["demand_differs"]),
    ],
)
def test_unlike_prices_are_a_caution(other, keys):
    assert [text.key for text in difference(result(BASE), result(other)).cautions] == [
        f"compare.{k}" for k in keys
    ]


def test_a_difference_within_an_unproven_gap_is_a_caution():
    def cautions(base_bound, other_bound):
        found = difference(result(BASE, 0, bound=base_bound), result(BASE, bound=other_bound))
        return [text.key for text in found.cautions]

    assert cautions(None, 25_000) == []
    assert cautions(None, 19_000) == ["compare.within_gap"]
    assert cautions(0, None) == ["compare.may_be_wider"]
