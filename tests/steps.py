"""The steps of planning, each taken from a Problem."""

from locoplan import planning, solver
from locoplan.situation import Situation
from locoplan.validation import validate


def solve(problem, *args, **options):
    validate(problem)
    return solver.solve(Situation(problem), *args, **options)


def audit(problem, plan, language="en"):
    return planning.audited_itineraries(Situation(problem), plan, language)


def analyse(problem, plan, **options):
    return planning.analyse(Situation(problem), plan, **options)
