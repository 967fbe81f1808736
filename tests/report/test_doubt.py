from dataclasses import replace

import pytest

from locoplan.report import verdict
from locoplan.report.brief import plan_lines
from locoplan.report.view import plan_view
from tests.report.railway import planned
from tests.report.test_sheets import written


def unproven(gap, seconds=20, **options):
    result = planned(**options)
    plan = replace(result.plan, status="feasible", bound=(1 - gap) * result.plan.objective, seconds=seconds)
    return replace(result, plan=plan)


@pytest.mark.parametrize(
    ("gap", "seconds", "said"),
    [
        (0.049, 20, None),
        (0.051, 20, "This plan may be as much as 5.1% from the best. Try a Time limit of 60 seconds."),
        (0.5, 2, "This plan may be as much as 50% from the best. Try a Time limit of 20 seconds."),
        (0.5, 300, "This plan may be as much as 50% from the best. Try a Time limit of 600 seconds."),
        (0.5, 600, "This plan may be as much as 50% from the best."),
    ],
)
def test_a_plan_that_may_be_far_from_the_best_names_a_time_limit_that_is_allowed(gap, seconds, said):
    doubt = verdict.doubt(unproven(gap, seconds))
    assert (doubt and doubt.say("en")) == said


@pytest.mark.parametrize("language", ["en", "pt"])
def test_summary_the_page_and_the_brief_lines_all_say_so(language):
    result = unproven(0.2, language=language)
    said = verdict.doubt(result).say(language)
    assert said == plan_view(result)["doubt"] == plan_lines(result)[1]
    assert said in next(iter(written(result).values()))[2][0]
