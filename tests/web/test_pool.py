import contextlib
import gc
import weakref

import psutil
import pytest

from locoplan.plan import Progress
from locoplan.web.answer import Answer, Refusal
from locoplan.web.options import Options
from locoplan.web.workers.pool import Pool, Turn, Waiting
from tests.web import jobs
from tests.web.running import until


def pool_of(**options):
    return contextlib.closing(Pool(Options(**{"workers": 1, **options}), jobs.no_warm_up))


@pytest.fixture(scope="module")
def pool():
    with pool_of(queue=2) as pool:
        yield pool


def first(events, kind):
    return next(event for event in events if isinstance(event, kind))


def said(pool, job):
    return first(pool.run(job, Turn()), Answer).body.decode()


def refusal(pool, job):
    with pytest.raises(Refusal) as raised:
        said(pool, job)
    return raised.value


@contextlib.contextmanager
def searching(pool):
    turn = Turn()
    with contextlib.closing(pool.run(jobs.search_until_stopped, turn)) as events:
        assert first(events, Progress) == Progress(0.1, 20, 10, "Peak")
        yield turn, events


def test_a_worker_stays_warm_between_jobs(pool):
    assert said(pool, jobs.name_process) == said(pool, jobs.name_process)


def test_stop_ends_the_search_with_its_answer_and_does_not_reach_the_next(pool):
    with searching(pool) as (turn, events):
        turn.stop.set()
        assert first(events, Answer).body == b"stopped"
    with searching(pool) as (_, events):
        assert [next(events) for _ in range(3)] == [None] * 3


def test_a_crash_fails_that_request_and_no_other():
    with pool_of(workers=2) as pool, searching(pool) as (turn, events):
        refused = refusal(pool, jobs.crash)
        assert (refused.status, refused.outcome) == (500, "crashed")
        assert said(pool, jobs.name_process)
        turn.stop.set()
        assert first(events, Answer).body == b"stopped"


def test_a_worker_that_dies_while_idle_fails_no_request(pool):
    pid = said(pool, jobs.name_process)
    psutil.Process(int(pid)).kill()
    assert said(pool, jobs.name_process) != pid


def test_a_worker_that_cannot_be_started_is_tried_again(pool, monkeypatch):
    def no_room(*_):
        raise OSError

    with monkeypatch.context() as patch:
        patch.setattr("locoplan.web.workers.pool.Worker", no_room)
        assert refusal(pool, jobs.crash).outcome == "crashed"
    assert said(pool, jobs.name_process)


def test_a_hung_worker_is_replaced_but_a_long_search_is_left_alone():
    with pool_of(stall_seconds=1) as pool:
        pid = said(pool, jobs.name_process)
        assert said(pool, jobs.search_past_the_stall_limit) == "done"
        assert "stopped responding" in refusal(pool, jobs.hang).why.say()
        until(lambda: not psutil.pid_exists(int(pid)))
        assert said(pool, jobs.name_process) != pid


def test_a_worker_that_outgrows_its_memory_is_replaced():
    with pool_of(memory_mb=150) as pool:
        pid = said(pool, jobs.name_process)
        message = refusal(pool, jobs.outgrow_memory).why.say()
        assert "150 MB" in message
        assert "LOCOPLAN_MAX_MEMORY_MB" in message
        assert said(pool, jobs.name_process) != pid


def test_a_failing_job_logs_where_and_never_what(capfd, caplog):
    with pool_of() as pool:
        assert refusal(pool, jobs.quote_a_cell).outcome == "failed"
    assert "KeyError" in caplog.text
    assert "quote_a_cell" in caplog.text
    assert "COLATINA" not in caplog.text + "".join(capfd.readouterr())


def test_a_job_is_let_go_once_answered(pool):
    job = jobs.Remembered()
    assert said(pool, job) == "0"
    held, job = weakref.ref(job), None
    until(lambda: gc.collect() >= 0 and held() is None)
    assert said(pool, jobs.Remembered()) == "0"


def test_the_queue_is_served_in_order_and_refuses_when_full(pool):
    with searching(pool):
        waiting = [pool.run(jobs.name_process, Turn()) for _ in range(2)]
        assert [first(events, Waiting).place for events in waiting] == [1, 2]
        refused = refusal(pool, jobs.name_process)
        assert (refused.status, refused.outcome) == (503, "full")
        assert refused.retry_after >= 5
        assert pool.load() == {"workers": 1, "busy": 1, "waiting": 2}
    assert [first(events, Answer).status for events in waiting] == [200, 200]
    assert pool.load() == {"workers": 1, "busy": 0, "waiting": 0}


def test_a_request_that_is_given_up_leaves_the_queue(pool):
    with searching(pool):
        gone, staying = (pool.run(jobs.name_process, Turn()) for _ in range(2))
        assert [first(events, Waiting).place for events in (gone, staying)] == [1, 2]
        gone.close()
        assert first(staying, Waiting).place == 1
    assert first(staying, Answer).status == 200


def test_a_job_that_is_given_up_and_ignores_stop_loses_its_worker(pool):
    pid = said(pool, jobs.name_process)
    with contextlib.closing(pool.run(jobs.hang, Turn())) as events:
        until(lambda: next(events) is not None)
    assert said(pool, jobs.name_process) != pid


def test_too_long_a_wait_is_explained():
    with pool_of(queue_seconds=1) as pool, searching(pool):
        refused = refusal(pool, jobs.name_process)
    assert refused.status == 503
    assert refused.retry_after
    assert "did not come within 1 seconds" in refused.why.say()


def test_a_request_alone_gets_every_core_and_two_share_them():
    with pool_of(workers=2, cores=8) as pool:
        assert said(pool, jobs.name_cores) == "8"
        with searching(pool):
            assert said(pool, jobs.name_cores) == "4"


def test_winding_down_keeps_the_best_plan_and_turns_the_queue_away():
    with pool_of() as pool:
        pid = said(pool, jobs.name_process)
        with searching(pool) as (_, events):
            waiting = pool.run(jobs.name_process, Turn())
            first(waiting, Waiting)
            pool.wind_down()
            assert first(events, Answer).body == b"stopped"
            with pytest.raises(Refusal, match="stopping"):
                first(waiting, Answer)
    assert not psutil.pid_exists(int(pid))
