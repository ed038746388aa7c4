"""Jobs and their batches, on whichever database and queue the settings choose."""

from datetime import timedelta

import pytest
from django.db import OperationalError
from django.urls import reverse
from django.utils import timezone

from analyses.models import JobRecord, JobStep
from integrity.commands import Refused
from integrity.jobs import Batches, progress_of, steps, submit
from integrity.jobs.upkeep import call_for_lost_steps, forget_old_jobs

CALLS = []
FAULTS = {}


def add_up(job, numbers):
    return Batches(numbers, each=add_batch, then=add_sums)


def add_batch(job, batch, numbers):
    CALLS.append(batch)
    if faults := FAULTS.get(batch[0]):
        raise faults.pop()
    return sum(batch)


def add_sums(job, sums, numbers):
    return f"{sums} make {sum(sums)}"


def greet(job):
    CALLS.append("hello")
    return "hello"


@pytest.fixture(autouse=True)
def clean_slate(do_jobs, monkeypatch):
    do_jobs()
    CALLS.clear()
    FAULTS.clear()
    # This module is not importable by its name.
    monkeypatch.setattr(steps, "import_string", lambda path: globals()[path.rpartition(".")[2]])


def adding(user=None, numbers=((1, 2), (3,), (4, 5, 6))):
    return submit(user, add_up, "Sum", numbers=numbers)


def outcome(job):
    job.refresh_from_db()
    return job.state, job.message


def test_batches_share_one_progress_bar_and_end_in_one_message(client, member, do_jobs):
    client.force_login(user := member())
    page = reverse("job", args=[adding(user).pk])
    seen = []
    for _step in range(4):
        seen.append(client.get(page, {"json": ""}).json()["text"])
        do_jobs(1)
    assert seen == ["Waiting for the worker…", "0 of 6", "2 of 6", "3 of 6"]
    assert "[3, 3, 15] make 21" in client.get(page).text and not JobStep.objects.exists()


@pytest.mark.parametrize(("numbers", "message"), [([], "[] make 0"), ([[7]], "[7] make 7")])
def test_a_job_of_one_batch_or_none_is_done_at_once(do_jobs, numbers, message):
    job = adding(numbers=numbers)
    do_jobs(1)
    assert outcome(job) == ("done", message)


def test_a_new_job_goes_before_the_batches_that_wait(do_jobs):
    adding()
    do_jobs(2)
    submit(None, greet, "Greeting")
    do_jobs()
    assert CALLS == [[1, 2], "hello", [3], [4, 5, 6]]


def test_a_step_that_is_called_for_twice_is_done_once(do_jobs):
    job = adding()
    do_jobs(1)
    steps.call_workers(job.steps.all())
    do_jobs()
    assert len(CALLS) == 3 and outcome(job)[0] == "done"


def test_a_batch_that_breaks_fails_the_job_but_not_the_other_batches(client, member, do_jobs, caplog):
    FAULTS[1] = [ZeroDivisionError("the cause")]
    client.force_login(user := member())
    job = adding(user)
    do_jobs()
    assert len(CALLS) == 3 and "the cause" in caplog.text
    assert "unexpected error" in client.get(reverse("job", args=[job.pk])).text


def test_a_refusal_ends_the_job(do_jobs):
    FAULTS[1] = [Refused("Not this")]
    job = adding()
    do_jobs()
    assert len(CALLS) == 1 and outcome(job) == ("refused", "Not this")


@pytest.mark.parametrize(("faults", "state"), [(2, "done"), (3, "failed")])
def test_a_batch_that_is_cut_short_is_tried_three_times(do_jobs, faults, state):
    FAULTS[3] = [OperationalError("database is locked")] * faults
    job = adding()
    do_jobs()
    assert outcome(job)[0] == "running" and progress_of(job) == (5, 6)
    for _round in range(3):
        call_for_lost_steps()
        do_jobs()
    assert CALLS.count([3]) == 3 and outcome(job)[0] == state


def test_work_outlasts_a_queue_that_is_down(do_jobs, monkeypatch):
    with monkeypatch.context() as down:
        down.setattr(type(steps.take_step.get_backend()), "enqueue", lambda *_all: 1 / 0)
        job = adding()
    do_jobs()
    assert outcome(job)[0] == "waiting"
    call_for_lost_steps()
    do_jobs()
    assert outcome(job)[0] == "done"


def test_only_finished_jobs_are_forgotten_after_a_week(do_jobs):
    old, recent = adding(), adding()
    do_jobs()
    waiting = adding()
    JobRecord.objects.filter(pk__in=[old.pk, waiting.pk]).update(asked_at=timezone.now() - timedelta(days=8))
    forget_old_jobs()
    assert set(JobRecord.objects.all()) == {recent, waiting}
