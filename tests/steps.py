"""The steps of planning, each taken from a Problem."""

from locoplan import planning
from locoplan.situation import Situation


def solve(problem, *args, **options):
    return planning.find_plan(problem, *args, **options)[1]


def audit(problem, plan, language="en"):
    return planning.audited(Situation(problem), plan, language).itineraries


def analyse(problem, plan, **options):
    return planning.analyse(Situation(problem), plan, **options)
