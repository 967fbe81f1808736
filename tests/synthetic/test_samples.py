from dataclasses import replace

import pytest

import locoplan
from locoplan.excel.template import sample_bytes
from locoplan.planning import plan_problem
from locoplan.synthetic.railway import branching, efvm
from locoplan.synthetic.samples import MAKERS
from locoplan.synthetic.timetable import in_day_numbers, in_exact_times, with_fleet
from locoplan.validation import validate


def plan(problem):
    return plan_problem(problem, time_limit=120, workers=1).plan


def test_running_times_add_up_across_a_junction():
    assert (
        efvm().hours("Itabira", "João Monlevade") == efvm().hours("João Monlevade", "Itabira") == 1.5 + 1.25
    )


@pytest.mark.parametrize("make", [in_day_numbers, in_exact_times, with_fleet])
@pytest.mark.parametrize("yards", [2, 30])
def test_a_seed_gives_one_sound_problem(make, yards):
    problem = make(branching(yards, 5), 5, 3)
    validate(problem)
    assert len(problem.yards) == yards
    assert problem == make(branching(yards, 5), 5, 3) != make(branching(yards, 5), 6, 3)


def test_the_tiny_sample_costs_what_one_works_out_by_hand():
    towed, light, allocated, unmet = 3 * 10, 2 * 100, 5 * 0.01, 1000
    assert plan(MAKERS["tiny"]("en").base).objective == pytest.approx(towed + light + allocated + unmet)


def test_the_fleet_sample_shows_every_kind_of_line():
    problem = MAKERS["fleet"]("en").base
    best = plan(problem)
    assert problem.settings.whole_trains
    assert all(unit.unit for unit in problem.supply)
    assert best.status == "optimal"
    assert 0 < len(best.unmet_demand) <= 5
    assert best.deadhead
    assert any(move.via for move in best.moves)


def test_each_experiment_makes_a_difference():
    sample = MAKERS["experiments"]("en")
    problems = {"Base": replace(sample.base, manual=None), "Manual": sample.base, **sample.scenarios}
    plans = {name: plan(problem) for name, problem in problems.items()}
    best_first = ["Capacity 8", "Base", "Capacity 4", "No light moves", "Manual"]
    objectives = [plans[name].objective for name in best_first]
    assert objectives == sorted(set(objectives))
    assert len(problems["Longer"].legs) < len(sample.base.legs) < len(problems["Shorter"].legs)
    assert plans["Manual"].deadhead > plans["Manual"].light == 0


def test_the_roster_sample_is_as_the_docs_tell_it(tmp_path):
    (path := tmp_path / "roster.xlsx").write_bytes(sample_bytes("roster"))
    best, size = locoplan.solve(path, time_limit=120), locoplan.size(path, time_limit=120)
    assert (best.objective, len(best.rosters), best.breakdown["hire"], best.warnings) == (
        3170.87,
        10,
        2700,
        (),
    )
    assert size.curve[["fleet", "unmet"]].values.tolist() == [[7, 18], [8, 11], [9, 4], [10, 0]]
