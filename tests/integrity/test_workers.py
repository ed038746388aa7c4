"""Real workers, on each database and each queue. Those that need a server run under .ci/servers."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from tests.installation import Installation, Visitor, wait_until

pytestmark = pytest.mark.slow

LINES = 600
FLEET = f"""
from django.db import transaction
from tests.builders import line
with transaction.atomic():
    for number in range({LINES}):
        line(f"L{{number}}")
"""
BEGUN = "SELECT count(*) FROM analyses_jobstep WHERE kind = 'batch' AND attempts = 1 AND NOT done"
ASSESSED = "SELECT count(*) FROM analyses_assessment"


@pytest.fixture(params=["sqlite", "sqlite-rq", "postgresql", "postgresql-rq"])
def site(request):
    postgresql, rq = "postgresql" in request.param, "rq" in request.param
    if (postgresql and not os.environ.get("DATABASE_URL")) or (rq and not os.environ.get("REDIS_URL")):
        pytest.skip("This needs .ci/servers")
    with Installation(postgresql, rq) as installation:
        yield installation


def test_a_killed_workers_batch_is_done_again_and_no_run_is_stored_twice(site):
    site.shell(FLEET)
    doomed, asking = site.start("worker"), site.start("recompute", "--on-workers", "--json")

    def caught_in_a_batch():
        doomed.send_signal(signal.SIGSTOP)
        if site.ask(ASSESSED) and site.ask(BEGUN):
            return True
        doomed.send_signal(signal.SIGCONT)
        return False

    wait_until(lambda: site.ask(ASSESSED) and caught_in_a_batch())
    doomed.kill()
    assert doomed.wait() == -9 and site.ask(ASSESSED) < LINES

    survivors = [site.start("worker") for _number in range(2)]
    counts = json.loads(asking.communicate(timeout=300)[0])
    assert site.log().count("was cut short, and is done again") == 1 and "ERROR" not in site.log()
    verdicts = json.loads(site.do("status", "--json"))
    assert len({row["asset"] for row in verdicts}) == LINES and "stale" not in {row["verdict"] for row in verdicts}
    assert site.ask("SELECT count(*) FROM analyses_run") == len(verdicts) == sum(counts.values())
    for worker in survivors:
        worker.terminate()
    assert [worker.wait(60) for worker in survivors] == [0, 0]


LATE_WORKER = """
import time
from redis.client import PubSubWorkerThread
from integrity.cli import main
stop = PubSubWorkerThread.stop
PubSubWorkerThread.stop = lambda *given, **named: (time.sleep(0.5), stop(*given, **named))
main(["worker"])
"""


@pytest.mark.parametrize("site", ["sqlite-rq"], indirect=True)
def test_a_stopped_worker_does_not_wait_for_rqs_listener(site):
    # The pause lets the listener begin its next wait, of a minute, as a busy machine does by chance.
    site.do("status")
    worker = site.start("shell", "-v0", "-c", LATE_WORKER)
    site.do("recompute", "--on-workers")
    worker.terminate()
    assert worker.wait(30) == 0


def children_of(process):
    return [
        int(key) for each in Path(f"/proc/{process.pid}/task").glob("*/children") for key in each.read_text().split()
    ]


@pytest.mark.skipif(not Path("/proc/thread-self/children").exists(), reason="The worker is found through /proc")
def test_the_server_replaces_a_worker_that_dies_and_stops_it_with_itself():
    with Installation() as site:
        server, port = site.serve()
        wait_until(lambda: json.loads(Visitor(port).ask("GET", "/health/").text)["worker"])
        (worker,) = children_of(server)
        os.kill(worker, signal.SIGKILL)
        assert json.loads(site.do("recompute", "--on-workers", "--json")) == {"computed": 0, "unchanged": 0}
        (worker,) = children_of(server)
        server.terminate()
        assert server.wait(60) == 0 and not Path(f"/proc/{worker}").exists()
        assert "status -9, and is replaced" in site.log()


@pytest.mark.parametrize("site", ["postgresql", "postgresql-rq"], indirect=True)
def test_a_worker_outlasts_the_loss_of_its_connections(site):
    site.do("status")
    site.start("worker")
    site.do("recompute", "--on-workers")
    others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    assert site.ask(f"SELECT count(pg_terminate_backend(pid)) {others}")
    assert site.start("recompute", "--on-workers").wait(120) == 0


def test_commands_that_start_together_create_the_database_once(site):
    commands = [site.start("status", "--json", stderr=subprocess.PIPE) for _number in range(3)]
    said = [command.communicate() for command in commands]
    assert [out.strip() for out, _errors in said] == ["[]"] * 3, said
